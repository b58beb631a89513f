"""The report on a plan that compares two groups."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np
from scipy.special import ndtri

from fourfold.analysis.estimating import with_numbers
from fourfold.analysis.sheet import Sheet
from fourfold.locales import numbers
from fourfold.model.measures import Measure
from fourfold.model.message import Message, Text, later, listed, msg
from fourfold.model.settings import Settings
from fourfold.model.steps import Section
from fourfold.report.document import Block, Document, Grid, Paragraph, lead
from fourfold.stats import power as powers
from fourfold.stats.interval import point
from fourfold.studies.plan.findings import Plan
from fourfold.studies.plan.solving import PowerModel, Solution

ALLOCATIONS = (1, 2, 3, 4, 5, 10)
SYMBOLS = msg(
    "z is the normal value for the significance level, zb that for the power, and r the allocation. Sizes round up."
)
TOTAL_AND_POWER = (Measure("n_total", msg("people in all"), "count"), Measure("power", msg("power"), "risk"))


@dataclass(frozen=True, kw_only=True)
class ComparisonPlan(Plan):
    """`by_allocation` has the power that the first group would have with other sizes of the second."""

    effect: str
    sizes: tuple[str, ...]
    allocation: float
    by_allocation: Mapping[int, float]

    own_measures: Sequence[Measure] = (
        Measure("n_exposed", msg("exposed"), "count"),
        Measure("n_unexposed", msg("unexposed"), "count"),
        *TOTAL_AND_POWER,
    )
    height: ClassVar[str] = "power"
    target: ClassVar[Message]  # the effect, such as "a risk ratio of {value}"
    allocation_label: ClassVar[Message | None] = msg("Unexposed per exposed")

    @classmethod
    def of(cls, model: PowerModel, found: Solution, level: float, total: float | None = None, **fields: Any) -> Self:
        """`total` is the study's size, if it is not the sum of the groups."""
        sizes = dict(
            zip(model.sizes, (found.enrolled, powers.rounded_up(found.enrolled * found.allocation)), strict=False)
        )
        values = {
            **sizes,
            "n_total": sum(sizes.values()) if total is None else total,
            "power": found.power,
            model.effect: found.effect,
        }
        curve = np.unique(np.round(np.linspace(model.least, 2.5 * max(found.completing, 4), 120)))
        plan = cls(
            settings=Settings(level),
            solved=found.solved,
            completing=found.completing,
            dropout=found.dropout,
            curve=(curve / (1 - found.dropout), model.power(curve, found.effect, found.allocation)),
            effect=model.effect,
            sizes=model.sizes,
            allocation=found.allocation,
            by_allocation={each: float(model.power(found.completing, found.effect, each)) for each in ALLOCATIONS},
            **fields,
        )
        return with_numbers(plan, {key: point(value, model.method) for key, value in values.items()})

    @abstractmethod
    def assumed_effect(self) -> Message:
        """For the protocol: the `effect`, with the test and all that is assumed."""

    @abstractmethod
    def work_out(self, sheet: Sheet, **givens: float) -> None:
        """The size by the plan's formula. A plan that solved for something else is checked by the same one."""

    def whole(self, key: str) -> Text:
        return later(numbers.whole, self.value(key))

    def completers(self) -> Text:
        sizes = [self.completing, powers.rounded_up(self.completing * self.allocation)][: len(self.sizes)]
        return listed(
            msg("{size} {people}", size=later(numbers.whole, size), people=self.name(key))
            for key, size in zip(self.sizes, sizes, strict=True)
        )

    def enrolment(self) -> Text:
        return msg(
            "{exposed} exposed and {unexposed} unexposed people ({total} in all)",
            exposed=self.whole("n_exposed"),
            unexposed=self.whole("n_unexposed"),
            total=self.whole("n_total"),
        )

    def protocol(self) -> Text:
        return msg(
            "A study with {people} has {power} power to detect {effect}, at a two-sided significance level of "
            "{alpha}, by {method}, {loss}.",
            people=self.enrolment(),
            power=later(numbers.power, self.value("power")),
            effect=self.assumed_effect().given(effect=self.target.given(value=later(self.shown, self.effect))),
            alpha=later(numbers.given_percent, 1 - self.settings.level),
            method=self.methods["power"].label,
            loss=self.loss(),
        )

    def counted(self, key: str) -> Text:
        return msg("{size} {people}", size=self.shown(key), people=self.name(key))

    def answer(self) -> Paragraph:
        effect, hint = self.measure(self.effect), list[Text]()
        if self.solved == "power":
            sentence = msg("With {people}, the power to detect {effect} is {power}.")
        elif self.solved != self.effect:
            sentence = msg("To detect {effect} with {power} power, the study needs {people}.")
        elif self.value(self.effect) > (effect.null or 0):
            sentence = msg("With {people}, the smallest increase that can be detected with {power} power is {effect}.")
            hint += [msg("For a decrease, add `direction=lower`.")] if effect.scale == "ratio" else []
        else:
            sentence = msg("With {people}, the smallest decrease that can be detected with {power} power is {effect}.")
        target = self.target.given(value=self.shown(self.effect))
        return lead(
            sentence.given(people=listed(map(self.counted, self.sizes)), effect=target, power=self.shown("power")),
            *hint,
        )

    def document(self, everything: bool) -> Document:
        blocks: list[Block] = [self.answer(), self.numbers_table()]
        if self.allocation_label:
            row: list[Text] = [
                msg("Power with {people}", people=self.counted(self.size_key)),
                *map(numbers.fraction, self.by_allocation.values()),
            ]
            blocks.append(Grid([self.allocation_label, *map(str, ALLOCATIONS)], [row], "<" + ">" * len(ALLOCATIONS)))
            blocks.append(
                Paragraph(msg("Beyond about four for each one, a larger comparison group adds little power."))
            )
        return Document(self.title, blocks)

    def working(self) -> list[Section]:
        sheet, power = Sheet(self), self.value("power")
        if 1 - sheet.level < power < 1:
            self.work_out(sheet, z=sheet["z"], z_b=ndtri(power), r=self.allocation)
            if self.solved == self.size_key and self.sizes[1:]:
                self.allow_for_loss(sheet, self.completing)
        return sheet.sections
