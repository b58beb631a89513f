"""The table of an observational paper: each factor's levels, with crude and adjusted ratios."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, Literal, Unpack

from fourfold.analysis import cautions
from fourfold.analysis.designs import FileOptions
from fourfold.analysis.models import ODDS
from fourfold.analysis.settings import read_settings
from fourfold.analysis.study import Study, study
from fourfold.data.arguments import checks
from fourfold.data.columns.quantiles import with_quantiles
from fourfold.data.columns.request import as_list, read_request, wanted_names
from fourfold.data.columns.to_records import read_records
from fourfold.data.parsing.conditions import read_condition
from fourfold.data.sources import open_source
from fourfold.errors import InputError
from fourfold.forms.keywords import ALWAYS_SEVERAL, FURTHER, ConfidenceLevel
from fourfold.forms.labels import EventLabels, read_labels
from fourfold.forms.reading import Columns, DataFile, OneColumn, Reading, opening_of
from fourfold.forms.survey import SurveyOptions
from fourfold.forms.time_to_event import TimeToEventOptions
from fourfold.model.message import msg, option
from fourfold.report.findings import Findings
from fourfold.report.plots import FOREST
from fourfold.studies.analyze import EXAMPLE_FILE
from fourfold.studies.analyze.arguments import read_arguments
from fourfold.studies.analyze.designs import FILE_DESIGNS
from fourfold.studies.risk_factors.factors import read_factors
from fourfold.studies.risk_factors.fitting import TablePlan, tabulated

DesignName = Literal["cohort", "cross-sectional", "trial", "case-control", "person-time", "matched", "survival"]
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
    weight: OneColumn = None,
    events: OneColumn = None,
    total: OneColumn = None,
    non_events: OneColumn = None,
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
        One of "cohort", "cross-sectional", "trial", "case-control", "person-time", "matched" and "survival".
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
    weight : str
        The column that says how many people each row stands for.
    events : str
        For rows of counts: the column of cases, in place of an outcome.
    total : str
        For rows of counts: the column of totals.
    non_events : str
        Or the column of non-cases or controls.
    level : float
        The confidence level.

    Returns
    -------
    Result
        A part for each row that has a ratio, such as "smoke" or "race: black". A part's `crude` is its factor alone,
        and with `basic` it has a part of that name.

    Examples
    --------
    >>> from fourfold.studies.analyze import EXAMPLE_PATH
    >>> list(risk_factors(EXAMPLE_PATH, design="cohort", outcome="ill", factors=["tiramisu", "sex"]).parts)
    ['tiramisu', 'sex: M']
    """
    chosen, given = read_arguments(
        locals() | more, "factors", [name for name, each in FILE_DESIGNS.items() if each.family]
    )
    assert chosen.family
    family, options = chosen.family, FileOptions(read_settings(level=level), read_labels(more))
    if (
        measure is not None
        and checks.choice("measure", measure, (*dict.fromkeys([ODDS.ratio, family.ratio]),)) != family.ratio
    ):
        if not family.by_risk:
            raise InputError(
                msg("{design} has no odds ratio. Leave out `measure`.", design=option("design", chosen.name)), "measure"
            )
        family = ODDS
    with open_source(data, wanted=wanted_names(given), **opening_of(more)) as source:
        request = read_request(source, given | {"reference": None}, sums_time=chosen.sums_time)
        request = with_quantiles(source, request)
        records = read_records(request, [], source.tally([request.keys()])[0])
        doubts = [*cautions.of_file(source, request), *cautions.of_records(source, records, request, chosen, options)]

        def labels(keyword: str) -> list[str]:
            return [read_condition(source.columns, each, keyword).label for each in as_list(given.get(keyword))]

        usable, lost, notes = chosen.usable(records)
        usable, found = read_factors(usable, request, source.columns, as_list(reference), as_list(increment))
        options = options._replace(strata=labels("strata"))
        as_terms = [", ".join(options.strata)] if options.strata and not chosen.is_model else []
        usable = usable.with_strata_as_terms(options.strata) if as_terms else usable
        plan = TablePlan(
            chosen, family, found, [*labels("adjust"), *as_terms], labels("basic"), labels("remove"), options
        )
        account = (
            records.account.without(lost, chosen.unusable.given(count=lost))
            if lost and chosen.unusable and weight is None
            else records.account
        )
        findings = tabulated(usable, plan)
        notes = [*source.notes, *doubts, replace(account.note, aside=False), *records.notes, *notes, *findings.notes]
        return replace(findings, notes=tuple(notes), rows_used=account.used, rows_dropped=account.dropped)


STUDY = Study(
    risk_factors,
    msg("A table of risk factors"),
    msg("Several factors in a file, crude and adjusted, as a paper has them"),
    f"{EXAMPLE_FILE} --design cohort --outcome ill --factors tiramisu --factors prosecco --factors age",
    (FOREST,),
)
