"""A keyword as it is typed in Python, and on the command line."""

import json
import shlex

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


def as_flag(option: Option) -> str:
    if option.value is None:
        return flag(option.keyword)
    return " ".join(f"{flag(option.keyword)} {shlex.quote(each)}" for each in values_of(option))
