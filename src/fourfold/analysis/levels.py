"""An exposure with several levels: each against the reference, and the trend across them."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations
from typing import ClassVar

import numpy as np

from fourfold.analysis.estimating import with_numbers
from fourfold.data.arguments import checks
from fourfold.data.columns.naming import in_quotes
from fourfold.data.columns.records import Categories
from fourfold.data.parsing.vocabulary import key_of
from fourfold.errors import InputError
from fourfold.locales import numbers
from fourfold.model.arrays import Floats
from fourfold.model.message import Text, joined, later, listed, msg
from fourfold.model.method import Tested
from fourfold.model.remark import Remark
from fourfold.model.user_text import quoted
from fourfold.report import estimates, plots
from fourfold.report import parts as tables
from fourfold.report.document import Block, Document, Notes, Paragraph, footnote, lead
from fourfold.report.findings import Findings
from fourfold.report.groups import with_event
from fourfold.report.plot_kinds import Plot
from fourfold.stats.interval import Interval
from fourfold.stats.stratified_tests import departure_from_line

FRACTION = "population_attributable_fraction"
_OF_THE_WHOLE_SAMPLE = ("sample_prevalence", "population_adjusted")
_THIN = ("too_few_people", "too_sparse", "fisher_disagrees")
NO_ORDER = Remark(
    "no_order",
    joined(msg("No trend was tested, since the levels have no order."), msg("To give them an order, add `scores`.")),
)


def over_person_time(heads: tuple[Text, Text]) -> tuple[Text, Text]:
    """For counts with no rate beside them, where 26/1,731 would read as 26 of 1,731 people."""
    first, second = (msg("{group} (events / person-time)", group=each) for each in heads)
    return first, second


@dataclass(frozen=True, kw_only=True)
class Levels(Findings):
    """`scores` are in order of dose, and `rising` is the way that the trend goes."""

    reference: str
    scores: Mapping[str, float] = field(default_factory=dict)
    rising: bool = False

    tabulates_parts: ClassVar[bool] = True

    def document(self, everything: bool) -> Document:
        blocks: list[Block] = [
            lead(self._subject(), self._range(), self._trend()),
            tables.comparisons_table(msg("Level"), list(self.parts.items()), self._heads()),
            Paragraph(self._fraction()),
            footnote(tables.methods_of_parts(self), *self._tests()),
            Notes(tables.notes_of_parts(self, everything)),
        ]
        exposure = self.origin.exposure if self.origin else msg("exposure")
        title = msg(
            "{study}: each level of {exposure} against {reference}",
            study=with_event(self.title, self.labels),
            exposure=exposure,
            reference=self.reference,
        )
        return Document(tables.saying_adjusted(title, self), blocks)

    def plots(self) -> Sequence[Plot | None]:
        return [
            plots.forest_of_levels(self, self.reference),
            plots.risk_bars(self, self.reference, list(self.parts.items())),
        ]

    def _heads(self) -> tuple[Text, Text]:
        heads = msg("This level"), msg("Reference")
        counts = next(iter(self.parts.values())).group_counts()
        return over_person_time(heads) if counts and counts.timed and not counts.risks else heads

    def _fraction(self) -> Text:
        if FRACTION not in self.estimates or math.isnan((found := self.estimates[FRACTION]).value):
            return ""
        sentence = msg(
            "If the exposure is a cause, {share} of these cases would be avoided with everyone at {reference}."
        )
        if found.value < 0:
            found = estimates.negated(found)
            sentence = msg(
                "If the exposure is a cause, there would be {share} more cases with everyone at {reference}."
            )
        limits = numbers.span(found.lower, found.upper, numbers.fraction)
        return sentence.given(
            share=numbers.with_limits(numbers.fraction(found.value), limits, found.level), reference=self.reference
        )

    def _subject(self) -> Text:
        """With the test of all the levels together, unless some level is too thin for it to be trusted."""
        if not self.origin:
            return ""
        test = estimates.tested(self, "association")
        if not test or any(part.has_note(*_THIN) for part in self.parts.values()):
            sentence = msg("The levels of {exposure} were compared for {outcome}.")
        elif self.rejects():
            sentence = msg(
                "For {outcome}, the difference among the levels of {exposure} is statistically significant: {test}."
            )
        else:
            sentence = msg(
                "For {outcome}, the difference among the levels of {exposure} is not statistically significant: {test}."
            )
        outcome = self.labels.event or self.labels.outcome or in_quotes(self.origin.outcome)
        return sentence.given(exposure=in_quotes(self.origin.exposure), outcome=outcome, test=test)

    def _range(self) -> Text:
        first = next(iter(self.parts.values()))
        values = {label: part.estimates[first.main].value for label, part in self.parts.items()}
        ordered = sorted((label for label, value in values.items() if not math.isnan(value)), key=values.__getitem__)
        ends = [
            msg("{estimate} for {level}", estimate=estimates.with_interval(self.parts[label], first.main), level=label)
            for label in ordered[:1] + ordered[1:][-1:]
        ]
        sentence = msg(
            "Against {reference}, the {measure} was {estimates}.", estimates=listed(ends) or numbers.UNDEFINED
        )
        if ordered and values[ordered[0]] != values[ordered[-1]]:
            sentence = msg(
                "Against {reference}, the {measure} ran from {least} to {most}.", least=ends[0], most=ends[1]
            )
        return sentence.given(reference=self.reference, measure=tables.main_name(first))

    def _trend(self) -> Text:
        if "trend" not in self.tests:
            return ""
        if not self.rejects("trend"):
            sentence = msg("These data leave open whether there is a trend across the levels ({p}).")
        elif self._turns() and self.rising:
            sentence = msg(
                "The test finds a rising trend ({p}), but some levels clearly go the other way: it is not steady."
            )
        elif self._turns():
            sentence = msg(
                "The test finds a falling trend ({p}), but some levels clearly go the other way: it is not steady."
            )
        elif self.rising:
            sentence = msg("There is a rising trend across the levels ({p}).")
        else:
            sentence = msg("There is a falling trend across the levels ({p}).")
        return sentence.given(p=numbers.p_value(self.tests["trend"].p, self.settings.level))

    def _turns(self) -> bool:
        """Whether some level's whole interval lies on the wrong side of an earlier level's."""
        found = {label: part.estimates[part.main] for label, part in self.parts.items()}
        first = next(iter(self.parts.values()))
        null = first.measure(first.main).null or 0
        limits = [(found[name].lower, found[name].upper) if name in found else (null, null) for name in self.scores]
        return any(after[1] < before[0] for before, after in combinations(limits if self.rising else limits[::-1], 2))

    def _tests(self) -> Iterator[Text]:
        if "trend" in self.tests:
            shown = {name: numbers.trimmed(score) for name, score in self.scores.items()}
            scores = listed(
                score if name == score else msg("{estimate} for {level}", estimate=score, level=name)
                for name, score in shown.items()
            )
            yield msg("Trend: {method}, with scores {scores}.", method=self.methods["trend"].label, scores=scores)
        if overall := estimates.tested(self, "association"):
            yield msg("Any difference among levels: {test}.", test=overall)


def read_scores(given: object, names: Sequence[str]) -> Floats:
    """A score for each level, given by name or in order."""
    levels = listed(map(quoted, names))
    if isinstance(given, Mapping):
        by_key = {key_of(name): score for name, score in given.items()}
        if by_key.keys() != set(map(key_of, names)):
            raise InputError(msg("`scores` must name each level once: {levels}.", levels=levels))
        given = [by_key[key_of(name)] for name in names]
    if isinstance(given, str) or not isinstance(given, Sequence | np.ndarray) or len(given) != len(names):
        raise InputError(msg("`scores` must have a number for each level: {levels}.", levels=levels))
    scores = np.array([checks.number("scores", score, msg("A score in {option}")) for score in given])
    if not 1e-100 < np.ptp(scores) < 1e100:
        raise InputError(
            msg("`scores` are all {score:g}, or too extreme. Give scores that rise with the dose.", score=scores[0])
        )
    return scores


def level_scores(levels: "Categories", given: object) -> Floats | None:
    """The scores that were given, or else the column's own if it has an order."""
    if given is not None:
        return read_scores(given, levels.names)
    return None if levels.scores is None else np.array(levels.scores, dtype=np.float64)


