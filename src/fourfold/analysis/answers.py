"""Groups that a file codes as 0 and 1, shown as no and yes."""

from collections.abc import Sequence
from dataclasses import replace

from fourfold.data.columns.records import Categories, Records
from fourfold.data.columns.request import Request
from fourfold.data.parsing.column import Column
from fourfold.data.parsing.names import names_sex
from fourfold.data.parsing.selection import Selection
from fourfold.data.parsing.vocabulary import key_of
from fourfold.model.message import Worded, msg

_CODES = (["0", "1"], ["n", "y"], ["false", "true"])


def as_answers(column: Column, names: Sequence[str]) -> Sequence[str]:
    """Two codes in the order no, yes get those words, and stay the keys of a result. Other `names` are unchanged."""
    if names_sex(column.title) or [name.lower() for name in names] not in _CODES:
        return names
    no, yes = names
    return [Worded(no, msg("no"), is_label=True), Worded(yes, msg("yes"), is_label=True)]


def _shown_so(groups: Categories | None, selections: Sequence[Selection], request: Request) -> Categories | None:
    # Groups are in the order of their codes, even where `yes` says that the first is yes.
    if groups is None or not selections or (request.yes is not None and key_of(request.yes) == key_of(groups.names[0])):
        return groups
    return replace(groups, names=as_answers(selections[0].column, groups.names))


def by_answers(records: Records, request: Request) -> Records:
    """With the groups of `by` and the strata shown so. Several columns' groups are never just two codes."""
    by = _shown_so(records.by, request.by, request)
    return replace(records, by=by, strata=_shown_so(records.strata, request.strata, request))
