"""The rows that `where` leaves in, and an account of the others."""

from collections.abc import Iterator, Sequence

import numpy as np

from fourfold.data.columns.evaluation import Evaluation, combined, read_back
from fourfold.data.columns.people import shared_within_people
from fourfold.data.columns.records import Variable
from fourfold.data.columns.rows import Rows
from fourfold.data.columns.variables import VariableReader
from fourfold.data.parsing import vocabulary
from fourfold.data.parsing.selection import Selection
from fourfold.errors import InputError
from fourfold.locales import numbers
from fourfold.model.arrays import Mask
from fourfold.model.flow import Loss
from fourfold.model.message import Text, joined, later, msg, option
from fourfold.model.remark import Remark, caution


def restrict(read: VariableReader) -> None:
    """Ignore the rows that do not meet `where`."""
    if read.request.where is None:
        return
    where = read.meant(read.request.where)
    rows = read.rows
    clauses = where.parts if where.operator == "and" else [where]
    evaluations = [read.evaluate(each, noted=False) for each in clauses]
    variable, known = combined(where, evaluations) if len(clauses) > 1 else evaluations[0]
    met = variable.values > 0
    if "person" in read.request.columns:
        met, known = shared_within_people(read, met, known)
    note = read_back(rows, where, variable.meaning, met, known)
    rows.notes.append(note)
    if not (met & known).any():
        raise InputError(joined(msg("No row meets `where`."), note.text, msg("Check the condition.")), "where")
    rows.notes += _mostly_unknown(rows, where, variable, known)
    rows.excluded = _by_clause(rows, clauses, evaluations, ~(met & known))
    rows.ignore(~(met & known))


def _by_clause(rows: Rows, clauses: Sequence[Selection], evaluations: Sequence[Evaluation], excluded: Mask) -> Loss:
    """A row is under the first clause that it does not meet, or else the first that is unknown for it."""
    tests = [
        (msg("{count:,} that did not meet {condition}"), known & (each.values == 0)) for each, known in evaluations
    ]
    tests += [(msg("{count:,} for which {condition} is unknown"), ~known) for _, known in evaluations]
    left = excluded & rows.is_data
    total = int(rows.sizes[left].sum())
    reasons: list[Text] = []
    for clause, (reason, holds) in zip([*clauses, *clauses], tests, strict=True):
        if count := int(rows.sizes[left & holds].sum()):
            reasons.append(reason.given(count=count, condition=clause.title))
        left = left & ~holds
    return Loss(total, tuple(reasons))


def _mostly_unknown(rows: Rows, where: Selection, variable: Variable, known: Mask) -> Iterator[Remark]:
    """A question that was put to only some, as pregnancy is to women, leaves out everyone else."""
    share = float(np.average(~known, weights=rows.sizes * rows.is_data))
    asks_for_yes = not where.operator or (where.operator == "=" and vocabulary.answer(vocabulary.key_of(where.operand)))
    # Those who were not asked could not have said yes, and `blank_as_no` would leave the same rows.
    if share <= 0.5 or (asks_for_yes and variable.blank_columns):
        return
    remedy = msg("Check that those rows should be left out.")
    if variable.blank_columns:
        remedy = msg(
            "If a blank means no, add {blank_as_no}.", blank_as_no=option("blank_as_no", [*variable.blank_columns])
        )
    seen = msg(
        "For {share} of the rows, a blank or missing value leaves it unknown whether they meet {condition}.",
        share=later(numbers.fraction, share),
        condition=where.label,
    )
    yield caution("where_unknown", seen, msg("They were all left out, so the result is only about the others."), remedy)
