"""Cox regression of a file's records."""

from collections.abc import Iterator, Sequence

import numpy as np

from fourfold.analysis.models import Family, without_intercept
from fourfold.analysis.terms import Terms
from fourfold.data.columns.records import Records
from fourfold.model.arrays import Floats
from fourfold.model.message import listed, msg
from fourfold.model.method import Method
from fourfold.model.remark import Remark
from fourfold.stats.cox import Cox
from fourfold.stats.regression import Fit
from fourfold.stats.survival import FollowUp, with_ties

CLEARLY_NOT_PROPORTIONAL = 0.01


def follow_up_of(records: Records) -> FollowUp:
    each = records.each_person
    time, entry = with_ties(records.each_time), None
    if records.entry is not None:
        time, entry = np.split(with_ties(np.append(records.each_time, records.entry)), 2)
        entry = each(np.minimum(entry, np.nextafter(time, -np.inf)))
    return FollowUp(
        each(time),
        each(records.outcome) > 0,
        entry,
        each(records.strata.codes) if records.strata else None,
        each(records.survey.weights) if records.survey else None,
        each(records.competing.values) > 0 if records.competing else None,
    )


def cox_family(ties: Method) -> Family:
    def regress(design: Floats, records: Records) -> Fit:
        return without_intercept(design, records, lambda values: Cox(values, follow_up_of(records), ties).fit())

    return Family(
        "hazard_ratio",
        regress,
        msg("The hazard is higher with {factors}."),
        msg("The hazard is lower with {factors}."),
        timed=True,
    )


def drifts(records: Records, terms: Terms, fit: Fit) -> list[float]:
    """For each term, the p-value of its hazard ratio being the same at all times."""
    model = Cox(records.each_person(terms.design[:, 1:]), follow_up_of(records), fit.method)
    return [np.nan, *(test.p for test, _ in model.proportionality(fit.coefficients[1:]))]


def drift_notes(records: Records, terms: Terms, fit: Fit, variables: Sequence[str]) -> Iterator[Remark]:
    found = np.array(drifts(records, terms, fit))
    if names := [
        name
        for name in variables
        if name in terms.spans and (found[terms.spans[name]] < CLEARLY_NOT_PROPORTIONAL).any()
    ]:
        text = msg(
            "The hazards are clearly not proportional for {columns}, so a ratio there is only an average over time."
        )
        yield Remark("hazards_not_proportional", text.given(columns=listed(names)))


def hazard_notes(records: Records, strata: Sequence[str]) -> Iterator[Remark]:
    if strata:
        yield Remark("stratified", msg("The Cox model is stratified by {columns}.", columns=listed(strata)))
    if records.competing and records.competing.sides:
        text = msg(
            "The competing event is {event}. A hazard ratio is then cause-specific: it compares those who have had "
            "neither event, and need not go the same way as the risks.",
            event=records.competing.sides[0].spelt,
        )
        yield Remark("cause_specific", text)
