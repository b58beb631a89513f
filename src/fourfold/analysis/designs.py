"""The designs that a file can have, as far as reading it and modelling it go."""

from collections.abc import Sequence
from typing import NamedTuple

from fourfold.regression import families
from fourfold.regression.families import Family


class FileDesign(NamedTuple):
    name: str
    family: Family | None = None  # the regression that gives its ratio
    measured: Sequence[str] = ()  # which of "outcome" and "exposure" are numbers instead of yes or no
    by_outcome: bool = False  # it compares cases with controls
    sums_time: bool = False
    has_groups: bool = True  # its exposure parts the people, and is not a second outcome


FILE_DESIGNS = {
    design.name: design
    for design in (
        FileDesign("cohort", families.RISKS),
        FileDesign("cross-sectional", families.PREVALENCES),
        FileDesign("trial", families.RISKS),
        FileDesign("case-control", families.ODDS, by_outcome=True),
        FileDesign("person-time", families.RATES, sums_time=True),
        FileDesign("matched", families.MATCHED_ODDS, by_outcome=True),
        FileDesign("survival", families.HAZARDS),
        FileDesign("means", families.MEANS, measured=("outcome",)),
        FileDesign("paired-means", measured=("outcome", "exposure"), has_groups=False),
        FileDesign("correlation", measured=("outcome", "exposure")),
        FileDesign("auc", measured=("exposure",), by_outcome=True),
        FileDesign("diagnostic", by_outcome=True),
        FileDesign("paired", has_groups=False),
    )
}
