"""The check that a Cox model's hazards are proportional, and what a report says of it."""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from fourfold.locales import numbers
from fourfold.model.message import Text, joined, listed, msg
from fourfold.model.remark import Remark
from fourfold.regression.design_matrix import EXPOSURE
from fourfold.regression.diagnostics import PLAINLY, joint_drift_p
from fourfold.regression.fitted_model import FittedModel

_SOURCE = "Grambsch and Therneau 1994"


class Drift(NamedTuple):
    """The p-value of a variable's ratios being the same at all times. It is nan if that cannot be tested."""

    title: str
    p: float


class Proportionality(NamedTuple):
    """`of_levels` has a p-value for each level of the exposure against its reference."""

    of_variables: Mapping[str, Drift]
    of_levels: list[float]
    is_survey: bool

    def _tested(self) -> list[Drift]:
        return [each for each in self.of_variables.values() if not math.isnan(each.p)]

    def footnote(self) -> Text:
        found = listed(
            (msg("{p} for {column}", p=numbers.p_value(each.p), column=each.title) for each in self._tested()), most=60
        )
        return msg("Test of proportional hazards: {results}.", results=found) if found else ""

    def methods(self) -> Text:
        tested = listed((each.title for each in self._tested()), most=60)
        untested = listed((each.title for each in self.of_variables.values() if math.isnan(each.p)), most=60)
        checked = msg(
            "Proportional hazards were checked for {columns} by a score test of Schoenfeld residuals against time "
            "[{source}], and taken to fail at p below {limit}.",
            columns=tested,
            source=_SOURCE,
            limit=numbers.trimmed(PLAINLY),
        )
        design = msg("That test does not allow for the sample's design.") if self.is_survey else ""
        unchecked = msg("Proportional hazards could not be checked for {columns}.", columns=untested)
        return joined(joined(checked, design) if tested else "", unchecked if untested else "")

    def notes(self) -> Iterator[Remark]:
        """On what no single comparison shows: the levels together, and what was adjusted for."""
        exposure = self.of_variables[EXPOSURE]
        if exposure.p < PLAINLY and not any(p < PLAINLY for p in self.of_levels):
            text = msg(
                "The hazards are clearly not proportional for {columns}, so a ratio there is only an average over time."
            )
            yield Remark("hazards_not_proportional", text.given(columns=exposure.title))
        failing = [each.title for name, each in self.of_variables.items() if name != EXPOSURE and each.p < PLAINLY]
        if failing:
            seen = msg(
                "The hazards are clearly not proportional for {columns}. The model takes each one's effect as the same "
                "at all times, so the adjustment is only approximate.",
                columns=listed(failing, most=60),
            )
            advice = msg("To do without that assumption, move such a variable to `strata`, in bands if it is a number.")
            yield Remark("adjustment_not_proportional", joined(seen, advice))


def proportionality_of(model: FittedModel) -> Proportionality:
    terms = model.design_matrix.terms
    columns = {name: range(model.design_matrix.width)[term.columns] for name, term in terms.items()}
    found = joint_drift_p(model, [*columns.values(), *([each] for each in columns[EXPOSURE])])
    of_variables = {name: Drift(term.title, p) for (name, term), p in zip(terms.items(), found, strict=False)}
    return Proportionality(of_variables, found[len(terms) :], bool(model.records.survey))
