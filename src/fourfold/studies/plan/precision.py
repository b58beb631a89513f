"""Plans that estimate one quantity to within a margin."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np

from fourfold.analysis.estimating import with_numbers
from fourfold.analysis.sheet import Sheet
from fourfold.data.arguments import checks
from fourfold.data.arguments.arrays import LARGEST_COUNT
from fourfold.errors import InputError
from fourfold.locales import numbers
from fourfold.model.measures import Measure
from fourfold.model.message import Text, joined, later, msg
from fourfold.model.settings import Settings
from fourfold.model.steps import Section
from fourfold.report.document import Block, lead
from fourfold.stats import power as powers
from fourfold.stats.interval import point
from fourfold.studies.plan.findings import SAMPLE_SIZE, SIZE, Plan
from fourfold.studies.plan.keywords import read_dropout, read_size


@dataclass(frozen=True, kw_only=True)
class PrecisionPlan(Plan):
    """`variance` is that of one person's value."""

    variance: float
    population: int | None

    own_measures: Sequence[Measure] = (
        Measure("n", msg("sample size"), "count"),
        Measure("margin", msg("margin of error"), "number"),
    )
    height: ClassVar[str] = "margin"

    @classmethod
    def solved_from(
        cls, given: Mapping[str, Any], variance: float, population: int | None = None, **fields: Any
    ) -> Self:
        level = checks.level(given["level"])
        dropout = read_dropout(given["dropout"])
        if checks.exactly_one(margin=given["margin"], n=given["n"]) == "margin":
            solved = "n"
            margin = checks.positive("margin", given["margin"])
            completing = powers.rounded_up(powers.size_for_margin(variance, margin, population, level))
            enrolled = powers.rounded_up(completing / (1 - dropout))
        else:
            solved = "margin"
            enrolled = read_size("n", given["n"])
            completing = powers.completing(enrolled, dropout)
            if not completing:
                raise InputError(msg("After `dropout`, `n` leaves nobody. Give a larger size."))
            margin = float(powers.margin_for_size(variance, completing, population, level))
        if enrolled > (population or LARGEST_COUNT):
            fault = msg("The sample of {size:.4g} is more than 10^13.")
            if population:
                fault = msg("The sample of {size:.4g} is more than the `population` of {people:,}.", people=population)
            raise InputError(
                joined(
                    fault.given(size=enrolled),
                    msg("Allow a wider `margin`.") if solved == "n" else msg("Give a smaller `n`."),
                )
            )
        sizes = np.linspace(completing / 5, min(2.5 * completing, population or np.inf), 120)
        curve = sizes / (1 - dropout), powers.margin_for_size(variance, sizes, population, level)
        plan = cls(
            settings=Settings(level),
            solved=solved,
            completing=completing,
            dropout=dropout,
            curve=curve,
            variance=variance,
            population=population,
            **fields,
        )
        return with_numbers(plan, {"n": point(enrolled, powers.NORMAL), "margin": point(margin, powers.NORMAL)})

    @abstractmethod
    def aim(self) -> tuple[Text, Text]:
        """For the protocol: what is estimated and how closely, and what is assumed."""

    @abstractmethod
    def formula(self) -> tuple[str, dict[str, float]]:
        """The size in a large population, and the values in that formula."""

    def protocol(self) -> Text:
        aim, assumptions = self.aim()
        return msg(
            "A sample of {size} will estimate {aim} with {level} confidence, assuming {assumptions}, by {method}, "
            "{loss}.",
            size=later(numbers.whole, self.value("n")),
            aim=aim,
            level=later(numbers.given_percent, self.settings.level),
            assumptions=assumptions,
            method=powers.NORMAL.label,
            loss=self.loss(),
        )

    def loss(self) -> Text:
        if not self.dropout:
            return msg("with no allowance for non-response")
        return msg(
            "allowing for {share} who do not take part ({size} before that allowance)",
            share=later(numbers.given_percent, self.dropout),
            size=later(numbers.whole, self.completing),
        )

    def blocks(self) -> list[Block]:
        answer = msg("A sample of {size} gives a margin of error of {margin} either way.")
        if self.solved == "n":
            answer = msg("For a margin of error of {margin} either way, the study needs {size} people.")
        return [lead(answer.given(size=self.shown("n"), margin=self.shown("margin"))), self.numbers_table()]

    def working(self) -> list[Section]:
        sheet = Sheet(self)
        margin = self.value("margin")
        (formula, givens) = self.formula()
        if not margin:
            return []
        sheet.section(SAMPLE_SIZE, msg("M is the margin. Sizes round up."), **givens, z=sheet["z"])
        sheet.step(SIZE, "n", formula, powers.size_for_margin(self.variance, margin, None, sheet.level))
        if self.population:
            sheet.know(N=self.population)
            finite = powers.size_for_margin(self.variance, margin, self.population, sheet.level)
            sheet.step(msg("In a finite population"), "n_f", "n * N / (n + N - 1)", finite)
        if self.solved == "n":
            self.allow_for_loss(sheet, self.completing)
        return sheet.sections
