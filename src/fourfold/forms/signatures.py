"""A function's keywords, as its signature and its NumPy-style docstring declare them.

Keywords that several functions take alike are declared once, as a TypedDict whose module describes them, and taken as
`**options: Unpack[...]`. Here they are spread out like the function's own.
"""

import inspect
import re
import sys
from collections.abc import Callable
from typing import get_args, get_type_hints

_PARAMETERS = re.compile(r"^Parameters\n-+\n(.*?)(?=\n\n\S|\Z)", re.DOTALL | re.MULTILINE)
_ENTRY = re.compile(r"^(\w+(?:, \w+)*) : .*\n((?:    .*\n?)+)", re.MULTILINE)


def _entries(documented: object) -> str:
    found = _PARAMETERS.search(inspect.getdoc(documented) or "")
    return found[1] + "\n" if found else ""


def descriptions(function: Callable[..., object]) -> dict[str, str]:
    """What each parameter is: its entry, as far as the first line that ends in a full stop. The rest is for Python."""
    return {
        name: " ".join(re.split(r"(?<=\.)\n", text)[0].split())
        for names, text in _ENTRY.findall(_entries(function))
        for name in names.split(", ")
    }


def spread(function: Callable[..., object]) -> None:
    """Put unpacked keywords into the function's signature, type hints and docstring, each with a default of None."""
    signature = inspect.signature(function)
    *own, last = signature.parameters.values()
    if last.kind != last.VAR_KEYWORD:
        return
    hints = get_type_hints(function, include_extras=True)
    (options,) = get_args(hints.pop(last.name))
    added = [
        inspect.Parameter(name, last.KEYWORD_ONLY, default=None, annotation=written.__forward_arg__)
        for name, written in options.__annotations__.items()
    ]
    function.__signature__ = signature.replace(parameters=[*own, *added])  # type: ignore[attr-defined]
    function.__annotations__ = hints | get_type_hints(options, include_extras=True)
    entries = "".join(
        entry[0]
        for name, written in options.__annotations__.items()
        for entry in _ENTRY.finditer(_entries(sys.modules[written.__forward_module__]))
        if entry[1] == name
    )
    function.__doc__ = _PARAMETERS.sub(lambda found: f"{found[0]}\n{entries.rstrip()}", inspect.getdoc(function) or "")
