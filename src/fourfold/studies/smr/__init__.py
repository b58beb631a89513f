"""Indirect standardisation: the events observed, against those expected at a reference population's rates."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Annotated, Unpack

import numpy as np

from fourfold.analysis.estimating import LOG_WALD_TEST, estimated, with_numbers
from fourfold.analysis.notes import FEW_EVENTS, SMALL_EXPECTED, too_sparse, wald_unreliable
from fourfold.analysis.settings import read_settings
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
from fourfold.model.message import later, listed, msg
from fourfold.model.method import Method
from fourfold.model.remark import Remark, caution
from fourfold.model.user_text import quoted
from fourfold.model.values import Test
from fourfold.report import plots
from fourfold.report.findings import Findings
from fourfold.stats import rate_test
from fourfold.stats.interval import point
from fourfold.studies.smr.findings import Indirect

TimedGroupsByLabel = Annotated[
    Mapping[str, Sequence[float]] | None, LABELLED_TIMED_GROUP, Several(by_label, msg("for each group"))
]
RatesByLabel = Annotated[Mapping[str, float] | None, LABELLED_RATE, Several(by_label, msg("for each group"))]

_TESTS = {
    "score": Method("score", msg("score test of a Poisson count"), "Breslow and Day 1987"),
    "wald": LOG_WALD_TEST,
    "exact": Method("exact", msg("exact Poisson test, smaller tail doubled"), "Breslow and Day 1987"),
}
_FAR_OFF = 50  # an SMR beyond this, either way, suggests rates in another unit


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
        The method of the intervals and the test. Most textbooks use Wald's.
    level : float
        The confidence level, which is usually 95%.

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
    total = sum(part.expected for part in parts.values())
    if not total:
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
    ci = empty.settings.ci
    findings = replace(empty, observed=observed, expected=expected)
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


STUDY = Study(
    smr,
    msg("SMR"),
    msg("Events observed, against those expected"),
    "--observed 23 --expected 17.83",
    (plots.FOREST,),
)
