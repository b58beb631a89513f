"""Cautions on a risk or rate that is so far from the study's own that it may have been typed in another unit."""

from collections.abc import Iterator

from fourfold.locales import numbers
from fourfold.model.message import Message, later, msg
from fourfold.model.remark import Remark, caution

_FAR_ARMS = 25  # times; the arms of a real trial are seldom so far apart
_LEAST_TYPED = 0.1  # a smaller percentage is seldom typed
_FAR_RATES = 20


def _odds(risk: float) -> float:
    return risk / (1 - risk)


def _without_sign(seen: Message, risk: float, other: float) -> Remark:
    advice = msg(
        "If you meant {percent}, write the % sign too (in Python, {share}).",
        percent=later(numbers.given_percent, risk / 100),
        share=f"{risk / 100:g}",
    )
    return caution(
        "percent_without_sign",
        seen.given(risk=later(numbers.share, risk), other=later(numbers.share, other)),
        msg("The differences and numbers needed rest on that figure."),
        advice,
    )


def far_baseline(risk: float, control: float) -> Iterator[Remark]:
    """It is far if a hundredth of it would be nearer to the study's control risk, in odds."""
    if 0 < control < risk and _odds(risk) * _odds(risk / 100) > _odds(control) ** 2:
        seen = msg("The risk was given as {risk}, but in the study's comparison group it was {other}.")
        yield _without_sign(seen, risk, control)


def far_arm(risk: float, other: float) -> Iterator[Remark]:
    """`risk` is that of an arm that was given without counts."""
    if risk >= _LEAST_TYPED and 0 < other * _FAR_ARMS <= risk:
        yield _without_sign(msg("One group's risk was given as {risk}, but the other's is {other}."), risk, other)


def far_rate(rate: float, control: float) -> Iterator[Remark]:
    """Both are in the report's unit of person-time."""
    if control > 0 and not 1 / _FAR_RATES < rate / control < _FAR_RATES:
        yield caution(
            "rates_in_another_unit",
            msg(
                "The rate was given as {rate}, but in the study's comparison group it was {other}.",
                rate=later(numbers.trimmed, rate),
                other=later(numbers.significant, control),
            ),
            msg("The differences and numbers needed rest on that figure."),
            msg("Check that `per` is the person-time that it is per."),
        )
