"""The keywords that plans share. Any number may be given several times, which makes a plan for each."""

from collections.abc import Sequence
from typing import Annotated, Literal

from fourfold.data.arguments import checks
from fourfold.errors import InputError
from fourfold.forms.notations import ALLOCATION, AMOUNT, COUNT, LEVEL, NUMBER, SHARE, Several, Shown, one_or_list
from fourfold.model.message import msg, option

NumberOrList = float | Sequence[float]
_EACH = Several(one_or_list)

PlanNumbers = Annotated[NumberOrList | None, NUMBER, _EACH]
PlanShares = Annotated[NumberOrList | None, SHARE, _EACH]
PlanCounts = Annotated[NumberOrList | None, COUNT, _EACH]
Powers = Annotated[NumberOrList | None, LEVEL, _EACH]
PlanLevels = Annotated[NumberOrList, LEVEL, _EACH, Shown(msg("Confidence level"))]
Allocations = Annotated[NumberOrList, ALLOCATION, _EACH, Shown(msg("Unexposed per exposed"))]
ExposedCounts = Annotated[PlanCounts, Shown(msg("Number exposed"))]
CaseCounts = Annotated[PlanCounts, Shown(msg("Number of cases"))]
ControlsPerCase = Annotated[Allocations, Shown(msg("Controls per case"))]
ClusterSizes = Annotated[NumberOrList | None, AMOUNT, _EACH, Shown(further=True)]
ClusterCorrelations = Annotated[PlanShares, Shown(msg("Intracluster correlation"), further=True)]
SampleSizes = Annotated[PlanCounts, Shown(msg("Sample size"))]
Deviations = Annotated[PlanNumbers, Shown(msg("Standard deviation"))]
Direction = Literal["higher", "lower"]
FormulaName = Literal["fleiss", "fleiss-corrected", "kelsey", "unpooled"]

SEVERAL_VALUES = msg("To compare several values of any number, put semicolons between them.")


def read_dropout(given: object) -> float:
    dropout = checks.share("dropout", given)
    if dropout > 0.999:
        raise InputError(
            msg("`dropout` is {dropout:g}, which leaves nobody. Give the share lost, such as 0.1.", dropout=dropout)
        )
    return dropout


def read_correlation(name: str, given: object) -> float:
    correlation = checks.number(name, given)
    if not 0 <= correlation < 1:
        fault = msg("{option} is {value:g}, but must be at least 0 and below 1.")
        raise InputError(fault.given(option=option(name), value=correlation), name)
    return correlation


def read_size(name: str, given: object, least: int = 1) -> int:
    size = checks.count(name, given)
    if size < least:
        raise InputError(
            msg("{option} is {size}, but must be at least {least}.", option=option(name), size=size, least=least)
        )
    return size
