"""What a study was asked: its settings, the user's own words, and the call itself."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from fourfold.model.message import Text, msg

EVENT_KINDS = ("bad", "good")
SMALL_SAMPLE = ("auto", "always", "never")
FEW_IN_A_CELL = 10  # with the event or without it, in a group: fewer are thin data
FEW_UNITS = 40  # effective clusters, or people if they are weighted: fewer are thin data
POOLINGS = ("mantel-haenszel", "score")


class Named(NamedTuple):
    """A file's two groups, as a title has them and as the subjects of a sentence."""

    nouns: tuple[Text, Text]
    subjects: tuple[Text, Text]


@dataclass(frozen=True)
class Labels:
    """What things are called. Those that are None get the design's usual words.

    The first seven are read from a file. The rest are the user's own, with `first` and `second` for the two groups.
    """

    exposed: Text | None = None
    unexposed: Text | None = None
    case: Text | None = None
    noncase: Text | None = None
    groups: Named | None = None
    outcome: Text | None = None
    outcome_title: Text | None = None  # for a row or a heading, where `outcome` is for a sentence
    first: str | None = None
    second: str | None = None
    event: Text | None = None
    follow_up: str | None = None
    strata: tuple[str, ...] = ()

    @property
    def period(self) -> Text:
        return msg("over {period}", period=self.follow_up) if self.follow_up else ""


class Margin(NamedTuple):
    """The value of the measure with this `key` past which a treatment is too much worse."""

    key: str
    value: float

    @property
    def null(self) -> float:
        return float(self.key == "risk_ratio")

    @property
    def mirrored(self) -> float:
        return 1 / self.value if self.null else -self.value


@dataclass(frozen=True)
class Settings:
    """The choices that shape an analysis."""

    level: float = 0.95
    ci: str = "score"
    event_is: str = "bad"
    per: float | None = None
    exposure_prevalence: float | None = None
    cost: float | None = None
    population: float | None = None
    pooling: str = POOLINGS[0]
    margin: Margin | None = None
    small_sample: str = "never"  # for a study that has no such keyword
    is_pooling_given: bool = False

    @property
    def good(self) -> bool:
        return self.event_is == "good"


def is_small_sample(choice: str, is_thin: Callable[[], object]) -> bool:
    """Whether to take a small-sample method."""
    return choice == "always" or (choice == "auto" and bool(is_thin()))


class Coding(NamedTuple):
    """The values that were taken as yes and as no: `spelt` with their column, and `brief` without it."""

    spelt: tuple[Text, Text]
    brief: tuple[Text, Text]


class Origin(NamedTuple):
    """The columns that findings came from."""

    outcome: str
    exposure: str
    outcome_coding: Coding | None = None
    exposure_coding: Coding | None = None
    names_exposure: bool = False  # `exposure` says all that it is, with no values or threshold left out


@dataclass(frozen=True)
class Call:
    """A public function, and the arguments that it was given."""

    function: Callable[..., object]
    arguments: Mapping[str, Any]
