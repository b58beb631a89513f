"""A study from its data file or data frame."""

from __future__ import annotations

from typing import Annotated, Literal, Unpack

from fourfold.analysis.examples import EXAMPLE_FILE
from fourfold.analysis.file import from_file
from fourfold.analysis.file_settings import FileSettings, PatientChoices
from fourfold.analysis.question import keywords_of, read_question
from fourfold.analysis.settings import read_settings
from fourfold.analysis.study import Study, study
from fourfold.analysis.two_groups.given import PLOTS
from fourfold.analysis.two_groups.margins import MARGIN
from fourfold.analysis.two_groups.summary import PATIENT_SHEET
from fourfold.data.arguments import checks
from fourfold.data.arguments.standards import read_standard
from fourfold.forms.keywords import (
    FURTHER,
    USUAL,
    Amount,
    BaselineRisks,
    ConfidenceLevel,
    DifferenceMargin,
    EventKind,
    ExposurePrevalence,
    GoodOutcomes,
    IntervalFamily,
    Pooling,
    RatioMargin,
    Scores,
    Share,
    SmallSample,
    StandardPopulation,
    Switch,
    Weights,
    Words,
)
from fourfold.forms.labels import ExposureLabels, TreatmentLabels, read_labels
from fourfold.forms.reading import CellValue, Columns, DataFile, OneColumn, Reading
from fourfold.forms.survey import SurveyOptions
from fourfold.forms.time_to_event import TimeToEventOptions
from fourfold.model.message import msg
from fourfold.report import plots
from fourfold.report.findings import Findings
from fourfold.studies.analyze.designs import OWN_PLOTS
from fourfold.studies.analyze.exposures import Analysis
from fourfold.studies.analyze.two_scores import with_difference
from fourfold.studies.occurrence.curve import EPIDEMIC_CURVE

FileDesignName = Literal[
    "cohort",
    "cross-sectional",
    "trial",
    "case-control",
    "person-time",
    "matched",
    "survival",
    "means",
    "paired-means",
    "correlation",
    "auc",
    "diagnostic",
    "paired",
]
Time = Annotated[Amount, USUAL]
CorrelationMethod = Annotated[Literal["pearson", "spearman"] | None, FURTHER]


class FileKeywords(Reading, TimeToEventOptions, SurveyOptions, ExposureLabels, TreatmentLabels):
    pass


