"""What a study returns: its findings, and the ways to show them."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from fourfold import publishing
from fourfold.locales import say
from fourfold.locales.spelling import as_keyword
from fourfold.model.message import msg
from fourfold.model.values import Estimate, Note, Table, Test
from fourfold.report import records
from fourfold.report.document import Block, Document
from fourfold.report.findings import Findings, LazyParts
from fourfold.report.formats import text

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Result:
    """A study's findings: its estimates by key, with its tests, counts, parts and notes.

    `print(result)` is the report, and a notebook typesets it. `result["risk_ratio"]` is an `Estimate`; a measure that
    the design rules out raises a `KeyError` that says why. `in`, `len`, iteration and `dict` go by the estimates, but
    a result is true even if its numbers are all in its parts.

    Examples
    --------
    >>> import fourfold
    >>> result = fourfold.case_control(cases=(328, 435), controls=(258, 451))
    >>> round(dict(result)["odds_ratio"].value, 2), len(result), "risk_ratio" in result
    (2.29, 5, False)
    """

    __slots__ = ("_findings", "_parts")

    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        self._parts: Mapping[str, Result] | None = None

    def __getitem__(self, key: str) -> Estimate[float]:
        if key not in self:
            raise KeyError(say(self._findings.why_absent(key)))
        return self._findings.estimates[key]

    def __contains__(self, key: object) -> bool:
        return key in self._findings.estimates

    def __iter__(self) -> Iterator[str]:
        return iter(self._findings.estimates)

    def __len__(self) -> int:
        return len(self._findings.estimates)

    def __bool__(self) -> bool:
        return True

    def keys(self) -> list[str]:
        """The keys of the estimates, in order."""
        return list(self)

    @property
    def tests(self) -> Mapping[str, Test[float]]:
        """`association`, and others such as `homogeneity`, `trend` or `noninferiority` where they apply."""
        return dict(self._findings.tests)

    @property
    def table(self) -> Table:
        """The counts, by name. For strata, their totals."""
        return self._findings.table

    @property
    def parts(self) -> Mapping[str, Result]:
        """A result for each stratum, exposure, level, method or claim, in report order."""
        if self._parts is None:
            labels = list(map(str, self._findings.parts))
            self._parts = LazyParts(labels, partial(_part, self._findings.parts, labels))
        return self._parts

    @property
    def crude(self) -> Result | None:
        """The unadjusted result on the same rows, when this one is pooled or adjusted."""
        return Result(self._findings.crude) if self._findings.crude else None

    @property
    def verdict(self) -> str | None:
        """How a trial stands to its margin, or how a claim was judged in a part of `check`."""
        return self._findings.verdict

    @property
    def notes(self) -> list[Note]:
        """Any cautions, then what was done to the data and what the measures assume. A report shows only some."""
        return [records.worded(note) for note in self._findings.ordered_notes]

    @property
    def rows_used(self) -> int | None:
        """The rows of a file or frame that the numbers rest on."""
        return self._findings.rows_used

    @property
    def rows_dropped(self) -> int | None:
        """The rows that were left out. A note says why."""
        return self._findings.rows_dropped

    def to_dict(self) -> dict[str, Any]:
        """Everything, unrounded, as strict JSON values: nan is None, and infinity is "Infinity" or "-Infinity"."""
        return records.as_dict(self._findings)

    def to_frame(self) -> Any:
        """A row for each estimate and test: a pandas data frame, or a Polars one if only Polars is installed."""
        rows = list(records.as_rows(self._findings))
        columns = {name: [row[name] for row in rows] for name in records.ROW_COLUMNS}
        for name in ("value", "lower", "upper", "level", "statistic", "df", "p"):
            columns[name] = [float("nan") if number is None else float(number) for number in columns[name]]
        library = next((name for name in ("pandas", "polars") if find_spec(name)), None)
        if library is None:
            fault = msg("to_frame() needs pandas or Polars: run `pip install pandas`, or use to_dict().")
            raise ImportError(say(fault))
        return import_module(library).DataFrame(columns)

    def steps(self) -> Working:
        """The hand calculation on these numbers, by the textbook's formulas. It is a string that notebooks typeset."""
        return Working(publishing.working(self._findings))

    def plot(self, kind: str | None = None) -> Figure:
        """Draw the findings.

        Parameters
        ----------
        kind : str
            Such as "forest", "icons", "nnt" or "p-value". Without it, the natural figure is drawn. One that does not
            suit this result is refused, with a list of those that do.

        Returns
        -------
        matplotlib.figure.Figure
        """
        return publishing.figure(self._findings, kind)

    def save(self, path: str | os.PathLike[str], *, plot: str | None = None, steps: bool = False) -> None:
        """Write a file, which appears whole or not at all.

        Parameters
        ----------
        path : str or path
            Its extension chooses a document (html, md, docx, xlsx, txt), the numbers (csv, json) or a figure (svg,
            png, pdf).
        plot : str
            The kind of figure, as for `plot`.
        steps : bool
            Whether a document also has the hand calculation.
        """
        publishing.save(self._findings, path, publishing.Display(steps=steps, plot=plot))

    def __str__(self) -> str:
        return _printable(self._findings.report())

    __repr__ = __str__

    def _repr_html_(self) -> str:
        return _typeset(self._findings.report())


class Working(str):
    """The working as text."""

    _document: Document

    def __new__(cls, blocks: Sequence[Block]) -> Working:
        document = Document("", blocks)
        working = super().__new__(cls, _printable(document))
        working._document = document
        return working

    def __getnewargs__(self) -> tuple[Any]:
        return (self._document.blocks,)

    __repr__ = str.__str__

    def _repr_html_(self) -> str:
        return _typeset(self._document)


def _printable(document: Document) -> str:
    return text.write(document, as_keyword, getattr(sys.stdout, "encoding", None))


def _typeset(document: Document) -> str:
    from fourfold.report.formats import html

    return html.fragment(document.title, document.blocks, as_keyword, styled=True)


def _part(parts: Mapping[str, Findings], labels: list[str], place: int) -> Result:
    return Result(parts[labels[place]])


def findings_of(result: Result) -> Findings:
    """The values behind a result, for the command line and the calculator."""
    return result._findings
