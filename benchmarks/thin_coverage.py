"""How often the 95% intervals hold the true value on thin data, by default and with small_sample="never".

    python benchmarks/thin_coverage.py [RUNS]

Prints the table of docs/validation.md. A run that is refused, or has no limits, is counted apart.
"""

import sys
from functools import partial

import numpy as np
import polars as pl
from scipy.special import expit, ndtr

import fourfold


def clustered(rng, count, exposed, spread):
    """Risks of 30% and 20%, with an intra-cluster correlation of 0.05."""
    sizes = np.maximum(3, np.round(20 * rng.lognormal(-(spread**2) / 2, spread, count))).astype(int)
    x = np.arange(count) < exposed
    risk = np.where(x, 0.3, 0.2)
    events = rng.binomial(sizes, rng.beta(19 * risk, 19 * (1 - risk)))
    frame = pl.DataFrame({"village": np.arange(count), "x": x, "e": events, "n": sizes})
    asked = {"design": "cohort", "events": "e", "total": "n", "exposure": "x", "cluster": "village"}
    return partial(fourfold.analyze, frame, **asked), "risk_ratio", 1.5


def clustered_hazards(rng, count):
    """Times are exponential, and tied together within a cluster by a copula, so the marginal hazard ratio is 1.5."""
    village = np.repeat(np.arange(count), rng.integers(5, 40, count))
    shared = 0.3 * rng.normal(size=count)[village] + np.sqrt(0.91) * rng.normal(size=village.size)
    x = village < count // 3
    time = -np.log(ndtr(shared)) / np.where(x, 1.5, 1)
    frame = pl.DataFrame({"village": village, "x": x, "t": np.minimum(time, 0.5), "y": time < 0.5})
    asked = {"design": "survival", "outcome": "y", "time": "t", "exposure": "x", "cluster": "village"}
    return partial(fourfold.analyze, frame, **asked), "hazard_ratio", 1.5


def weighted(rng, size):
    x = np.arange(size) < 0.3 * size
    frame = pl.DataFrame({"x": x, "w": rng.lognormal(0, 1, size), "y": rng.random(size) < np.where(x, 0.4, 0.2)})
    return (
        partial(fourfold.analyze, frame, design="cohort", outcome="y", exposure="x", sampling_weight="w"),
        "risk_ratio",
        2,
    )


def domain(rng, count):
    village = np.arange(60)
    events = rng.binomial(15, rng.beta(5.7, 13.3, 60))
    frame = pl.DataFrame({"village": village, "e": events, "n": 15, "w": rng.lognormal(0, 0.5, 60)})
    asked = {"events": "e", "total": "n", "cluster": "village", "sampling_weight": "w", "where": f"village<{count}"}
    return partial(fourfold.analyze, frame, design="cross-sectional", **asked), "prevalence", 0.3


def adjusted(rng, exposed, size, key):
    """A confounder, and risks of about 30% and 12%."""
    x = np.arange(size) < exposed
    z = rng.normal(size=size) + 0.5 * x
    p1, p0 = expit(-0.9 + 0.5 * z), expit(-2.1 + 0.5 * z)
    frame = pl.DataFrame({"x": x, "z": z, "y": rng.random(size) < np.where(x, p1, p0)})
    truths = {"risk_difference": (p1 - p0).mean(), "risk_ratio": p1.mean() / p0.mean(), "odds_ratio": np.exp(1.2)}
    return partial(fourfold.analyze, frame, design="cohort", outcome="y", exposure="x", adjust="z"), key, truths[key]


def rare_level(rng, people):
    x = np.arange(120) < people
    z = rng.integers(0, 2, 120)
    frame = pl.DataFrame({"x": x, "z": z, "y": rng.random(120) < np.where(x, 0.6, 0.3) * (1 + 0.3 * z)})

    def row(**options):
        return fourfold.risk_factors(frame, design="cohort", outcome="y", factors=["x", "z"], **options).parts["x"]

    return row, "conditional_risk_ratio", 2


def followed(rng, n1, n0, key):
    """Risks of 15% and 30% by time 1, with censoring."""
    x = np.arange(n1 + n0) < n1
    h1, h0 = -np.log([0.85, 0.7])
    time, lost = rng.exponential(1 / np.where(x, h1, h0)), np.minimum(rng.exponential(3, x.size), 1.2)
    frame = pl.DataFrame({"x": x, "t": np.minimum(time, lost), "y": time <= lost})
    truth = -0.15 if key == "risk_difference" else 0.15 / h1 - 0.3 / h0
    return partial(fourfold.analyze, frame, design="survival", outcome="y", exposure="x", time="t", at=1), key, truth


def pooled(rng, n1, n0):
    risk = 0.1 * np.linspace(0.5, 1.5, 8)
    exposed, unexposed = ([(int(x), n) for x in rng.binomial(n, p)] for n, p in ((n1, 2 * risk), (n0, risk)))
    return partial(fourfold.cohort, exposed=exposed, unexposed=unexposed), "risk_difference", 0.1


SETTINGS = {
    "Risk ratio, 8 unequal clusters, 4 exposed": (clustered, 8, 4, 0.7),
    "Risk ratio, 30 very unequal clusters, 10 exposed": (clustered, 30, 10, 1.0),
    "Risk ratio, 40 clusters, 3 exposed": (clustered, 40, 3, 0.3),
    "Hazard ratio, 12 clusters, 4 exposed": (clustered_hazards, 12),
    "Risk ratio, 100 people with unequal weights": (weighted, 100),
    "The same, 500 people": (weighted, 500),
    "A survey's prevalence, in a domain of 4 clusters": (domain, 4),
    "The same, 15 clusters": (domain, 15),
    "Conditional risk ratio, a level of 4 people": (rare_level, 4),
    "The same, 20 people": (rare_level, 20),
    "Adjusted risk difference, 12 exposed of 60": (adjusted, 12, 60, "risk_difference"),
    "The same, 40 exposed of 150": (adjusted, 40, 150, "risk_difference"),
    "Adjusted risk ratio, 12 exposed of 60": (adjusted, 12, 60, "risk_ratio"),
    "Kaplan-Meier risk difference, 20 and 60 people": (followed, 20, 60, "risk_difference"),
    "Restricted mean difference, 20 and 60 people": (followed, 20, 60, "restricted_mean_difference"),
    "The same, 80 and 80 people": (followed, 80, 80, "restricted_mean_difference"),
    "Pooled risk difference, 8 strata of 3 and 12": (pooled, 3, 12),
}


def held(run, key, truth, choice):
    """Whether the interval holds the truth, or nan if there is none."""
    try:
        found = run(small_sample=choice)[key]
    except fourfold.InputError:
        return np.nan
    return np.nan if np.isnan(found.lower + found.upper) else found.lower <= truth <= found.upper


if __name__ == "__main__":
    runs = int(sys.argv[1]) if len(sys.argv) > 1 else 1000
    print("| Interval | Usual limits | Default | Without limits |\n|---|--:|--:|--:|")
    for seed, (name, (study, *given)) in enumerate(SETTINGS.items()):
        rng = np.random.default_rng([2026, seed])
        drawn = (study(rng, *given) for _ in range(runs))
        usual, default = np.array([[held(*each, choice) for choice in ("never", "auto")] for each in drawn]).T
        print(
            f"| {name} | {np.nanmean(usual):.1%} | {np.nanmean(default):.1%} | {np.isnan(default).mean():.1%} |",
            flush=True,
        )
