"""The two ways of typing a study's counts, as a table or as groups. Changing between them loses nothing."""

from collections.abc import Sequence
from typing import NamedTuple

from starlette.datastructures import QueryParams

from fourfold.forms.cells import CellTexts
from fourfold.model.message import Text, msg
from fourfold.web import outcome_grid, queries
from fourfold.web.state import State


class Entry(NamedTuple):
    """`texts` fill the fields. `cells` is None if the groups are fields too. `refusal` is why they did not change."""

    texts: QueryParams
    cells: CellTexts | None = None
    names: Sequence[str] = ()
    refusal: Text = ""
    outcomes: outcome_grid.OutcomeGrid | None = None

    @property
    def in_grid(self) -> Sequence[str]:
        """The keywords that need no field of their own."""
        return outcome_grid.KEYWORDS if self.outcomes else ()


def entry_of(state: State) -> Entry:
    layout = state.study.cells
    query = state.query
    wanted = state.query.get("entry")
    if layout is None:
        return Entry(query, outcomes=outcome_grid.grid_of(query) if outcome_grid.has_grid(state.study.form) else None)
    given = {each.name: queries.texts_of(each, query) for each in state.study.form.fields}
    if typed := queries.typed_cells(layout, query):
        if wanted != "groups" or (groups := layout.as_groups(typed)) is None:
            refusal = msg("Finish or clear the table first, so that nothing in it is lost.") if wanted else ""
            return Entry(query, typed, query.getlist("stratum"), refusal)
        names = [("stratum_labels", each) for each in queries.stratum_labels(typed, query)]
        return Entry(QueryParams([*query.multi_items(), *groups, *names]))
    is_blank = not any(given.get(name) for name in (*layout.keywords, "cells"))
    cells = layout.write(state.arguments) if state.findings else None
    if not cells and not given.get("cells") and (layout.groups or is_blank) and (is_blank or wanted == "table"):
        cells = layout.as_cells([given[name] for name in layout.keywords])
    if wanted == "groups" or not cells:
        refusal = msg("A table needs counts, such as 12/229. Change or clear these first.") if wanted == "table" else ""
        return Entry(query, refusal=refusal)
    return Entry(query, cells, given.get("stratum_labels", ()))
