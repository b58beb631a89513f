"""A font for each letter of a figure, from those that are installed."""

from functools import cache, lru_cache

from matplotlib import font_manager
from matplotlib.text import Text

USUAL = "DejaVu Sans"  # it comes with Matplotlib
_NO_FONT_HAS_IT = "□"


@cache
def _families() -> list[str]:
    """The usual one, then the other plain ones. Matplotlib's own are for mathematics."""
    plain = (font for font in font_manager.fontManager.ttflist if (font.style, font.weight) == ("normal", 400))
    others = {font.name for font in plain if "mpl-data" not in font.fname and "Emoji" not in font.name}
    return [USUAL, *sorted(others, key=lambda name: ("Sans" not in name, "Mono" in name, name))]


@lru_cache(maxsize=4096)
def _family_with(letter: str) -> str | None:
    for family in _families():
        try:
            path = font_manager.findfont(font_manager.FontProperties(family=[family]), fallback_to_default=False)
            if font_manager.get_font(path).get_char_index(ord(letter)):
                return family
        except (OSError, RuntimeError, ValueError):  # it has been removed, or cannot be scaled
            continue
    return None


def drawable(words: str) -> str:
    """A letter that no font has becomes a box here, where Matplotlib would draw one and warn."""
    return "".join(each if each.isascii() or _family_with(each) else _NO_FONT_HAS_IT for each in words)


def in_usual(words: str, instead: str) -> str:
    """With a stand-in for each letter that the usual font lacks."""
    return "".join(each if each.isascii() or _family_with(each) == USUAL else instead for each in words)


def fit(text: Text) -> None:
    needed = dict.fromkeys(_family_with(letter) for letter in text.get_text() if not letter.isascii())
    if others := [family for family in needed if family not in (USUAL, None)]:
        text.set(fontfamily=[USUAL, *others], fontweight="normal")  # many have no bold
