"""A keyword as it is typed in Python, and on the command line."""

import json
import re
import shlex
import sys

from fourfold.model.message import Option
from fourfold.model.user_text import plain

_UNLIKE_THEIR_KEYWORDS = {"data": "FILE", "claims": "--claim"}


def flag(name: str) -> str:
    return _UNLIKE_THEIR_KEYWORDS.get(name, "--" + name.replace("_", "-"))


def values_of(option: Option) -> list[str]:
    return [plain(each) for each in (option.value if isinstance(option.value, tuple) else [option.value])]


def as_keyword(option: Option) -> str:
    if option.value is None:
        return option.keyword
    return plain(f"{option.keyword}={json.dumps(option.value, ensure_ascii=False)}")


def shell_word(text: str) -> str:
    """Text as one word of a command. Windows's shells do not both know single quotes."""
    if sys.platform != "win32":
        return shlex.quote(text)
    if re.fullmatch(r"[\w%+=:./\\-]+", text):
        return text
    escaped = re.sub(r'\\+(?="|$)', r"\g<0>\g<0>", text)  # a backslash before a quote would escape it
    return '"' + escaped.replace('"', '""') + '"'


def as_flag(option: Option) -> str:
    if option.value is None:
        return flag(option.keyword)
    return " ".join(f"{flag(option.keyword)} {shell_word(each)}" for each in values_of(option))
