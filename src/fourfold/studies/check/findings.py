"""A paper's claims, each with its verdict."""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

from fourfold.analysis.p_values import p_value_plot
from fourfold.analysis.two_groups.findings import Compared
from fourfold.data.papers.claims import Claim
from fourfold.data.papers.notation import Printed
from fourfold.locales import numbers
from fourfold.model.measures import MEASURES
from fourfold.model.message import Message, Text, bracketed, capitalised, joined, listed, msg, plural
from fourfold.model.remark import Remark
from fourfold.model.steps import Section
from fourfold.model.user_text import plain, quoted
from fourfold.report import estimates, plots
from fourfold.report.document import Block, Document, Grid, Heading, Mark, Marked, Notes, Paragraph, grid, lead
from fourfold.report.findings import Findings
from fourfold.report.groups import with_event
from fourfold.report.plot_kinds import Plot

_NAMES = {
    "relative_risk_increase": msg("relative risk increase"),
    "attributable_fraction": msg("attributable fraction"),
}
_TITLE = msg("A paper's numbers against its counts")
CANNOT_CHECK = "cannot-check"
# From best to worst, each with its word and its symbol.
VERDICTS = {
    "holds": (msg("holds"), "✓"),
    "rounding": (msg("rounding"), "≈"),
    "other-measure": (msg("another measure"), "≠"),
    "swapped": (msg("swapped"), "⇄"),
    "wrong": (msg("wrong"), "✗"),
    CANNOT_CHECK: (msg("not checked"), "?"),
}
DIFFERS = Remark("differs_from_crude", msg("A result from a model, another test or other people may rightly differ."))
# The parts of a text's report, from the most pressing.
_STANDINGS = {
    "problem": msg("To query"),
    DIFFERS.code: msg("Different from the crude value"),
    "holds": msg("Confirmed"),
    "self_consistent": msg("Checked only against their own limits"),
    CANNOT_CHECK: msg("Not checked"),
}


def claimed_name(measure: str) -> Message:
    return _NAMES.get(measure) or MEASURES[measure].name


@dataclass(frozen=True, kw_only=True)
class JudgedClaim(Findings):
    study: str = "check"
    claim: Claim
    # What it was tied to in a text, and where it stands there.
    outcome: str = ""
    groups: tuple[float, ...] | None = None
    shares: tuple[Printed, Printed] | None = None
    span: tuple[int, int] = (0, 0)

    @property
    def fails(self) -> bool:
        return self.verdict not in ("holds", CANNOT_CHECK)

    @property
    def standing(self) -> str:
        if self.fails or self.has_note("claim_inconsistent"):
            return "problem"
        if self.has_note("claim_other_test"):
            return DIFFERS.code
        return next(filter(self.has_note, _STANDINGS), str(self.verdict))

    def tied_to(self) -> Text:
        groups = self.groups or ()
        sides: list[Text] = [estimates.counted(*pair) for pair in zip(groups[::2], groups[1::2], strict=True)]
        sides += [f"{numbers.trimmed(each.value)}%" for each in self.shares or ()]
        if len(sides) == 2:
            sides = [msg("{first} against {second}", first=sides[0], second=sides[1])]
        return joined(self.outcome, *sides, by=": ")

    @property
    def verdict_word(self) -> Text:
        return VERDICTS[str(self.verdict)][0]

    def _right_estimate(self, key: str) -> Text:
        """With more digits than a report's, since the last of them may be the point."""
        found, measure = self.estimates[key], self.measure(key)
        label = measure.label
        if key == "relative_risk_reduction" and self.claim.measure == "relative_risk_increase":
            label, found = capitalised(claimed_name(self.claim.measure)), estimates.negated(found)
        factor, unit = (100.0, "%") if measure.scale in ("difference", "fraction") else (1.0, "")
        if measure.scale == "rate":
            factor = 1 / (self.claim.scale or 1 / numbers.readable_unit(found.value))
            label = msg("{measure} per {unit}", measure=label, unit=numbers.trimmed(factor))

        def show(x: float) -> str:
            return numbers.significant(x * factor, 4) + (unit if math.isfinite(x) else "")

        value, limits = show(found.value), numbers.span(found.lower, found.upper, show)
        if measure.is_reciprocal:
            label = msg("NNT") if (key == "nnt") == (found.value > 0) else msg("NNH")
            value = show(abs(found.value))
            limits = estimates.reciprocal_span(found, lambda x: show(abs(x)), measure.sides)
        return bracketed(joined(label, value), limits and f"{limits}, {found.method}")

    def right_value(self) -> Text:
        said = [self._right_estimate(key) for key in self.estimates]
        if test := self.tests.get("association"):
            statistic = msg("chi-squared {value}", value=numbers.significant(test.statistic, 4))
            p = f"p = {numbers.significant(test.p, 3)} ({test.method})"
            said.append(joined(statistic, p, by=", ") if self.claim.measure == "chi_squared" else p)
        return joined(*said, by="; ")

    def document(self, everything: bool) -> Document:
        return Document(
            msg("Verdict: {verdict}", verdict=self.verdict_word),
            [lead(msg("From the counts: {value}.", value=value))] if (value := self.right_value()) else [],
        )

    def plots(self) -> Sequence[Plot | None]:
        return [plots.forest(self), plots.nnt_scale(self), p_value_plot(self)]


