"""A cross-sectional study's measures and words."""

from __future__ import annotations

from fourfold.analysis.estimating import estimated
from fourfold.analysis.sheet import Sheet
from fourfold.analysis.two_groups.comparison import Comparison
from fourfold.analysis.two_groups.design import Design
from fourfold.analysis.two_groups.measures import PopulationMeasures
from fourfold.data.arguments.groups import Counts
from fourfold.model.message import Text, joined, msg
from fourfold.model.settings import Settings
from fourfold.report.associations import Quantity
from fourfold.report.findings import Findings
from fourfold.stats.interval import Interval

_PREVALENCE = Quantity(
    msg("{first} had {times} times the prevalence of {event} compared with {second}"),
    msg("the prevalence was {size} higher {where}"),
    msg("the prevalence was {size} lower {where}"),
)


class CrossSectional(Design):
    name = "cross_sectional"
    title = msg("Cross-sectional study")
    ratio = "prevalence_ratio"
    difference = "prevalence_difference"
    group_keys = ("prevalence_exposed", "prevalence_unexposed")
    share = msg("Prevalence")
    model_explanation = msg(
        "The prevalences, prevalence ratio and difference are marginal: the logistic model's predictions averaged "
        "over this sample, as if all or none were exposed. The odds ratio (logistic) and the conditional prevalence "
        "ratio (Poisson) compare people who are alike in the other columns."
    )

    def measures(
        self, settings: Settings, comparison: Comparison, sample: Counts, population: PopulationMeasures
    ) -> dict[str, Interval]:
        x1, n1, x0, n0 = sample
        return {
            "prevalence": estimated("proportion", [x1 + x0, n1 + n0], settings.ci, settings.level),
            "exposure_prevalence": estimated("proportion", [n1, n1 + n0], settings.ci, settings.level),
            **self.group_measures(settings, comparison),
        }

    def effects(self, settings: Settings, comparison: Comparison) -> dict[str, Interval]:
        return self.group_measures(settings, comparison)

    def usual_keys(self, findings: Findings) -> list[str]:
        return [*super().usual_keys(findings), "prevalence", "exposure_prevalence"]

    def why_without(self, key: str) -> Text:
        return msg("A cross-sectional study counts existing cases at one time, so it has prevalences, not risks.")

    def quantity(self, findings: Findings) -> Quantity:
        return _PREVALENCE

    def if_significant(self, findings: Findings) -> Text:
        return joined(super().if_significant(findings), msg("A survey cannot tell whether the exposure came first."))

    def consequences(self, sheet: Sheet, difference: Interval, counts: Counts | None = None) -> None:
        """Nothing follows from prevalences."""


CROSS_SECTIONAL = CrossSectional()
