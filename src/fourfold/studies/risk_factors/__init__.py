"""The table of an observational paper: each factor's levels, with crude and adjusted ratios."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, Literal, Unpack

from fourfold.analysis.examples import EXAMPLE_FILE
from fourfold.analysis.file import StudyFile, from_file
from fourfold.analysis.file_settings import FileSettings
from fourfold.analysis.matched.sets import complete_sets
from fourfold.analysis.options import MODELLED
from fourfold.analysis.question import keywords_of, read_question
from fourfold.analysis.settings import read_settings
from fourfold.analysis.study import Study, study
from fourfold.data.arguments import checks
from fourfold.data.columns.records import Records
from fourfold.data.columns.request import as_list
from fourfold.data.parsing.conditions import read_condition
from fourfold.errors import InputError
from fourfold.forms.keywords import ALWAYS_SEVERAL, FURTHER, ConfidenceLevel, SmallSample, Switch
from fourfold.forms.labels import EventLabels, read_labels
from fourfold.forms.reading import Columns, DataFile, OneColumn, Reading
from fourfold.forms.survey import SurveyOptions
from fourfold.forms.time_to_event import TimeToEventOptions
from fourfold.locales import options_in, without_advice
from fourfold.model.message import joined, msg
from fourfold.report.findings import Findings
from fourfold.report.plot_kinds import ROC
from fourfold.report.plots import FLOW, FOREST
from fourfold.studies.risk_factors.factors import read_factors
from fourfold.studies.risk_factors.fitting import TablePlan, tabulated

DesignName = Literal[
    "cohort", "cross-sectional", "trial", "case-control", "person-time", "matched", "survival", "means"
]
Entries = Annotated[str | Sequence[str] | None, ALWAYS_SEVERAL, FURTHER]
MeasureName = Annotated[Literal["odds_ratio"] | None, FURTHER]


class TableKeywords(Reading, TimeToEventOptions, SurveyOptions, EventLabels):
    pass


@study
def risk_factors(
    data: DataFile,
    *,
    design: DesignName | None = None,
    outcome: OneColumn = None,
    factors: Columns = None,
    adjust: Columns = None,
    strata: Annotated[Columns, FURTHER] = None,
    basic: Annotated[Columns, FURTHER] = None,
    reference: Entries = None,
    increment: Entries = None,
    measure: MeasureName = None,
    remove: Annotated[Columns, FURTHER] = None,
    time: OneColumn = None,
    pair: OneColumn = None,
    events: OneColumn = None,
    total: OneColumn = None,
    non_events: OneColumn = None,
    small_sample: SmallSample = "auto",
    firth: Switch = None,
    level: ConfidenceLevel = 0.95,
    **more: Unpack[TableKeywords],
) -> Findings:
    """Several risk factors, crude and adjusted, from a data file.

    Every factor is adjusted for all the others, and every model uses the same complete rows. For one exposure with
    its absolute effects, use `analyze`.

    Parameters
    ----------
    data : path or data frame
        The data file, or - for standard input.
    design : str
        How people came to be in the study.
        One of "cohort", "cross-sectional", "trial", "case-control", "person-time", "matched", "survival" and "means".
    outcome : str
        A column, its values (status=dead), a threshold or a condition.
    factors : str or list of str
        A row of the table: a yes/no column, a condition, a category or a number.
    adjust : str or list of str
        A further column to adjust for, which gets no row.
    strata : str or list of str
        A column to stratify every Cox model by. In other designs, it is adjusted for.
    basic : str or list of str
        A column for a model in between, such as age and sex.
    reference : str or list of str
        A category's reference level, as race=white, if not its first.
    increment : str or list of str
        What a number's ratio is per, as age=10 or hdl=sd, if not 1.
    measure : {"odds_ratio"}
        Odds ratios, by logistic regression, in place of risk or prevalence ratios.
    remove : str or list of str
        A factor to count in the joint population attributable fraction.
    time : str
        The column of follow-up time, or of the date or age at which it ended.
    pair : str
        The column of matched sets' ids.
    events : str
        For rows of counts: the column of cases, in place of an outcome.
    total : str
        For rows of counts: the column of totals.
    non_events : str
        Or the column of non-cases or controls.
    small_sample : {"auto", "always", "never"}
        When to use limits that keep their level on thin data; never gives what R, Stata and SPSS print.
    firth : bool
        Fit odds ratios by Firth's penalised likelihood, which gives a finite one even with an empty cell.
    level : float
        The confidence level, which is usually 95%.

    Returns
    -------
    Result
        A part for each row that has a ratio, such as "smoke" or "race: black". A part's `crude` is its factor alone,
        and with `basic` it has a part of that name.

    Examples
    --------
    >>> from fourfold.analysis.examples import EXAMPLE_PATH
    >>> list(risk_factors(EXAMPLE_PATH, design="cohort", outcome="ill", factors=["tiramisu", "sex"]).parts)
    ['tiramisu', 'sex: M']
    """
    question = read_question(keywords_of(risk_factors, locals()), "factors", MODELLED)
    assert question.design.family
    if measure is not None:
        checks.choice("measure", measure, tuple(dict.fromkeys(["odds_ratio", question.design.family.ratio])))
    return from_file(
        data, question, FileSettings(read_settings(level=level, small_sample=small_sample), read_labels(more)), _of_file
    )


def _of_file(file: StudyFile) -> Findings:
    given = file.question.given
    columns = file.source.columns

    def labels(keyword: str) -> list[str]:
        return [read_condition(columns, each, keyword).label for each in as_list(given.get(keyword))]

    def tabulate(records: Records, options: FileSettings) -> Findings:
        records, lost, notes = complete_sets(records) if records.pairs else (records, 0, [])
        references = as_list(given.get("reference"))
        records, factors = read_factors(records, file.request, columns, references, as_list(given.get("increment")))
        modelled = options.with_strata_for_model(records)
        further = [*labels("adjust"), *(name for name in modelled.covariates if name not in records.covariates)]
        plan = TablePlan(file.question.design, factors, further, labels("basic"), labels("remove"), options)
        try:
            table = tabulated(modelled, plan)
        except InputError as error:
            if error.field != "adjust" or given.get("adjust"):
                raise
            # To a model, the factors are columns that it adjusts for.
            fault = without_advice(error.message, lambda each: each.keyword == "adjust")
            if not fault or not any(each.keyword == "adjust" for each in options_in(error.message)):
                raise
            raise InputError(joined(fault, msg("Give fewer columns to `factors`."))) from None
        return replace(table, rows_dropped=lost, notes=(*notes, *table.notes))

    findings = file.analysed(file.records(), tabulate)
    # A paper's table says how many it rests on, even if that is everyone.
    assert findings.flow
    everyone = msg("All the data were used (n = {size:,}).", size=findings.flow.people or findings.flow.used)
    notes = (replace(note, text=everyone, aside=False) if note.code == "rows_used" else note for note in findings.notes)
    return replace(findings, notes=tuple(notes))


STUDY = Study(
    risk_factors,
    msg("A table of risk factors"),
    msg("Several factors in a file, crude and adjusted, as a paper has them"),
    f"{EXAMPLE_FILE} --design cohort --outcome ill --factors tiramisu --factors prosecco --factors age",
    (FOREST, ROC, FLOW),
)
