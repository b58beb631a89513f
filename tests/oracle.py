"""The defining equations in high precision, by the textbook route. They share nothing with fourfold's own code."""

from fractions import Fraction
from math import comb

import mpmath
import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import expit, gammaln, logsumexp, ndtri
from scipy.stats import binom

mp = mpmath.mp.clone()
mp.dps = 70


def z_of(level):
    return mp.sqrt(2) * mp.erfinv(mp.mpf(level))


def _best(slope, low, high):
    """Where a concave log likelihood with this slope peaks."""
    low, high = mp.mpf(low), mp.mpf(high)
    for _ in range(170):
        middle = (low + high) / 2
        low, high = (middle, high) if slope(middle) > 0 else (low, middle)
    return (low + high) / 2


def _binomial_slope(x, n, p):
    return x / p - (n - x) / (1 - p)


def risk_difference_z(x1, n1, x0, n0, delta):
    def slope(p):
        return _binomial_slope(x1, n1, p + delta) + _binomial_slope(x0, n0, p)

    p0 = _best(slope, max(0, -delta), min(1, 1 - delta))
    p1 = p0 + delta
    return (mp.mpf(x1) / n1 - mp.mpf(x0) / n0 - delta) / mp.sqrt(p1 * (1 - p1) / n1 + p0 * (1 - p0) / n0)


def risk_ratio_z(x1, n1, x0, n0, ratio):
    p0 = _best(lambda p: ratio * _binomial_slope(x1, n1, ratio * p) + _binomial_slope(x0, n0, p), 0, min(1, 1 / ratio))
    p1 = ratio * p0
    return (mp.mpf(x1) / n1 - ratio * x0 / n0) / mp.sqrt(p1 * (1 - p1) / n1 + ratio**2 * p0 * (1 - p0) / n0)


def odds_ratio_z(x1, n1, x0, n0, ratio):
    def exposed(p):
        return ratio * p / (1 + p * (ratio - 1))

    p0 = _best(lambda p: x1 + x0 - n1 * exposed(p) - n0 * p, 0, 1)
    p1 = exposed(p0)
    return (x1 - n1 * p1) * mp.sqrt(1 / (n1 * p1 * (1 - p1)) + 1 / (n0 * p0 * (1 - p0)))


def rate_difference_z(x1, t1, x0, t0, delta):
    a, b = mp.mpf(t1) + t0, (mp.mpf(t1) + t0) * delta - x1 - x0
    r0 = (-b + mp.sqrt(b * b + 4 * a * x0 * delta)) / (2 * a)
    return (mp.mpf(x1) / t1 - mp.mpf(x0) / t0 - delta) / mp.sqrt((r0 + delta) / t1 + r0 / t0)


def rate_ratio_z(x1, t1, x0, t0, ratio):
    return proportion_z(x1, x1 + x0, ratio * t1 / (ratio * t1 + t0))


def proportion_z(x, n, p):
    return (x - n * p) / mp.sqrt(n * p * (1 - p))


def rate_z(x, time, rate):
    return (x - rate * time) / mp.sqrt(rate * time)


def _upper_tail(x, least, most, next_over_this, observed, spread):
    """P(X > x) + observed * P(X = x), from the ratios of neighbouring probabilities, in logs lest they overflow."""
    reach = int(20 * spread) + 300
    above = np.cumsum(np.log(next_over_this(np.arange(x, min(most, x + reach), dtype=float))))
    below = -np.cumsum(np.log(next_over_this(np.arange(x - 1, max(least, x - reach) - 1, -1, dtype=float))))
    peak = max(above.max(initial=0), below.max(initial=0))
    up, at, down = (np.exp(logs - peak).sum() for logs in (above, np.zeros(1), below))
    return float((observed * at + up) / (at + up + down))


def conditional_tail(x1, n1, x0, n0, ratio, observed):
    cases, odds = x1 + x0, float(ratio)
    spread = min(x1, n1 - x1, x0, n0 - x0) ** 0.5

    def step(k):
        return odds * (n1 - k) * (cases - k) / ((k + 1) * (n0 - cases + k + 1))

    return _upper_tail(x1, max(0, cases - n0), min(n1, cases), step, observed, spread)


