"""One sample, with exposure and outcome measured at the same time."""

from __future__ import annotations

from typing import Unpack

from fourfold.data.arguments.groups import Counts, read_groups
from fourfold.forms.keywords import Cells, ConfidenceLevel, Groups, IntervalFamily, Pooling
from fourfold.forms.labels import ExposureTableLabels, read_labels
from fourfold.model.message import Text, msg
from fourfold.model.settings import Settings
from fourfold.report import plots
from fourfold.report.associations import Quantity
from fourfold.report.findings import Findings
from fourfold.stats.interval import Interval
from fourfold.studies.common.estimating import estimated
from fourfold.studies.common.options import read_settings
from fourfold.studies.common.sheet import Sheet
from fourfold.studies.common.study import Study, study
from fourfold.studies.two_groups.comparison import Comparison
from fourfold.studies.two_groups.design import Design, Population
from fourfold.studies.two_groups.given import compare


@study
def cross_sectional(
    *,
    exposed: Groups = None,
    unexposed: Groups = None,
    cells: Cells = None,
    pooling: Pooling = None,
    ci: IntervalFamily = "score",
    level: ConfidenceLevel = 0.95,
    **labels: Unpack[ExposureTableLabels],
) -> Findings:
    """A survey at one time: prevalences and their ratio.

    A survey counts existing cases, so it has no risks, NNT or attributable fractions, and cannot tell whether the
    exposure came first.

    Parameters
    ----------
    exposed : (cases, total), a list of them, or float
        Cases among the exposed, over their total, or a known risk such as 5.6%.
        A list of pairs is strata, which are pooled by Mantel-Haenszel.
    unexposed : (cases, total), a list of them, or float
        Cases among the unexposed, over their total, or a known risk such as 5.6%.
    cells : [[a, b], [c, d]] or a list of them
        In place of the groups: exposed cases, exposed non-cases, unexposed cases, unexposed non-cases.
    pooling : {"mantel-haenszel", "score"}
        The limits over strata: Mantel-Haenszel's, or the score limits that protocols name.
        Score limits always agree with the test.
    ci : {"score", "wald", "exact"}
        The family of intervals and test; wald is the textbook's.
        Score limits keep their level in small samples too. Exact ones are wider than they need be.
    level : float
        The confidence level.

    Returns
    -------
    Result
        `prevalence` overall and in each group, `exposure_prevalence`, `prevalence_ratio`, `prevalence_difference`
        and `odds_ratio`.

    Examples
    --------
    >>> round(cross_sectional(exposed=(27, 482), unexposed=(77, 1908))["prevalence"].value, 4)
    0.0435
    """
    groups = read_groups(CROSS_SECTIONAL, exposed, unexposed, cells)
    return compare(CROSS_SECTIONAL, groups, read_settings(level=level, ci=ci, pooling=pooling), read_labels(labels))


_PREVALENCE = Quantity(
    msg("the prevalence is {size} higher {where}"),
    msg("the prevalence is {size} lower {where}"),
    msg("the prevalence is the same in both groups"),
    msg("Exposure is associated with a higher prevalence, though a survey cannot tell which came first."),
    msg("Exposure is associated with a lower prevalence, though a survey cannot tell which came first."),
)


class CrossSectional(Design):
    name, title = "cross_sectional", msg("Cross-sectional study")
    ratio, difference = "prevalence_ratio", "prevalence_difference"
    each = ("prevalence_exposed", "prevalence_unexposed")
    share = msg("Prevalence")
    file_options = ("total", "non_events", "pooling")
    modelled = msg(
        "The prevalences, prevalence ratio and difference are marginal: the logistic model's predictions averaged "
        "over this sample, as if all or none were exposed. The odds ratio (logistic) and the conditional prevalence "
        "ratio (Poisson) compare people who are alike in the other columns."
    )

    def measures(
        self, settings: Settings, comparison: Comparison, sample: Counts, population: Population
    ) -> dict[str, Interval]:
        x1, n1, x0, n0 = sample
        return {
            "prevalence": estimated("proportion", [x1 + x0, n1 + n0], settings.ci, settings.level),
            "exposure_prevalence": estimated("proportion", [n1, n1 + n0], settings.ci, settings.level),
            **self.compared(settings, comparison),
        }

    def effects(self, settings: Settings, comparison: Comparison) -> dict[str, Interval]:
        return self.compared(settings, comparison)

    def usual_keys(self, findings: Findings) -> list[str]:
        return [*super().usual_keys(findings), "prevalence", "exposure_prevalence"]

    def why_without(self, key: str) -> Text:
        return msg("A cross-sectional study counts existing cases at one time, so it has prevalences, not risks.")

    def quantity(self, findings: Findings) -> Quantity:
        return _PREVALENCE

    def consequences(self, sheet: Sheet, difference: Interval, counts: Counts | None = None) -> None:
        """Nothing follows from prevalences."""


CROSS_SECTIONAL = CrossSectional()
STUDY = Study(
    cross_sectional,
    CROSS_SECTIONAL.title,
    msg("One survey measured exposure and outcome"),
    "--exposed 27/482 --unexposed 77/1908",
    (plots.ICONS, plots.FOREST, plots.P_VALUES, plots.ODDS_AND_RISK),
    CROSS_SECTIONAL.cells,
)
