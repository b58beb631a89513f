"""A published ratio at one baseline risk, or at several."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from fourfold.analysis.estimating import of_findings
from fourfold.analysis.sheet import Sheet
from fourfold.analysis.two_groups.baselines import RISK_TREATED
from fourfold.analysis.two_groups.designs.trial import TRIAL, cost_sentence
from fourfold.analysis.two_groups.icons import icons_and_forest
from fourfold.analysis.two_groups.panels import MOST_PANELS, side_by_side
from fourfold.locales import numbers
from fourfold.model.measures import MEASURES
from fourfold.model.message import Text, capitalised, joined, msg
from fourfold.model.steps import Section
from fourfold.report import estimates, plots
from fourfold.report.associations import CHANCE_UNKNOWN
from fourfold.report.document import Block, Document, Grid, Notes, Paragraph, grid, lead
from fourfold.report.findings import Findings
from fourfold.report.parts import notes_of_parts
from fourfold.report.plot_kinds import Plot

_PREDICTED = msg(
    "Of {size} {treated}, {first} would have {event} {period}, against {second} of {size} {controls}: {difference}."
)


class Published(NamedTuple):
    key: str
    value: float
    limits: tuple[float, ...]

    def title(self, level: float) -> Text:
        show = numbers.given_percent if self.key == "relative_risk_reduction" else numbers.trimmed
        limits = numbers.span(self.limits[0], self.limits[1], show) if self.limits else ""
        return msg(
            "Absolute effect, given the {measure} of {value}",
            measure=MEASURES[self.key].name,
            value=numbers.with_limits(show(self.value), limits, level),
        )


@dataclass(frozen=True, kw_only=True)
class AtBaseline(Findings):
    """`counts` are the baseline's, if it was given as a count and a total."""

    study: str = "absolute_effect"
    given: Published
    counts: tuple[float, float] | None = None

    @property
    def baseline(self) -> str:
        if self.counts:
            return "/".join(map(numbers.whole, self.counts))
        return numbers.share(self.estimates["risk_control"].value)

    def document(self, everything: bool) -> Document:
        keys = list(dict.fromkeys(["risk_control", "risk_treated", *TRIAL.shown_keys(self, everything)]))
        blocks: list[Block] = [
            lead(TRIAL.frequencies(self, _PREDICTED), TRIAL.conclusion(self)),
            estimates.table(self, keys),
            Paragraph(cost_sentence(self)),
            Paragraph(
                joined(msg("The baseline risk is {risk}.", risk=self.baseline), estimates.methods_line(self, keys))
            ),
        ]
        return Document(self.given.title(self.settings.level), blocks)

    def plots(self) -> Sequence[Plot | None]:
        first, second = icons_and_forest(TRIAL, self, plots.forest(self))
        return [plots.featured(first) if first and first.kind == plots.ICONS else first, second, plots.nnt_scale(self)]

    def working(self) -> list[Section]:
        sheet = Sheet(self)
        symbol, formula = RISK_TREATED[self.given.key]
        sheet.section(
            msg("At this baseline"),
            msg("R0 is the risk without treatment."),
            **{"R_0": self.estimates["risk_control"].value, symbol: self.given.value},
        )
        sheet.reported("risk_treated", "R_1", formula)
        sheet.reported("risk_difference", "RD", "R_1 - R_0")
        sheet.know(RR=self.estimates["risk_ratio"].value)
        TRIAL.consequences(sheet, of_findings(self, "risk_difference"))
        return sheet.sections


@dataclass(frozen=True, kw_only=True)
class AtSeveralBaselines(Findings):
    study: str = "absolute_effect"
    given: Published
    parts: Mapping[str, AtBaseline]

    def document(self, everything: bool) -> Document:
        ordered = sorted(self.parts.values(), key=lambda part: part.estimates["risk_control"].value)
        lowest, highest = (
            msg("{nnt} at a baseline risk of {risk}", nnt=estimates.with_interval(part, "nnt"), risk=part.baseline)
            for part in (ordered[0], ordered[-1])
        )
        answer = msg(
            "For the same relative effect, the {measure} {period} is {lowest}, and {highest}.",
            measure=estimates.name(ordered[0], "nnt"),
            period=self.labels.period,
            lowest=lowest,
            highest=highest,
        )
        doubt = TRIAL.if_not_significant(ordered[0]) if ordered[0].estimates["nnt"].through_infinity else ""
        return Document(
            self.given.title(self.settings.level),
            [
                lead(answer, doubt if self.given.limits else CHANCE_UNKNOWN),
                self._table(),
                Notes(notes_of_parts(self, everything)),
            ],
        )

    def _table(self) -> Grid:
        parts = list(self.parts.values())
        header: list[Text] = [
            msg("Baseline"),
            msg("Treated"),
            capitalised(estimates.name(parts[0], "absolute_risk_reduction")),
        ]
        rows = [[part.baseline, *_risk_and_change(part)] for part in parts]
        keys = [key for key in ("nnt", "cost_per_event") if key in parts[0].estimates]
        for key in keys:
            header += [estimates.row(parts[0], key).label, numbers.interval_name(self.settings.level)]
            for row, part in zip(rows, parts, strict=True):
                row += estimates.row(part, key)[1:]
        return grid(header, rows, "<>>" + "><" * len(keys))

    def plots(self) -> Sequence[Plot | None]:
        rows: list[tuple[Text, Findings]] = [
            (msg("Baseline {risk}", risk=part.baseline), part) for part in islice(self.parts.values(), plots.MOST_ROWS)
        ]
        return [
            plots.nnt_scale(self, rows),
            plots.featured(side_by_side(plots.ICONS, TRIAL, rows[:MOST_PANELS], self.labels)),
        ]


def _risk_and_change(part: AtBaseline) -> list[str]:
    """The risk with treatment and the change, with a second decimal if they would not otherwise add up."""
    before, after = (part.estimates[key].value for key in ("risk_control", "risk_treated"))
    change = abs(before - after)
    first, second, gap = (math.floor(round(1000 * each, 9) + 0.5) for each in (before, after, change))
    decimals = 1 if abs(first - second) == gap else 2
    return [numbers.percent(after, decimals), numbers.percent(change, decimals)]