def _as_part(part: Findings) -> Findings:
    if FRACTION not in part.estimates:
        return part
    text = msg(
        "Population measures describe only the people at this level and the reference, so they do not add up over "
        "levels."
    )
    notes = (each for each in part.notes if each.code not in _OF_THE_WHOLE_SAMPLE)
    return replace(part, notes=(*notes, Remark("population_of_two_levels", text, in_tables=False)))


def by_level(names: Sequence[str], parts: Sequence[Findings], overall: Tested | None = None) -> Levels:
    """`names` start with the reference, and `parts` compare each of the others with it."""
    first = parts[0]
    labelled = dict(zip(names[1:], map(_as_part, parts), strict=True))
    findings = Levels(
        study=first.study,
        title=first.title,
        settings=first.settings,
        labels=first.labels,
        parts=labelled,
        notes=tables.cautions_of_parts(labelled),
        reference=names[0],
    )
    return with_numbers(findings, {}, {"association": overall} if overall else {})


def with_fraction(levels: Levels, fraction: Callable[[], Interval]) -> Levels:
    """With the population fraction of all the levels together, if the design has one."""
    is_wanted = FRACTION in next(iter(levels.parts.values())).estimates and levels.settings.exposure_prevalence is None
    return with_numbers(levels, {FRACTION: fraction()}) if is_wanted else levels


def with_trend(
    levels: Levels,
    scores: Floats | None,
    trend: Callable[[Floats], tuple[Tested, bool]],
    spread: Callable[[], tuple[Floats, Floats]],
) -> Levels:
    """`trend` tests the scores, and says whether the outcome rises with them. `spread` is for `departure_from_line`."""
    if scores is None:
        return levels.noting(NO_ORDER)
    test, rising = trend(scores)
    ordered = dict(
        sorted(zip([levels.reference, *levels.parts], scores.tolist(), strict=True), key=lambda pair: pair[1])
    )
    found = with_numbers(replace(levels, scores=ordered, rising=rising), {}, {"trend": test})
    p, share = departure_from_line(*spread(), scores[1:] - scores[0])
    text = msg(
        "The levels clearly depart from a straight line ({p}), so each level's own estimate describes them "
        "better than the trend does.",
        p=later(numbers.p_value, p),
    )
    return found.noting(Remark("trend_not_linear", text)) if p < 0.01 and share > 0.2 else found
