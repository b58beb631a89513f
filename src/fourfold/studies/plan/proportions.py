"""Plans that compare two proportions."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from fourfold.analysis.notes import SMALL_EXPECTED
from fourfold.analysis.sheet import Sheet
from fourfold.data.arguments import checks
from fourfold.errors import InputError
from fourfold.locales import numbers
from fourfold.model.message import Message, joined, later, msg, option
from fourfold.report.document import Block, Paragraph
from fourfold.stats.baseline import RISK_RATIOS
from fourfold.stats.power import FORMULAS, Formula
from fourfold.studies.plan.clusters import read_clustering
from fourfold.studies.plan.comparison import SYMBOLS, ComparisonPlan
from fourfold.studies.plan.findings import SAMPLE_SIZE, SIZE, SMALL_PLAN
from fourfold.studies.plan.keywords import read_dropout
from fourfold.studies.plan.solving import FARTHEST_LOG_RATIO, PowerModel, solve

Planned = TypeVar("Planned", bound="ProportionsPlan")


@dataclass(frozen=True, kw_only=True)
class ProportionsPlan(ComparisonPlan):
    """`first` and `second` are the groups' proportions, and `by_formula` has the answer that each formula gives."""

    first: float
    second: float
    by_formula: Mapping[str, float]

    def assuming(self, sentence: Message) -> Message:
        return sentence.given(first=later(numbers.share, self.first), second=later(numbers.share, self.second))

    def blocks(self) -> list[Block]:
        each = (
            joined(FORMULAS[name].label, self.shown(self.solved, x), by=", ") for name, x in self.by_formula.items()
        )
        answers = joined(*each, by="; ")
        others = msg(
            "{answer}, as each formula gives it: {values}.", answer=self.measure(self.solved).label, values=answers
        )
        return [*super().blocks(), Paragraph(others)]

    def work_out(self, sheet: Sheet, **givens: float) -> None:
        p1 = self.first
        p0 = self.second
        allocation = self.allocation
        formula = FORMULAS[self.methods["power"].name]
        sheet.section(
            SAMPLE_SIZE, joined(msg("P1 and P0 are the two groups' proportions."), SYMBOLS), P_1=p1, P_0=p0, **givens
        )
        if formula.pools_null:
            sheet.step(
                msg("Average proportion"), "P", "(P_1 + r * P_0) / (1 + r)", (p1 + allocation * p0) / (1 + allocation)
            )
        pooled, apart = "sqrt(P * (1 - P) * (1 + 1 / r))", "sqrt(P_1 * (1 - P_1) + P_0 * (1 - P_0) / r)"
        null, effect = formula.spreads(p1, p0, allocation)
        sheet.step(
            msg("Standard deviation if there is no effect"), "S_0", pooled if formula.pools_null else apart, null
        )
        sheet.step(
            msg("Standard deviation if there is the effect"), "S_1", pooled if formula.pools_effect else apart, effect
        )
        arguments = self.value("power"), p1, p0, allocation, sheet.level
        uncorrected = FORMULAS["fleiss"] if formula.corrects else formula
        sheet.step(SIZE, "n", "((z * S_0 + z_b * S_1) / (P_1 - P_0)) ** 2", uncorrected.size(*arguments))
        if formula.corrects:
            corrected = "n / 4 * (1 + sqrt(1 + 2 * (r + 1) / (n * r * abs(P_1 - P_0)))) ** 2"
            sheet.step(msg("With the continuity correction"), "n_c", corrected, formula.size(*arguments))


def plan_proportions(
    kind: type[Planned], base_key: str, ratio_key: str, sizes: tuple[str, str], given: Mapping[str, Any]
) -> Planned:
    base = checks.share(base_key, given[base_key], ends=False)
    level = checks.level(given["level"])
    ratio = None if given[ratio_key] is None else checks.positive(ratio_key, given[ratio_key])

    def first(ratio: Any) -> Any:
        return np.minimum(base * RISK_RATIOS[ratio_key](base, ratio), 1.0)

    if ratio_key == "risk_ratio" and ratio and base * ratio > 1:
        raise InputError(
            msg(
                "`risk_ratio` of {ratio:g} on a {option} of {base:g} gives a risk of {risk:g}, above 1. Lower one.",
                ratio=ratio,
                option=option(base_key),
                base=base,
                risk=base * ratio,
            )
        )

    clustering = read_clustering(given)
    design_effect = clustering.design_effect if clustering else 1.0

    def model(formula: Formula) -> PowerModel:
        def power(n: Any, effect: Any, allocation: float) -> Any:
            if not clustering:
                return formula.power(n, first(effect), base, allocation, level)
            df = clustering.df(n, allocation)
            return formula.power_by_t(n / design_effect, first(effect), base, allocation, level, df)

        return PowerModel(
            ratio_key,
            sizes,
            formula,
            power,
            farthest=lambda side: -math.log(base) if side > 0 and ratio_key == "risk_ratio" else FARTHEST_LOG_RATIO,
            clustering=clustering,
        )

    chosen = model(FORMULAS[checks.choice("method", given["method"], FORMULAS)])
    dropout = read_dropout(given["dropout"])
    found = solve(chosen, given, ratio, dropout)
    others = {}
    for formula in FORMULAS.values():
        with suppress(InputError):
            other = solve(model(formula), given, ratio, dropout)
            others[formula.name] = {"power": other.power, ratio_key: other.effect}.get(found.solved, other.enrolled)
    plan = kind.of(chosen, found, level, first=float(first(found.effect)), second=base, by_formula=others)
    overall = (plan.first + plan.allocation * base) / (1 + plan.allocation)
    few = min(overall, 1 - overall) * plan.completing / design_effect * min(1, plan.allocation) < SMALL_EXPECTED
    return plan.noting(SMALL_PLAN) if few else plan
