"""P-values adjusted for the number of tests. A nan is not a test, and stays nan."""

import numpy as np

from fourfold.model.arrays import Floats


def _ascending(p: Floats) -> tuple[Floats, np.ndarray]:
    order = np.argsort(p)[: np.count_nonzero(~np.isnan(p))]
    return p[order], order


def _put_back(adjusted: Floats, order: np.ndarray, p: Floats) -> Floats:
    answer = np.full_like(p, np.nan)
    answer[order] = np.minimum(adjusted, 1.0, out=adjusted)
    return answer


def benjamini_hochberg(p: Floats) -> Floats:
    ranked, order = _ascending(p)
    ranked *= ranked.size
    ranked /= np.arange(1, ranked.size + 1)
    return _put_back(np.minimum.accumulate(ranked[::-1])[::-1], order, p)


def holm(p: Floats) -> Floats:
    ranked, order = _ascending(p)
    ranked *= np.arange(ranked.size, 0, -1)
    return _put_back(np.maximum.accumulate(ranked), order, p)


ADJUSTMENTS = {"bh": benjamini_hochberg, "holm": holm}
