"""Several findings as one document, with its tables and figures numbered."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from typing import NamedTuple

from fourfold.locales import in_english, say
from fourfold.model.flow import Flow
from fourfold.model.message import Text, joined, listed, msg
from fourfold.model.steps import Section
from fourfold.model.user_text import quoted
from fourfold.report.document import Block, Caption, Document, Grid, Heading, Notes, Paragraph, Picture, lead
from fourfold.report.findings import Findings
from fourfold.report.plot_kinds import Plot


class Presentation(NamedTuple):
    """What goes with one section: the user's own words, and what else is shown, or that `only_flow` is."""

    text: str = ""
    plot: str | None = None
    steps: bool = False
    everything: bool = False
    caption: str = ""
    only_flow: bool = False


# Gives a section's figure and working.
Extras = Callable[[Findings, Presentation], tuple[Sequence[Block], Sequence[Block]]]


def _notes_in(document: Document) -> dict[str, Text]:
    return {in_english(each): each for block in document.blocks if isinstance(block, Notes) for each in block.items}


def _who_was_analysed(flow: Flow) -> Text:
    rows = flow.eligible + flow.excluded.rows
    if flow.people is not None:
        return msg(
            "The analysis was of {people:,} people, in {used:,} of the {rows:,} rows.",
            people=flow.people,
            used=flow.used,
            rows=rows,
        )
    if flow.used == rows:
        return msg("All {rows:,} people were analysed.", rows=rows)
    left_out = listed([*flow.excluded.reasons, *flow.dropped.reasons], most=40)
    counted = msg("Of {rows:,} people, {used:,} were analysed. Left out: {reasons}.")
    elsewhere = msg("An analysis that does not need the missing values includes those people.")
    return joined(counted.given(rows=rows, used=flow.used, reasons=left_out), elsewhere if flow.dropped.rows else "")


class Captions:
    """Numbers the tables and the figures of one document."""

    def __init__(self) -> None:
        self._tables, self._figures = count(1), count(1)

    def added(self, blocks: Iterable[Block], title: Text, own: Text = "") -> Iterator[Block]:
        """`title` says what was analysed. The user's `own` caption stands for it, and is the first table's whole."""
        is_first = True
        for block in blocks:
            if isinstance(block, Grid):
                about = "" if own and is_first else block.about
                yield Caption(joined(own or title, about, by=": "), next(self._tables), of_table=True)
                is_first = False
            yield block
            if isinstance(block, Picture):
                words = own if own and is_first else block.title or title
                if not is_first and say(words).split() == say(title).split():  # which its table has already
                    words = joined(block.kind, words, by=". ")
                yield Caption(words, next(self._figures), of_table=False)


def _citing(blocks: Sequence[Block]) -> list[Block]:
    """A section's answer sends the reader to its tables and figures."""
    captions = [block for block in blocks if isinstance(block, Caption)]
    answer = next((block for block in blocks if isinstance(block, Paragraph) and block.lead), None)
    if not (captions and answer):
        return list(blocks)
    see = msg("See {tables}.", tables=listed((each.name for each in captions), most=len(captions)))
    cited = replace(answer, text=joined(answer.text, see), cites=captions)
    return [cited if block is answer else block for block in blocks]


@dataclass(frozen=True, kw_only=True)
class Combined(Findings):
    """The parts go by their headings."""

    study: str = "combine"
    presentations: Mapping[str, Presentation] = field(default_factory=dict)

    @property
    def fails(self) -> bool:
        return any(part.fails for part in self.parts.values())

    def shown(self, heading: str) -> Presentation:
        return self.presentations.get(heading, Presentation())

    def reports(self, everything: bool) -> dict[str, Document]:
        return {heading: self._report_of(heading, everything) for heading in self.parts}

    def _report_of(self, heading: str, everything: bool) -> Document:
        part = self.parts[heading]
        if self.shown(heading).only_flow and part.flow:
            return Document("", [lead(_who_was_analysed(part.flow))])
        return part.report(everything=everything or self.shown(heading).everything)

    def _without_repeats(self, given: Mapping[str, Document]) -> dict[str, Document]:
        """The notes that every section of a file has, such as its case definition, stand once, in the first."""
        reports = dict(given)
        notes = {
            heading: _notes_in(reports[heading])
            for heading, part in self.parts.items()
            if part.origin and not self.shown(heading).only_flow
        }
        first, *others = notes or [""]
        shared = [key for key in notes.get(first, ()) if others and all(key in notes[each] for each in others)]
        for heading, own in notes.items() if shared else ():
            blocks: list[Block] = [block for block in reports[heading].blocks if not isinstance(block, Notes)]
            blocks += [Notes(rest)] if (rest := [text for key, text in own.items() if key not in shared]) else []
            if heading == first:
                also = msg("These notes also hold for {sections}:", sections=listed(map(quoted, others), most=100))
                blocks += [Paragraph(also), Notes([own[key] for key in shared])]
            reports[heading] = Document(reports[heading].title, blocks)
        return reports

    def assembled(self, reports: Mapping[str, Document], extras: Extras) -> Document:
        blocks = list[Block]()
        captions = Captions()
        for heading, own in self._without_repeats(reports).items():
            shown = self.shown(heading)
            blocks.append(Heading(heading))
            blocks += [Paragraph(each) for each in re.split(r"\n\s*\n", shown.text) if each.strip()]
            # The first table's caption says what was analysed, and this does if there is none.
            if own.title and not any(isinstance(block, Grid) for block in own.blocks):
                blocks.append(Heading(own.title, minor=True))
            pictures, working = extras(self.parts[heading], shown)
            body = [*_citing([*captions.added([*own.blocks, *pictures], own.title, shown.caption)]), *working]
            blocks += [replace(block, minor=True) if isinstance(block, Heading) else block for block in body]
        return Document(self.title, blocks)

    def document(self, everything: bool) -> Document:
        return self.assembled(self.reports(everything), lambda *_: ([], []))

    def report(self, *, everything: bool = False) -> Document:
        """Each section keeps its own cautions and notes."""
        return self.document(everything)

    def plots(self) -> Sequence[Plot | None]:
        return []

    def working(self) -> list[Section]:
        return [replace(section, of=heading) for heading, part in self.parts.items() for section in part.working()]

    def wald_caveat(self) -> Text:
        return next(filter(None, (part.wald_caveat() for part in self.parts.values())), "")
