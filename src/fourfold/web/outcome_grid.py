"""Several outcomes as a grid of plain fields, and as the keywords that those stand for."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from starlette.datastructures import QueryParams

from fourfold.errors import InputError, NotGivenError
from fourfold.forms.fields import Form
from fourfold.forms.notations import TWO_GROUPS
from fourfold.model.message import msg
from fourfold.model.user_text import quoted

KEYWORDS = ("outcomes", "good", "baseline_risks", "weights")
_INPUT = re.compile(r"outcome-([0-9]{1,3})-([a-z0-9]+)")
_COUNTED = re.compile(r"(.*)=([^/=]*)/([^/=]*) vs ([^/=]*)/([^/=]*)")
_FEWEST_ROWS = 2


class OutcomeRow(NamedTuple):
    """Each is the text of an input. `ratio` takes whatever is not four counts."""

    name: str = ""
    events1: str = ""
    total1: str = ""
    events0: str = ""
    total0: str = ""
    ratio: str = ""
    good: str = ""
    risk: str = ""
    weight: str = ""

    @property
    def counts(self) -> tuple[str, str, str, str]:
        return self.events1, self.total1, self.events0, self.total0


class OutcomeGrid(NamedTuple):
    """`rest` has the entries of the KEYWORDS that name none of the `rows`."""

    rows: Sequence[OutcomeRow]
    rest: QueryParams


def has_grid(form: Form) -> bool:
    return any(each.name == "outcomes" and each.notation == TWO_GROUPS for each in form.fields)


def as_keywords(query: QueryParams) -> QueryParams:
    """With the grid's inputs as they would be typed for the keywords."""
    typed: dict[int, dict[str, str]] = {}
    pairs = []
    for name, text in query.multi_items():
        if (found := _INPUT.fullmatch(name)) and found[2] in OutcomeRow._fields:
            typed.setdefault(int(found[1]), {})[found[2]] = " ".join(text.split())
        else:
            pairs.append((name, text))
    for row in (OutcomeRow(**typed[place]) for place in sorted(typed)):
        if any(row.counts) or (any(row) and not row.ratio):
            pairs.append(("outcomes", "{}={}/{} vs {}/{}".format(row.name, *row.counts)))
        pairs += [("outcomes", f"{row.name}={row.ratio}")] if row.ratio else []
        pairs += [("good", row.name)] if row.good else []
        pairs += [("baseline_risks", f"{row.name}={row.risk}")] if row.risk else []
        pairs += [("weights", f"{row.name}={row.weight}")] if row.weight else []
    return QueryParams(pairs)


def _entries(query: QueryParams, keyword: str) -> list[str]:
    return [line.strip() for text in query.getlist(keyword) for line in text.splitlines() if line.strip()]


def _rows(query: QueryParams) -> list[OutcomeRow]:
    rows = []
    for entry in _entries(query, "outcomes"):
        if found := _COUNTED.fullmatch(entry):
            rows.append(OutcomeRow(*(each.strip() for each in found.groups())))
        else:
            name, sign, rest = entry.partition("=")
            rows.append(OutcomeRow(name.strip(), ratio=rest.strip()) if sign else OutcomeRow(ratio=entry))
    return rows


def check_finished(query: QueryParams) -> None:
    rows = _rows(query)
    for row in rows:
        if not row.ratio and not (row.name and all(row.counts)):
            raise NotGivenError(msg("Give each outcome a name and its four numbers, or a published ratio."), "grid")
        if not row.ratio and any(each.ratio and each.name == row.name for each in rows):
            fault = msg("{name} has both counts and a published ratio. Keep one of them.", name=quoted(row.name))
            raise InputError(fault, "outcomes")


def grid_of(query: QueryParams) -> OutcomeGrid:
    """It ends with an empty row, for one more outcome."""
    rows = _rows(query)
    rest = []
    places = {row.name: place for place, row in reversed(list(enumerate(rows)))}
    for keyword, part in zip(KEYWORDS[1:], ("good", "risk", "weight"), strict=True):
        for entry in _entries(query, keyword):
            name, _, value = (entry, "", "on") if part == "good" else entry.rpartition("=")
            place = places.get(name.strip())
            if place is None or getattr(rows[place], part):
                rest.append((keyword, entry))
            else:
                rows[place] = rows[place]._replace(**{part: value.strip()})
    return OutcomeGrid([*rows, *[OutcomeRow()] * max(_FEWEST_ROWS - len(rows), 1)], QueryParams(rest))
