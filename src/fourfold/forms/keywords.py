"""The types of the keywords that several studies have. Each also says how it is typed on a command line or a page."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Literal

from numpy.typing import ArrayLike

from fourfold.data.arguments.groups import CellsLike, GroupLike
from fourfold.forms import typed
from fourfold.forms.notations import (
    AMOUNT,
    CELLS,
    COUNT,
    GROUP,
    LABELLED_NUMBER,
    LABELLED_RISK,
    LEVEL,
    LIMITS,
    NAME_OR_AMOUNTS,
    NUMBER,
    NUMBERS,
    SHARE,
    SWITCH,
    Several,
    Shown,
    always_list,
    by_label,
    name_or_by_label,
    one_or_list,
    strata,
)
from fourfold.model.message import msg

FURTHER, USUAL = Shown(further=True), Shown(further=False)
FOR_STRATA = Several(strata, msg("for strata"))
ONE_OR_MORE, ALWAYS_SEVERAL = Several(one_or_list, msg("for several")), Several(always_list, msg("for several"))

ConfidenceLevel = Annotated[float, LEVEL, Shown(msg("Confidence level"))]
IntervalFamily = Annotated[Literal["score", "wald", "exact"], Shown(msg("Intervals"))]
SmallSample = Annotated[Literal["auto", "always", "never"], Shown(msg("Limits for thin data"))]
Switch = Annotated[bool | None, SWITCH, FURTHER]
EventKind = Annotated[Literal["bad", "good"], USUAL]
DesignName = Annotated[Literal["cohort", "trial", "cross-sectional", "case-control", "person-time"], USUAL]

Count = Annotated[int | None, COUNT]
Number = Annotated[float | None, NUMBER]
Share = Annotated[float | None, SHARE]
Amount = Annotated[float | None, AMOUNT, FURTHER]
Words = Annotated[str | None, FURTHER]
ExposurePrevalence = Annotated[Share, FURTHER]

OneGroup = Annotated[GroupLike | None, GROUP]
Groups = Annotated[OneGroup, FOR_STRATA]
OneTable = Annotated[CellsLike | None, CELLS]
Cells = Annotated[OneTable, FOR_STRATA]
PublishedLimits = Annotated[Sequence[float] | None, LIMITS, Several(typed.limits)]
Measurements = Annotated[ArrayLike | None, NUMBERS, Several(typed.numbers)]
Scores = Annotated[
    Sequence[float] | Mapping[str, float] | None, LABELLED_NUMBER, Several(by_label, msg("for each level")), FURTHER
]
StandardPopulation = Annotated[
    str | Mapping[str, float] | None,
    NAME_OR_AMOUNTS,
    Several(name_or_by_label, msg("for each group of your own")),
    FURTHER,
]
Pooling = Annotated[Literal["mantel-haenszel", "score"] | None, FURTHER]
DifferenceMargin = Annotated[Share, FURTHER]
RatioMargin = Annotated[Number, FURTHER]
GoodOutcomes = Annotated[str | Sequence[str] | None, ALWAYS_SEVERAL, FURTHER, Shown(msg("Good outcomes"))]
BaselineRisks = Annotated[Mapping[str, GroupLike] | None, LABELLED_RISK, Several(by_label, msg("for each outcome"))]
Weights = Annotated[Mapping[str, float] | None, LABELLED_NUMBER, Several(by_label, msg("for each outcome"))]
