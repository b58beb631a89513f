"""How often the 95% intervals hold the true value. Prints the tables of docs/validation.md.

python benchmarks/coverage.py [enumerated] [guaranteed] [simulated] [whole_studies] [models] [standardised]
"""

import sys
from functools import partial

import numpy as np
import polars as pl
from scipy.special import expit
from scipy.stats import binom

import fourfold
from fourfold.analysis.two_groups.crude import Tables
from fourfold.analysis.two_groups.designs.case_control import CASE_CONTROL
from fourfold.analysis.two_groups.designs.cohort import COHORT
from fourfold.analysis.two_groups.designs.person_time import PERSON_TIME
from fourfold.data.arguments.groups import Counts
from fourfold.model.settings import Settings
from fourfold.stats import direct

rng = np.random.default_rng(2026)
RISKS = np.linspace(0.025, 0.975, 39)
TRUTHS = {
    "risk_difference": lambda p1, p0: p1 - p0,
    "risk_ratio": lambda p1, p0: p1 / p0,
    "odds_ratio": lambda p1, p0: p1 * (1 - p0) / (p0 * (1 - p1)),
}
FRACTION = "population_attributable_fraction"


def exact_coverage(measure, method, n1, n0, risks=RISKS):
    """The coverage at each pair of true risks, summed over every possible table. An undefined interval misses."""
    found = getattr(fourfold, measure)(np.arange(n1 + 1)[:, None], n1, np.arange(n0 + 1), n0, method=method)
    first, second = (binom.pmf(np.arange(n + 1), n, risks[:, None]) for n in (n1, n0))
    truths = TRUTHS[measure](risks[:, None], risks)
    return np.array(
        [
            first[i] @ ((found.lower <= truth) & (truth <= found.upper)) @ second[j]
            for (i, j), truth in np.ndenumerate(truths)
        ]
    )


def enumerated():
    print("| Measure | Groups | Score: mean | Score: worst | Wald: mean | Wald: worst |\n|---|---|--:|--:|--:|--:|")
    for measure in TRUTHS:
        for n1, n0 in ((10, 10), (20, 20), (20, 100), (100, 100)):
            coverages = [exact_coverage(measure, method, n1, n0) for method in ("score", "wald")]
            cells = " | ".join(f"{each.mean():.1%} | {each.min():.1%}" for each in coverages)
            print(f"| `{measure}` | {n1} and {n0} | {cells} |")


def guaranteed():
    """Chan and Zhang's limits, on a finer grid of risks that reaches nearer the edges."""
    print("\n| Measure | Groups | Mean | Worst |\n|---|---|--:|--:|")
    for measure in ("risk_difference", "risk_ratio"):
        for n1, n0 in ((5, 5), (10, 10), (20, 20), (8, 30)):
            found = exact_coverage(measure, "chan-zhang", n1, n0, np.linspace(0.0025, 0.9975, 399))
            assert found.min() >= 0.95
            print(f"| `{measure}` | {n1} and {n0} | {found.mean():.1%} | {found.min():.2%} |", flush=True)


