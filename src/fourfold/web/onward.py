"""What a user is likely to want next, as links that carry the numbers along."""

import math
from collections.abc import Iterator, Mapping
from itertools import islice
from typing import Any, NamedTuple

from fourfold.analysis.study import Study
from fourfold.analysis.two_groups.findings import Compared, SingleTable
from fourfold.data.papers.claims import Claim
from fourfold.data.papers.notation import Printed
from fourfold.forms.retyping import as_typed
from fourfold.model.message import Text, msg
from fourfold.model.user_text import quoted
from fourfold.report.findings import Findings
from fourfold.studies import registry
from fourfold.studies.check.findings import CheckedText
from fourfold.web import queries

_MOST_CLAIMS = 12
_WEAKNESSES = {
    "cohort": msg("The exposed may differ in ways that were not measured: see what bias could do"),
    "trial": msg("Loss to follow-up can undo randomisation: see what bias could do"),
    "case_control": msg("Cases may recall exposure better than controls: see what bias could do"),
}


class NextStep(NamedTuple):
    label: Text
    address: str


def _to(label: Text, study: str, arguments: Mapping[str, Any], *more: tuple[str, str]) -> NextStep:
    form = registry.load(study).form
    pairs = queries.pairs_of(form, {name: value for name, value in arguments.items() if value is not None})
    return NextStep(label, f"{queries.path_of(form)}?{queries.encoded([*more, *pairs])}")


def _is_one_plain_table(findings: Compared) -> bool:
    """Its limits come from its four counts alone, with no strata, weights or clusters."""
    difference = findings.estimates.get("risk_difference")
    is_counted = not findings.crude and all(float(each).is_integer() for each in findings.counts)
    return is_counted and difference is not None and difference.method in ("score", "wald")


def _own_words(findings: Findings, first: str, second: str) -> dict[str, str]:
    labels = findings.labels
    words = {"event_label": labels.event, "follow_up": labels.follow_up, first: labels.first, second: labels.second}
    return {name: text for name, text in words.items() if isinstance(text, str)}


def _of_bias(findings: Findings) -> Iterator[NextStep]:
    """For one table of counts, whose limits owe nothing to strata, a model or a sample's design."""
    if not isinstance(findings, SingleTable) or not findings.follows_ci or findings.study not in _WEAKNESSES:
        return
    if not all(float(each).is_integer() for each in findings.counts):
        return
    x1, n1, x0, n0 = findings.counts
    groups = [(x1, x1 + x0), (n1 - x1, n1 - x1 + n0 - x0)] if findings.design.by_outcome else [(x1, n1), (x0, n0)]
    if all(total for _, total in groups):
        level = findings.settings.level if findings.settings.level != 0.95 else None
        given = {"design": findings.study.replace("_", "-"), "exposed": groups[0], "unexposed": groups[1]}
        words = _own_words(findings, "exposed_label", "unexposed_label")
        yield _to(_WEAKNESSES[findings.study], "bias", {**given, "level": level, **words})


def _of_effect(findings: Findings) -> Iterator[NextStep]:
    """A caution would be left behind, so a result with one leads nowhere."""
    key, settings = findings.main, findings.settings
    if findings.cautions or (findings.parts.keys() and not findings.crude):
        return
    if key in ("risk_ratio", "hazard_ratio", "odds_ratio") and findings.study in ("trial", "cohort", "survival"):
        found = findings.estimates[key]
        ratio, *limits = (float(f"{each:.5g}") for each in (found.value, found.lower, found.upper))
        if all(0 < each < math.inf for each in (ratio, *limits)):
            choices = {"event_is": settings.event_is, "level": settings.level if settings.level != 0.95 else None}
            given = {key: ratio, "interval": limits, **choices}
            own = _own_words(findings, "treated_label", "control_label")
            yield _to(msg("Apply this to my patient"), "absolute_effect", given | own)
    yield from _of_bias(findings)
    if isinstance(findings, Compared) and _is_one_plain_table(findings):
        groups = {"exposed": findings.counts[:2], "unexposed": findings.counts[2:]}
        yield _to(msg("Compare methods"), "compare_methods", groups)


def _retyped(claim: Claim) -> str:
    def digits(printed: Printed) -> str:
        return f"{printed.value:.{max(0, -round(math.log10(printed.unit or 1)))}f}"

    words = [claim.measure.replace("_", " "), digits(claim.value)] if claim.value else []
    words += [f"per {as_typed(round(1 / claim.scale))}"] if claim.scale else []
    words += [f"{100 * claim.level:g}% CI"] if claim.limits and claim.level else []
    words += [f"({' to '.join(map(digits, claim.limits))})"] if claim.limits else []
    return " ".join([*words, *([f"p {claim.p[0]} {digits(claim.p[1])}"] if claim.p else [])])


def _of_claims(findings: CheckedText, design: str | None) -> Iterator[NextStep]:
    for label, part in findings.parts.items():
        claim = part.claim
        groups = part.groups or ()
        if (
            part.verdict != "holds"
            and not claim.is_modelled
            and claim.measure != "percentage"
            and (claim.value or groups)
        ):
            given = {"exposed": groups[:2] or None, "unexposed": groups[2:] or None, "claims": [_retyped(claim)]}
            step = msg("Correct the counts for {claim}", claim=quoted(label))
            yield _to(step, "check", given | {"design": design})


def _of_textbook(study: Study, arguments: Mapping[str, Any], findings: Findings) -> Iterator[NextStep]:
    """A student's book has other intervals than the default ones."""
    takes_wald = any(each.name == "ci" and "wald" in each.choices for each in study.form.fields)
    has_intervals = any(not math.isnan(each.lower) for each in findings.estimates.values())
    if study.cells and takes_wald and has_intervals and findings.settings.ci == "score":
        label = msg("Show it as a textbook would")
        yield _to(label, study.form.name, {**arguments, "ci": "wald"}, ("steps", "on"))


def next_steps(study: Study, arguments: Mapping[str, Any], findings: Findings) -> list[NextStep]:
    if isinstance(findings, CheckedText):
        return list(islice(_of_claims(findings, arguments.get("design")), _MOST_CLAIMS))
    steps = list(_of_effect(findings)) if study.cells or study.form.name == "analyze" else []
    return [*_of_textbook(study, arguments, findings), *steps]