@study
def analyze(
    data: DataFile,
    *,
    design: FileDesignName | None = None,
    outcome: Columns = None,
    exposure: Columns = None,
    reference: CellValue = None,
    strata: Columns = None,
    adjust: Columns = None,
    modifier: Annotated[Columns, FURTHER] = None,
    by: Columns = None,
    onset: OneColumn = None,
    bin_width: Words = None,
    standard: StandardPopulation = None,
    time: OneColumn = None,
    at: Time = None,
    pair: OneColumn = None,
    events: OneColumn = None,
    total: OneColumn = None,
    non_events: OneColumn = None,
    scores: Scores = None,
    method: CorrelationMethod = None,
    per: Amount = None,
    exposure_prevalence: ExposurePrevalence = None,
    population: Amount = None,
    prevalence: Share = None,
    cost: Amount = None,
    difference_margin: DifferenceMargin = None,
    ratio_margin: RatioMargin = None,
    pooling: Pooling = None,
    good: GoodOutcomes = None,
    baseline_risks: Annotated[BaselineRisks, FURTHER] = None,
    weights: Annotated[Weights, FURTHER] = None,
    event_is: EventKind = "bad",
    ci: IntervalFamily = "score",
    small_sample: SmallSample = "auto",
    firth: Switch = None,
    level: ConfidenceLevel = 0.95,
    **more: Unpack[FileKeywords],
) -> Findings:
    """Any design, from a data file.

    The rows are counted, and analysed as their design does. Only a coding with one reading is taken unasked: `yes`,
    `reference` and `missing` settle the rest. Each thing that is done to the data is a note.

    Parameters
    ----------
    data : path or data frame
        The data file, or - for standard input.
        It may be text, a workbook, SPSS, Stata, SAS, R, EpiData, DBF, Parquet or JSON Lines; or a pandas, Polars,
        PyArrow, DuckDB or PySpark frame, which is counted in its own engine.
    design : str
        How people came to be in the study.
        One of "cohort", "cross-sectional", "trial", "case-control", "person-time", "matched", "survival", "means",
        "paired-means", "correlation", "auc", "diagnostic" and "paired".
    outcome : str or list of str
        A column, its values (status=dead, falls=1,2,3), a threshold ("age>=65") or a condition ("fever and cough").
        A condition may use and, or, not, brackets, !=, dates, quotation marks, and has for one of several answers.
        Several outcomes give a summary of findings.
    exposure : str or list of str
        As for the outcome, or all for every yes/no column.
        Several give a part for each, ranked by the evidence of harm. With none, the result says how common the outcome
        is, or gives its mean. In a diagnostic design, it is the test, and in a paired one, the first occasion.
    reference : str or number
        The level of the exposure that the others are compared with.
    strata : str or list of str
        A column to pool over: by Mantel-Haenszel, or in a stratified Cox model.
        Choose it for one or two categories: it needs no model, and shows each stratum.
    adjust : str or list of str
        A column to adjust for by regression.
        Choose it for measurements, or for more columns than strata could hold.
    modifier : str or list of str
        A column of subgroups, to test whether the effect differs among them.
    by : str or list of str
        With no exposure: a column whose groups each get their own figure.
    onset : str
        With no exposure: the column of the dates or times at which cases began, for an epidemic curve.
        Numbers need `time_unit`. If there is no outcome either, every row is a case.
    bin_width : str
        The width of the curve's bars, such as "6 hours" or "week".
    standard : str, or dict of label to size
        The population to standardise to: who-2000, europe-2013, us-2000 or segi; or your own, as in 0-4=5000.
        Its groups are those of `strata`.
    time : str
        The column of follow-up time, or of the date or age at which it ended.
    at : float
        The time at which to compare risks, in a survival design.
    pair : str
        The column of matched sets' ids.
    events : str
        For rows of counts: the column of cases, in place of an outcome.
    total : str
        For rows of counts: the column of totals.
    non_events : str
        Or the column of non-cases or controls.
    scores : dict of label to float
        A level's dose, for the test of trend.
    method : {"pearson", "spearman"}
        Pearson's for points near a line, or Spearman's for skewed values and ranks.
    per : float
        The person-time that rates are per, such as 100000; or the people that several outcomes are shown per.
    exposure_prevalence : float
        The share of the population exposed, if it is not the sample's.
    population : float
        The size of a population, to count the cases in it that go with the exposure.
    prevalence : float
        The share with the disease among those who would be tested, if it is not the sample's.
    cost : float
        The extra cost of treating one person.
    difference_margin : float
        For non-inferiority: how much worse the treated risk may be, such as 5%.
    ratio_margin : float
        For non-inferiority: the worst risk ratio allowed, such as 1.3.
    pooling : {"mantel-haenszel", "score"}
        The limits over strata: Mantel-Haenszel's, or the score limits that protocols name.
        Score limits always agree with the test. They are the default only with a margin.
    good : str or list of str
        An outcome that is good, such as cure. The rest are bad.
    baseline_risks : dict of label to float
        This patient's own risk of an outcome without treatment, such as stroke=8%.
    weights : dict of label to float
        How much an outcome matters, such as bleeding=0.5, for the net benefit. The rest count as 1.
    event_is : {"bad", "good"}
        Whether the event is bad (death) or good (cure).
        It sets the sign of the NNT and the wording, and changes no other number.
    ci : {"score", "wald", "exact"}
        The method of the intervals and the test. Most textbooks use Wald's.
        Score limits keep their level in small samples too. Exact ones are wider than they need be.
    small_sample : {"auto", "always", "never"}
        When to use limits that keep their level on thin data; never gives what R, Stata and SPSS print.
    firth : bool
        Fit odds ratios by Firth's penalised likelihood, which gives a finite one even with an empty cell.
    level : float
        The confidence level, which is usually 95%.

    Returns
    -------
    Result
        That of the design's own study, with `rows_used` and `rows_dropped`. If it is pooled or adjusted, `crude` is
        the unadjusted result on the same rows.

    Examples
    --------
    `EXAMPLE_PATH` is the synthetic outbreak that the command `fourfold example` writes:

    >>> from fourfold.analysis.examples import EXAMPLE_PATH
    >>> next(iter(analyze(EXAMPLE_PATH, design="cohort", outcome="ill", exposure="all").parts))
    'tiramisu'
    """
    question = read_question(keywords_of(analyze, locals()), "exposure")
    settings = read_settings(
        level=level,
        small_sample=small_sample,
        ci=ci,
        event_is=event_is,
        per=per if question.design.sums_time else None,
        exposure_prevalence=exposure_prevalence,
        cost=cost,
        population=population,
        pooling=pooling,
        difference_margin=difference_margin,
        ratio_margin=ratio_margin,
    )
    options = FileSettings(
        settings,
        read_labels(more),
        at=None if at is None else checks.positive("at", at),
        bin_width=bin_width,
        method=method,
        scores=scores,
        standard=read_standard(standard),
        prevalence=None if prevalence is None else checks.share("prevalence", prevalence, ends=False),
        choices=PatientChoices(good, baseline_risks, weights, None if per is None else checks.positive("per", per)),
    )
    return from_file(data, question, options, lambda file: with_difference(file, Analysis(file).of(exposure, modifier)))


STUDY = Study(
    analyze,
    msg("Analyse a file"),
    msg("A line list or spreadsheet, such as an outbreak's"),
    f"{EXAMPLE_FILE} --design cohort --outcome ill --exposure all",
    (*PLOTS, plots.RISK_BARS, EPIDEMIC_CURVE, MARGIN, PATIENT_SHEET, *OWN_PLOTS, plots.FLOW),
)
