"""A threshold on a column of numbers, and how an engine may fold the values on each side of it."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

from fourfold.data.parsing.vocabulary import LARGEST_NUMBER, SAS_ZERO


class Window(NamedTuple):
    """A number may be counted as the nearer end if it is outside, and be rounded down to any `step` if inside."""

    low: float
    high: float
    step: float = 0.0


@dataclass(frozen=True)
class Cut:
    """Only the side of `at` matters, so an engine may count each side under one stand-in value.

    With a `window`, the cut is still being looked for, and that says what may be folded instead.

    Values near the `spared` ones, or above `most`, may be codes for unknown, and must come back as they are.
    """

    at: float
    at_is_high: bool
    spared: tuple[float, ...] = ()
    most: float = LARGEST_NUMBER
    window: Window | None = None

    def is_high(self, values: Any) -> Any:
        """Of a number or an array."""
        return values >= self.at if self.at_is_high else values > self.at

    @property
    def spared_ranges(self) -> list[tuple[float, float]]:
        """Wide enough for a code that was stored in four bytes."""
        near = [(code - 1e-6 * abs(code), code + 1e-6 * abs(code)) for code in self.spared]
        if self.at == 0:
            near.append((0.999 * SAS_ZERO, 1.001 * SAS_ZERO))
        if self.most < LARGEST_NUMBER:
            near.append((self.most, math.inf))
        return near

    @property
    def stand_ins(self) -> tuple[float, float]:
        """A low value and a high one, which are not themselves spared."""
        step = max(1.0, abs(self.at))
        if self.at < self.most - 2:
            step = min(step, (self.most - self.at) / 2)
        while any(math.isclose(abs(code - self.at), step, rel_tol=0.01) for code in self.spared):
            step *= 0.9
        return self.at - step, self.at + step
