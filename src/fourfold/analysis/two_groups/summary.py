"""The summary of findings, laid out as GRADE does."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import ClassVar

from fourfold.analysis.sheet import Sheet
from fourfold.analysis.two_groups.baselines import RISK_TREATED
from fourfold.analysis.two_groups.design import Design
from fourfold.analysis.two_groups.findings import Compared
from fourfold.analysis.two_groups.panels import lacks_interval, may_be_chance, side_by_side
from fourfold.data.columns.naming import in_quotes
from fourfold.locales import numbers, say
from fourfold.model.measures import MEASURES
from fourfold.model.message import Message, Text, bracketed, capitalised, joined, listed, msg
from fourfold.model.method import NO_INTERVAL
from fourfold.model.steps import Section
from fourfold.report import estimates, plots
from fourfold.report.document import Block, Document, Grid, Notes, footnote, grid, lead, recorded
from fourfold.report.findings import Findings
from fourfold.report.frequencies import adding_up, more_or_fewer, people, person_time_unit, signed_span
from fourfold.report.groups import subjects
from fourfold.report.parts import notes_of_parts, saying_adjusted
from fourfold.report.plot_kinds import Plot, PlotKind, PlotRow

PATIENT_SHEET = PlotKind("patient-sheet", msg("Patient sheet"), in_papers=False)
_MOST_IN_THE_LEAD = 6
_NO_INTERVAL = msg("no interval")


@dataclass(frozen=True, kw_only=True)
class AtOwnRisk(Compared):
    """An outcome whose ratio was applied to a given baseline."""

    ratio_key: str

    @property
    def main(self) -> str:
        return self.ratio_key

    def document(self, everything: bool) -> Document:
        design = self.design
        keys = list(dict.fromkeys([*design.group_keys, self.ratio_key, *design.shown_keys(self, everything)]))
        opening = design.adjusted.given(opening=msg("At the given baseline"))
        blocks: list[Block] = [
            lead(design.frequencies(self, opening), design.conclusion(self)),
            estimates.table(self, keys),
            footnote(estimates.methods_line(self, keys)),
        ]
        return Document(self.heading(), blocks)

    def p_values(self) -> Plot | None:
        return None

    def working(self) -> list[Section]:
        sheet = Sheet(self)
        treated, control = self.design.group_keys
        per = self.settings.per or 1.0
        is_risk_ratio = self.design.timed or self.ratio_key not in RISK_TREATED
        symbol, formula = RISK_TREATED["risk_ratio" if is_risk_ratio else self.ratio_key]
        givens = {"R_0": self.estimates[control].value / per, symbol: self.estimates[self.ratio_key].value}
        sheet.section(msg("At this baseline"), msg("R0 is the risk without treatment."), **givens)
        sheet.reported(treated, "R_1", formula, per)
        sheet.reported(self.design.difference, "RD", "R_1 - R_0", per)
        return sheet.sections


def _relative_effect(part: Findings) -> Text:
    name = part.measure(part.main).short
    ratio = part.estimates[part.main]
    if math.isnan(ratio.value):
        return joined(name, "-")
    limits = "" if math.isnan(ratio.lower) else f"{numbers.ratio(ratio.lower)}–{numbers.ratio(ratio.upper)}"
    return bracketed(joined(name, numbers.ratio(ratio.value)), limits)


def _doubt(design: Design, part: Findings) -> Message | None:
    """What is to be said of the `outcomes` whose difference is not settled."""
    if lacks_interval(design, part):
        return msg("For {outcomes}, there is no interval, so chance cannot be ruled out.")
    if not may_be_chance(design, part):
        return None
    if part.excludes(design.difference, 0):
        return msg("For {outcomes}, there are too few events to rule out chance.")
    return msg("For {outcomes}, the difference was not statistically significant.")


def _is_as_counted(part: Findings) -> bool:
    """Whether a file's outcome has the risks of its own counts: not adjusted, weighted or carried over."""
    if part.origin is None or part.crude or isinstance(part, AtOwnRisk):
        return False
    groups = part.group_counts()
    if not isinstance(part, Compared) or groups is None or groups.timed:
        return False
    x1, n1, x0, n0 = groups.counts
    p1, p0 = (part.estimates[key].value for key in part.design.group_keys)
    return math.isclose(p1 * n1, x1) and math.isclose(p0 * n0, x0)


