"""The matched sets that can be used."""

from fourfold.data.columns.records import Records
from fourfold.errors import InputError
from fourfold.model.message import msg, plural
from fourfold.model.remark import Remark
from fourfold.stats.arrays import sums_by


def complete_sets(records: Records) -> tuple[Records, int, list[Remark]]:
    """Those with both a case and a control, and how many people are in the others."""
    assert records.pairs
    cases, people = (sums_by(records.pairs.codes, each) for each in (records.outcome, records.frequency))
    complete = (cases > 0) & (cases < people)
    if not complete.any():
        raise InputError(msg("No set has both a case and a control. Check that `pair` names the column of set ids."))
    lost = int(people[~complete].sum())
    text = plural(
        "{count:,} set, with {people}, lacked a case or a control and could not be used.",
        "{count:,} sets, with {people}, lacked a case or a control and could not be used.",
        (~complete).sum(),
        people=plural("{count:,} person", "{count:,} people", lost),
    )
    return records.take(complete[records.pairs.codes]), lost, [Remark("incomplete_sets", text)] if lost else []
