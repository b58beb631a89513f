"""A report as it is handed in. It speaks to the study's reader, who does not use fourfold."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from fourfold.locales import in_english, statement
from fourfold.model.message import Series, Text, joined, listed
from fourfold.report.abbreviations import spelt_out
from fourfold.report.associations import Lesson
from fourfold.report.document import Block, Caution, Document, Grid, Notes, Paragraph, Recorded, footnote


def _without_lessons(text: Text) -> Text:
    if not isinstance(text, Series):
        return text
    return replace(text, items=tuple(_without_lessons(each) for each in text.items if not isinstance(each, Lesson)))


def statements(blocks: Sequence[Block]) -> Iterator[Block]:
    for block in blocks:
        if isinstance(block, Notes):
            items = [text for each in block.items if not isinstance(each, Recorded) and (text := statement(each))]
            yield from [Notes(items)] if items else []
        elif isinstance(block, Paragraph | Caution):
            yield from [replace(block, text=text)] if (text := statement(_without_lessons(block.text))) else []
        else:
            yield block


def _with_footnotes(blocks: Sequence[Block]) -> Iterator[Block]:
    """Each table is followed by its abbreviations, and by the methods that a screen gives further down."""
    methods: dict[int, list[Text]] = {}
    moved = set[int]()
    table = None
    for place, block in enumerate(blocks):
        if isinstance(block, Grid):
            table = place
        elif isinstance(block, Paragraph) and block.footnote and table is not None:
            methods.setdefault(table, []).append(block.text)
            moved.add(place)
    for place, block in enumerate(blocks):
        if place not in moved:
            yield block
        if isinstance(block, Grid) and (note := footnote(*methods.get(place, ()), spelt_out(block))).text:
            yield note


def for_reader(report: Document) -> Document:
    """Without advice on using fourfold, and without the record of how the file was read."""
    return Document(report.title, list(_with_footnotes(list(statements(report.blocks)))))


def records(reports: Mapping[str, Document]) -> list[Block]:
    """How the file was read and coded. Each note stands once. Those of only some sections are gathered under them."""
    notes: dict[str, Text] = {}
    sections: dict[str, dict[str, None]] = {}
    for heading, report in reports.items():
        items = (each for block in report.blocks if isinstance(block, Notes) for each in block.items)
        for text in filter(None, (statement(each) for each in items if isinstance(each, Recorded))):
            notes[words := in_english(text)] = text
            sections.setdefault(words, {})[heading] = None
    every = {heading for headings in sections.values() for heading in headings}
    groups: dict[tuple[str, ...], list[Text]] = {}
    for words, headings in sections.items():
        groups.setdefault(tuple(headings), []).append(notes[words])
    gathered: list[Text] = []
    for own, texts in groups.items():
        gathered += texts if set(own) == every else [joined(listed(own, most=100), joined(*texts), by=": ")]
    return [Notes(gathered)] if notes else []