def _outcome_name(label: str, part: Findings) -> Text:
    if part.origin is None or part.origin.outcome == label:
        return label
    return part.labels.outcome_title or part.origin.outcome


@dataclass(frozen=True, kw_only=True)
class OutcomeTable(Findings):
    """`people` is how many the risks are to be shown for."""

    study: str = "summary_of_findings"
    title: Text = msg("Summary of findings")
    design: Design
    weights: Mapping[str, float]
    people: float | None
    tabulates_parts: ClassVar[bool] = True

    def _style(self) -> tuple[Callable[[float], str], float]:
        """How a risk or rate is shown, and what it is per."""
        values = [part.estimates[key].value for part in self.parts.values() for key in self.design.group_keys]
        if self.design.timed:
            unit = self.settings.per or numbers.readable_unit(*values)
            return lambda x: numbers.significant(x * (1 if self.settings.per else unit)), unit
        unit = self.people or numbers.readable_unit(*values, least=1000)
        return lambda x: people(x * unit), unit

    @cached_property
    def _names(self) -> dict[str, Text]:
        """What each outcome is called. A file's goes by its labels there, unless two would then be alike."""
        names = {label: _outcome_name(label, part) for label, part in self.parts.items()}
        return names if len(set(map(say, names.values()))) == len(names) else {label: label for label in names}

    def _change(self, name: Text, part: Findings) -> Text:
        show, _ = self._style()
        gap = part.estimates[self.design.difference]
        change = msg(
            "{difference} for {outcome}", difference=more_or_fewer(replace(gap, lower=math.nan), show), outcome=name
        )
        if math.isnan(gap.lower):
            return change
        limits = joined(numbers.interval_name(gap.level), signed_span(gap, show))
        return bracketed(change, joined(limits, self._p_of_difference(part), by="; "))

    def _p_of_difference(self, part: Findings) -> str:
        """A model's test is of its ratio, and may not go with the interval of a difference."""
        test = part.tests.get(part.row_test)
        if part.adjusted_for or not test or math.isnan(test.p):
            return ""
        agrees = part.rejects(part.row_test) == part.excludes(self.design.difference, 0)
        return numbers.p_value(test.p, self.settings.level) if agrees else ""

    def _changes(self) -> Text:
        _, unit = self._style()
        first, second = subjects(self.labels, *self.design.groups.nouns)
        sentence = msg("Comparing {first} with {second}, the difference per {size} people {period} was {changes}.")
        if self.design.timed:
            sentence = msg(
                "Comparing {first} with {second}, the difference per {size} of person-time {period} was {changes}."
            )
        return sentence.given(
            first=first,
            second=second,
            size=person_time_unit(unit) if self.design.timed else numbers.trimmed(unit),
            period=self.labels.period,
            changes=listed(
                (self._change(self._names[label], part) for label, part in self.parts.items()), most=_MOST_IN_THE_LEAD
            ),
        )

    def _doubts(self) -> Text:
        doubts: dict[Message, list[Text]] = {}
        for label, part in self.parts.items():
            if sentence := _doubt(self.design, part):
                doubts.setdefault(sentence, []).append(self._names[label])
        return joined(*(sentence.given(outcomes=listed(names)) for sentence, names in doubts.items()))

    def _most_harmed(self, key: str, null: float) -> str:
        """The bad outcome for which a measure is furthest above its null, if there is one."""
        values = {label: part.estimates[key].value for label, part in self.parts.items() if not part.settings.good}
        return max((label for label in values if values[label] > null), key=values.__getitem__, default="")

    def _ratio_and_excess(self) -> Text:
        """One exposure's strongest association is often not where it does most harm."""
        strongest = self._most_harmed(self.design.ratio, 1)
        largest = self._most_harmed(self.design.difference, 0)
        if strongest == largest or not (strongest and largest) or self.design.is_randomised:
            return ""
        return msg(
            "The ratio is largest for {strongest}, but the excess is largest for {largest}.",
            strongest=self._names[strongest],
            largest=self._names[largest],
        )

    def _balance(self) -> Text:
        if not self.weights:
            return ""
        net = self.estimates["net_benefit"]
        show, unit = self._style()
        if math.isnan(net.lower):
            verdict = msg("With no interval, it is not known how sure that balance is.")
        elif not self.excludes("net_benefit", 0) or not net.value:
            verdict = msg("The balance could go either way.")
        elif self.design.is_randomised and net.value > 0:
            verdict = msg("The balance favours treatment.")
        elif self.design.is_randomised:
            verdict = msg("The balance is against treatment.")
        elif net.value > 0:
            verdict = msg("The balance favours the exposed.")
        else:
            verdict = msg("The balance is against the exposed.")

        def signed(x: float) -> str:
            return ("-" if x < 0 else "") + show(abs(x))

        figure = numbers.with_limits(signed(net.value), numbers.span(net.lower, net.upper, signed), net.level)
        weights = (
            msg("{weight} for {outcome}", weight=numbers.trimmed(each), outcome=self._names[label])
            for label, each in self.weights.items()
        )
        sentence = msg("With weights of {weights}, the net benefit is {figure}.")
        return joined(sentence.given(weights=listed(weights), figure=estimates.per(figure, unit)), verdict)

    def _needed(self, part: Findings) -> Text:
        nnt = part.estimates.get("nnt")
        if nnt is None or not math.isfinite(nnt.value) or nnt.through_infinity or lacks_interval(self.design, part):
            return ""
        _, value, limits = estimates.row(part, "nnt")
        named = msg("NNT {number}") if nnt.value > 0 else msg("NNH {number}")
        if not self.design.is_randomised:
            named = part.measure("nnt").sides[nnt.value < 0]
        return bracketed(named.given(number=value), limits)

    @cached_property
    def _shows_counts(self) -> bool:
        """A study's own results are given as a journal gives them, in the order of its other tables."""
        return not self.people and all(map(_is_as_counted, self.parts.values()))

    def _shown_risks(self, part: Findings) -> tuple[float, float]:
        _, unit = self._style()
        p1, p0 = (part.estimates[key].value for key in self.design.group_keys)
        return (p1 if self.design.timed or math.isnan(p1 + p0) else adding_up(p1, p0, unit)), p0

    def _groups(self, part: Findings) -> list[Text]:
        groups = part.group_counts()
        if self._shows_counts and groups:
            x1, n1, x0, n0 = groups.counts
            return [estimates.counted(x, n, numbers.percent(x / n)) for x, n in ((x1, n1), (x0, n0))]
        show, _ = self._style()
        p1, p0 = self._shown_risks(part)
        return [show(p0), show(p1)]

    def _rounding(self) -> Text:
        first = self.design.group_keys[0]
        moved = [
            self._names[label]
            for label, part in self.parts.items()
            if abs(self._shown_risks(part)[0] - part.estimates[first].value) > 0  # false for nan
        ]
        sentence = msg("For {outcomes}, the figure for {group} is rounded the other way, so that the row adds up.")
        group = self.design.groups.names(self.labels)[0]
        return sentence.given(outcomes=listed(moved), group=in_quotes(group)) if moved else ""

    def _row(self, label: str, part: Findings) -> list[Text]:
        show, _ = self._style()
        difference = more_or_fewer(part.estimates[self.design.difference], show, named=False)
        return [
            bracketed(self._names[label], msg("good") if part.settings.good else ""),
            _relative_effect(part),
            *self._groups(part),
            bracketed(difference, _NO_INTERVAL if lacks_interval(self.design, part) else ""),
            self._needed(part),
        ]

    def _table(self) -> Grid:
        _, unit = self._style()
        first, second = self.design.groups.names(self.labels)
        has_limits = any(not math.isnan(part.estimates[part.main].lower) for part in self.parts.values())
        interval = numbers.interval_name(self.settings.level) if has_limits else ""
        needed = next(iter(self.parts.values())).measure("nnt").general_name
        groups = [estimates.per(second, unit), estimates.per(first, unit)]
        difference: Text = msg("Difference")
        if self._shows_counts:
            groups = [first, second]
            difference = estimates.per(difference, unit)
        header: list[Text] = [
            msg("Outcome"),
            bracketed(msg("Relative effect"), interval),
            *groups,
            bracketed(difference, interval),
            msg("Number needed") if self.design.is_randomised else capitalised(needed),
        ]
        return grid(header, [self._row(label, part) for label, part in self.parts.items()], "<<>><<")

    def _sources(self) -> Text:
        """The counts, read back in the order of the table's columns."""
        each = []
        for label, part in self.parts.items():
            groups = part.group_counts()
            if groups and not math.isnan(sum(groups.counts)):
                x1, n1, x0, n0 = groups.counts
                first, second = (f"{numbers.whole(x)}/{numbers.trimmed(n, 8)}" for x, n in ((x0, n0), (x1, n1)))
                each.append(
                    msg("{outcome}, {first} against {second}", outcome=self._names[label], first=first, second=second)
                )
        treated, control = self.design.groups.names(self.labels)
        sentence = msg("The counts, for {first} and then {second}: {counts}.")
        sources = sentence.given(first=in_quotes(control), second=in_quotes(treated), counts=joined(*each, by="; "))
        return sources if each else ""

    def document(self, everything: bool) -> Document:
        limited = (part.methods[key] for part in self.parts.values() for key in (part.main, self.design.difference))
        methods = listed(
            dict.fromkeys(each.label for each in [*limited, *self.methods.values()] if each != NO_INTERVAL)
        )
        own = (
            note.about(self._names[label])
            for label, part in self.parts.items()
            for note in part.notes
            if note.code == "rows_dropped"
        )
        codings = (part.origin.outcome_coding for part in self.parts.values() if part.origin)
        events = listed((each.spelt[0] for each in codings if each), most=40)
        blocks: list[Block] = [
            lead(self._changes(), self._doubts(), self._ratio_and_excess(), self._balance()),
            self._table(),
            footnote(
                "" if self._shows_counts else joined(self._sources(), self._rounding()),
                msg("Intervals: {methods}.", methods=methods) if methods else "",
            ),
            Notes(
                [
                    *([recorded(msg("The events are {events}.", events=events))] if events else []),
                    *(note.text for note in own),
                    *notes_of_parts(self, everything, lambda label: say(self._names[label])),
                ]
            ),
        ]
        return Document(saying_adjusted(self.design.groups.title(self.title, self.labels), self), blocks)

    def _forest_row(self, name: Text, part: Findings) -> PlotRow:
        """A point with no line through it would look like the most precise of all."""
        row = plots.row_of(name, part, self.design.ratio)
        is_bare = math.isnan(row.estimate.lower) and not math.isnan(row.estimate.value)
        return row._replace(text=bracketed(row.text, _NO_INTERVAL)) if is_bare else row

    def plots(self) -> Sequence[Plot | None]:
        rows = [(self._names[label], part) for label, part in islice(self.parts.items(), plots.MOST_ROWS)]
        ratio = MEASURES[self.design.ratio]
        forest = plots.forest_of(
            self,
            ratio,
            lambda: [self._forest_row(label, part) for label, part in rows],
            parts_shown=plots.MOST_ROWS,
        )
        panels: list[tuple[Text, Findings]] = [
            (capitalised(self._names[label]), part) for label, part in self.parts.items()
        ]
        return [forest, side_by_side(PATIENT_SHEET, self.design, panels, self.labels, self.people, whole_page=True)]

    def working(self) -> list[Section]:
        sections = super().working()
        if not self.weights:
            return sections
        sheet = Sheet(self)
        per = self.settings.per or 1.0
        meaning = msg(
            "B is an outcome's benefit: the fall in a bad one, or the rise in a good one. S is B times its weight w."
        )
        sheet.section(self.measure("net_benefit").label, meaning)
        gains = {
            label: part.estimates[self.design.difference].value * (1 if part.settings.good else -1) / per
            for label, part in self.parts.items()
        }
        terms = [(label, [gain, self.weights[label], gain * self.weights[label]]) for label, gain in gains.items()]
        sheet.table([msg("Outcome"), "B", "w", "S"], terms)
        sheet.know(sumS=sum(row[2] for _, row in terms))
        sheet.reported("net_benefit", "NB", "sumS", per)
        return [*sheet.sections, *sections]
