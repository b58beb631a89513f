"""What every plan has: an answer, a curve through it, and a sentence for the protocol."""

import math
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar, Self

from fourfold.analysis.sheet import Sheet
from fourfold.locales import numbers
from fourfold.model.arrays import Floats
from fourfold.model.message import Message, Text, joined, keyword_name, later, listed, msg
from fourfold.model.remark import Remark
from fourfold.report.document import Grid
from fourfold.report.findings import Findings
from fourfold.report.plot_kinds import Plot, PlotKind
from fourfold.stats import power as powers

if TYPE_CHECKING:
    from matplotlib.figure import Figure

POWER_CURVE = PlotKind("power", msg("Power curve"))
SMALL_PLAN = Remark(
    "small_plan", msg("An expected count is below 5, so the normal approximation is rough. Allow a margin of safety.")
)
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
        return self.measure(key).name if key in self.estimates else msg("SD") if key == "sd" else keyword_name(key)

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

    def loss(self) -> Text:
        if not self.dropout:
            return msg("with no allowance for loss to follow-up")
        return msg(
            "allowing for {share} lost to follow-up ({size} before that allowance)",
            share=later(numbers.given_percent, self.dropout),
            size=self.completers(),
        )

    def completers(self) -> Text:
        return later(numbers.whole, self.completing)

    def with_protocol(self) -> Self:
        return self.noting(
            Remark(
                "protocol", msg("For the protocol: {sentence}", sentence=self.protocol()), in_tables=False, boxed=True
            )
        )

    def methods_sentence(self, uses: Text, methods: Sequence[Text]) -> Text:
        return msg("The plan follows {methods}.", methods=listed(methods))

    def plots(self) -> Sequence[Plot | None]:
        return [Plot(POWER_CURVE, lambda: draw_curves([("", self)]))]

    def allow_for_loss(self, sheet: Sheet, completing: float) -> None:
        if self.dropout:
            sheet.know(m=powers.rounded_up(completing), lost=self.dropout)
            what = msg("Allowing for loss, where m is the size rounded up")
            sheet.step(what, "n_e", "m / (1 - lost)", sheet["m"] / (1 - self.dropout))


def draw_curves(labelled: Sequence[tuple[Text, Plan]]) -> "Figure":
    from fourfold.report.figures import canvas

    plans, first = labelled[: len(canvas.CURVE_STYLES)], labelled[0][1]
    size_key, height = first.size_key, first.height
    title: Text = msg("{plan}: {height} by size", plan=first.title, height=first.name(height))
    if len(labelled) > len(plans):
        title = msg("{title} (the first {count} plans)", title=title, count=len(plans))
    figure, axes = canvas.page(title, 3.9 + 0.12 * len(plans))
    handles, labels = [], list[Text]()
    for (label, plan), (colour, dashes) in zip(plans, canvas.CURVE_STYLES, strict=False):
        handles += axes.plot(*plan.curve, color=colour, linestyle=dashes, linewidth=1.6)
        axes.plot(plan.value(size_key), plan.value(height), "o", color=colour)
        answer = msg("{height} at {size}", height=plan.shown(height), size=numbers.whole(plan.value(size_key)))
        labels.append(
            joined(label, answer, by=": ")
            if label
            else msg("The plan: {height} {answer}", height=plan.name(height), answer=answer)
        )
    axes.set_xlim(left=0)
    axes.set_ylim(0, 1.02 if height == "power" else None)
    axes.grid(axis="y", color=canvas.PALE)
    axes.locator_params(axis="x", nbins=5)
    canvas.plain_ticks(axes.xaxis)
    (canvas.percent_ticks if height in ("power", *first.shares) else canvas.plain_ticks)(axes.yaxis)
    canvas.name_axes(axes, first.measure(size_key).label, first.measure(height).label)
    canvas.legend(figure, handles, labels)
    return figure
