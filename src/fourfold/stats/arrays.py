"""Small tools that the formulas share."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri, stdtrit

from fourfold.model.arrays import Floats, Indices, Mask

Limits = tuple[Floats, Floats]

_BLOCK = 8192  # tables at a time, so that a formula's temporaries stay in the processor's cache
_EXACT_PRODUCTS = 2.0**53


def critical_z(confidence: float) -> float:
    return float(-ndtri((1 - confidence) / 2))


def critical_t(df: float, confidence: float) -> float:
    return float(-stdtrit(df, (1 - confidence) / 2))


def around(centre: Floats, error: Floats, confidence: float) -> Limits:
    margin = critical_z(confidence) * error
    return centre - margin, centre + margin


def around_ratio(ratio: Floats, log_error: Floats, confidence: float) -> Limits:
    """Normal limits on the log scale; nan where a zero count leaves the standard error infinite."""
    factor = np.exp(critical_z(confidence) * np.where(np.isfinite(log_error), log_error, np.nan))
    return ratio / factor, ratio * factor


def clipped(limits: Limits, least: float, most: float) -> Limits:
    return np.clip(limits[0], least, most), np.clip(limits[1], least, most)


def sums_by(places: Indices, values: ArrayLike, size: int = 0) -> Floats:
    """The sum of the values at each place."""
    return np.bincount(places, np.asarray(values, dtype=np.float64), size).astype(np.float64)


def cancelling_sum(terms: Floats) -> Any:
    """It is 0 when the terms cancel to within their rounding, so that no report says "4e-17 more"."""
    total = terms.sum()
    is_real = abs(total) > 1e-15 * np.abs(terms).sum()
    return total * is_real + 0.0  # which keeps a nan, and leaves no negative zero


def cross_difference(a: Floats, b: Floats, c: Floats, d: Floats) -> Floats:
    """ad - bc to full precision, even when the products are too long for a float and nearly cancel."""
    ad, bc = a * d, b * c
    if not np.any(np.maximum(ad, bc) > _EXACT_PRODUCTS):
        return ad - bc
    return (ad - bc) + (_rounding_error(a, d, ad) - _rounding_error(b, c, bc))


def _rounding_error(x: Floats, y: Floats, product: Floats) -> Floats:
    """Dekker's error-free product: what rounding took from x * y."""
    (x_high, x_low), (y_high, y_low) = _halves(x), _halves(y)
    return ((x_high * y_high - product) + x_high * y_low + x_low * y_high) + x_low * y_low


def _halves(x: Floats) -> Limits:
    spread = x * (2.0**27 + 1)
    high = spread - (spread - x)
    return high, x - high


def only_where(
    chosen: Mask, formula: Callable[..., Floats], arguments: Sequence[Floats], otherwise: ArrayLike
) -> Floats:
    """Run a formula on the chosen elements alone."""
    if chosen.all():
        return formula(*arguments)
    answer = np.full(chosen.shape, otherwise, dtype=np.float64)
    if chosen.any():
        answer[chosen] = formula(*(argument[chosen] for argument in arguments))
    return answer


def one_by_one(formula: Callable[..., float], *counts: Floats) -> Floats:
    """Run a formula that takes one table's whole numbers, once for each distinct table."""
    distinct, places = np.unique(np.array(counts, dtype=np.int64), axis=1, return_inverse=True)
    return np.array([formula(*table) for table in distinct.T.tolist()], dtype=np.float64)[places.ravel()]


def in_blocks(formula: Callable[..., Sequence[Floats]], arguments: Sequence[ArrayLike], outputs: int) -> list[Floats]:
    """Broadcast (count, size) pairs and run a formula on a block at a time, so that working memory stays constant.

    The formula never sees a nan or an empty group: those elements come out as nan.
    """
    inputs = len(arguments)
    operands: list[Any] = [*arguments, *[None] * outputs]
    access: list[Any] = [["readonly"]] * inputs + [["writeonly", "allocate"]] * outputs
    with (
        np.errstate(all="ignore"),
        np.nditer(
            operands,
            ["external_loop", "buffered", "zerosize_ok"],
            access,
            op_dtypes=[np.float64] * len(operands),
            order="C",
            casting="same_kind",
            buffersize=_BLOCK,
        ) as blocks,
    ):
        for block in blocks:
            given = [np.ascontiguousarray(each) for each in block[:inputs]]
            wanted = block[inputs:]
            usable = np.ones(len(given[0]), dtype=bool)
            for count, size in zip(given[::2], given[1::2], strict=True):
                usable &= (count >= 0) & (size > 0)
            if usable.all():
                for output, answer in zip(wanted, formula(*given), strict=True):
                    output[...] = answer
                continue
            for output, answer in zip(wanted, formula(*(each[usable] for each in given)), strict=True):
                output[...] = np.nan
                output[usable] = answer
        return list(blocks.operands[inputs:])