def binomial_tail(x, n, p, observed):
    odds = float(p / (1 - p))
    return _upper_tail(x, 0, n, lambda k: odds * (n - k) / (k + 1), observed, min(x, n - x) ** 0.5)


def poisson_tail(x, time, rate, observed):
    return _upper_tail(x, 0, np.inf, lambda k: float(rate * time) / (k + 1), observed, x**0.5)


def rate_ratio_tail(x1, t1, x0, t0, ratio, observed):
    return binomial_tail(x1, x1 + x0, ratio * t1 / (ratio * t1 + t0), observed)


def exact_p_values(x1, n1, x0, n0):
    """Fisher's tests in whole numbers, where a tie is a tie."""
    cases = x1 + x0
    ways = {k: comb(n1, k) * comb(n0, cases - k) for k in range(max(0, cases - n0), min(n1, cases) + 1)}
    total = sum(ways.values())
    smaller = min(sum(w for k, w in ways.items() if k >= x1), sum(w for k, w in ways.items() if k <= x1))
    return {
        "fisher": float(Fraction(sum(w for w in ways.values() if w <= ways[x1]), total)),
        "fisher-central": float(min(1, Fraction(2 * smaller, total))),
        "mid-p": float(min(1, Fraction(2 * smaller - ways[x1], total))),
    }


def log_table_probability(a, b, c, d):
    def log_factorials(*counts):
        return sum(mp.loggamma(count + 1) for count in counts)

    return log_factorials(a + b, c + d, a + c, b + d) - log_factorials(a, b, c, d, a + b + c + d)


def _best_of_each(slope, low, high):
    """`_best` on arrays of floats, or of high-precision numbers."""
    for _ in range(170 if np.asarray(high).dtype == object else 60):
        middle = (low + high) / 2
        with np.errstate(all="ignore"):
            rising = slope(middle) > 0
        low, high = np.where(rising, middle, low), np.where(rising, high, middle)
    return (low + high) / 2


def _score_moments(measure, x1, n1, x0, n0, at):
    """The score at an array of values of the measure, with its variance and third moment (Laud 2017)."""
    zero = 0 * (at + x1 + x0)
    if measure == "rate_difference":
        least = np.maximum(zero, -at)
        r0 = _best_of_each(lambda r: x1 / (r + at) + x0 / r - n1 - n0, least, least + (x1 + x0 + 1) / (n1 + n0))
        r1 = r0 + at
        return (zero + x1) / n1 - (zero + x0) / n0 - at, r1 / n1 + r0 / n0, r1 / n1**2 - r0 / n0**2
    if measure == "odds_ratio":
        p0 = _best_of_each(lambda p: x1 + x0 - n1 * at * p / (1 - p + at * p) - n0 * p, zero, zero + 1)
        p1 = at * p0 / (1 - p0 + at * p0)
        v1, v0 = n1 * p1 * (1 - p1), n0 * p0 * (1 - p0)
        score = (x1 - n1 * p1) / v1 - (x0 - n0 * p0) / v0 - (p1 - p0) / (v1 + v0)
        return score, 1 / v1 + 1 / v0, (1 - 2 * p1) / v1**2 - (1 - 2 * p0) / v0**2
    times, plus = (at, zero) if measure == "risk_ratio" else (zero + 1, at)
    p0 = _best_of_each(
        lambda p: times * _binomial_slope(x1, n1, times * p + plus) + _binomial_slope(x0, n0, p),
        np.maximum(zero, -plus),
        np.minimum(zero + 1, (1 - plus) / times),
    )
    p1 = times * p0 + plus
    v1, v0 = p1 * (1 - p1) / n1, times**2 * p0 * (1 - p0) / n0
    return (zero + x1) / n1 - times * x0 / n0 - plus, v1 + v0, v1 * (1 - 2 * p1) / n1 - times * v0 * (1 - 2 * p0) / n0


