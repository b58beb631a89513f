"""A yes/no confounder that was not measured."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from fourfold.analysis.estimating import of_findings, with_numbers
from fourfold.analysis.sheet import ESTIMATE, LOWER, UPPER, Sheet
from fourfold.analysis.two_groups.findings import Compared
from fourfold.errors import InputError
from fourfold.locales import numbers
from fourfold.model.message import Text, joined, later, msg
from fourfold.model.steps import Section
from fourfold.report import estimates
from fourfold.report.document import Block, Grid, Paragraph
from fourfold.stats import bias
from fourfold.studies.bias.findings import ASSUMED, GRID_POINTS, BiasAnalysis, side_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_CERTAIN = 1 + 1e-12
_STRONGEST_DRAWN = 10.0


def _highest_risk(observed: Compared, ratio: Any, prevalences: tuple[Any, Any]) -> Any:
    """That any part of a group would have. A case-control study has no risks, and so rules nothing out."""
    risks = (0.0, 0.0) if observed.design.by_outcome else observed.risks
    return np.maximum(*(bias.highest_risk(risk, ratio, each) for risk, each in zip(risks, prevalences, strict=True)))


def confounded(observed: Compared, ratio: float, prevalences: tuple[float, float]) -> BiasAnalysis:
    if (risk := float(_highest_risk(observed, ratio, prevalences))) > _CERTAIN:
        fault = msg(
            "The counts rule out a `confounder_ratio` of {ratio:g} with this `confounder_prevalence`: some people "
            "would have a risk of {risk}. Give a ratio nearer 1."
        )
        raise InputError(fault.given(ratio=ratio, risk=later(numbers.percent, risk)), "confounder_ratio")
    key = observed.design.ratio
    corrected = of_findings(observed, key).times(1 / bias.confounding_factor(ratio, *prevalences))
    return with_numbers(Confounded.of(observed, ratio=ratio, prevalences=prevalences), {key: corrected})


@dataclass(frozen=True, kw_only=True)
class Confounded(BiasAnalysis):
    """`ratio` is the confounder's own, and `prevalences` are in the exposed and the unexposed."""

    title: Text = msg("Bias from an unmeasured confounder")
    ratio: float
    prevalences: tuple[float, float]

    def supposing(self) -> Text:
        return msg(
            "Allowing for the confounder that is assumed below, it would be {estimate}.",
            estimate=estimates.with_interval(self, self.key),
        )

    def _share_label(self, group: Text) -> Text:
        return msg("Share with the confounder: {group}", group=group)

    def _ratio_label(self) -> Text:
        return msg("The confounder's own {ratio}", ratio=self.measure(self.key).name)

    def _tipping_point(self) -> Text:
        side = side_of(self.observed, self.key)
        found = self.observed.estimates[self.key]
        if not side:
            return ""
        needed = bias.confounder_needed(found.lower if side > 0 else found.upper, *self.prevalences)
        if needed is None or _highest_risk(self.observed, needed, self.prevalences) > _CERTAIN:
            return msg("With these shares, no confounder of any possible strength would bring the interval to 1.")
        return msg(
            "With these shares, the interval would reach 1 if the confounder's own {ratio} were {value}.",
            ratio=self.measure(self.key).name,
            value=numbers.ratio(needed),
        )

    def assumptions(self) -> list[Block]:
        rows: list[list[Text]] = [[self._ratio_label(), numbers.trimmed(self.ratio)]]
        for name, share in zip(self.group_names, self.prevalences, strict=True):
            rows.append([self._share_label(name), numbers.given_percent(share)])
        alike = msg("The confounder is taken to have the same ratio in both groups.")
        of_controls = msg("The shares are those among the controls.") if self.observed.design.by_outcome else ""
        return [
            Grid([ASSUMED, ""], rows, "<>", about=msg("assumptions")),
            Paragraph(joined(self._tipping_point(), alike, of_controls)),
            self.observed.design.counts_table(self.observed),
        ]

    def methods_of_adjustment(self) -> Text:
        return msg(
            "The ratio and its limits were divided by the bias that an assumed yes/no confounder would cause "
            "[{source}].",
            source="Rothman 2008",
        )

    def draw_tipping(self, title: Text) -> "Figure":
        from fourfold.report.figures.tipping import Axis, Scenario, tipping_map

        reach = max(math.log(_STRONGEST_DRAWN), 1.2 * abs(math.log(self.ratio)))
        x = np.exp(np.linspace(0, reach, GRID_POINTS) - (reach if self.ratio < 1 else 0))
        y = np.linspace(0, 1, GRID_POINTS)
        prevalences = y[:, None], self.prevalences[1]
        found = self.observed.estimates[self.key]
        log_ratio = np.log(found.value / bias.confounding_factor(x, *prevalences))
        evidence = log_ratio / np.log(np.where(log_ratio > 0, found.value / found.lower, found.upper / found.value))
        evidence[_highest_risk(self.observed, x, prevalences) > _CERTAIN] = np.nan
        first, second = self.group_names
        held = msg(
            "{title}, if {share} of the group “{group}” have the confounder",
            title=title,
            share=numbers.given_percent(self.prevalences[1]),
            group=second,
        )
        here = Scenario(joined(ASSUMED, estimates.row(self, self.key).value, by=": "), self.ratio, self.prevalences[0])
        across = Axis(msg("{axis} (log scale)", axis=self._ratio_label()), x, is_ratio=True)
        return tipping_map(held, across, Axis(self._share_label(first), y), evidence, [here])

    def working(self) -> list[Section]:
        sheet = Sheet(self)
        before = self.observed.estimates[self.key]
        after = self.estimates[self.key]
        symbol = "OR" if self.observed.design.by_outcome else "RR"
        sheet.section(
            self.title,
            msg(
                "R is the confounder's own ratio, and P1 and P0 its shares in the groups. Eo is the observed estimate."
            ),
            R=self.ratio,
            P_1=self.prevalences[0],
            P_0=self.prevalences[1],
            E_o=before.value,
            L_o=before.lower,
            U_o=before.upper,
        )
        factor = bias.confounding_factor(self.ratio, *self.prevalences)
        sheet.step(msg("Bias factor"), "B", "(1 + P_1 * (R - 1)) / (1 + P_0 * (R - 1))", factor)
        sheet.step(ESTIMATE, symbol, "E_o / B", after.value)
        sheet.step(LOWER, "L", "L_o / B", after.lower)
        sheet.step(UPPER, "U", "U_o / B", after.upper)
        return sheet.sections
