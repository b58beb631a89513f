"""Whether counts vary more than a Poisson's."""

import numpy as np

from fourfold.model.arrays import Floats


def excess_variance(counts: Floats, means: Floats, rows: Floats, fitted: int) -> tuple[float, float]:
    """Their variance as a multiple of a Poisson's, and the score statistic of Dean and Lawless for any excess.

    Each entry stands for `rows` alike. The multiple is a ratio of sums, which one row with a tiny mean cannot upset.
    """
    squares = rows @ (counts - means) ** 2
    z = (squares - rows @ counts) / np.sqrt(2 * rows @ means**2)
    return float(squares / (rows @ means) * rows.sum() / (rows.sum() - fitted)), float(z)
