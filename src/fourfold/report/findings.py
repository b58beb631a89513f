"""What every study finds, and what it must be able to show of that."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from itertools import islice
from typing import ClassVar, Generic, NamedTuple, Self, TypeVar

from fourfold.locales import numbers, say
from fourfold.model.flow import Flow
from fourfold.model.measures import MEASURES, Measure, main_measure
from fourfold.model.message import Text, did_you_mean, joined, listed, msg
from fourfold.model.method import Method
from fourfold.model.remark import Remark
from fourfold.model.settings import Call, Labels, Origin, Settings
from fourfold.model.steps import Section
from fourfold.model.user_text import plain, quoted
from fourfold.model.values import Estimate, Table, Test
from fourfold.report.document import Block, Caution, Document, Notes, Paragraph, item_of
from fourfold.report.plot_kinds import Plot

Part = TypeVar("Part")

_MOST_PARTS_WORKED = 3
_TESTS = {
    "association": msg("association"),
    "homogeneity": msg("homogeneity"),
    "trend": msg("trend"),
    "ratio": msg("the ratio"),
    "noninferiority": msg("non-inferiority"),
    "equivalence": msg("equivalence"),
}
ONE_SIDED = ("noninferiority", "equivalence")


class GroupCounts(NamedTuple):
    """Two groups, as a row in a table of comparisons has them. `heads` name their columns."""

    heads: tuple[Text, Text]
    counts: tuple[float, float, float, float]
    risks: tuple[float, float] | None = None
    timed: bool = False
    by_outcome: bool = False
    cases_exposed: float | None = None


@dataclass(frozen=True, kw_only=True)
class Findings(ABC):
    """A study subclasses this with whatever else its own report needs, and writes that report in `document`.

    `title` names the kind of study. `methods` has the method of each estimate and test, under the same key.
    """

    study: str
    title: Text = ""
    settings: Settings = field(default_factory=Settings)
    labels: Labels = field(default_factory=Labels)
    estimates: Mapping[str, Estimate[float]] = field(default_factory=dict)
    tests: Mapping[str, Test[float]] = field(default_factory=dict)
    methods: Mapping[str, Method] = field(default_factory=dict)
    table: Table = field(default_factory=Table)
    notes: tuple[Remark, ...] = ()
    parts: Mapping[str, "Findings"] = field(default_factory=dict)
    crude: "Findings | None" = None
    adjusted_for: Sequence[str] = ()
    verdict: str | None = None
    rows_used: int | None = None
    rows_dropped: int | None = None
    origin: Origin | None = None
    call: Call | None = None
    flow: Flow | None = None

    own_measures: Sequence[Measure] = ()  # those that are not in MEASURES, or are worded otherwise here
    own_tests: ClassVar[Mapping[str, Text]] = {}  # what each further test is a test of
    may_harm: ClassVar[bool] = True  # its main measure is of an exposure's effect
    tabulates_parts: ClassVar[bool] = False  # the report shows only each part's main measure and test

    @abstractmethod
    def document(self, everything: bool) -> Document:
        """The report, without the notes. `everything` adds the measures that it leaves out by default."""

    def plots(self) -> Sequence[Plot | None]:
        """The figures, with the natural one first. None is one that does not suit these numbers."""
        return []

    def working(self) -> list[Section]:
        """The hand calculation. The first few parts stand in for findings that have no numbers of their own."""
        labels = [] if self.estimates and not self.tabulates_parts else islice(self.parts, _MOST_PARTS_WORKED)
        return [replace(section, of=plain(label)) for label in labels for section in self.parts[label].working()]

    def wald_caveat(self) -> Text:
        """How the Wald limits in the working stand to the report's own, if they differ."""
        is_of_parts = self.parts and (self.tabulates_parts or not self.estimates)
        return next(iter(self.parts.values())).wald_caveat() if is_of_parts else ""

    def methods_sentence(self, uses: Text, methods: Sequence[Text]) -> Text:
        """`uses` says which of the `methods` gave which measures."""
        level = numbers.given_percent(self.settings.level)
        return msg("{level} confidence intervals were calculated {uses}.", level=level, uses=uses)

    def only_shown(self) -> Collection[str] | None:
        """The keys of all that the report shows, of itself and of its parts, if it has a set few."""
        return None

    def shown_keys(self, everything: bool) -> Sequence[str]:
        """The estimates that the report shows."""
        return [key for key in self.estimates if everything or not self.measure(key).extra]

    def methods_of_adjustment(self) -> Text:
        first = next(iter(self.parts.values())) if self.tabulates_parts else self
        columns = listed(first.adjusted_for, most=60)
        return msg("The estimates were adjusted for {columns}.", columns=columns) if columns else ""

    def why_without(self, key: str) -> Text:
        return msg("This kind of study does not give it.")

    def group_counts(self) -> GroupCounts | None:
        return None

    @property
    def fails(self) -> bool:
        """Whether the command should end with the status for a check that failed."""
        return False

    @property
    def main(self) -> str:
        """The key of the one measure that stands for these findings in a ranking or a plot, if there is one."""
        return main_measure(self.estimates)

    @property
    def row_test(self) -> str:
        """The key of the test that goes with the main measure's interval, and so may be printed beside it."""
        return "ratio" if "ratio" in self.tests else "association"

    def measure(self, key: str) -> Measure:
        return next((each for each in self.own_measures if each.key == key), None) or MEASURES[key]

    def test_name(self, key: str) -> Text:
        return {**_TESTS, **self.own_tests}[key]

    def noting(self, *notes: Remark) -> Self:
        return replace(self, notes=(*self.notes, *notes))

    def has_note(self, *codes: str) -> bool:
        return any(note.code in codes for note in self.notes)

    def excludes(self, key: str, null: float) -> bool:
        estimate = self.estimates[key]
        return estimate.lower > null or estimate.upper < null

    def rejects(self, key: str = "association") -> bool:
        return self.tests[key].p < 1 - self.settings.level

    @property
    def cautions(self) -> list[Remark]:
        return [note for note in self.notes if note.is_caution]

    @property
    def ordered_notes(self) -> list[Remark]:
        return sorted(self.notes, key=lambda note: not note.is_caution)

    def report(self, *, everything: bool = False) -> Document:
        """The document, with the cautions above it and the other notes together at its end."""
        document = self.document(everything)
        blocks: list[Block] = [Caution(joined(msg("Caution:"), note.text)) for note in self.cautions]
        blocks += [
            block
            for block in document.blocks
            if not isinstance(block, Notes) and (not isinstance(block, Paragraph) or block.text)
        ]
        items = [item for block in document.blocks if isinstance(block, Notes) for item in block.items]
        shown = [note for note in self.notes if not note.is_caution and (everything or not note.aside)]
        blocks += [Paragraph(note.text, boxed=True) for note in shown if note.boxed]
        items += [item_of(note) for note in shown if not note.boxed]
        return Document(document.title, [*blocks, Notes(items)] if items else blocks)

    def why_absent(self, key: object) -> Text:
        keys = list(self.estimates)
        name = str(key)
        has = (
            msg("It has {keys}.", keys=listed(keys, most=40))
            if keys
            else msg("Its numbers are in its parts: {parts}.", parts=listed(self.parts))
        )
        if not isinstance(key, str) or key not in MEASURES:
            unknown = msg("There is no measure called {key} in this result.", key=quoted(key))
            return joined(unknown, did_you_mean(get_close_matches(name, keys, n=1)) or has)
        if not keys:
            return joined(msg("This result has no {key} of its own.", key=key), has)
        return joined(msg("This result has no {key}.", key=key), self.why_without(key), has)


class LazyParts(Mapping[str, Part], Generic[Part]):
    """Parts that are built when they are asked for, since there may be a hundred thousand."""

    def __init__(self, labels: Sequence[str], build: Callable[[int], Part]) -> None:
        self._places = {label: place for place, label in enumerate(labels)}
        self._build = build

    def __getitem__(self, label: str) -> Part:
        return self._build(self._places[label])

    def __contains__(self, label: object) -> bool:
        return label in self._places

    def __iter__(self) -> Iterator[str]:
        return iter(self._places)

    def __len__(self) -> int:
        return len(self._places)

    def __repr__(self) -> str:
        return f"<parts: {say(listed(map(repr, self._places)))}>"
