"""What a measure is, and those that studies share. One that is a single study's own is declared with that study."""

from collections.abc import Container
from dataclasses import dataclass
from typing import Literal

from fourfold.model.message import Message, Text, capitalised, msg

Scale = Literal[
    "risk", "difference", "rate", "ratio", "fraction", "threshold", "number", "count", "people",
    "people_needed", "time_needed", "cost", "quotient",
]  # fmt: skip

_BENEFIT, _HARM = msg("1 helped in every {number}"), msg("1 harmed in every {number}")


@dataclass(frozen=True)
class Measure:
    """`name` is as inside a sentence, and `null` the value that means no association."""

    key: str
    name: Message
    scale: Scale
    null: float | None = None
    extra: bool = False  # shown only on request
    opposite: Message | None = None  # its name when it is below zero, and is shown without the sign
    sides: tuple[Message, Message] = (_BENEFIT, _HARM)  # of a reciprocal's interval: above zero, and below
    if_good: "Measure | None" = None  # how it is worded for a good event
    collective: Message | None = None  # what a methods paragraph calls it and its like
    short: Text = ""  # its abbreviation or its other name, which a table puts beside it
    short_opposite: str = ""

    @property
    def label(self) -> Text:
        return capitalised(self.name)

    @property
    def general_name(self) -> Message:
        return self.collective or self.name

    def is_harm(self, value: float) -> bool:
        """For a reciprocal."""
        return (value > 0) == (self.sides[0] == _HARM)

    @property
    def is_reciprocal(self) -> bool:
        return self.scale in ("people_needed", "time_needed", "cost")


def _ratio(key: str, name: Message, short: str = "") -> Measure:
    return Measure(key, name, "ratio", 1.0, short=short)


def _fraction(key: str, name: Message, collective: Message | None = None) -> Measure:
    return Measure(key, name, "fraction", 0.0, collective=collective)


def _directed(key: str, scale: Scale, bad: tuple[Message, Message], good: tuple[Message, Message]) -> Measure:
    return Measure(
        key, bad[0], scale, 0.0, opposite=bad[1], if_good=Measure(key, good[0], scale, 0.0, opposite=good[1])
    )


_FRACTIONS, _POPULATION_FRACTIONS = msg("fractions"), msg("population fractions")

MEASURES = {
    measure.key: measure
    for measure in (
        Measure("risk_exposed", msg("risk in the exposed"), "risk"),
        Measure("risk_unexposed", msg("risk in the unexposed"), "risk"),
        Measure("risk_treated", msg("risk with treatment"), "risk"),
        Measure("risk_control", msg("risk in controls"), "risk"),
        Measure("prevalence", msg("prevalence"), "risk"),
        Measure("exposure_prevalence", msg("prevalence of exposure"), "risk"),
        Measure("prevalence_exposed", msg("prevalence in the exposed"), "risk"),
        Measure("prevalence_unexposed", msg("prevalence in the unexposed"), "risk"),
        Measure("rate_exposed", msg("rate in the exposed"), "rate"),
        Measure("rate_unexposed", msg("rate in the unexposed"), "rate"),
        Measure("standardised_rate_exposed", msg("standardised rate in the exposed"), "rate"),
        Measure("standardised_rate_unexposed", msg("standardised rate in the unexposed"), "rate"),
        _ratio("standardised_rate_ratio", msg("standardised rate ratio")),
        Measure("attributable_cases", msg("attributable cases"), "people", 0.0, opposite=msg("prevented cases")),
        _ratio("risk_ratio", msg("risk ratio"), "RR"),
        _ratio("prevalence_ratio", msg("prevalence ratio"), "PR"),
        _ratio("rate_ratio", msg("rate ratio"), "IRR"),
        _ratio("odds_ratio", msg("odds ratio"), "OR"),
        _ratio("hazard_ratio", msg("hazard ratio"), "HR"),
        _ratio("conditional_risk_ratio", msg("conditional risk ratio"), "RR"),
        _ratio("conditional_prevalence_ratio", msg("conditional prevalence ratio"), "PR"),
        _ratio("conditional_odds_ratio", msg("conditional odds ratio"), "OR"),
        Measure("risk_difference", msg("risk difference"), "difference", 0.0),
        Measure("prevalence_difference", msg("prevalence difference"), "difference", 0.0),
        Measure("rate_difference", msg("rate difference"), "rate", 0.0),
        _directed(
            "absolute_risk_reduction",
            "difference",
            bad=(msg("absolute risk reduction"), msg("absolute risk increase")),
            good=(msg("absolute benefit reduction"), msg("absolute benefit increase")),
        ),
        _directed(
            "relative_risk_reduction",
            "fraction",
            bad=(msg("relative risk reduction"), msg("relative risk increase")),
            good=(msg("relative benefit reduction"), msg("relative benefit increase")),
        ),
        Measure(
            "nnt",
            msg("number needed to treat"),
            "people_needed",
            opposite=msg("number needed to harm"),
            short="NNT",
            short_opposite="NNH",
        ),
        Measure(
            "nnh",
            msg("number needed to harm"),
            "people_needed",
            opposite=msg("number needed to spare one the harm"),
            sides=(_HARM, _BENEFIT),
            short="NNH",
        ),
        Measure(
            "cost_per_event",
            msg("cost per event prevented"),
            "cost",
            opposite=msg("cost per event caused"),
            sides=(msg("prevented {number}"), msg("caused {number}")),
            if_good=Measure(
                "cost_per_event",
                msg("cost per event gained"),
                "cost",
                opposite=msg("cost per event lost"),
                sides=(msg("gained {number}"), msg("lost {number}")),
            ),
        ),
        _fraction("attributable_fraction", msg("attributable fraction (exposed)"), _FRACTIONS),
        _fraction("prevented_fraction", msg("prevented fraction (exposed)"), _FRACTIONS),
        _fraction("population_attributable_fraction", msg("population attributable fraction"), _POPULATION_FRACTIONS),
        _fraction("population_prevented_fraction", msg("population prevented fraction"), _POPULATION_FRACTIONS),
        Measure("population_attributable_risk", msg("population attributable risk"), "difference", 0.0),
        Measure("population_attributable_rate", msg("population attributable rate"), "rate", 0.0),
        Measure("odds", msg("odds"), "number", extra=True),
        Measure("n", msg("people"), "count"),
        Measure("mean", msg("mean"), "number"),
        Measure("sd", msg("standard deviation"), "number"),
        Measure("lower_quartile", msg("lower quartile"), "number"),
        Measure("upper_quartile", msg("upper quartile"), "number"),
        Measure("minimum", msg("minimum"), "number"),
        Measure("maximum", msg("maximum"), "number"),
        Measure("mean_difference", msg("mean difference"), "number", 0.0),
        Measure("cohens_d", msg("Cohen's d"), "number", 0.0),
        Measure("correlation", msg("correlation"), "number", 0.0),
        Measure("auc", msg("AUC"), "number", 0.5),
        Measure("phi", msg("phi (Cohen's w, signed)"), "number", 0.0, extra=True),
        Measure("cohens_h", msg("Cohen's h"), "number", 0.0, extra=True),
        Measure("e_value", msg("E-value"), "ratio", 1.0, extra=True),
    )
}

_LEADING = (
    "hazard_ratio",
    "risk_ratio",
    "prevalence_ratio",
    "rate_ratio",
    "odds_ratio",
    "mean_difference",
    "correlation",
    "auc",
)


def main_measure(keys: Container[str], otherwise: str = "") -> str:
    """The one measure that stands for a comparison in a ranking or a forest plot."""
    return next((key for key in _LEADING if key in keys), otherwise)
