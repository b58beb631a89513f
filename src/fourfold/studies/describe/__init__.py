"""A paper's Table 1: who was studied, overall and in groups."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Annotated, Literal, Unpack

from fourfold.analysis.answers import by_answers
from fourfold.analysis.examples import EXAMPLE_FILE
from fourfold.analysis.file import StudyFile, from_file
from fourfold.analysis.file_settings import FileSettings
from fourfold.analysis.measurements import Membership
from fourfold.analysis.question import keywords_of, read_question
from fourfold.analysis.settings import read_settings
from fourfold.analysis.study import Study, study
from fourfold.data.columns.records import Categories, Records
from fourfold.errors import InputError, NotGivenError
from fourfold.forms.keywords import ALWAYS_SEVERAL, FURTHER, USUAL, ConfidenceLevel, SmallSample
from fourfold.forms.notations import Shown
from fourfold.forms.reading import Columns, DataFile, Reading
from fourfold.forms.survey import SurveyOptions
from fourfold.model.arrays import Floats
from fourfold.model.message import glued, joined, msg, option
from fourfold.model.remark import Remark
from fourfold.model.settings import Labels
from fourfold.regression.diagnostics import survey_notes
from fourfold.report.findings import Findings
from fourfold.report.parts import cautions_of_parts
from fourfold.report.plots import FLOW
from fourfold.stats.arrays import sums_by
from fourfold.studies.describe.characteristics import Characteristic, Grouping, characteristic, with_unbanded
from fourfold.studies.describe.choosing import Chosen, choose_columns, nothing_to_describe
from fourfold.studies.describe.findings import TableOne

_MOST_GROUPS = 20
_DESIGN = "cross-sectional"

Summaries = Annotated[str | Sequence[str] | None, ALWAYS_SEVERAL, FURTHER, Shown(msg("Mean or median"))]
PercentOf = Annotated[Literal["column", "row"], USUAL, Shown(msg("Percentages"))]
ComparedBy = Annotated[Literal["p", "difference", "none"], USUAL, Shown(msg("Compare the groups by"))]


class DescribingKeywords(Reading, SurveyOptions):
    pass


@study
def describe(
    data: DataFile,
    *,
    columns: Columns = None,
    by: Columns = None,
    summary: Summaries = None,
    percent: PercentOf = "column",
    compare: ComparedBy = "p",
    small_sample: SmallSample = "auto",
    level: ConfidenceLevel = 0.95,
    **more: Unpack[DescribingKeywords],
) -> Findings:
    """Who was studied: a paper's Table 1, from a data file.

    Each column is described on the rows that have a value of it. A number is shown by its mean and SD, or if it is
    plainly skewed by its median and quartiles.

    Parameters
    ----------
    data : path or data frame
        The data file, or - for standard input.
    columns : str or list of str
        A column or a condition to describe, or all for every column but ids, dates and free text.
    by : str or list of str
        A column whose groups each get a column of the table.
    summary : str or list of str
        How to show a number, as age=mean or stay=median, if its skew is not to decide.
    percent : {"column", "row"}
        Whether a percentage is of its group, or of its row, as in a table of the outcome by each factor.
    compare : {"p", "difference", "none"}
        What the last column shows. A trial's baseline table needs no p-values.
    small_sample : {"auto", "always", "never"}
        When to use limits that keep their level on thin data; never gives what R, Stata and SPSS print.
    level : float
        The confidence level, which is usually 95%.

    Returns
    -------
    Result
        A part for each row, such as "age", "race" and "race: black", and within it a part for each group.

    Examples
    --------
    >>> from fourfold.analysis.examples import EXAMPLE_PATH
    >>> list(describe(EXAMPLE_PATH, columns=["age", "sex"], by="ill").parts)
    ['age', 'sex', 'sex: F', 'sex: M']
    """
    question = read_question({**keywords_of(describe, locals()), "design": _DESIGN}, "columns")
    if "columns" not in question.given:
        raise NotGivenError(msg("Name the columns to describe in `columns`, or give `columns=all`."), "columns")
    return from_file(
        data, question, FileSettings(read_settings(level=level, small_sample=small_sample), Labels()), _of_file
    )


def _grouping(file: StudyFile, records: Records) -> Grouping:
    by = records.by
    if by and len(by.names) > _MOST_GROUPS:
        fault = msg("`by` makes {count:,} groups, and a table has room for {most}. For a number, add {bands}.")
        bands = option("bands", [f"{file.request.by[0].column.name}=tertiles"])
        raise InputError(fault.given(count=len(by.names), most=_MOST_GROUPS, bands=bands), "by")
    title = glued(*(each.title for each in file.request.by), by=", ")
    people = Membership.of(records, by.codes if by else None)
    by_row = file.question.given["percent"] == "row"
    return Grouping(people, title, by.names if by else (), by_row, file.options.settings)


def _batches(chosen: Sequence[Chosen]) -> Iterator[list[Chosen]]:
    """Measurements come back row by row, so they come together. Each other column is counted on its own."""
    if measured := [each for each in chosen if each.is_varied]:
        yield measured
    yield from ([each] for each in chosen if not each.is_varied)


def _read(
    file: StudyFile, batches: Sequence[list[Chosen]], notes: list[Remark]
) -> Iterator[tuple[list[Chosen], Records]]:
    """A column that was not asked for by name, and cannot be read, gets one of the `notes` and stops no other."""
    wanted = [(replace(file.request, adjust=[each.selection for each in batch]), ()) for batch in batches]
    tallies = [*file.count(wanted[:1]), *file.count(wanted[1:])]  # apart, since the first may be row by row
    for batch, counted in zip(batches, tallies, strict=True):
        try:
            yield batch, by_answers(counted.records(), file.request)
        except InputError as error:
            if error.field != "columns" or not batch[0].selection.is_unasked:
                raise
            if len(batch) > 1:
                yield from _read(file, [[each] for each in batch], notes)
            else:
                skipped = msg("Skipped: {columns}.", columns=batch[0].selection.column.name)
                notes.append(Remark("columns_skipped", joined(skipped, error.message)))


def _unbanded(file: StudyFile, chosen: Chosen) -> tuple[Floats, Grouping] | None:
    """The numbers behind a column's bands, unless some are only bounds, such as "85+"."""
    selection = replace(chosen.selection, option="summary")
    if selection.operator or selection.column.place not in file.request.bands:
        return None
    (counted,) = file.count([(replace(file.request, adjust=[selection]), ())])
    try:
        records = by_answers(counted.records(), file.request)
    except InputError:
        if chosen.summary:
            raise
        return None
    values = records.covariates[selection.label]
    assert not isinstance(values, Categories)
    return values, _grouping(file, records)


