"""The matched sets that can be used."""

from collections.abc import Iterator

import numpy as np

from fourfold.data.columns.records import Records
from fourfold.errors import InputError
from fourfold.model.arrays import Floats
from fourfold.model.message import joined, msg, plural
from fourfold.model.remark import Remark, caution
from fourfold.stats.arrays import sums_by

_LARGE = 10  # people in a set, on average
_HUGE = 40
_UNEVEN = 1 / 3  # the standard deviation of the sets' sizes, over their mean


def _category_notes(cases: Floats, people: Floats) -> Iterator[Remark]:
    """Real sets have one case, or are small, or alike in size, or mostly alike in their controls per case."""
    size = people.mean()
    if cases.mean() < 2 or size < _LARGE:
        return
    has_usual_ratio = 2 * np.unique(people / cases, return_counts=True)[1].max() > people.size
    if size >= _HUGE or (people.std() > _UNEVEN * size and not has_usual_ratio):
        yield caution(
            "sets_are_categories",
            msg(
                "The matched sets have {people:,.0f} people and {cases:,.0f} cases each, on average. They look like "
                "categories, such as ages, and not like cases with their own controls.",
                people=size,
                cases=cases.mean(),
            ),
            msg("The odds ratio then allows for those categories, but not for any closer matching."),
            joined(
                msg("If a column says which controls belong to each case, give that one in `pair`."),
                msg("If there is none, use `design=case-control`, and `adjust` for what they were matched on."),
            ),
        )


def _incomplete_note(records: Records, sets: int, people: int) -> Remark:
    """The account of the rows has the people, unless the rows are counts."""
    text = plural(
        "{count:,} set was incomplete: it had no case or no control.",
        "{count:,} sets were incomplete: each had no case or no control.",
        sets,
    )
    if records.account.dropped:
        text = plural(
            "Once the rows with missing values were left out, {count:,} set was incomplete: it had no case or no "
            "control.",
            "Once the rows with missing values were left out, {count:,} sets were incomplete: each had no case or no "
            "control.",
            sets,
        )
    lost = plural("That leaves out {count:,} person.", "That leaves out {count:,} people.", people)
    return Remark("incomplete_sets", joined(text, "" if records.frequency.sum() == records.account.used else lost))


def complete_sets(records: Records) -> tuple[Records, int, list[Remark]]:
    """Those with both a case and a control, and how many people are in the others."""
    assert records.pairs
    cases, people = (sums_by(records.pairs.codes, each) for each in (records.outcome, records.frequency))
    complete = (cases > 0) & (cases < people)
    if not complete.any():
        raise InputError(msg("No set has both a case and a control. Check that `pair` names the column of set ids."))
    lost = int(people[~complete].sum())
    notes = list(_category_notes(cases[complete], people[complete]))
    if lost:
        notes.append(_incomplete_note(records, int((~complete).sum()), lost))
    return records.take(complete[records.pairs.codes]), lost, notes
