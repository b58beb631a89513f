"""The table of risk factors, as a paper prints it."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from fourfold.analysis.summaries import STATISTICS, summary_cells
from fourfold.locales import numbers
from fourfold.model.measures import MEASURES
from fourfold.model.message import Text, capitalised, msg
from fourfold.regression.families import Family
from fourfold.report import estimates
from fourfold.report.document import Grid, grid
from fourfold.report.findings import Findings
from fourfold.studies.risk_factors.rows import Described, FactorRow, LevelCounts, LevelMean

_COLUMNS = ("name", "counts", "others", "crude", "crude p", "basic", "b", "se", "adjusted", "p")

Cells = dict[str, Text]


@dataclass(frozen=True)
class Layout:
    """`everything` adds each coefficient and its standard error."""

    family: Family
    by_outcome: bool
    is_adjusted: bool
    everything: bool
    has_numbers: bool

    @property
    def _controls_apart(self) -> bool:
        return self.by_outcome and self.has_numbers

    def _estimate(self, part: Findings) -> str:
        found = part.estimates[part.main]
        if math.isnan(found.value):
            return "-"
        show = numbers.significant if self.family.is_linear else numbers.ratio
        if math.isnan(found.lower):
            return show(found.value)
        if self.family.is_linear:  # a dash between limits would be taken for a minus sign
            return f"{show(found.value)} ({numbers.span(found.lower, found.upper, show)})"
        return f"{show(found.value)} ({show(found.lower)}–{show(found.upper)})"

    def _estimates(self, part: Findings) -> Cells:
        assert isinstance(part, FactorRow)
        assert part.crude
        cells: Cells = {"crude": self._estimate(part.crude)}
        if "basic" in part.parts:
            cells["basic"] = self._estimate(part.parts["basic"])
        if self.is_adjusted:
            cells["adjusted"] = self._estimate(part)
        if self.everything and not math.isnan(part.coefficient[0]):
            cells["b"], cells["se"] = map(numbers.significant, part.coefficient)
        return cells

    def _p_values(self, part: Findings, key: str) -> Cells:
        assert part.crude
        tested = {"p": part, "crude p": part.crude} if self.is_adjusted else {"p": part}
        tests = {column: each.tests[key].p for column, each in tested.items() if key in each.tests}
        return {column: numbers.p_number(p, part.settings.level) for column, p in tests.items() if not math.isnan(p)}

    def _counts(self, level: LevelCounts | LevelMean) -> Cells:
        if isinstance(level, LevelMean):
            mean = numbers.significant(level.mean, 4)
            spread = msg("{mean} (SD {sd})", mean=mean, sd=numbers.significant(level.sd)) if level.size > 1 else mean
            return {"counts": numbers.whole(level.size), "others": spread}
        cases, size, share = level
        if self.family.timed:
            return {"counts": f"{numbers.whole(cases)}/{numbers.trimmed(size, 4)}"}
        if self._controls_apart:
            return {"counts": numbers.whole(cases), "others": numbers.whole(size - cases)}
        if self.by_outcome:
            return {"counts": f"{numbers.whole(cases)}/{numbers.whole(size - cases)}"}
        others = f"{numbers.whole(size - cases)} ({numbers.fraction(1 - share)})"
        return {"counts": estimates.counted(cases, size, numbers.fraction(share)), "others": others}

    def _summary(self, described: Described) -> Cells:
        name = STATISTICS[described.statistic]
        everyone, *groups = summary_cells(described.summaries, described.statistic)
        if not groups:
            return {"name": msg("{statistic} of everyone", statistic=name), "counts": everyone}
        cases, others = groups
        return {"name": name, "counts": cases, "others": others}

    def _rows(self, described: Described, parts: Sequence[Findings]) -> Iterator[Cells]:
        factor = described.factor
        first = parts[0]
        heading = {"name": described.title, **self._p_values(first, factor.test)}
        if not factor.levels:
            yield heading | self._estimates(first)
            if described.summaries:
                yield self._summary(described)
            return
        yield heading
        mark = msg("0 (ref.)") if self.family.is_linear else msg("1 (ref.)")
        reference: Cells = {column: mark for column in self._estimates(first) if column not in ("b", "se")}
        estimated = [reference, *map(self._estimates, parts)]
        for place in described.order:
            yield {"name": factor.levels[place], **self._counts(described.levels[place]), **estimated[place]}
        if trend := self._p_values(first, "trend"):
            yield {"name": msg("trend"), **trend}

    def _counts_header(self) -> Cells:
        if self.family.is_linear:
            return {"counts": msg("People"), "others": msg("Mean outcome")}
        others = msg("Controls") if self.by_outcome else msg("Non-cases")
        if self.family.timed:
            return {"counts": msg("Events/time"), "others": others}
        if self.has_numbers:
            return {"counts": msg("Cases"), "others": others}
        return {"counts": msg("Cases/controls") if self.by_outcome else msg("Cases/total"), "others": others}

    def _header(self) -> Cells:
        measure = MEASURES[self.family.ratio]
        name = measure.short or measure.name
        return {
            "name": msg("Factor"),
            **self._counts_header(),
            "crude": capitalised(msg("Crude {ratio}", ratio=name)),
            "crude p": msg("Crude p"),
            "basic": capitalised(msg("Basic {ratio}", ratio=name)),
            "b": "B",
            "se": msg("SE"),
            "adjusted": capitalised(msg("Adjusted {ratio}", ratio=name)),
            "p": "p",
        }

    def table(self, factors: Sequence[Described], parts: Mapping[str, Findings]) -> Grid:
        rows: list[list[Text]] = []
        indented: list[int] = []
        for described in factors:
            own = list(self._rows(described, described.parts_in(parts)))
            indented += range(len(rows) + 1, len(rows) + len(own))
            rows += [[cells.get(column, "") for column in _COLUMNS] for cells in own]
        header = self._header()
        spare = [_COLUMNS.index(column) for column in (["crude p"] if self._controls_apart else ["others", "crude p"])]
        found = grid([header[column] for column in _COLUMNS], rows, "<" + ">" * (len(_COLUMNS) - 1), spare)
        return replace(found, indented=indented)
