"""The flow of rows into an analysis, as STROBE and CONSORT ask for it."""

import numpy as np

from fourfold.analysis.designs import FileDesign
from fourfold.data.columns.naming import headings
from fourfold.data.columns.records import Account, Categories, Records
from fourfold.model.arrays import Indices
from fourfold.model.flow import Flow, FlowGroup, Loss
from fourfold.model.message import Text
from fourfold.model.user_text import level_named
from fourfold.report.findings import Findings, LazyParts


def flow_of(records: Records, account: Account, design: FileDesign, by: str) -> Flow:
    """`by` names the column of the records' groups."""
    people = round(records.frequency.sum())
    return Flow(
        account.used,
        account.excluded,
        Loss(account.dropped, account.reasons),
        None if people == account.used else people,
        _groups(records, design, by),
    )


def _groups(records: Records, design: FileDesign, by: str) -> list[FlowGroup]:
    """As the design has them: by exposure, unless people were chosen for their outcome."""
    outcome = records.outcomes[0]
    exposure = records.exposures[0] if records.exposures and not design.by_outcome else None
    if exposure and exposure.levels:
        return _of_levels(records, exposure.column.title, exposure.levels)
    if exposure and exposure.sides and design.has_groups:
        own = records.own_labels
        first, second = headings(exposure.column, exposure.sides)
        names = [own.first or first, own.second or second]
        return _counted(records, names, 1 - exposure.values.astype(np.intp))
    if records.by:
        return _of_levels(records, by, records.by)
    if outcome.sides:
        cases = round(outcome.values.sum())
        sizes = cases, round(records.frequency.sum()) - cases
        return [FlowGroup(side.words, size) for side, size in zip(outcome.sides, sizes, strict=True)]
    return []


def _of_levels(records: Records, title: str, levels: Categories) -> list[FlowGroup]:
    return _counted(records, [level_named(title, name) for name in levels.names], levels.codes)


def _counted(records: Records, names: list[Text], codes: Indices) -> list[FlowGroup]:
    outcome = records.outcomes[0]
    sizes = np.bincount(codes, records.frequency, len(names)).tolist()
    cases = np.bincount(codes, outcome.values, len(names)).tolist() if outcome.sides else [None] * len(names)
    return [
        FlowGroup(name, round(size), None if own is None else round(own))
        for name, size, own in zip(names, sizes, cases, strict=True)
    ]


def _name(label: str, part: Findings) -> str:
    return part.origin.exposure if part.origin and part.origin.names_exposure else label


def flow_of_parts(findings: Findings) -> Flow | None:
    """Of several exposures or outcomes, which share `where` but each leave out their own rows."""
    if isinstance(findings.parts, LazyParts):
        return None
    branches = [(_name(label, part), part.flow) for label, part in findings.parts.items() if part.flow]
    if not branches:
        return None
    first = branches[0][1]
    return Flow(first.eligible, first.excluded, Loss(), branches=branches)
