"""How two measurements go together."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Literal

import numpy as np

from fourfold.analysis.estimating import with_numbers
from fourfold.analysis.file_settings import FileSettings
from fourfold.analysis.notes import is_unanimous, verdicts_differ
from fourfold.analysis.settings import read_settings
from fourfold.analysis.study import Study, study
from fourfold.data.arguments import checks
from fourfold.data.arguments.sequences import sequence
from fourfold.errors import InputError
from fourfold.forms.keywords import ConfidenceLevel, Measurements
from fourfold.forms.notations import Shown
from fourfold.model.arrays import Floats
from fourfold.model.message import Text, bracketed, joined, msg, option, plural
from fourfold.model.remark import Remark
from fourfold.model.settings import Settings
from fourfold.report import estimates, plots
from fourfold.report.associations import cohens_size, verdict_on
from fourfold.report.document import Block, Document, Paragraph, footnote, lead
from fourfold.report.findings import Findings
from fourfold.report.plot_kinds import Plot, PlotKind
from fourfold.stats import correlation as correlations

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from fourfold.data.columns.records import Records

_MOST_POINTS_KEPT = 5000
SCATTER = PlotKind("scatter", msg("Scatter plot"))
_TITLES = {
    "pearson": msg("Pearson's correlation of {y} with {x}"),
    "spearman": msg("Spearman's correlation of {y} with {x}"),
}

XValues = Annotated[Measurements, Shown(msg("x"))]
YValues = Annotated[Measurements, Shown(msg("y"))]


@study
def correlation(
    *,
    x: XValues = None,
    y: YValues = None,
    method: Literal["pearson", "spearman"] = "pearson",
    level: ConfidenceLevel = 0.95,
) -> Findings:
    """Pearson's or Spearman's correlation.

    A pair with a missing value is left out, with a note.

    Parameters
    ----------
    x : array_like
        The first measurement of each person.
    y : array_like
        The second, in the same order.
    method : {"pearson", "spearman"}
        Pearson's for points near a line, or Spearman's for skewed values and ranks.
        Spearman's suits any relation that keeps rising or falling.
    level : float
        The confidence level, which is usually 95%.

    Returns
    -------
    Result
        `correlation`, with limits by Fisher's z.

    Examples
    --------
    >>> round(correlation(x=[1, 2, 3, 4, 5], y=[2, 1, 4, 3, 5])["correlation"].value, 2)
    0.8
    """
    first, second = sequence("x", x).astype(np.float64), sequence("y", y).astype(np.float64)
    if first.size != second.size:
        fault = msg("`x` has {first:,} values but `y` has {second:,}. Give them in pairs.")
        raise InputError(fault.given(first=first.size, second=second.size))
    complete = ~(np.isnan(first) | np.isnan(second))
    findings = _correlated(first[complete], second[complete], method, read_settings(level=level), ("x", "y"))
    text = plural(
        "{count:,} pair with a missing value left out.",
        "{count:,} pairs with a missing value left out.",
        (~complete).sum(),
    )
    return findings if complete.all() else findings.noting(Remark("missing_left_out", text))


def from_records(records: Records, options: FileSettings) -> Findings:
    x, y = records.each_person(records.exposure), records.each_person(records.outcome)
    return _correlated(x, y, options.method or "pearson", options.settings, ("exposure", "outcome"))


def _correlated(x: Floats, y: Floats, method: str, settings: Settings, keywords: tuple[str, str]) -> Findings:
    checks.choice("method", method, correlations.CORRELATIONS)
    if x.size < 3:
        raise InputError(
            msg("A correlation needs at least 3 complete pairs, and there are {pairs}. Give more.", pairs=x.size),
            keywords[0],
        )
    for keyword, values in zip(keywords, (x, y), strict=True):
        if values.min() == values.max():
            fault = msg("{option} is {value:g} throughout, so it has no correlation. Give values that vary.")
            raise InputError(fault.given(option=option(keyword), value=values[0]))
        if method == "pearson" and np.abs(values).max() > 1e300:
            raise InputError(
                msg("{option} has an infinite value. Remove it, or use `method=spearman`.", option=option(keyword))
            )
    found, test = correlations.correlation(x, y, method, settings.level)
    step = math.ceil(x.size / _MOST_POINTS_KEPT)
    findings = Correlated(settings=settings, pairs=x.size, points=(x[::step].copy(), y[::step].copy()))
    findings = with_numbers(findings, {"correlation": found}, {"association": test})
    if np.isnan(found.lower):
        text = msg("There is no confidence interval: it needs at least 4 pairs, and a correlation that is not perfect.")
        return findings.noting(Remark("correlation_unbounded", text))
    return findings if is_unanimous(findings, "correlation") else findings.noting(verdicts_differ())


@dataclass(frozen=True, kw_only=True)
class Correlated(Findings):
    """`points` are an even sample of the pairs, if there are many."""

    study: str = "correlation"
    title: Text = msg("Correlation")
    pairs: int
    points: tuple[Floats, Floats]

    @property
    def _names(self) -> dict[str, str]:
        return {"x": self.origin.exposure, "y": self.origin.outcome} if self.origin else {"x": "x", "y": "y"}

    def document(self, everything: bool) -> Document:
        r = self.estimates["correlation"].value
        answer = plural(
            "In {count:,} pair of measurements, the correlation was {r}.",
            "In {count:,} pairs of measurements, the correlation was {r}.",
            self.pairs,
            r=estimates.with_interval(self, "correlation"),
        )
        tendency = (
            msg("Higher {x} tended to go with higher {y}.") if r > 0 else msg("Higher {x} tended to go with lower {y}.")
        )
        size = msg("Its size is {size}. A correlation does not show that one causes the other.")
        blocks: list[Block] = [
            lead(
                answer,
                tendency.given(**self._names) if self.excludes("correlation", 0) else "",
                verdict_on(self, "correlation") if abs(r) < 1 else "",
            ),
            estimates.table(self, ["correlation"]),
            Paragraph(size.given(size=cohens_size("correlation", r))),
            footnote(estimates.methods_line(self, ["correlation"])),
        ]
        return Document(_TITLES[self.methods["correlation"].name].given(**self._names), blocks)

    def plots(self) -> Sequence[Plot | None]:
        return [Plot(SCATTER, self._scatter), plots.forest(self)]

    def _scatter(self) -> Figure:
        from fourfold.report.figures import canvas

        x, y = self.points
        thinned = msg("{shown:,} of {pairs:,} shown", shown=x.size, pairs=self.pairs) if x.size < self.pairs else ""
        figure, axes = canvas.page(
            bracketed(joined(self.title, estimates.with_interval(self, "correlation")), thinned), 4.3
        )
        axes.plot(x, y, "o", color=canvas.BLUE, markersize=4.5 if x.size < 500 else 2, alpha=0.6, markeredgewidth=0)
        canvas.name_axes(axes, **self._names)
        return figure


STUDY = Study(
    correlation,
    Correlated.title,
    msg("Two measurements on each person"),
    "--x 1 2 3 4 5 6 --y 2 1 4 3 7 5",
    (SCATTER, plots.FOREST),
)
