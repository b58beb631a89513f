"""Indirect standardisation: the events observed, against those expected at a reference population's rates."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Annotated, Unpack

import numpy as np

from fourfold.analysis import notes
from fourfold.analysis.estimating import LOG_WALD_TEST, by_method, estimated, with_numbers
from fourfold.analysis.notes import FEW_EVENTS, SMALL_EXPECTED, too_sparse, wald_unreliable
from fourfold.analysis.settings import read_settings
from fourfold.analysis.sheet import Sheet
from fourfold.analysis.study import Study, study
from fourfold.data.arguments import checks
from fourfold.data.arguments.labelled import by_name, pairs_by_name
from fourfold.data.parsing import ages
from fourfold.data.parsing.vocabulary import key_of
from fourfold.errors import InputError
from fourfold.forms.keywords import USUAL, Amount, ConfidenceLevel, Count, IntervalFamily, Number
from fourfold.forms.labels import EventLabels, read_labels
from fourfold.forms.notations import LABELLED_RATE, LABELLED_TIMED_GROUP, Several, by_label
from fourfold.locales import numbers
from fourfold.model.measures import Measure
from fourfold.model.message import Text, joined, later, listed, msg, plural
from fourfold.model.method import Method
from fourfold.model.remark import Remark, caution
from fourfold.model.steps import Section
from fourfold.model.user_text import quoted
from fourfold.model.values import Test
from fourfold.report import estimates, plots
from fourfold.report.associations import significance
from fourfold.report.document import Block, Document, footnote, grid, lead
from fourfold.report.findings import Findings
from fourfold.report.groups import with_event
from fourfold.report.plot_kinds import Plot
from fourfold.stats import rate_test
from fourfold.stats.interval import point

TimedGroupsByLabel = Annotated[
    Mapping[str, Sequence[float]] | None, LABELLED_TIMED_GROUP, Several(by_label, msg("for each group"))
]
RatesByLabel = Annotated[Mapping[str, float] | None, LABELLED_RATE, Several(by_label, msg("for each group"))]

_TESTS = {
    "score": Method("score", msg("score test of a Poisson count"), "Breslow and Day 1987"),
    "wald": LOG_WALD_TEST,
    "exact": Method("exact", msg("exact Poisson test, smaller tail doubled"), "Breslow and Day 1987"),
}
_FAR_OFF = 50


@study
def smr(
    *,
    observed: Count = None,
    expected: Number = None,
    groups: TimedGroupsByLabel = None,
    reference_rates: RatesByLabel = None,
    per: Annotated[Amount, USUAL] = None,
    ci: IntervalFamily = "score",
    level: ConfidenceLevel = 0.95,
    **labels: Unpack[EventLabels],
) -> Findings:
    """Observed against expected events: the SMR.

    The standardised mortality or morbidity ratio suits groups too small for their own age-specific rates. Give the two
    totals, or the groups and the reference rates.

    Parameters
    ----------
    observed : int
        The events that were seen.
    expected : float
        The events expected at the reference rates.
    groups : dict of label to (events, time)
        Or each age group's events over its person-time, such as 40-49=6/1200.
    reference_rates : dict of label to float
        With groups: each one's rate in the reference population, such as 40-49=2.5.
    per : float
        The person-time that the reference rates are per, such as 1000.
    ci : {"score", "wald", "exact"}
        The family of intervals and test; wald is the textbook's.
    level : float
        The confidence level.

    Returns
    -------
    Result
        `smr`, as a ratio and not a percentage, and `expected`. With groups, a part for each.

    References
    ----------
    Breslow NE, Day NE. Statistical Methods in Cancer Research, volume II. IARC; 1987.

    Examples
    --------
    >>> round(smr(observed=23, expected=17.83)["smr"].value, 2)
    1.29
    """
    empty = Indirect(settings=read_settings(level=level, ci=ci, per=per), labels=read_labels(labels))
    if checks.exactly_one(observed=observed, groups=groups) == "observed":
        if reference_rates is not None or per is not None:
            raise InputError(msg("`reference_rates` and `per` go with `groups`. Leave them out."))
        findings = _compared(empty, checks.count("observed", observed), checks.positive("expected", expected))
        return findings.noting(*_notes(findings))
    if expected is not None:
        raise InputError(msg("With `groups`, the expected events are worked out. Leave out `expected`."), "expected")
    pairs = pairs_by_name("groups", groups, timed=True)
    rates = _rates_for(list(pairs), by_name("reference_rates", reference_rates, checks.not_negative))
    parts = {
        name: _compared(replace(empty, time=time, rate=rate), events, time * rate / (empty.settings.per or 1.0))
        for (name, (events, time)), rate in zip(pairs.items(), rates, strict=True)
    }
    if not (total := sum(part.expected for part in parts.values())):
        raise InputError(msg("`reference_rates` are all zero, so no events are expected. Check them."))
    findings = _compared(replace(empty, parts=parts), sum(part.observed for part in parts.values()), total)
    return findings.noting(*_notes(findings))


def _rates_for(names: Sequence[str], rates: Mapping[str, float]) -> list[float]:
    """By label, or else by the ages that a label stands for."""
    by_key = {key_of(label): rate for label, rate in rates.items()}
    by_age = dict(zip(ages.read_ages(list(rates)), rates.values(), strict=True))
    found = [
        by_key.get(key_of(name), by_age.get(band) if band else None)
        for name, band in zip(names, ages.read_ages(names), strict=True)
    ]
    if lacking := [quoted(name) for name, rate in zip(names, found, strict=True) if rate is None]:
        fault = msg("`reference_rates` has no rate for {groups}. It has {labels}.")
        raise InputError(fault.given(groups=listed(lacking), labels=listed(map(quoted, rates))))
    return [rate or 0.0 for rate in found]


def _compared(empty: Indirect, observed: float, expected: float) -> Indirect:
    ci, findings = empty.settings.ci, replace(empty, observed=observed, expected=expected)
    found = {"smr": estimated("rate", [observed, expected], ci, empty.settings.level), "expected": point(expected)}
    statistic, p = rate_test.against_expected(np.float64(observed), np.float64(expected), ci)
    return with_numbers(
        findings, found, {"association": (Test(statistic, None if ci == "exact" else 1, p, ci), _TESTS[ci])}
    )


def _notes(findings: Indirect) -> Iterator[Remark]:
    found = findings.estimates["smr"]
    if findings.parts and (found.lower > _FAR_OFF or found.upper < 1 / _FAR_OFF):
        yield caution(
            "rates_in_another_unit",
            msg("The observed and expected events are over {factor} times apart.", factor=_FAR_OFF),
            msg("If the reference rates are in another unit than was taken, the ratio is wrong by a power of ten."),
            msg("Check that `per` is the person-time that they are per."),
        )
    if findings.settings.ci == "wald" and findings.observed < FEW_EVENTS:
        yield wald_unreliable([msg("fewer than 10 events in a group")])
    elif findings.settings.ci == "score" and findings.rejects():
        p = rate_test.against_expected(np.float64(findings.observed), np.float64(findings.expected), "exact")[1]
        if findings.expected < SMALL_EXPECTED and p >= 1 - found.level:
            yield too_sparse(later(numbers.p_value, float(p), found.level))
    yield Remark(
        "expected_as_exact",
        msg(
            "The interval takes the expected number as exact. The SMRs of two groups can be compared only if "
            "their ages are alike; otherwise, direct standardisation is needed."
        ),
    )


@dataclass(frozen=True, kw_only=True)
class Indirect(Findings):
    """`time` and the reference `rate` are a group's."""

    study: str = "smr"
    title: Text = msg("Standardised mortality or morbidity ratio")
    parts: Mapping[str, Indirect] = field(default_factory=dict)
    observed: float = 0
    expected: float = 0
    time: float = math.nan
    rate: float = math.nan
    own_measures: Sequence[Measure] = (
        Measure("smr", msg("SMR"), "ratio", 1.0),
        Measure("expected", msg("expected events"), "number"),
    )

    @property
    def main(self) -> str:
        return "smr"

    def plots(self) -> Sequence[Plot | None]:
        return [plots.forest(self)]

    def _conclusion(self) -> Text:
        if self.has_note("too_sparse") or math.isnan(self.estimates["smr"].lower):
            return msg("Whether chance alone could explain this depends on the method: see the notes.")
        verdict = significance(self, is_significant=self.excludes("smr", 1))
        if not self.excludes("smr", 1):
            return joined(
                verdict, msg("These data leave open whether the rate differs from the reference population's.")
            )
        if self.observed > self.expected:
            return joined(msg("The rate was higher than in the reference population."), verdict)
        return joined(msg("The rate was lower than in the reference population."), verdict)

    def document(self, everything: bool) -> Document:
        opening = plural(
            "{count:,} event was observed, against {expected} expected: the SMR was {ratio}.",
            "{count:,} events were observed, against {expected} expected: the SMR was {ratio}.",
            self.observed,
            expected=numbers.trimmed(self.expected, 4),
            ratio=estimates.with_interval(self, "smr"),
        )
        rate = estimates.per(msg("Reference rate"), self.settings.per or 1)
        named: list[tuple[Text, Indirect]] = [*islice(self.parts.items(), plots.MOST_ROWS), (msg("All"), self)]
        header: list[Text] = ["", msg("Person-time"), rate, msg("Observed"), msg("Expected"), self.measure("smr").label]
        rows: list[list[Text]] = [
            [
                name,
                *("" if math.isnan(each) else numbers.trimmed(each, 8) for each in (part.time, part.rate)),
                numbers.whole(part.observed),
                numbers.trimmed(part.expected, 4),
                *estimates.row(part, "smr")[1:],
            ]
            for name, part in named
        ]
        blocks: list[Block] = [
            lead(opening, self._conclusion()),
            grid([*header, numbers.interval_name(self.settings.level)], rows, "<>>>>><"),
            footnote(estimates.methods_line(self, ["smr"])),
        ]
        return Document(with_event(self.title, self.labels), blocks)

    def working(self) -> list[Section]:
        sheet = Sheet(self)
        if self.parts:
            meaning = msg(
                "O is the events observed. E, those expected, is the person-time T times the reference rate R."
            )
            sheet.section(msg("Expected events"), meaning)
            per = self.settings.per or 1.0
            rows: list[tuple[Text, Sequence[float]]] = [
                (name, [part.observed, part.time, part.rate / per, part.expected])
                for name, part in islice(self.parts.items(), plots.MOST_ROWS)
            ]
            sheet.table([msg("Group"), "O", "T", "R", "E"], rows)
        found = by_method("rate", [self.observed, self.expected], "wald", sheet.level)
        meaning = msg("O is all the events observed, and E all those expected.")
        sheet.section(self.measure("smr").label, meaning, O=self.observed, E=self.expected, z=sheet["z"])
        sheet.reported("smr", "SMR", "O / E")
        sheet.log_limits("SMR", "1 / sqrt(O)", 1 / np.sqrt(self.observed), found)
        return sheet.sections

    def wald_caveat(self) -> Text:
        return notes.wald_caveat(self)


STUDY = Study(
    smr,
    msg("SMR"),
    msg("Events observed, against those expected"),
    "--observed 23 --expected 17.83",
    (plots.FOREST,),
)
