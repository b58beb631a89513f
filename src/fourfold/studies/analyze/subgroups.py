"""An effect in each level of a modifier, and the test of their interaction."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from typing import Any

import numpy as np

from fourfold.analysis.answers import as_answers
from fourfold.analysis.estimating import with_numbers
from fourfold.analysis.file_settings import Analyse, FileSettings
from fourfold.data.columns.records import Records
from fourfold.data.parsing.selection import Selection
from fourfold.errors import InputError
from fourfold.locales import without_advice
from fourfold.model.message import joined, msg, option
from fourfold.model.remark import Remark
from fourfold.model.user_text import quoted
from fourfold.model.values import Test
from fourfold.regression.covariance import WALD_TEST
from fourfold.regression.design_matrix import varies
from fourfold.regression.interaction import interaction
from fourfold.report.findings import Findings
from fourfold.studies.analyze.subgroup_findings import INTERACTION_MEASURES, Modifiers, Subgroups

_MOST_SUBGROUPS = 20
_RERI_OF_PROTECTION = Remark(
    "reri_of_protection",
    msg(
        "The RERI is meant for two factors that each raise the risk. Here one of them lowers it, so read it with care."
    ),
)


def _as_own(overall: Findings, parts: Mapping[str, Findings]) -> dict[str, Any]:
    """The fields of a report on subgroups, which takes over those of the overall findings."""
    own = {each.name: getattr(overall, each.name) for each in fields(Findings)}
    notes = tuple(each for each in overall.notes if each.in_tables or each.code in ("coding", "rows_dropped"))
    return own | {
        "overall": overall,
        "parts": parts,
        "notes": notes,
        "own_measures": (*overall.own_measures, *INTERACTION_MEASURES),
    }


def gathered(overall: Findings, by_each: Sequence[Findings]) -> Findings:
    parts = {each.modifier: each for each in by_each if isinstance(each, Subgroups)}
    own = {each.code for each in overall.notes if each.code != "rows_dropped"}
    own.add(_RERI_OF_PROTECTION.code)  # the report on several modifiers shows no RERI
    notes = [
        note if note.is_record else note.about(each.modifier_title)  # a record names its column
        for each in parts.values()
        for note in each.notes
        if note.code not in own and note not in overall.notes
    ]
    return Modifiers(**_as_own(overall, parts)).noting(*(each for each in notes if not each.aside))


def _in_subgroup(records: Records, code: int, analyse: Analyse, options: FileSettings) -> Findings:
    assert records.modifier
    own = records.take(records.modifier.codes == code)
    if np.unique(own.exposure).size < 2:
        raise InputError(msg("Everyone in it has the same exposure."), "modifier")
    is_modelled = own.covariates or own.survey or options.model().family.takes_strata
    if is_modelled and not own.outcome.any():
        raise InputError(msg("Nobody in it had the outcome."), "modifier")
    return analyse(
        replace(own, covariates={name: each for name, each in own.covariates.items() if varies(each)}), options
    )


def by_modifier(
    overall: Findings, records: Records, selection: Selection, analyse: Analyse, options: FileSettings
) -> Findings:
    modifier = records.modifier
    name, title = selection.label, selection.title
    assert modifier
    if records.levels:
        raise InputError(msg("`modifier` is for an exposure with two groups. Choose two with `where`."), "modifier")
    if not 1 < len(modifier.names) <= _MOST_SUBGROUPS:
        fault = msg("`modifier` needs 2 to {most} levels, and {column} has {count:,}. For a number, add {bands}.")
        raise InputError(
            fault.given(
                most=_MOST_SUBGROUPS,
                column=quoted(name),
                count=len(modifier.names),
                bands=option("bands", [f"{selection.column.name}=tertiles"]),
            ),
            "modifier",
        )
    parts = {}
    refusals = {}
    for code, label in enumerate(as_answers(selection.column, modifier.names)):
        try:
            parts[label] = _in_subgroup(records, code, analyse, options)
        except InputError as error:
            refusals[label] = error
    if not parts:
        label, first = next(iter(refusals.items()))
        raise first.within(msg("In the subgroup {level} of {column}", level=quoted(label), column=quoted(name)))
    found = Subgroups(**_as_own(overall, parts), modifier=name, modifier_title=title)
    found = found.noting(*(_left_out(title, label, error) for label, error in refusals.items()))
    try:
        test, intervals, protects = interaction(options.model(), options.with_strata_for_model(records), name)
    except InputError as error:
        untested = Test(math.nan, len(modifier.names) - 1, math.nan, WALD_TEST.name), WALD_TEST
        text = msg("The interaction with {column} could not be tested.", column=title)
        found = with_numbers(found, {}, {"interaction": untested})
        return found.noting(Remark("interaction_untested", joined(text, error.message)))
    found = with_numbers(found, intervals, {"interaction": test})
    return found.noting(_RERI_OF_PROTECTION) if protects else found


def _left_out(column: str, subgroup: str, error: InputError) -> Remark:
    """With what is wrong there. The advice that follows it would be for the whole analysis."""
    text = msg(
        "The subgroup {level} of {column} has no estimate of its own.", level=quoted(subgroup), column=quoted(column)
    )
    return Remark("subgroup_without_estimate", joined(text, without_advice(error.message, lambda _: True)))
