"""Findings as data: the JSON form, and one row for each number."""

import math
import re
from collections.abc import Iterator
from typing import Any, NamedTuple, Protocol, runtime_checkable

from fourfold.locales import say
from fourfold.model.remark import Remark
from fourfold.model.user_text import ANY_NUMBER, FORMULA_START, plain
from fourfold.model.values import Note
from fourfold.report.findings import Findings

SCHEMA = 1
ROW_COLUMNS = (
    "part",
    "measure",
    "value",
    "lower",
    "upper",
    "level",
    "method",
    "through_infinity",
    "statistic",
    "df",
    "p",
    "verdict",
)


class Bin(NamedTuple):
    """A bar of an epidemic curve, from its `start` up to but without its `end`. `groups` has each one's cases."""

    start: str | float
    end: str | float
    cases: int
    groups: dict[str, int]


@runtime_checkable
class _Binned(Protocol):
    def bins(self) -> list[Bin]: ...


def bins_of(findings: Findings) -> list[Bin]:
    return findings.bins() if isinstance(findings, _Binned) else []


def worded(remark: Remark) -> Note:
    return Note(remark.code, say(remark.text), remark.is_caution)


def strict(values: dict[str, Any]) -> dict[str, Any]:
    """JSON has no nan or infinity."""

    def one(value: Any) -> Any:
        if not isinstance(value, float) or math.isfinite(value):
            return value
        return {math.inf: "Infinity", -math.inf: "-Infinity"}.get(value)

    return {key: one(value) for key, value in values.items()}


def as_dict(findings: Findings) -> dict[str, Any]:
    estimates = {key: strict(vars(estimate)) for key, estimate in findings.estimates.items()}
    for key, estimate in estimates.items():
        if not (findings.measure(key).is_reciprocal or findings.measure(key).scale == "quotient"):
            del estimate["through_infinity"]
    return {
        "schema": SCHEMA,
        "study": findings.study,
        "table": strict(vars(findings.table)),
        "estimates": estimates,
        "tests": {key: strict(vars(test)) for key, test in findings.tests.items()},
        "notes": [vars(worded(note)) for note in findings.ordered_notes],
        "rows_used": findings.rows_used,
        "rows_dropped": findings.rows_dropped,
        "parts": {str(label): as_dict(part) for label, part in findings.parts.items()},
        "part_order": list(map(str, findings.parts)),
        "crude": as_dict(findings.crude) if findings.crude else None,
        "verdict": findings.verdict,
        **({"bins": [each._asdict() for each in bins]} if (bins := bins_of(findings)) else {}),
    }


def inert(text: str) -> str:
    """Text for a CSV cell. A spreadsheet would run what starts like a formula, unless an apostrophe comes first."""
    text = plain(text)
    return f"'{text}" if re.match(FORMULA_START, text.lstrip()) and not re.fullmatch(ANY_NUMBER, text) else text


def walk(findings: Findings, path: str = "") -> Iterator[tuple[str, Findings]]:
    """The findings, their crude form and their parts, each with its name. The top level's name is empty."""
    yield path, findings
    prefix = f"{path}: " if path else ""
    if findings.crude:
        yield from walk(findings.crude, f"{prefix}(crude)")
    for label, part in findings.parts.items():
        yield from walk(part, prefix + label)


def counts(findings: Findings) -> dict[str, Any]:
    """The table's cells, and the rows that it came from."""
    return {**vars(findings.table), "rows_used": findings.rows_used, "rows_dropped": findings.rows_dropped}


def own_rows(part: str, findings: Findings) -> Iterator[dict[str, Any]]:
    """A row for each estimate and test, with the keys in ROW_COLUMNS."""
    shared = dict.fromkeys(ROW_COLUMNS) | {"part": part, "verdict": findings.verdict, "through_infinity": False}
    for key, estimate in findings.estimates.items():
        yield shared | {"measure": key} | vars(estimate)
    for key, test in findings.tests.items():
        yield shared | {"measure": f"{key}_test"} | vars(test)


def as_rows(findings: Findings) -> Iterator[dict[str, Any]]:
    """The same for the findings, their crude form and all their parts."""
    return (row for part, each in walk(findings) for row in own_rows(part, each))
