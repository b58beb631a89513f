"""One measure at a time, for one table or millions.

Every function takes numbers, arrays or data frame columns, and broadcasts like NumPy. `x1` of `n1` is the exposed or
treated group and `x0` of `n0` the comparison. A nan or an empty group gives nan for that element.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any, Literal

from numpy.typing import ArrayLike

from fourfold.data.arguments import checks
from fourfold.data.arguments.arrays import checked_pairs
from fourfold.model.values import Estimate, Test
from fourfold.stats.methods import ESTIMATORS, TESTS, IndependenceTest


def _estimate(measure: str, method: str, level: float, **given: ArrayLike) -> Estimate[Any]:
    estimator = ESTIMATORS[measure]
    method = checks.choice("method", method, estimator.methods)
    level = checks.level(level)
    counts = checked_pairs(given, timed=estimator.denominator == "time")
    found: Estimate[Any] = estimator.estimate(counts, method, level)
    if found.value.ndim:
        return found
    return replace(found, value=float(found.value), lower=float(found.lower), upper=float(found.upper))


def proportion(
    x: ArrayLike,
    n: ArrayLike,
    *,
    method: Literal["score", "wald", "agresti-coull", "exact", "mid-p", "skew-corrected"] = "score",
    level: float = 0.95,
) -> Estimate[Any]:
    """The share x/n, with its confidence limits.

    Parameters
    ----------
    x, n : array_like
        The count, and the total that it is out of.
    method : str
        "score" (Wilson), "wald", "agresti-coull", "exact" (Clopper-Pearson), "mid-p" or "skew-corrected".
    level : float
        The confidence level, which is usually 95%.

    Returns
    -------
    Estimate
        Floats for one table, and arrays for many.

    Notes
    -----
    Score limits cover at close to their level on average, and stay inside 0 and 1. Choose exact limits if coverage
    must never fall short, at the price of width. Wald's are for matching a textbook: they fail near 0 and 1.

    References
    ----------
    Wilson EB. Journal of the American Statistical Association 1927;22:209-212.

    Examples
    --------
    >>> found = proportion(15, 148)
    >>> round(found.lower, 4), round(found.upper, 4)
    (0.0624, 0.1605)
    """
    return _estimate("proportion", method, level, x=x, n=n)


def rate(
    x: ArrayLike,
    time: ArrayLike,
    *,
    method: Literal["score", "wald", "exact", "mid-p", "skew-corrected"] = "score",
    level: float = 0.95,
) -> Estimate[Any]:
    """Events per unit of time, with Poisson confidence limits.

    Parameters
    ----------
    x : array_like
        The number of events.
    time : array_like
        The person-time over which they were counted, in any unit.
    method : str
        "score", "wald" (on the log scale), "exact" (Garwood), "mid-p" or "skew-corrected".
    level : float
        The confidence level, which is usually 95%.

    Returns
    -------
    Estimate
        Floats for one table, and arrays for many.

    Notes
    -----
    With few events, choose exact or mid-p limits. Wald's are undefined with none.

    References
    ----------
    Garwood F. Biometrika 1936;28:437-442.

    Examples
    --------
    >>> round(rate(0, 100, method="exact").upper, 4)
    0.0369
    """
    return _estimate("rate", method, level, x=x, time=time)


def risk_difference(
    x1: ArrayLike,
    n1: ArrayLike,
    x0: ArrayLike,
    n0: ArrayLike,
    *,
    method: Literal["score", "mee", "newcombe", "agresti-caffo", "wald", "skew-corrected", "chan-zhang"] = "score",
    level: float = 0.95,
) -> Estimate[Any]:
    """x1/n1 - x0/n0: how many more of the exposed have the event.

    Parameters
    ----------
    x1, n1 : array_like
        The events and the total in the exposed or treated group.
    x0, n0 : array_like
        The same in the comparison group.
    method : str
        "score" (Miettinen-Nurminen), "mee", "newcombe", "agresti-caffo", "wald", "skew-corrected" (Laud) or
        "chan-zhang".
    level : float
        The confidence level, which is usually 95%.

    Returns
    -------
    Estimate
        Floats for one table, and arrays for many.

    Notes
    -----
    Score limits exclude 0 exactly when the N-1 chi-squared test rejects. Newcombe's are nearly as good, and can be
    worked by hand. Wald's are too narrow in small groups, and have no width if neither group has an event.
    Skew-corrected limits miss about equally often on each side. Chan and Zhang's never cover below their level, and
    take groups of up to 300.

    References
    ----------
    Miettinen O, Nurminen M. Statistics in Medicine 1985;4:213-226.

    Examples
    --------
    >>> found = risk_difference(56, 70, 48, 80)
    >>> round(found.lower, 4), round(found.upper, 4)
    (0.0528, 0.3382)
    """
    return _estimate("risk_difference", method, level, x1=x1, n1=n1, x0=x0, n0=n0)


def risk_ratio(
    x1: ArrayLike,
    n1: ArrayLike,
    x0: ArrayLike,
    n0: ArrayLike,
    *,
    method: Literal["score", "koopman", "wald", "skew-corrected", "chan-zhang"] = "score",
    level: float = 0.95,
) -> Estimate[Any]:
    """(x1/n1) / (x0/n0): how many times as likely the event is in the exposed.

    Parameters
    ----------
    x1, n1 : array_like
        The events and the total in the exposed or treated group.
    x0, n0 : array_like
        The same in the comparison group.
    method : str
        "score" (Miettinen-Nurminen), "koopman", "wald" (Katz), "skew-corrected" (Laud) or "chan-zhang".
    level : float
        The confidence level, which is usually 95%.

    Returns
    -------
    Estimate
        Floats for one table, and arrays for many.

    Notes
    -----
    It needs groups that were not chosen by their outcome; for cases and controls use `odds_ratio`. Score limits
    exist for every table. Wald's are the textbook's, and are undefined when a group has no events. Chan and Zhang's
    never cover below their level, and take groups of up to 300.

    References
    ----------
    Miettinen O, Nurminen M. Statistics in Medicine 1985;4:213-226.

    Examples
    --------
    >>> risk_ratio([7, 0], [34, 16], [1, 15], [34, 72]).upper.round(2).tolist()
    [43.03, 0.97]
    """
    return _estimate("risk_ratio", method, level, x1=x1, n1=n1, x0=x0, n0=n0)


def odds_ratio(
    x1: ArrayLike,
    n1: ArrayLike,
    x0: ArrayLike,
    n0: ArrayLike,
    *,
    method: Literal[
        "score",
        "cornfield",
        "wald",
        "gart",
        "test-based",
        "test-based-corrected",
        "exact",
        "mid-p",
        "skew-corrected",
        "baptista-pike",
        "haldane",
    ] = "score",
    level: float = 0.95,
) -> Estimate[Any]:
    """The sample odds ratio, ad/bc, whatever the interval, except that "haldane" adds 0.5 to each cell.

    Parameters
    ----------
    x1, n1 : array_like
        The events and the total in the exposed or treated group.
    x0, n0 : array_like
        The same in the comparison group. Cases and controls, each as exposed and total, give the same ratio.
    method : str
        "score" (Miettinen-Nurminen), "cornfield", "wald" (Woolf), "gart", "test-based", "test-based-corrected",
        "exact", "mid-p", "skew-corrected" (Laud), "baptista-pike" (mid-p) or "haldane".
    level : float
        The confidence level, which is usually 95%.

    Returns
    -------
    Estimate
        Floats for one table, and arrays for many.

    Notes
    -----
    It is near the risk ratio only if the outcome is rare, and otherwise further from 1. Choose exact limits if
    coverage must never fall short, and mid-p for small tables otherwise. Wald's are undefined with a zero cell;
    Gart's add 0.5 to each, and Haldane's are the same limits. The test-based ones are for matching older books.

    References
    ----------
    Miettinen O, Nurminen M. Statistics in Medicine 1985;4:213-226.

    Examples
    --------
    >>> found = odds_ratio(7, 34, 1, 34, method="exact")
    >>> round(found.value, 2), round(found.lower, 2), round(found.upper, 2)
    (8.56, 0.97, 396.99)
    """
    return _estimate("odds_ratio", method, level, x1=x1, n1=n1, x0=x0, n0=n0)


def conditional_odds_ratio(
    x1: ArrayLike,
    n1: ArrayLike,
    x0: ArrayLike,
    n0: ArrayLike,
    *,
    method: Literal["exact", "mid-p"] = "exact",
    level: float = 0.95,
) -> Estimate[Any]:
    """The odds ratio that is most likely given the table's margins.

    Parameters
    ----------
    x1, n1 : array_like
        The events and the total in the exposed or treated group.
    x0, n0 : array_like
        The same in the comparison group.
    method : str
        "exact" or "mid-p".
    level : float
        The confidence level, which is usually 95%.

    Returns
    -------
    Estimate
        Floats for one table, and arrays for many.

    Notes
    -----
    This is the estimate that R and SciPy print beside Fisher's test. It lies nearer 1 than the sample's, and the
    two differ much only in small tables.

    References
    ----------
    Cornfield J. Proceedings of the Third Berkeley Symposium 1956;4:135-148.

    Examples
    --------
    >>> round(conditional_odds_ratio(7, 34, 1, 34).value, 2)
    8.33
    """
    return _estimate("conditional_odds_ratio", method, level, x1=x1, n1=n1, x0=x0, n0=n0)


def rate_ratio(
    x1: ArrayLike,
    t1: ArrayLike,
    x0: ArrayLike,
    t0: ArrayLike,
    *,
    method: Literal["score", "wald", "exact", "mid-p", "skew-corrected"] = "score",
    level: float = 0.95,
) -> Estimate[Any]:
    """(x1/t1) / (x0/t0): how many times as often events happen in the exposed.

    Parameters
    ----------
    x1, t1 : array_like
        The events and the person-time in the exposed or treated group.
    x0, t0 : array_like
        The same in the comparison group.
    method : str
        "score", "wald", "exact", "mid-p" or "skew-corrected".
    level : float
        The confidence level, which is usually 95%.

    Returns
    -------
    Estimate
        Floats for one table, and arrays for many.

    Notes
    -----
    Events are taken as independent. With few of them, choose mid-p or exact limits. Wald's are undefined when a
    group has none.

    References
    ----------
    Miettinen O, Nurminen M. Statistics in Medicine 1985;4:213-226.

    Examples
    --------
    >>> found = rate_ratio(139, 280_141, 70, 395_593, method="wald")
    >>> round(found.lower, 2), round(found.upper, 2)
    (2.1, 3.74)
    """
    return _estimate("rate_ratio", method, level, x1=x1, t1=t1, x0=x0, t0=t0)


def rate_difference(
    x1: ArrayLike,
    t1: ArrayLike,
    x0: ArrayLike,
    t0: ArrayLike,
    *,
    method: Literal["score", "wald", "skew-corrected"] = "score",
    level: float = 0.95,
) -> Estimate[Any]:
    """x1/t1 - x0/t0: the extra events in the exposed, per unit of time.

    Parameters
    ----------
    x1, t1 : array_like
        The events and the person-time in the exposed or treated group.
    x0, t0 : array_like
        The same in the comparison group.
    method : str
        "score", "wald" or "skew-corrected".
    level : float
        The confidence level, which is usually 95%.

    Returns
    -------
    Estimate
        Floats for one table, and arrays for many.

    Notes
    -----
    Score limits agree with those of `rate_ratio` on whether the rates differ. Wald's are too narrow with few events.

    References
    ----------
    Miettinen O, Nurminen M. Statistics in Medicine 1985;4:213-226.

    Examples
    --------
    >>> found = rate_difference(7, 85, 1, 136)
    >>> round(found.lower, 4), round(found.upper, 4)
    (0.0257, 0.1632)
    """
    return _estimate("rate_difference", method, level, x1=x1, t1=t1, x0=x0, t0=t0)


def independence_test(
    x1: ArrayLike, n1: ArrayLike, x0: ArrayLike, n0: ArrayLike, *, method: IndependenceTest = "score"
) -> Test[Any]:
    """A two-sided test that the two groups have the same risk.

    Parameters
    ----------
    x1, n1 : array_like
        The events and the total in the exposed or treated group.
    x0, n0 : array_like
        The same in the comparison group.
    method : str
        "score" (N-1 chi-squared), "pearson", "yates", "mh-corrected", "likelihood-ratio", "wald" (z of the log odds
        ratio), "fisher", "fisher-central", "mid-p", "barnard" or "boschloo".

    Returns
    -------
    Test
        Its `statistic`, `df` and `p`: floats for one table, and arrays for many.

    Notes
    -----
    The score test goes with the default intervals, and can be trusted while every expected count is at least 1.
    Below that, choose Fisher's. Yates's and Fisher's tests reject less often than their level allows. Barnard's
    and Boschloo's are exact too, and usually reject more often; they take groups of up to 2,000.

    References
    ----------
    Campbell I. Statistics in Medicine 2007;26:3661-3675.

    Examples
    --------
    >>> round(independence_test(7, 34, 1, 34, method="fisher").p, 4)
    0.0544
    """
    test = TESTS[checks.choice("method", method, TESTS)]
    found: Test[Any] = test.run(checked_pairs({"x1": x1, "n1": n1, "x0": x0, "n0": n0}, timed=False))
    return found if found.p.ndim else replace(found, statistic=float(found.statistic), p=float(found.p))