def skew_corrected_z(measure, counts, at, level):
    x, n, *rest = counts
    inflation = 1
    if measure == "proportion":
        score, variance, third = x - n * at, n * at * (1 - at), n * at * (1 - at) * (1 - 2 * at)
    elif measure == "rate":
        score, variance, third = x - n * at, n * at, n * at
    elif measure == "rate_ratio":
        return skew_corrected_z("proportion", (x, x + rest[0]), at * n / (at * n + rest[1]), level)
    else:
        score, variance, third = _score_moments(measure, *counts, at)
        inflation = 1 if measure == "rate_difference" else (0 * at + n + rest[1]) / (n + rest[1] - 1)
    variance = variance * inflation
    return score / variance**0.5 - (ndtri((1 - level) / 2) ** 2 - 1) / 6 * third / variance**1.5


def baptista_pike_lower(x1, n1, x0, n0, level):
    """Tries every jump of the p-value and a fine grid, then bisects below the least that is accepted."""
    counts = np.arange(max(0, x1 + x0 - n0), min(n1, x1 + x0) + 1)
    if x1 == counts[0]:
        return 0.0
    ways = -sum(gammaln(cell + 1) for cell in (counts, n1 - counts, x1 + x0 - counts, n0 - x1 - x0 + counts))
    ways, steps = ways - ways[counts == x1], counts - x1

    def accepted(log_odds):
        logs = ways + steps * np.reshape(log_odds, (-1, 1))
        chances = np.exp(logs - logsumexp(logs, axis=1, keepdims=True))
        return (chances * (logs <= 1e-11)).sum(axis=1) - chances[:, counts == x1][:, 0] / 2 >= 1 - level

    tried = np.sort(np.append(np.linspace(-40, 20, 3000), ways[steps < 0] / -steps[steps < 0]))
    first = accepted(tried).argmax()
    return float(np.exp(_best_of_each(lambda at: ~accepted(at), tried[first - 1], tried[first]))[0])


def _greatest_chance(extreme, risks):
    """The most that these tables' probability can be, with `risks` giving both groups' from a share of 0 to 1."""

    def chance(shares):
        first, second = (
            binom.pmf(np.arange(size), size - 1, np.clip(p, 0, 1)[:, None])
            for size, p in zip(extreme.shape, risks(np.atleast_1d(shares)), strict=True)
        )
        return ((first @ extreme) * second).sum(axis=1)

    shares = np.concatenate([[0], expit(np.linspace(-9, 9, 1201)), [1]])
    chances = chance(shares)
    best = np.clip(chances.argmax(), 1, shares.size - 2)
    bounds = shares[best - 1], shares[best + 1]
    return max(chances.max(), -minimize_scalar(lambda p: -chance(p)[0], bounds=bounds, options={"xatol": 1e-9}).fun)


def unconditional_p_values(x1, n1, x0, n0):
    """Tables are ordered in whole numbers, where a tie is a tie."""

    def z_squared(i, j):
        return Fraction((i * n0 - j * n1) ** 2, max((i + j) * (n1 + n0 - i - j), 1))

    def fisher(i, j):
        return Fraction(sum(comb(n1, k) * comb(n0, i + j - k) for k in range(i + 1)), comb(n1 + n0, i + j))

    def p_value(order):
        ranks = np.array([[order(i, j) for j in range(n0 + 1)] for i in range(n1 + 1)])
        return _greatest_chance(ranks <= ranks[x1, x0], lambda p: (p, p))

    return {
        "barnard": p_value(lambda i, j: -z_squared(i, j)),
        "boschloo": min(1, 2 * p_value(fisher), 2 * p_value(lambda i, j: fisher(n1 - i, n0 - j))),
    }


def chan_zhang_p(measure, x1, n1, x0, n0, at):
    """The one-sided p-value for the measure being above `at`."""
    score, variance, _ = _score_moments(measure, np.arange(n1 + 1.0)[:, None], n1, np.arange(n0 + 1.0), n0, at)
    z = score / np.sqrt(np.maximum(variance, 1e-300))
    extreme = z >= z[x1, x0] - 1e-11 * abs(z[x1, x0])
    if measure == "risk_ratio":
        return _greatest_chance(extreme, lambda share: (share * min(at, 1), share * min(1, 1 / at)))
    return _greatest_chance(extreme, lambda share: [max(side, 0) + share * (1 - abs(at)) for side in (at, -at)])