def simulate(design, size, prevalence, ratio, runs):
    """Tables from a population with this prevalence of exposure, and a risk of 10% without it."""
    if design == CASE_CONTROL:
        cases_exposed, half = prevalence * ratio / (1 + prevalence * (ratio - 1)), np.full(runs, size // 2)
        return rng.binomial(half, cases_exposed), half, rng.binomial(half, prevalence), half
    n1 = rng.binomial(size, prevalence, runs).clip(1, size - 1)
    if design == PERSON_TIME:
        t1, t0 = rng.gamma(n1), rng.gamma(size - n1)  # each person's follow-up is exponential, with mean 1
        return rng.poisson(0.1 * ratio * t1), t1, rng.poisson(0.1 * t0), t0
    return rng.binomial(n1, 0.1 * ratio), n1, rng.binomial(size - n1, 0.1), size - n1


def crude_coverage(design, size, prevalence, ratio):
    counts = Counts(*np.array(simulate(design, size, prevalence, ratio, 20_000), dtype=float))
    found, truth = (
        Tables(design, Settings(), counts).intervals[FRACTION],
        1 - 1 / (1 + prevalence * (ratio - 1)),
    )
    return np.mean((found.lower <= truth) & (truth <= found.upper))


def first_event_coverage(design, size, prevalence, ratio, *, risk, runs=5000):
    """Follow-up lasts one unit or until the event, which this share of the unexposed have."""
    rates = -np.log1p(-risk) * np.array([ratio, 1])
    exposed = rng.random((runs, size)) < prevalence
    time = np.minimum(rng.exponential(1 / np.where(exposed, *rates)), 1)
    counts = Counts(
        *((each * side).sum(axis=1, dtype=float) for side in (exposed, ~exposed) for each in (time < 1, time))
    )
    cases = np.array([prevalence, 1 - prevalence]) * -np.expm1(-rates)
    truth = 1 - rates[1] * (cases / rates).sum() / cases.sum()
    found = Tables(design, Settings(), counts).intervals[FRACTION]
    return np.mean((found.lower <= truth) & (truth <= found.upper))


def pooled_coverage(design, size, prevalence, ratio, runs=2000):
    """Two strata of equal size. The second has more exposure and twice the risk, which confounds the crude ratio."""
    shares, bases = np.array([0.5, 1.5]) * prevalence, np.array([0.08, 0.16])
    cells = np.array([shares, 1 - shares]) / 2
    cases = cells * bases * np.array([[ratio], [1]])
    truth, held = 1 - bases.mean() / cases.sum(), 0
    for _ in range(runs):
        if design == CASE_CONTROL:
            sampled = [rng.multinomial(size // 2, (each / each.sum()).ravel()).reshape(2, 2) for each in (cases, cells)]
            groups = [np.c_[each[0], each.sum(axis=0)] for each in sampled]
        else:
            people = rng.multinomial(size, cells.ravel()).reshape(2, 2)
            sizes = rng.gamma(people) if design == PERSON_TIME else people
            events = rng.poisson(sizes * cases / cells) if design == PERSON_TIME else rng.binomial(sizes, cases / cells)
            groups = [np.c_[events[side], sizes[side]] for side in (0, 1)]
        found = getattr(fourfold, design.name)(**dict(zip(design.keywords, groups, strict=True)))[FRACTION]
        held += found.lower <= truth <= found.upper
    return held / runs


def simulated():
    print("\n| Design | Analysis | People | Mean | Lowest | Highest |\n|---|---|--:|--:|--:|--:|")
    for design in (COHORT, CASE_CONTROL, PERSON_TIME):
        analyses = [("crude", crude_coverage, 200), ("crude", crude_coverage, 2000), ("pooled", pooled_coverage, 1000)]
        for risk in (0.2, 0.9) if design == PERSON_TIME else ():
            analyses.append(
                (f"to the first event, at a risk of {risk:.0%}", partial(first_event_coverage, risk=risk), 500)
            )
        for name, coverage, size in analyses:
            found = np.array(
                [coverage(design, size, share, ratio) for share in (0.1, 0.3, 0.6) for ratio in (0.5, 1, 2, 5)]
            )
            print(
                f"| `{design.name}` | {name} | {size:,} | {found.mean():.1%} | {found.min():.1%} | {found.max():.1%} |",
                flush=True,
            )


def holds(estimate, truth):
    return estimate.lower <= truth <= estimate.upper


def counted_share(share, ratio, *, same_study):
    """`impact`, with Wald limits of a cohort's risk ratio, and the share of cases exposed in that study or another."""
    (x1, n1, x0, n0), other = ([each.item() for each in simulate(COHORT, 1000, share, ratio, 1)] for _ in range(2))
    published = fourfold.risk_ratio(max(x1, 1), n1, x0, n0, method="wald")
    cases = (x1, x1 + x0) if same_study else (other[0], other[0] + other[2])
    found = fourfold.impact(ratio=published.value, interval=(published.lower, published.upper), cases_exposed=cases)
    return holds(found[FRACTION], 1 - 1 / (1 + share * (ratio - 1)))


def line_list(share, ratio, *, risk):
    """As `first_event_coverage`, from a row for each person."""
    rates, exposed = -np.log1p(-risk) * np.array([ratio, 1]), rng.random(500) < share
    time = np.minimum(rng.exponential(1 / np.where(exposed, *rates)), 1)
    frame = pl.DataFrame({"x": exposed, "ill": time < 1, "time": time})
    cases = np.array([share, 1 - share]) * -np.expm1(-rates)
    found = fourfold.analyze(frame, design="person-time", outcome="ill", exposure="x", time="time")
    return holds(found[FRACTION], 1 - rates[1] * (cases / rates).sum() / cases.sum())


def adjusted_trial(share, ratio):
    """The risk difference in 300 people, adjusted for a covariate that strongly predicts the outcome."""
    frail, treated = rng.random(300) < share, rng.random(300) < 0.5
    risks = expit(-2 + 2.5 * np.array([[0], [1]]) + np.log(ratio) * np.array([0, 1]))
    frame = pl.DataFrame({"frail": frail, "x": treated, "ill": rng.random(300) < risks[frail * 1, treated * 1]})
    found = fourfold.analyze(frame, design="trial", outcome="ill", exposure="x", adjust="frail")
    return holds(found["risk_difference"], np.array([1 - share, share]) @ (risks[:, 1] - risks[:, 0]))


def two_causes(share, ratio, *, design):
    """A thousand people, or 300 cases and 600 controls, with two factors that act together on the odds."""
    a, b = np.array([[0, 0, 1, 1], [0, 1, 0, 1]])
    shares = np.where(a, share, 1 - share) * np.where(b, 0.4, 0.6)
    odds = (0.1 if design == "cohort" else 1e-6) * ratio**a * 2**b
    risks = odds / (1 + odds)
    cells = np.array([shares * risks, shares * (1 - risks)])
    if design == "cohort":
        drawn = rng.multinomial(1000, cells.ravel()).reshape(2, 4)
    else:
        drawn = [rng.multinomial(size, each / each.sum()) for size, each in zip((300, 600), cells, strict=True)]
    frame = pl.DataFrame({"a": a, "b": b, "cases": drawn[0], "others": drawn[1]})
    return frame, {"design": design, "events": "cases", "non_events": "others"}, shares, risks


def joint_fraction(share, ratio, *, design):
    """A sample in which nobody with the first factor is a case has no fraction, and is drawn again."""
    frame, options, shares, risks = two_causes(share, ratio, design=design)
    if not frame["cases"][2:].sum():
        return joint_fraction(share, ratio, design=design)
    found = fourfold.risk_factors(frame, **options, factors=["a", "b"], remove=["a", "b"])
    return holds(found[FRACTION], 1 - risks[0] / (shares @ risks))


def reri(share, ratio):
    """A sample with an empty cell has no RERI, and is drawn again."""
    frame, options, _, risks = two_causes(share, ratio, design="cohort")
    if not frame["cases"].min():
        return reri(share, ratio)
    found = fourfold.analyze(frame, **options, exposure="a", modifier="b")
    return holds(found["reri"], (risks[3] - risks[2] - risks[1]) / risks[0] + 1)


def clustered(share, ratio, *, clusters):
    """Whole villages of about 40 are exposed or not, and their risks vary by a factor of about three."""
    sizes, exposed = rng.poisson(40, clusters), np.arange(clusters) < max(round(share * clusters), 2)
    cases = rng.binomial(sizes, 0.1 * ratio**exposed * rng.uniform(0.4, 1.6, clusters))
    frame = pl.DataFrame({"village": np.arange(clusters), "x": exposed, "cases": cases, "people": sizes})
    if not cases[exposed].any():
        return False
    found = fourfold.analyze(frame, design="cohort", events="cases", total="people", exposure="x", cluster="village")
    return holds(found["risk_ratio"], ratio)


WHOLE_STUDIES = {
    "`impact`, with `cases_exposed` counted in the ratio's study": partial(counted_share, same_study=True),
    "`impact`, with `cases_exposed` counted in another study": partial(counted_share, same_study=False),
    "Person-time fraction from a line list, at a risk of 20%": partial(line_list, risk=0.2),
    "Person-time fraction from a line list, at a risk of 90%": partial(line_list, risk=0.9),
    "A trial's adjusted risk difference": adjusted_trial,
}
MODELS = {
    "Joint fraction of two factors, in a cohort": partial(joint_fraction, design="cohort"),
    "Joint fraction of two factors, in a case-control study": partial(joint_fraction, design="case-control"),
    "RERI": reri,
}
CLUSTERS = {
    "Risk ratio in 100 clusters, each wholly exposed or not": partial(clustered, clusters=100),
    "The same in 20 clusters": partial(clustered, clusters=20),
}


def whole_studies(studies=WHOLE_STUDIES, runs=1000):
    print("\n| Interval | Mean | Lowest | Highest |\n|---|--:|--:|--:|")
    for name, once in studies.items():
        found = np.array(
            [np.mean([once(share, ratio) for _ in range(runs)]) for share in (0.1, 0.3, 0.6) for ratio in (0.5, 2, 5)]
        )
        print(f"| {name} | {found.mean():.1%} | {found.min():.1%} | {found.max():.1%} |", flush=True)


def models():
    whole_studies(MODELS)


def standardised(runs=5000):
    """Ten age groups, with rates that rise thirtyfold. Their sizes are the standard's, or far from it."""
    shares, rises = np.linspace(2, 0.3, 10) / 11.5, np.geomspace(1, 30, 10)
    print("\n| Interval | Ages | 5 events | 20 | 100 | 1,000 |\n|---|---|--:|--:|--:|--:|")
    for name in ("Standardised rate", "Standardised rate ratio", "Standardised prevalence"):
        for ages, sizes in (
            ("as in the standard", shares),
            ("few young", np.geomspace(1, 100, 10)),
            ("few old", np.geomspace(100, 1, 10)),
        ):
            sizes, covered = np.round(100_000 * sizes / sizes.sum()), []
            for events in (5, 20, 100, 1000):
                rates = rises * events / (sizes @ rises)

                def drawn(factor=1, rates=rates, sizes=sizes):
                    return direct.WeightedRate.of(rng.poisson(factor * rates * sizes), sizes, shares)

                def once(name=name, rates=rates, sizes=sizes):
                    if name.endswith("ratio"):
                        return holds(drawn(2).against(drawn(), 0.95), 2)
                    cases = rng.binomial(sizes.astype(int), rates).astype(float)
                    is_rate = name.endswith("rate")
                    return holds(
                        drawn().interval(0.95) if is_rate else direct.weighted_proportion(cases, sizes, shares, 0.95),
                        shares @ rates,
                    )

                with np.errstate(all="ignore"):
                    covered.append(f"{np.mean([once() for _ in range(runs)]):.1%}")
            print(f"| {name} | {ages} | {' | '.join(covered)} |", flush=True)


if __name__ == "__main__":
    for table in (enumerated, guaranteed, simulated, whole_studies, models, standardised):
        if table.__name__ in sys.argv[1:] or not sys.argv[1:]:
            rng = np.random.default_rng(2026)
            table()
