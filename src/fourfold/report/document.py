"""A report's content, apart from its format and its language. Each format words the text, and escapes it."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

from fourfold.model.message import Message, Series, Text, joined, msg
from fourfold.model.remark import Remark

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Paragraph:
    """The `lead` paragraph is the answer. A `boxed` one is for the reader to copy.

    A `footnote` has the methods of the tables above it. The text ends by naming the tables and figures that it `cites`.
    """

    text: Text
    lead: bool = False
    boxed: bool = False
    footnote: bool = False
    cites: Sequence["Caption"] = ()


class Recorded(Series):
    """A note on how the file was read or coded. A document keeps those for its last part."""


class SelfContained(Series):
    """Sentences of methods that say what they are about, and so need not name their section."""


class Mark(NamedTuple):
    """A piece of a user's text. One of some `kind` is followed by a `label` that says so."""

    text: str
    kind: str = ""
    label: Text = ""


@dataclass(frozen=True)
class Marked:
    pieces: Sequence[Mark]

    @property
    def text(self) -> Text:
        """For a format that has no colours."""
        return joined(
            *(joined(each.text, each.label and joined(" [", each.label, "]", by=""), by="") for each in self.pieces),
            by="",
        )


@dataclass(frozen=True)
class Caption:
    """Of the table below it, or else of the figure above it."""

    title: Text
    number: int
    of_table: bool

    @property
    def name(self) -> Message:
        return (msg("Table {number}") if self.of_table else msg("Figure {number}")).given(number=self.number)

    @property
    def text(self) -> Message:
        text = msg("Table {number}. {title}") if self.of_table else msg("Figure {number}. {title}")
        return text.given(number=self.number, title=self.title)


@dataclass(frozen=True)
class Caution:
    text: Text


@dataclass(frozen=True)
class Heading:
    text: Text
    minor: bool = False


@dataclass(frozen=True)
class Grid:
    """A table whose first column names its rows. `align` has "<" or ">" for each column.

    The `indented` rows belong to the one above them. `about` tells it from a report's other tables, in a caption.
    A format that is short of room leaves out the `spare` columns.
    """

    header: Sequence[Text]
    rows: Sequence[Sequence[Text]]
    align: str
    indented: Collection[int] = ()
    about: Text = ""
    spare: Collection[int] = ()

    def with_columns(self, kept: Sequence[int]) -> "Grid":
        return replace(
            self,
            header=[self.header[column] for column in kept],
            rows=[[row[column] for column in kept] for row in self.rows],
            align="".join(self.align[column] for column in kept),
            spare=[place for place, column in enumerate(kept) if column in self.spare],
        )

    def span(self, place: int) -> int:
        """The columns that a row's name takes. One with rows under it also takes the empty cells beside it."""
        if place in self.indented or place + 1 not in self.indented:
            return 1
        cells = self.rows[place]
        return next((column for column in range(1, len(cells)) if cells[column]), len(cells))

    def narrowed(self) -> "Grid":
        return self.with_columns([column for column in range(len(self.header)) if column not in self.spare])


@dataclass(frozen=True)
class Notes:
    """Those that are `quiet` are references, which bring their own numbers."""

    items: Sequence[Text]
    quiet: bool = False


@dataclass(frozen=True)
class Equation:
    """One step of the working: the sides of its equation as text, and as MathML of our own making."""

    what: Text
    sides: Sequence[str]
    mathml: Sequence[str]


@dataclass(frozen=True)
class Code:
    text: str


@dataclass(frozen=True)
class Picture:
    figure: "Figure"
    description: str
    title: Text = ""
    kind: Text = ""


Block = Paragraph | Marked | Caption | Caution | Heading | Grid | Notes | Equation | Code | Picture


@dataclass(frozen=True)
class Document:
    title: Text
    blocks: Sequence[Block]


def lead(*sentences: Text) -> Paragraph:
    return Paragraph(joined(*sentences), lead=True)


def footnote(*sentences: Text) -> Paragraph:
    return Paragraph(joined(*sentences), footnote=True)


def recorded(text: Text) -> Text:
    return text and Recorded((text,), " ")


def self_contained(*sentences: Text) -> Text:
    text = joined(*sentences)
    return text and SelfContained((text,), " ")


def item_of(note: Remark) -> Text:
    return recorded(note.text) if note.is_record else note.text


def grid(header: Sequence[Text], rows: Sequence[Sequence[Text]], align: str, spare: Collection[int] = ()) -> Grid:
    """A table without the columns that have nothing in them."""
    kept = [column for column in range(len(header)) if column == 0 or any(row[column] for row in rows)]
    return Grid(header, rows, align, spare=spare).with_columns(kept)
