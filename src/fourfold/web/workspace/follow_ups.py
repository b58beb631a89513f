"""The questions that a result about exposures leads to, each as a button."""

import json
from collections.abc import Iterator, Mapping
from itertools import islice, pairwise
from typing import Any

from fourfold.analysis.options import is_of_use
from fourfold.data.columns.overview import Overview
from fourfold.data.columns.request import as_list
from fourfold.model.message import Text, msg
from fourfold.model.user_text import quoted
from fourfold.report.findings import Findings
from fourfold.studies.analyze.ranking import RankedExposures
from fourfold.web.workspace.desk import Desk
from fourfold.web.workspace.project import Offer
from fourfold.web.workspace.questions import QUESTIONS

_MOST_FACTORS = 4
_MOST_DOSES = 12
_MOST_DOSE_COLUMNS = 2


def _asking(desk: Desk, label: Text, question: str, **changes: object) -> Offer:
    kept = [pair for pair in desk.project.answers if pair[0] not in ("exposure", "plot", *changes)]
    changed = [(name, text) for name, texts in changes.items() for text in as_list(texts)]
    return Offer(label, ("ask_instead", question, json.dumps([*kept, *changed])))


def _dose_columns(variables: Mapping[str, Overview], exposure: str) -> Iterator[Overview]:
    """Those that may hold its levels: its own, one named after it, or amounts from 0 just beside it."""
    columns = list(variables.values())
    name = exposure.partition("=")[0].rstrip("<>! ").lower()
    beside = [after for before, after in pairwise(columns) if before.name.lower() == name and after.kind == "numbers"]
    for column in columns:
        is_related = name in column.name.lower() or (column in beside and column.levels[0].number == 0)
        is_compared_already = column.first_is_reference and column.name == exposure
        has_doses = column.kind in ("numbers", "categories") and 2 < len(column.levels) <= _MOST_DOSES
        if is_related and has_doses and not is_compared_already:
            yield column


def _of_doses(desk: Desk, exposure: str) -> Iterator[Offer]:
    for column in islice(_dose_columns(desk.variables, exposure), _MOST_DOSE_COLUMNS):
        label = msg("Compare the levels of {name}", name=quoted(column.title))
        yield _asking(desk, label, "compare", exposure=column.name, reference=column.levels[0].text)


def _of_ranking(desk: Desk, keywords: Mapping[str, Any], ranking: RankedExposures) -> Iterator[Offer]:
    leader, *others = ranking.parts
    name = quoted(ranking.name_of(leader))
    is_crude = keywords.keys().isdisjoint(("strata", "adjust"))
    yield _asking(desk, msg("Report on {name} alone", name=name), "compare", exposure=leader)
    if others and is_crude and is_of_use("strata", keywords["design"]):
        yield _asking(desk, msg("Stratify the others by {name}", name=name), "compare", exposure=others, strata=leader)
    yield from _of_doses(desk, leader)
    if is_crude and keywords["design"] in QUESTIONS["factors"].designs:
        label = msg("Make a table of crude and adjusted ratios")
        yield _asking(desk, label, "factors", factors=[leader, *others][:_MOST_FACTORS])


def follow_ups(desk: Desk, keywords: Mapping[str, Any], findings: Findings) -> list[Offer]:
    if desk.project.question != "compare" or "reference" in keywords or "exposure" not in keywords:
        return []
    if isinstance(findings, RankedExposures):
        return list(_of_ranking(desk, keywords, findings)) if findings.parts else []
    return list(_of_doses(desk, as_list(keywords["exposure"])[0]))