def _of_file(file: StudyFile) -> Findings:
    chosen, notes = choose_columns(file)
    found: dict[Chosen, Characteristic] = {}
    for batch, records in _read(file, list(_batches(chosen)), notes):
        grouping = _grouping(file, records)
        found |= {each: characteristic(each, records.covariates[each.selection.label], grouping) for each in batch}
        notes += (note for note in records.notes if note.code != "codes_as_numbers")  # nothing is fitted here
    if not found:
        raise nothing_to_describe(notes)
    for each, bands in found.items():
        if measured := _unbanded(file, each):
            found[each] = with_unbanded(bands, each, *measured)

    columns = {each.selection.label: found[each] for each in chosen if each in found}
    people = grouping.people
    # Only shares have a small-sample method, so the caution on few clusters is that of the usual limits and tests.
    of_survey = survey_notes(records, [people.groups], "never")
    table = TableOne(
        settings=file.options.settings,
        columns=list(columns.values()),
        parts={label: row for name, column in columns.items() for label, row in column.rows(name).items()},
        notes=(*cautions_of_parts(columns), *of_survey),
        grouping=grouping.title,
        groups=dict(zip(grouping.names, sums_by(people.groups, people.frequency).tolist(), strict=False)),
        size=people.frequency.sum(),
        by_row=grouping.by_row,
        compare=file.question.given["compare"],
        is_weighted=people.is_weighted,
    )
    return file.analysed(replace(records, notes=list(dict.fromkeys(notes))), lambda *_: table)


STUDY = Study(
    describe,
    msg("Table 1: who was studied"),
    msg("A file's people described, overall or in groups"),
    f"{EXAMPLE_FILE} --columns age --columns sex --by ill",
    (FLOW,),
    design=_DESIGN,
)
