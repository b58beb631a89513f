"""How common an outcome is, overall and by group."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Annotated, Literal, Unpack

import numpy as np

from fourfold.analysis.settings import check_per, read_design, read_settings
from fourfold.analysis.study import Study, study
from fourfold.data.arguments.groups import read_group
from fourfold.data.arguments.labelled import pairs_by_name
from fourfold.data.arguments.standards import read_standard
from fourfold.data.columns.records import Categories
from fourfold.errors import InputError
from fourfold.forms.keywords import USUAL, Amount, ConfidenceLevel, IntervalFamily, StandardPopulation
from fourfold.forms.labels import EventLabels, read_labels
from fourfold.forms.notations import LABELLED_GROUP, Several, by_label
from fourfold.model.message import msg
from fourfold.report import plots
from fourfold.report.findings import Findings
from fourfold.studies.occurrence.counting import KINDS, Counted, found_in

OccurrenceGroups = Annotated[
    Sequence[float] | Mapping[str, Sequence[float]] | None, LABELLED_GROUP, Several(by_label, msg("for each group"))
]
OccurrenceDesign = Annotated[Literal["cross-sectional", "cohort", "person-time"], USUAL]


@study
def occurrence(
    *,
    groups: OccurrenceGroups = None,
    design: OccurrenceDesign = "cross-sectional",
    per: Amount = None,
    standard: Annotated[StandardPopulation, USUAL] = None,
    ci: IntervalFamily = "score",
    level: ConfidenceLevel = 0.95,
    **labels: Unpack[EventLabels],
) -> Findings:
    """One prevalence, risk or rate, by group or standardised.

    From a data file, use `analyze` with no exposure.

    Parameters
    ----------
    groups : (cases, total or time), or a dict of label to that
        Cases over their total or person-time, such as 81/263; or a label first, as in 0-4=9/61200.
    design : {"cross-sectional", "cohort", "person-time"}
        Whether existing cases were counted, or new ones, or events over time.
    per : float
        The person-time that rates are per, such as 100000.
    standard : str, or dict of label to size
        The population to standardise to: who-2000, europe-2013, us-2000 or segi; or your own, as in 0-4=5000.
        Its bands are merged to fit wider age groups.
    ci : {"score", "wald", "exact"}
        The method of the intervals and the test. Most textbooks use Wald's.
        It does not change the limits of a standardised figure.
    level : float
        The confidence level, which is usually 95%.

    Returns
    -------
    Result
        The `prevalence`, `risk` or `rate` of all the groups together, and a part for each. A prevalence or a
        risk also has its `odds`. With a `standard`, `standardised`.

    References
    ----------
    Fay MP, Feuer EJ. Statistics in Medicine 1997;16:791-801.

    Examples
    --------
    >>> round(occurrence(groups=(81, 263))["prevalence"].upper, 3)
    0.366
    """
    kind = read_design(design, KINDS)
    settings = read_settings(level=level, ci=ci, per=per)
    check_per(per, timed=kind.timed)
    chosen = read_standard(standard)
    if isinstance(groups, Mapping):
        pairs = pairs_by_name("groups", groups, timed=kind.timed)
    else:
        group = read_group("groups", groups, timed=kind.timed)
        if group.known is not None or not group.totals.all():
            raise InputError(msg("`groups` needs a count with its total or time for each group, such as 81/263."))
        pairs = {str(place + 1): pair for place, pair in enumerate(zip(group.counts, group.totals, strict=True))}
    parts = Categories(np.arange(len(pairs)), list(pairs)) if len(pairs) > 1 or isinstance(groups, Mapping) else None
    if chosen and not parts:
        raise InputError(msg("`standard` needs several groups, each with its label, such as 0-4=9/61200."))
    events, sizes = np.array(list(pairs.values()), dtype=np.float64).T
    counted = Counted(kind, settings, read_labels(labels), events, sizes)
    return found_in(counted, strata=parts, standard=chosen) if chosen else found_in(counted, by=parts)


STUDY = Study(
    occurrence,
    msg("Prevalence, risk or rate"),
    msg("How common it is, by group or standardised for age"),
    "--groups men=81/263 --groups women=52/301",
    (plots.ICONS, plots.FOREST),
)
