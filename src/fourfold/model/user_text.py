"""Users' own text, made safe to show."""

import re
import unicodedata

from fourfold.model.message import Worded, glued

_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufdd0-\ufdef\ufffe\uffff]")
# A spreadsheet runs a CSV cell that starts so, unless it is just a number.
FORMULA_START = r"^[=+\-@\t\r]"
ANY_NUMBER = r"[+-]?[\d.,]+([eE][+-]?\d+)?%?"


def plain(text: object) -> str:
    """Users' text on one line, with control and direction characters shown as escapes instead of obeyed."""
    if isinstance(text, Worded) and not _UNSAFE.search(text):
        return text
    spaced = re.sub(r"[\t\r\n]+", " ", unicodedata.normalize("NFC", str(text)))
    return _UNSAFE.sub(lambda found: found[0].encode("unicode_escape").decode(), spaced)


def quoted(value: object, longest: int = 60) -> str:
    """A user's value as a message shows it."""
    text = plain(str(value)[: longest + 1])
    if len(text) > longest:
        text = text[: longest - 3] + "..."
    return f'"{text}"' if isinstance(value, str) else text


def level_named(variable: str, level: str) -> str:
    """As in "sex = male" or "age <40". The two sides of a condition, such as "age < 65", name their column already."""
    column = re.split(r"[=<>!]| has ", variable)[0].strip() or variable
    if re.search(rf"(?<!\w){re.escape(column)}(?!\w)", level):
        return level
    return glued(variable, level, by=" " if re.match(r"[<>]|\S+ to <", level) else " = ")
