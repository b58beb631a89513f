"""The counts behind a printed ratio."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import Annotated

from fourfold.analysis.estimating import estimated, with_numbers
from fourfold.analysis.settings import read_settings
from fourfold.analysis.study import Study, study
from fourfold.analysis.two_groups.designs.cohort import COHORT
from fourfold.analysis.two_groups.findings import PlainEstimates
from fourfold.data.arguments import checks
from fourfold.data.arguments.sequences import fixed_items, two_limits
from fourfold.data.papers.notation import read_printed
from fourfold.data.parsing.numerals import tidy
from fourfold.errors import InputError
from fourfold.forms import typed
from fourfold.forms.keywords import ConfidenceLevel
from fourfold.forms.notations import LIMITS, NUMBERS, Several
from fourfold.locales import current, numbers
from fourfold.model.message import Text, msg, option, plural
from fourfold.model.remark import Remark
from fourfold.model.settings import Settings
from fourfold.model.user_text import plain, quoted
from fourfold.report import estimates
from fourfold.report.document import Block, Document, Grid, Paragraph, lead
from fourfold.report.findings import Findings, LazyParts
from fourfold.stats import recovery

_LARGEST_GROUP = 10_000_000
_MOST_SHOWN = 15

PrintedLimits = Annotated[Sequence[str] | None, LIMITS, Several(typed.limit_texts)]
Totals = Annotated[Sequence[int] | None, replace(NUMBERS, hint=msg("N1 N0")), Several(typed.counts)]


@study
def recover(
    *,
    odds_ratio: str | None = None,
    risk_ratio: str | None = None,
    interval: PrintedLimits = None,
    totals: Totals = None,
    level: ConfidenceLevel = 0.95,
) -> Findings:
    """The tables that fit a printed ratio and interval.

    Every table of these sizes is tried with Wald, score and exact limits. Give the numbers as strings, so that their
    digits count: "2.30" says more than 2.3.

    Parameters
    ----------
    odds_ratio : str
        The odds ratio, with every digit that was printed.
    risk_ratio : str
        The risk ratio, if that is what was printed, with every digit.
    interval : (str, str)
        The ratio's two confidence limits, with every digit.
    totals : (int, int)
        The sizes of the first group and of the comparison group.
    level : float
        The confidence level, which is usually 95%.

    Returns
    -------
    Result
        A part for each table that fits.

    Examples
    --------
    >>> list(recover(risk_ratio="1.56", interval=("1.02", "2.39"), totals=(327, 2949)).parts)
    ['23/327, 133/2949']
    """
    settings = read_settings(level=level)
    name = checks.exactly_one(odds_ratio=odds_ratio, risk_ratio=risk_ratio)
    texts = [odds_ratio if name == "odds_ratio" else risk_ratio, *two_limits(interval)]
    ratio, lower, upper = map(_printed_range, (name, "interval", "interval"), texts)
    if not (lower[0] <= ratio[1] and ratio[0] <= upper[1]) or math.isinf(ratio[0]):
        fault = msg("`interval` does not hold a finite {option} of {value}. Give the lower limit first.")
        raise InputError(fault.given(option=option(name), value=quoted(texts[0])))
    sizes = fixed_items("totals", totals, 2, msg("Give the sizes of the two groups."))
    n1, n0 = (checks.count("totals", each, msg("A size in {option}")) for each in sizes)
    if not (0 < n1 <= _LARGEST_GROUP and 0 < n0 <= _LARGEST_GROUP):
        fault = msg("`totals` are {n1:,} and {n0:,}, but each must be from 1 to {most:,}.")
        raise InputError(fault.given(n1=n1, n0=n0, most=_LARGEST_GROUP))
    found = recovery.recover(name, ratio, lower, upper, n1, n0, settings.level)
    labels = [f"{x1:.0f}/{n1}, {x0:.0f}/{n0}" for x1, x0 in zip(found.x1, found.x0, strict=True)]
    parts = LazyParts(labels, partial(_table, name, found, n1, n0, settings.level))
    findings = FittingTables(
        settings=settings, parts=parts, key=name, printed=[plain(text) for text in texts], complete=found.complete
    )
    return findings.noting(*_notes(findings, as_text=all(isinstance(text, str) for text in texts)))


def _printed_range(name: str, given: object) -> recovery.Range:
    """The numbers that would be printed so."""
    text = tidy(str(given))
    if text.lower() in ("inf", "infinity", "∞"):
        return math.inf, math.inf
    printed = read_printed(text)
    if printed is None or printed.value < 0:
        fault = msg('{option} has {given}. Give a number as it was printed, such as "2.30".')
        raise InputError(fault.given(option=option(name), given=quoted(given)))
    reach = printed.unit * (0.5 + 1e-9)
    return max(printed.value - reach, 0.0), printed.value + reach


def _table(measure: str, found: recovery.Recovered, n1: int, n0: int, level: float, place: int) -> PlainEstimates:
    counts = (float(found.x1[place]), n1, float(found.x0[place]), n0)
    family = recovery.FAMILIES[int(found.families[place])]
    findings = PlainEstimates.of(COHORT, counts, study="recover", settings=Settings(level, family))
    return with_numbers(findings, {measure: estimated(measure, counts, family, level)})


def _notes(findings: FittingTables, *, as_text: bool) -> Iterator[Remark]:
    if not findings.complete:
        yield Remark(
            "search_sampled",
            msg(
                "Other tables may fit too, since only an evenly spaced sample of tables was tried. More "
                "digits would narrow the search."
            ),
        )
    elif not findings.parts:
        yield Remark(
            "no_table",
            msg(
                "No table of these sizes gives those numbers by Wald, score or exact limits. The ratio may be "
                "adjusted, the sizes may include people who were not analysed, or a figure may be misprinted."
            ),
        )
    elif len(findings.parts) > 1:
        yield Remark(
            "several_tables",
            msg(
                "Several tables ({count:,}) fit. More digits, or one of the counts, would narrow them down.",
                count=len(findings.parts),
            ),
        )
    if not as_text:
        yield Remark(
            "digits_assumed",
            msg('Numbers lose their last zeros, so 2.30 counts as 2.3. Give them as text, such as "2.30".'),
        )


@dataclass(frozen=True, kw_only=True)
class FittingTables(Findings):
    """`printed` are the ratio under `key` and its limits. The search was `complete` unless it took a sample."""

    study: str = "recover"
    parts: Mapping[str, PlainEstimates]
    key: str
    printed: Sequence[str]
    complete: bool

    def _lead(self) -> Text:
        size = len(self.parts)
        if not self.complete and size:
            return msg("There are too many possible tables to try them all; at least {count:,} fit.", count=size)
        if not self.complete:
            return msg("There are too many possible tables to try them all, and none of those tried fits.")
        if size == 1:
            first, second = _groups(*self.parts.values())
            return msg("One table fits: {first} against {second}.", first=first, second=second)
        return msg("Several tables fit: {count:,}.", count=size) if size else msg("No table fits.")

    def _table(self) -> Grid:
        show = partial(numbers.significant, digits=4)
        rows = []
        for part in islice(self.parts.values(), _MOST_SHOWN):
            found = part.estimates[self.key]
            rows.append([*_groups(part), show(found.value), numbers.span(found.lower, found.upper, show), found.method])
        interval = numbers.interval_name(self.settings.level)
        header = [msg("First group"), msg("Comparison"), self.measure(self.key).label, interval, msg("Method")]
        return Grid(header, rows, "<>><<")

    def document(self, everything: bool) -> Document:
        blocks: list[Block] = [lead(self._lead())]
        if self.parts:
            blocks.append(self._table())
        if len(self.parts) > _MOST_SHOWN:
            rest = plural(
                "{count:,} more is in the JSON and CSV forms.", "{count:,} more are in the JSON and CSV forms."
            )
            blocks.append(Paragraph(rest.given(count=len(self.parts) - _MOST_SHOWN)))
        value, lower, upper = (text if "," in text else current().marked(text) for text in self.printed)
        title = msg("Tables that give the {ratio} of {value} ({lower} to {upper})")
        return Document(title.given(ratio=self.measure(self.key).name, value=value, lower=lower, upper=upper), blocks)


def _groups(table: PlainEstimates) -> tuple[str, str]:
    x1, n1, x0, n0 = table.counts
    return estimates.counted(x1, n1), estimates.counted(x0, n0)


STUDY = Study(
    recover,
    msg("Recover a table"),
    msg("It gives a ratio, but not the counts"),
    "--risk-ratio 1.56 --interval 1.02 2.39 --totals 327 2949",
)
