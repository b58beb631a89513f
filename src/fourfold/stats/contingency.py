"""Tables of counts with any number of rows and columns."""

import numpy as np
from scipy.special import chdtrc, gammaln

from fourfold.model.arrays import Floats
from fourfold.model.message import msg
from fourfold.model.method import Method, Tested
from fourfold.model.values import Test
from fourfold.stats.methods import TESTS

SIMULATED_FISHER = Method("fisher-simulated", msg("Fisher's exact test, by simulation"), "Freeman and Halton 1951")
SMALL_EXPECTED = 5
_MOST_TABLES = 100_000
_FEWEST_TABLES = 2_000
_CELLS_DRAWN = 2_000_000
_MOST_PEOPLE_DRAWN = 1e9  # NumPy draws from no larger an urn


def occupied(table: Floats) -> Floats:
    """Without its empty rows and columns."""
    return table[table.any(axis=1)][:, table.any(axis=0)]


def expected(table: Floats) -> Floats:
    found: Floats = np.outer(table.sum(axis=1), table.sum(axis=0)) / table.sum()
    return found


def pearson(table: Floats) -> Tested:
    means = expected(table)
    statistic = np.sum((table - means) ** 2 / means)
    df = (table.shape[0] - 1) * (table.shape[1] - 1)
    return Test(statistic, df, chdtrc(df, statistic), TESTS["pearson"].name), TESTS["pearson"]


def _simulated_fisher(table: Floats) -> Tested:
    """The share of random tables with these margins that are no likelier. It is the same in any order."""
    tables = int(np.clip(_CELLS_DRAWN // table.size, _FEWEST_TABLES, _MOST_TABLES))
    row_totals, column_totals = sorted(sorted(table.sum(axis=axis).astype(np.int64).tolist()) for axis in (0, 1))
    random = np.random.default_rng(0)
    left = np.tile(column_totals, (tables, 1)).T.copy()
    log_factorials = np.zeros(tables)
    for total in row_totals[:-1]:
        wanted = np.full(tables, total)
        others = left.sum(axis=0)
        for column in left:
            others -= column
            drawn = random.hypergeometric(column, others, wanted)
            log_factorials += gammaln(drawn + 1)
            column -= drawn
            wanted -= drawn
    log_factorials += gammaln(left + 1).sum(axis=0)
    # Given its margins, a table is the less likely the larger the product of its cells' factorials.
    as_extreme = np.count_nonzero(log_factorials >= gammaln(table + 1).sum() * (1 - 1e-14) - 1e-9)
    return Test(np.nan, None, (as_extreme + 1) / (tables + 1), SIMULATED_FISHER.name), SIMULATED_FISHER


def association(table: Floats) -> Tested | None:
    """Pearson's test, or Fisher's if an expected count is small. A single row or column has neither."""
    table = occupied(table)
    if min(table.shape) < 2:
        return None
    if expected(table).min() >= SMALL_EXPECTED:
        return pearson(table)
    if table.size == 4:
        return TESTS["fisher"].run((table[0, 0], table[0].sum(), table[1, 0], table[1].sum())), TESTS["fisher"]
    return _simulated_fisher(table) if table.sum() < _MOST_PEOPLE_DRAWN else pearson(table)


def standardised_difference(table: Floats) -> float:
    """Between its two columns, by Yang and Dalton's distance. With two rows, that is the usual one of two shares."""
    if not table.any(axis=0).all():
        return np.nan
    table = occupied(table)
    if not table.all(axis=1).any():  # the groups have no level in common
        return np.inf
    shares = (table / table.sum(axis=0))[1:].T
    covariance = sum(np.diag(each) - np.outer(each, each) for each in shares) / 2
    gap = shares[0] - shares[1]
    return float(np.sqrt(gap @ np.linalg.solve(covariance, gap))) if gap.size else 0.0
