"""Effect sizes in terms of one another, by way of the log odds ratio."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri

from fourfold.model.message import msg
from fourfold.model.method import Method

_LOGISTIC_SD = np.pi / np.sqrt(3)


@dataclass(frozen=True)
class Conversion:
    """Both functions also take the baseline risk, which only the risk ratio uses."""

    to_log_odds: Callable[[Any, Any], Any]
    from_log_odds: Callable[[Any, Any], Any]
    method: Method


CONVERSIONS = {
    "odds_ratio": Conversion(lambda x, _: np.log(x), lambda x, _: np.exp(x), Method("converted", msg("conversion"))),
    "risk_ratio": Conversion(
        lambda x, risk: np.log(x * (1 - risk) / (1 - x * risk)),
        lambda x, risk: 1 / (risk + (1 - risk) * np.exp(-x)),
        Method("converted", msg("conversion at a baseline risk"), "Zhang and Yu 1998"),
    ),
    "cohens_d": Conversion(
        lambda x, _: x * _LOGISTIC_SD,
        lambda x, _: x / _LOGISTIC_SD,
        Method("converted", msg("logistic conversion"), "Chinn 2000"),
    ),
    "correlation": Conversion(
        lambda x, _: _LOGISTIC_SD * 2 * x / np.sqrt(1 - x * x),
        lambda x, _: x / np.hypot(x, 2 * _LOGISTIC_SD),
        Method("converted", msg("conversion for equal groups"), "Cohen 1988"),
    ),
    "cohens_w": Conversion(
        lambda x, _: 4 * np.arctanh(x),
        lambda x, _: np.abs(np.tanh(x / 4)),
        Method("converted", msg("conversion for equal margins"), "Yule 1912"),
    ),
    "auc": Conversion(
        lambda x, _: _LOGISTIC_SD * np.sqrt(2) * ndtri(x),
        lambda x, _: ndtr(x / (_LOGISTIC_SD * np.sqrt(2))),
        Method("converted", msg("binormal conversion"), "Ruscio 2008"),
    ),
}