def _tally(parts: Collection[JudgedClaim]) -> Text:
    """Right percentages are not counted: they are many, and would make a paper look better checked than it was."""
    found = Counter(part.standing for part in parts if part.claim.measure != "percentage" or part.fails)
    problems = plural("{count:,} figure needs to be queried.", "{count:,} figures need to be queried.")
    differing = plural(
        "{count:,} result differs from the crude value.", "{count:,} results differ from the crude value."
    )
    return joined(
        problems.given(count=found["problem"]) if found["problem"] else msg("No error was proved."),
        differing.given(count=found[DIFFERS.code]) if found[DIFFERS.code] else "",
        msg("Results confirmed: {count:,} of {total:,}.", count=found["holds"], total=found.total()) if found else "",
    )


def _summary(parts: Collection[JudgedClaim]) -> Text:
    if any(part.verdict == CANNOT_CHECK for part in parts):
        return _tally(parts)
    if not (failing := sum(part.fails for part in parts)):
        return (
            msg("Every claim follows from the counts.") if len(parts) > 1 else msg("The claim follows from the counts.")
        )
    several = plural(
        "{count} of the {total} claims does not follow from the counts.",
        "{count} of the {total} claims do not follow from the counts.",
        failing,
        total=len(parts),
    )
    return several if len(parts) > 1 else msg("The claim does not follow from the counts.")


def _section(standing: str, parts: Mapping[str, JudgedClaim]) -> list[Block]:
    """A note is said once: after the claims that have it, or alone if they all do."""
    rows, labels = list[list[Text]](), dict[Text, list[str]]()
    for label, part in parts.items():
        rows.append([label, part.tied_to(), part.verdict_word if part.fails else "", part.right_value()])
        for note in part.notes:
            if not note.aside and (note.code not in ("cannot_check", "self_consistent") or len(part.notes) == 1):
                labels.setdefault(note.text, []).append(label)
    notes = [
        Paragraph(text if len(own) == len(parts) else joined(listed(map(quoted, own), most=3), text, by=": "))
        for text, own in labels.items()
    ]
    header = [msg("Claim"), msg("Matched with"), msg("Verdict"), msg("From the counts")]
    return [Heading(_STANDINGS[standing]), grid(header, rows, "<<<<"), *notes]


@dataclass(frozen=True, kw_only=True)
class _Checked(Findings):
    study: str = "check"
    parts: Mapping[str, JudgedClaim]

    @property
    def fails(self) -> bool:
        return any(part.fails for part in self.parts.values())


@dataclass(frozen=True, kw_only=True)
class CheckedText(_Checked):
    """Claims that each have their own counts, or none. The `text` is that which they were found in."""

    title: Text = _TITLE
    text: str = ""

    def _marked(self) -> Iterator[Mark]:
        done = 0
        for part in self.parts.values():
            start, end = part.span
            yield Mark(self.text[done:start])
            kind = CANNOT_CHECK if part.standing == DIFFERS.code else str(part.verdict)
            word, symbol = VERDICTS[kind]
            word = msg("p-value differs") if part.has_note("claim_other_test") else word
            yield Mark(self.text[start:end], kind, joined(symbol, word))
            done = end
        yield Mark(self.text[done:])

    def document(self, everything: bool) -> Document:
        routine = () if everything else (("percentage", "holds"), ("p", CANNOT_CHECK))
        shown = {
            label: part for label, part in self.parts.items() if (part.claim.measure, part.standing) not in routine
        }
        blocks: list[Block] = [lead(_tally(self.parts.values()))]
        for standing in _STANDINGS:
            if parts := {label: part for label, part in shown.items() if part.standing == standing}:
                blocks += _section(standing, parts)
        unlisted = msg("Percentages that hold, and p-values with no counts, are not listed.")
        remedy = msg(
            "If a claim was matched with the wrong counts, check it alone: give it in `claims`, with "
            "`exposed` and `unexposed`."
        )
        untested = msg("A p-value is not checked against its limits, since it is often from another test.")
        has_untested = any(part.claim.p and part.claim.limits and not part.tests for part in shown.values())
        is_tied = any(part.groups and part.verdict != "holds" for part in shown.values())
        blocks.append(
            Notes([unlisted] * (len(shown) < len(self.parts)) + [untested] * has_untested + [remedy] * is_tied)
        )
        if self.text:
            blocks.append(Marked(list(self._marked())))
        return Document(with_event(self.title, self.labels), blocks)

    def working(self) -> list[Section]:
        return []


@dataclass(frozen=True, kw_only=True)
class Claims(_Checked, Compared):
    """Claims about one table."""

    def document(self, everything: bool) -> Document:
        parts = {plain(label): part for label, part in self.parts.items()}
        harmful = any(part.verdict == "holds" and part.has_note("claim_direction") for part in parts.values())
        warning = msg(
            "But the exposed had more events. Unless the event is a good one, the NNT is a number needed to harm."
        )
        rows = [[label, part.verdict_word, part.right_value()] for label, part in parts.items()]
        blocks: list[Block] = [
            lead(_summary(parts.values()), warning if harmful else ""),
            self.design.counts_table(self),
            Grid([msg("Claim"), msg("Verdict"), msg("From the counts")], rows, "<<<"),
            Notes([joined(f"{label}:", *(note.text for note in part.notes)) for label, part in parts.items()]),
        ]
        return Document(with_event(_TITLE, self.labels), blocks)
