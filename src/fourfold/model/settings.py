"""What a study was asked: its settings, the user's own words, and the call itself."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from fourfold.model.message import Text

EVENT_KINDS = ("bad", "good")


@dataclass(frozen=True)
class Labels:
    """The user's own words. Those that are None get the design's usual ones."""

    exposed: Text | None = None
    unexposed: Text | None = None
    case: Text | None = None
    noncase: Text | None = None
    treated: str | None = None
    control: str | None = None
    event: Text | None = None
    follow_up: str | None = None


@dataclass(frozen=True)
class Settings:
    """The choices that shape an analysis."""

    level: float = 0.95
    ci: str = "score"
    event_is: str = "bad"
    per: float | None = None
    exposure_prevalence: float | None = None
    cost: float | None = None

    @property
    def good(self) -> bool:
        return self.event_is == "good"


@dataclass(frozen=True)
class Origin:
    """The columns that findings came from. `coding` has the values that were taken as exposed and as unexposed."""

    outcome: str
    exposure: str
    coding: tuple[Text, Text] | None = None


@dataclass(frozen=True)
class Call:
    """A public function, and the arguments that it was given."""

    function: Callable[..., object]
    arguments: Mapping[str, Any]
