"""The report on a plan that compares two groups."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

import numpy as np
from scipy.special import ndtri

from fourfold.analysis.estimating import with_numbers
from fourfold.analysis.sheet import Sheet
from fourfold.data.arguments.arrays import LARGEST_COUNT
from fourfold.locales import numbers
from fourfold.model.arrays import Floats
from fourfold.model.measures import Measure
from fourfold.model.message import Message, Text, joined, later, listed, msg
from fourfold.model.settings import Labels, Settings
from fourfold.model.steps import Section
from fourfold.report.document import Block, Grid, Paragraph, lead
from fourfold.report.groups import BY_EXPOSURE, subjects
from fourfold.report.plot_kinds import PlotKind
from fourfold.stats import power as powers
from fourfold.stats.interval import point
from fourfold.studies.plan.clusters import CLUSTER_MEASURES, Clustering
from fourfold.studies.plan.curves import BY_ALLOCATION, BY_EFFECT, CurveAxis, PlanCurve
from fourfold.studies.plan.findings import Plan
from fourfold.studies.plan.solving import PowerModel, Solution

ALLOCATIONS = (1, 2, 3, 4, 5, 10)
SYMBOLS = msg(
    "z is the normal value for the significance level, zb that for the power, and r the allocation. Sizes round up."
)
TOTAL_AND_POWER = (Measure("n_total", msg("people in all"), "count"), Measure("power", msg("power"), "risk"))
CASES_AND_CONTROLS = (
    Measure("n_cases", msg("cases"), "count"),
    Measure("n_controls", msg("controls"), "count"),
    *TOTAL_AND_POWER,
)
_GAINS_FADE = msg("Beyond about four for each one, a larger comparison group adds little power.")
_SURE = 0.9999  # a power past which a curve of sizes would say nothing


def _sizes(model: PowerModel, found: Solution) -> dict[str, float]:
    second = powers.rounded_up(found.enrolled * found.allocation)
    if model.clustering and found.solved == model.sizes[0]:
        second = model.clustering.people(powers.rounded_up(model.clustering.count(found.enrolled) * found.allocation))
    return dict(zip(model.sizes, (found.enrolled, second), strict=False))


def _by_effect(model: PowerModel, found: Solution, level: float) -> tuple[Floats, Floats] | None:
    if not 1 - level < found.power < _SURE:
        return None
    effects = model.effects_around(found.effect)
    least = np.full(effects.shape, float(model.fewest(found.allocation)))
    sizes = powers.sizes_for_curve(
        lambda n: model.power(n, effects, found.allocation), found.power, least, LARGEST_COUNT
    )
    return effects, sizes / (1 - found.dropout)


@dataclass(frozen=True, kw_only=True)
class ComparisonPlan(Plan):
    """`by_allocation` has the power that the first group would have with other sizes of the second.

    `by_effect` has other effects, and the size that each would need.
    """

    effect: str
    sizes: tuple[str, ...]
    allocation: float
    by_allocation: Mapping[float, float]
    by_effect: tuple[Floats, Floats] | None
    clustering: Clustering | None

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
        sizes = _sizes(model, found)
        values = {
            **sizes,
            "n_total": sum(sizes.values()) if total is None else total,
            "power": found.power,
            model.effect: found.effect,
        }
        if clustering := model.clustering:
            first, second = map(clustering.count, sizes.values())
            values |= {
                "clusters_exposed": first,
                "clusters_unexposed": second,
                "design_effect": clustering.design_effect,
            }
        allocations = sorted({*range(1, ALLOCATIONS[-1] + 1), found.allocation})
        curve = np.unique(np.round(np.linspace(model.fewest(found.allocation), 2.5 * max(found.completing, 4), 120)))
        plan = cls(
            settings=Settings(level),
            solved=found.solved,
            completing=found.completing,
            dropout=found.dropout,
            curve=(curve / (1 - found.dropout), model.power(curve, found.effect, found.allocation)),
            effect=model.effect,
            sizes=model.sizes,
            allocation=found.allocation,
            by_allocation={each: float(model.power(found.completing, found.effect, each)) for each in allocations},
            by_effect=_by_effect(model, found, level),
            clustering=clustering,
            **fields,
        )
        if clustering:
            title = msg("Plan for a cluster-randomised trial")
            plan = replace(plan, title=title, own_measures=(*plan.own_measures, *CLUSTER_MEASURES))
            plan = plan.noting(*clustering.notes(first, second))
        return with_numbers(plan, {key: point(value, model.method) for key, value in values.items()})

    @abstractmethod
    def assumed_effect(self) -> Message:
        """For the protocol: the `effect`, with the test and all that is assumed."""

    @abstractmethod
    def work_out(self, sheet: Sheet, **givens: float) -> None:
        """The size by the plan's formula. A plan that solved for something else is checked by the same one."""

    def labelled(self, labels: Labels) -> Self:
        names = {}
        for group, name in (("exposed", labels.first), ("unexposed", labels.second)):
            if name:
                names[f"n_{group}"] = msg("people in the group “{group}”", group=name)
                names[f"clusters_{group}"] = msg("clusters in the group “{group}”", group=name)
        measures = [replace(each, name=names.get(each.key, each.name)) for each in self.own_measures]
        return replace(self, labels=labels, own_measures=measures)

    def heading(self) -> Text:
        return BY_EXPOSURE.title_if_named(self.title, self.labels)

    def paragraph(self) -> Text:
        sentences = list[Text]()
        if self._is_named:
            first, second = subjects(self.labels, msg("the exposed"), msg("the unexposed"))
            sentences.append(msg("The study compares {first} with {second}.", first=first, second=second))
        if self.labels.event:
            sentences.append(msg("The outcome is {event}.", event=joined(self.labels.event, self.labels.period)))
        sentences.append(self.protocol())
        if self.clustering:
            sentences += [self._clusters(self.clustering), self.clustering.protocol()]
        return joined(*sentences)

    @property
    def _is_named(self) -> bool:
        return bool(self.labels.first or self.labels.second)

    def _clusters(self, clustering: Clustering) -> Text:
        sentence = msg("That is {first} and {second} clusters of {size} people.")
        if self.value("clusters_exposed") == self.value("clusters_unexposed"):
            sentence = msg("That is {first} clusters of {size} people in each group.")
        first, second = self.whole("clusters_exposed"), self.whole("clusters_unexposed")
        return sentence.given(first=first, second=second, size=later(numbers.trimmed, clustering.size))

    def curves(self) -> dict[PlotKind, PlanCurve]:
        found = super().curves()
        size = self.size_key
        if self.by_effect:
            found[BY_EFFECT] = PlanCurve(
                msg("{plan}: the size needed for {power} power", plan=self.title, power=self.shown("power")),
                self.axis(self.effect)._replace(from_zero=False),
                self.axis(size),
                self.by_effect,
                (self.value(self.effect), self.value(size)),
                self.counted(size),
            )
        if self.allocation_label:
            power = self.by_allocation[self.allocation]
            found[BY_ALLOCATION] = PlanCurve(
                msg("{plan}: power as the comparison group grows", plan=self.title),
                CurveAxis(self.allocation_label),
                self.axis("power"),
                (np.array(list(self.by_allocation)), np.array(list(self.by_allocation.values()))),
                (self.allocation, power),
                msg("{power} with {people}", power=numbers.fraction(power), people=self.people()),
                guide=(4, _GAINS_FADE),
            )
        return found

    def whole(self, key: str) -> Text:
        return later(numbers.whole, self.value(key))

    def people(self, sizes: Sequence[float] = ()) -> Text:
        """Groups of these sizes, or else the plan's own. Named groups of one size need not be named again."""
        sizes = sizes or [self.value(key) for key in self.sizes]
        if self._is_named and self.size_key == "n_exposed" and sizes[0] == sizes[1]:
            return msg("{size} people in each group", size=later(numbers.whole, sizes[0]))
        return listed(
            msg("{size} {people}", size=later(numbers.whole, size), people=self.name(key))
            for key, size in zip(self.sizes, sizes, strict=False)
        )

    def loss(self) -> Text:
        if not self.dropout:
            return msg("with no allowance for loss to follow-up")
        return msg(
            "allowing for {share} lost to follow-up ({size} before that allowance)",
            share=later(numbers.given_percent, self.dropout),
            size=self.people([self.completing, powers.rounded_up(self.completing * self.allocation)]),
        )

    def enrolment(self) -> Text:
        if self._is_named:
            return msg("{groups} ({total} in all)", groups=self.people(), total=self.whole("n_total"))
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
        effect = self.measure(self.effect)
        hint = list[Text]()
        if self.solved == "power":
            sentence = msg("With {people}, the power to detect {effect} is {power}.")
        elif self.solved != self.effect:
            sentence = msg("To detect {effect} with {power} power, the study needs {people}.")
        elif self.value(self.effect) > (effect.null or 0):
            sentence = msg("With {people}, the smallest increase that can be detected with {power} power is {effect}.")
            hint += [msg("For a decrease, use `direction=lower`.")] if effect.scale == "ratio" else []
        else:
            sentence = msg("With {people}, the smallest decrease that can be detected with {power} power is {effect}.")
        target = self.target.given(value=self.shown(self.effect))
        if self.clustering:
            hint.insert(0, self._clusters(self.clustering))
        return lead(
            sentence.given(people=self.people(), effect=target, power=self.shown("power")),
            *hint,
        )

    def blocks(self) -> list[Block]:
        blocks: list[Block] = [self.answer(), self.numbers_table()]
        if self.allocation_label:
            row: list[Text] = [
                msg("Power with {people}", people=self.counted(self.size_key)),
                *(numbers.fraction(self.by_allocation[each]) for each in ALLOCATIONS),
            ]
            blocks.append(Grid([self.allocation_label, *map(str, ALLOCATIONS)], [row], "<" + ">" * len(ALLOCATIONS)))
            blocks.append(Paragraph(_GAINS_FADE))
        return blocks

    def working(self) -> list[Section]:
        sheet = Sheet(self)
        power = self.value("power")
        if 1 - sheet.level < power < 1:
            self.work_out(sheet, z=sheet["z"], z_b=ndtri(power), r=self.allocation)
            if self.clustering:
                self._allow_for_clusters(sheet, self.clustering)
            elif self.solved == self.size_key and len(self.sizes) > 1:
                self.allow_for_loss(sheet, self.completing)
        return sheet.sections

    def _allow_for_clusters(self, sheet: Sheet, clustering: Clustering) -> None:
        last = sheet.sections[-1].steps[-1]
        meaning = msg(
            "m is the size of a cluster, and c the intracluster correlation. The plan uses the t distribution, which "
            "asks for a cluster or two more."
        )
        sheet.section(msg("Clusters"), meaning, m=clustering.size, c=clustering.icc, lost=self.dropout)
        sheet.reported("design_effect", "DE", "1 + (m - 1) * c")
        clusters = last.result * clustering.design_effect / (clustering.size * (1 - self.dropout))
        sheet.step(msg("Clusters"), "k", f"{last.symbol} * DE / (m * (1 - lost))", clusters)
