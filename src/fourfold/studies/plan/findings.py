"""What every plan has: an answer, a curve through it, and a sentence for the protocol."""

import math
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import ClassVar, Self

from fourfold.analysis.sheet import Sheet
from fourfold.locales import numbers
from fourfold.model.arrays import Floats
from fourfold.model.message import Message, Text, keyword_name, listed, msg
from fourfold.model.remark import Remark
from fourfold.model.settings import Labels
from fourfold.report.document import Block, Document, Grid, Heading
from fourfold.report.findings import Findings
from fourfold.report.plot_kinds import Plot, PlotKind
from fourfold.stats import power as powers
from fourfold.studies.plan.curves import POWER_CURVE, CurveAxis, PlanCurve, plot_of

SMALL_PLAN = Remark(
    "small_plan", msg("An expected count is below 5, so the normal approximation is rough. Allow a margin of safety.")
)
_ABBREVIATIONS = {"sd": msg("SD"), "icc": msg("ICC")}
SAMPLE_SIZE, SIZE = msg("Sample size"), msg("Size")


@dataclass(frozen=True, kw_only=True)
class Plan(Findings):
    """`solved` is the key that was solved for. Of the first size, `completing` stay to the end after `dropout`.

    `curve` has sizes, and the power or margin at each. `shares` are the keywords and keys that are proportions.
    """

    solved: str
    completing: int
    dropout: float
    curve: tuple[Floats, Floats]

    height: ClassVar[str]
    shares: ClassVar[tuple[str, ...]] = ()

    @abstractmethod
    def protocol(self) -> Text:
        """The plan with every assumption. It becomes a note, so its numbers are shown `later`."""

    @property
    def size_key(self) -> str:
        return next(iter(self.estimates))

    def value(self, key: str) -> float:
        return self.estimates[key].value

    def name(self, key: str) -> Message:
        return self.measure(key).name if key in self.estimates else _ABBREVIATIONS.get(key, keyword_name(key))

    def shown(self, key: str, value: float | str | None = None) -> str:
        """A value of some keyword or key, or else the plan's own."""
        value = self.value(key) if value is None else value
        if isinstance(value, str):
            return value
        if key == "power":
            return numbers.power(value)
        if key in ("dropout", "level", *self.shares):
            return numbers.share(value)
        return numbers.trimmed(value, 3 if key in self.estimates and value != round(value, 4) else 6)

    def numbers_table(self) -> Grid:
        rows = [[self.measure(key).label, self.shown(key)] for key in self.estimates if not math.isnan(self.value(key))]
        return Grid(["", ""], rows, "<>")

    def labelled(self, labels: Labels) -> Self:
        return replace(self, labels=labels)

    def heading(self) -> Text:
        return self.title

    def paragraph(self) -> Text:
        return self.protocol()

    def with_protocol(self) -> Self:
        return self.noting(Remark("protocol", self.paragraph(), in_tables=False, boxed=True))

    @abstractmethod
    def blocks(self) -> list[Block]:
        """The answer and its tables."""

    def document(self, everything: bool) -> Document:
        """The paragraph is a note, and so follows its heading."""
        return Document(self.heading(), [*self.blocks(), Heading(msg("For the protocol"))])

    def methods_sentence(self, uses: Text, methods: Sequence[Text]) -> Text:
        return msg("The plan follows {methods}.", methods=listed(methods))

    def axis(self, key: str) -> CurveAxis:
        if key == "power":
            return CurveAxis(self.measure(key).label, is_share=True, most=1.02)
        return CurveAxis(self.measure(key).label, is_share=key in self.shares)

    def curves(self) -> dict[PlotKind, PlanCurve]:
        size = self.size_key
        height = self.height
        title = msg("{plan}: {height} by size", plan=self.title, height=self.name(height))
        answer = msg("{height} at {size}", height=self.shown(height), size=numbers.whole(self.value(size)))
        here = self.value(size), self.value(height)
        return {POWER_CURVE: PlanCurve(title, self.axis(size), self.axis(height), self.curve, here, answer)}

    def plots(self) -> Sequence[Plot | None]:
        return [plot_of(kind, [("", curve)]) for kind, curve in self.curves().items()]

    def allow_for_loss(self, sheet: Sheet, completing: float) -> None:
        if self.dropout:
            sheet.know(m=powers.rounded_up(completing), lost=self.dropout)
            what = msg("Allowing for loss, where m is the size rounded up")
            sheet.step(what, "n_e", "m / (1 - lost)", sheet["m"] / (1 - self.dropout))
