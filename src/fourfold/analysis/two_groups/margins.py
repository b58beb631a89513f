"""Non-inferiority and equivalence. Each test is the one that its interval inverts, so they agree with the verdict."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.special import ndtr, stdtr, stdtrit

from fourfold.analysis.estimating import Found, with_numbers
from fourfold.data.arguments.groups import Counts
from fourfold.locales import numbers
from fourfold.model.message import Text, joined, later, msg, plural
from fourfold.model.method import Method, Tested
from fourfold.model.remark import Remark
from fourfold.model.settings import Margin
from fourfold.model.values import Estimate, Test
from fourfold.report import estimates, plots
from fourfold.report.findings import Findings
from fourfold.report.plot_kinds import Plot, PlotKind
from fourfold.stats import stratified_score
from fourfold.stats.effective_size import MOVER_TEST, TwoShares

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MARGIN = PlotKind("margin", msg("The interval against the margin"))
_SCORE = Method("score", msg("score test at the margin"), "Miettinen and Nurminen 1985")
_WALD = Method("wald", msg("Wald test at the margin"), "Rothman 2008")
_WIDE = 3  # a margin that would pass so many times the risk in controls


def _worse(margin: Margin) -> int:
    """The sign of a change for the worse."""
    return 1 if margin.value > margin.null else -1


def _wald_z(found: Estimate[float], at: float, df: float, *, logged: bool) -> Any:
    points = np.array([found.value, found.lower, found.upper, at])
    value, lower, upper, at = np.log(points) if logged else points
    reach = value - lower if at < value else upper - value
    return -stdtrit(df, (1 - found.level) / 2) * (value - at) / reach if reach > 0 else np.float64(np.nan)


def _verdict(found: Estimate[float], margin: Margin) -> str:
    worse = _worse(margin)
    best, worst = sorted((worse * found.lower, worse * found.upper))
    if not best < worst:
        return "inconclusive"
    if worst < worse * margin.value:
        return "superior" if worst < worse * margin.null else "non-inferior"
    return "inferior" if best > worse * margin.value else "inconclusive"


def against_margin(findings: Found, counts: Counts | TwoShares | None, df: float = np.inf) -> Found:
    """`counts` are the strata or the shares compared, unless a model with `df` degrees of freedom compared them."""
    margin = findings.settings.margin
    if margin is None:
        return findings
    found = findings.estimates[margin.key]
    of_ratio = margin.key == "risk_ratio"
    z_at: Callable[[float], Any]
    if isinstance(counts, TwoShares):
        method = MOVER_TEST
        z_at = partial(counts.z, of_ratio=of_ratio)
    elif counts is not None and found.method == "score":
        method = _SCORE
        z_at = partial(stratified_score.ratio_z if of_ratio else stratified_score.difference_z, *counts)
    else:
        method = _WALD
        z_at = partial(_wald_z, found, df=df, logged=of_ratio)

    def tested(z: Any) -> Tested:
        if math.isinf(df):
            return Test(z, None, ndtr(z), method.name), method
        return Test(z, df, stdtr(df, z), method.name), method

    worse = _worse(margin)
    own = worse * z_at(margin.value)
    tests = {"noninferiority": tested(own), "equivalence": tested(np.maximum(own, -worse * z_at(margin.mirrored)))}
    verdict = "inconclusive" if np.isnan(own) else _verdict(found, margin)
    return with_numbers(replace(findings, verdict=verdict), {}, tests).noting(*_notes(findings, margin))


def _notes(findings: Findings, margin: Margin) -> Iterator[Remark]:
    yield Remark(
        "per_protocol",
        msg(
            "Poor adherence makes treatments look alike, so a claim of non-inferiority needs the per-protocol analysis "
            "to agree with intention to treat. The margin must have been set beforehand."
        ),
    )
    control = findings.estimates["risk_control"].value
    bad = 1 - control if findings.settings.good else control
    if margin.key == "risk_ratio" or not bad:
        return
    times = 1 + abs(margin.value) / bad
    if times > _WIDE:
        text = msg(
            "The margin is wide beside the {risk} of controls who fared badly: it would pass a treatment with {times} "
            "times as many."
        )
        yield Remark(
            "margin_wide", text.given(risk=later(numbers.percent, bad), times=later(numbers.significant, times, 2))
        )


def _shown(margin: Margin) -> Text:
    value = margin.value
    if margin.key == "risk_ratio":
        return msg("a risk ratio of {value}", value=numbers.trimmed(value, 3))
    points = numbers.trimmed(100 * abs(value))
    return plural(
        "{number} percentage point", "{number} percentage points", 1 if abs(value) == 0.01 else 2, number=points
    )


def conclusion(findings: Findings, margin: Margin) -> Text:
    found = findings.estimates[margin.key]
    is_worse = found.lower > margin.null if _worse(margin) > 0 else found.upper < margin.null
    if findings.verdict == "superior":
        sentence = msg("The treatment is superior, and so is also non-inferior at the margin of {margin}.")
    elif findings.verdict == "inferior":
        sentence = msg("The treatment is inferior: it is worse by more than the margin of {margin}.")
    elif findings.verdict == "non-inferior" and is_worse:
        sentence = msg(
            "The treatment is worse than the control, but non-inferior: it stays inside the margin of {margin}."
        )
    elif findings.verdict == "non-inferior":
        sentence = msg("The treatment is non-inferior: the interval stays inside the margin of {margin}.")
    elif is_worse:
        sentence = msg(
            "The treatment is worse than the control, and non-inferiority is not shown: it may pass the margin of "
            "{margin}."
        )
    else:
        sentence = msg("Non-inferiority is not shown: the treatment may be worse by more than the margin of {margin}.")
    return sentence.given(margin=_shown(margin))


def tests_paragraph(findings: Findings, margin: Margin) -> Text:
    level = findings.settings.level
    alpha = (1 - level) / 2
    own, both = (findings.tests[key].p for key in ("noninferiority", "equivalence"))
    if math.isnan(own):
        return ""
    equivalent = msg("Equivalence, inside that margin on both sides, is not shown ({p}).")
    if both < alpha:
        equivalent = msg("Equivalence, inside that margin on both sides, is shown ({p}).")
    return joined(
        msg(
            "For non-inferiority, one-sided {p} ({method}), to be set against {alpha}.",
            p=numbers.p_value(own, (1 + level) / 2),
            method=findings.methods["noninferiority"].label,
            alpha=numbers.trimmed(alpha),
        ),
        equivalent.given(p=numbers.p_value(both, (1 + level) / 2)),
    )


def plot(findings: Findings) -> Plot | None:
    margin = findings.settings.margin
    return Plot(MARGIN, partial(_draw, findings, margin)) if margin and findings.verdict else None


def _draw(findings: Findings, margin: Margin) -> Figure:
    from fourfold.report.figures import canvas, forest

    measure = findings.measure(margin.key)
    _, unit = estimates.number_style(findings, margin.key)
    rows = [plots.row_of(estimates.per(measure.label, unit), findings, margin.key, stands_out=True)]
    figure, axes = forest.page_for(conclusion(findings, margin), rows, 0.9)
    values = [*forest.ends(rows), margin.value, margin.mirrored]
    if margin.key == "risk_ratio":
        low, high = canvas.ratio_axis(axes, values)
    else:
        low, high = forest.linear_axis(axes, values, 0)
        if unit == 1:
            canvas.percent_ticks(axes.xaxis)
        else:
            canvas.plain_ticks(axes.xaxis, unit)
    rises = _worse(margin) > 0
    beyond = axes.axvspan(margin.value, high if rises else low, facecolor=canvas.PALE, edgecolor="white", hatch="//")
    line = axes.axvline(margin.value, color=canvas.ORANGE, linewidth=2)
    forest.draw_rows(axes, rows, margin.null, (low, high))
    canvas.name_axes(axes, msg("← treatment better | worse →") if rises else msg("← treatment worse | better →"))
    named = msg("The margin: {margin}", margin=_shown(margin))
    canvas.legend(figure, [line, beyond], [named, msg("Too much worse")], 2)
    return figure
