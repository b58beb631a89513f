"""Whether the outcome changes with the level of exposure."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Annotated, Unpack

import numpy as np

from fourfold.analysis.levels import FRACTION, by_level, read_scores, with_fraction, with_trend
from fourfold.analysis.settings import check_per, read_design, read_settings
from fourfold.analysis.study import Study, study
from fourfold.analysis.two_groups.crude import Tables
from fourfold.analysis.two_groups.designs.by_name import DESIGNS
from fourfold.data.arguments.groups import Counts
from fourfold.data.arguments.labelled import pairs_by_name
from fourfold.errors import InputError
from fourfold.forms.keywords import Amount, ConfidenceLevel, DesignName, EventKind, IntervalFamily, Scores
from fourfold.forms.labels import EventLabels, read_labels
from fourfold.forms.notations import LABELLED_GROUP, Several, by_label
from fourfold.model.message import msg
from fourfold.report import plots
from fourfold.report.findings import Findings
from fourfold.stats import stratified_tests

LevelGroups = Annotated[
    Mapping[str, Sequence[float]] | None,
    LABELLED_GROUP,
    Several(by_label, msg("for each level in order, the reference first")),
]


@study
def dose_response(
    *,
    groups: LevelGroups = None,
    design: DesignName = "cohort",
    scores: Scores = None,
    per: Amount = None,
    event_is: EventKind = "bad",
    ci: IntervalFamily = "score",
    level: ConfidenceLevel = 0.95,
    **labels: Unpack[EventLabels],
) -> Findings:
    """Levels of exposure against a reference, and their trend.

    Parameters
    ----------
    groups : dict of label to (cases, total)
        A level's name, then its cases over its total or time, such as light=75/355.
        They go in order of dose, and the first is the reference. In a case-control study, the total is that level's
        cases and controls together.
    design : {"cohort", "trial", "cross-sectional", "case-control", "person-time"}
        How people came to be in the study.
    scores : list or dict of float
        A level's dose, for the test of trend.
        Without them, the levels are scored 0, 1, 2 and so on.
    per : float
        The person-time that rates are per, such as 100000.
    event_is : {"bad", "good"}
        Whether the event is bad (death) or good (cure).
        It sets the sign of the NNT and the wording, and changes no other number.
    ci : {"score", "wald", "exact"}
        The method of the intervals and the test. Most textbooks use Wald's.
        Score limits keep their level in small samples too. Exact ones are wider than they need be.
    level : float
        The confidence level, which is usually 95%.

    Returns
    -------
    Result
        A part for each level but the first, as its design gives it. `tests["trend"]` asks whether the outcome rises
        or falls with the scores, and `tests["association"]` whether the levels differ at all.
        `population_attributable_fraction` is for all the levels together, if the design has fractions.

    References
    ----------
    Armitage P. Biometrics 1955;11:375-386.

    Examples
    --------
    >>> found = dose_response(groups={"none": (10, 100), "some": (20, 100), "much": (30, 100)})
    >>> found.parts["much"]["risk_ratio"].value, round(found.tests["trend"].statistic, 2)
    (3.0, 12.5)
    """
    chosen = read_design(design, DESIGNS)
    timed = chosen.timed
    settings = read_settings(level=level, ci=ci, event_is=event_is, per=per)
    check_per(per, timed=timed)
    if not isinstance(groups, Mapping) or len(groups) < 2:
        raise InputError(msg("`groups` needs two or more levels by name, each with its counts, the reference first."))
    pairs = pairs_by_name("groups", groups, timed=timed)
    names = list(pairs)
    cases, sizes = np.array(list(pairs.values())).T
    doses = np.arange(len(names), dtype=np.float64) if scores is None else read_scores(scores, names)
    counts = Counts(cases[1:], sizes[1:], np.full(len(names) - 1, cases[0]), np.full(len(names) - 1, sizes[0]))
    tables = Tables(chosen, settings, chosen.as_sampled(counts))
    own = read_labels(labels)
    parts = [
        replace(tables.findings(place), labels=replace(own, exposed=name, unexposed=names[0]))
        for place, name in enumerate(names[1:])
    ]
    levels = by_level(names, parts, stratified_tests.any_difference(cases, sizes, timed=timed))
    trend = partial(stratified_tests.trend, cases[None], sizes[None], timed=timed)
    spread = partial(stratified_tests.excess_by_level, cases[None], sizes[None], timed=timed)
    together = Counts(cases[1:].sum(keepdims=True), sizes[1:].sum(keepdims=True), cases[:1], sizes[:1])
    levels = with_fraction(levels, lambda: Tables(chosen, settings, chosen.as_sampled(together)).intervals[FRACTION])
    return replace(with_trend(levels, doses, trend, spread), study="dose_response")


STUDY = Study(
    dose_response,
    msg("Dose-response"),
    msg("The exposure has three or more levels"),
    "--groups none=29/415 --groups light=75/355 --groups heavy=51/138",
    (plots.FOREST, plots.RISK_BARS),
)
