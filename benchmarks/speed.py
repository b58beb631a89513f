"""Time fourfold beside its peers, and print the ratios as Markdown.

    python benchmarks/speed.py [tables] [methods] [scaling] [file] [start] [models] [regression] [frames] [cox]
        [table_one]

Each comparison first checks that both sides give the same answer. Times are the best of several runs.
"""

import compileall
import json
import math
import platform
import shutil
import subprocess
import sys
import tempfile
import time
import tracemalloc
from functools import partial
from importlib.metadata import version
from pathlib import Path

import fisher
import numpy as np
import pandas as pd
import polars as pl
import pyreadstat
from glum import GeneralizedLinearRegressor
from python_calamine import CalamineWorkbook
from scipy.stats import barnard_exact, boschloo_exact, chi2_contingency, mannwhitneyu
from scipy.stats.contingency import odds_ratio as scipy_odds_ratio
from sklearn.metrics import roc_auc_score
from statsmodels.stats.proportion import confint_proportions_2indep

import fourfold

rng = np.random.default_rng(2026)


def timed(work, runs=5, clock=time.perf_counter):
    best = np.inf
    for _ in range(runs):
        start = clock()
        answer = work()
        best = min(best, clock() - start)
    return best, answer


def seconds(value):
    unit, name = next(
        (unit, name) for unit, name in ((1, "s"), (1e-3, "ms"), (1e-6, "µs"), (1e-9, "ns")) if value >= unit
    )
    return f"{value / unit:.3g} {name}"


def row(work, peer, ours, theirs):
    ratio = theirs / ours
    print(f"| {work} | {peer} | {seconds(ours)} | {seconds(theirs)} | {float(f'{ratio:.2g}'):,g}× |", flush=True)


def make_tables(count, smallest=200, largest=2000):
    n1, n0 = rng.integers(smallest, largest + 1, (2, count))
    risk = rng.uniform(0.05, 0.5, count)
    x1 = rng.binomial(n1, np.minimum(risk * rng.lognormal(0, 0.3, count), 0.9))
    return np.array([x1, n1, rng.binomial(n0, risk), n0])


def scipy_exact(x1, n1, x0, n0):
    return tuple(scipy_odds_ratio([[x1, n1 - x1], [x0, n0 - x0]]).confidence_interval())


def statsmodels_score(*table):
    return confint_proportions_2indep(*table, method="score", compare="ratio", correction=True)


def fisher_by_counting(x1, n1, x0, n0):
    ways = [math.comb(n1, k) * math.comb(n0, x1 + x0 - k) for k in range(x1 + x0 + 1)]
    return sum(each for each in ways if each <= ways[x1]) / sum(ways)


def tables():
    counts = make_tables(200_000)
    for work, peer, ours, theirs, sample in (
        ("Exact odds ratio interval", "SciPy", lambda: fourfold.odds_ratio(*counts, method="exact"), scipy_exact, 50),
        ("Score interval of a risk ratio", "statsmodels", lambda: fourfold.risk_ratio(*counts), statsmodels_score, 500),
    ):
        our_time, found = timed(ours)
        their_time, wanted = timed(lambda one=theirs, size=sample: [one(*map(int, t)) for t in counts.T[:size]], 2)
        np.testing.assert_allclose(np.c_[found.lower, found.upper][:sample], wanted, rtol=1e-5)
        row(f"{work}, per table", peer, our_time / counts.shape[1], their_time / sample)
    for smallest, largest in ((200, 2000), (20, 200)):
        x1, n1, x0, n0 = batch = make_tables(100_000, smallest, largest)
        cells = [each.astype(np.uint32) for each in (x1, n1 - x1, x0, n0 - x0)]
        our_time, found = timed(lambda batch=batch: fourfold.independence_test(*batch, method="fisher").p)
        their_time, wanted = timed(lambda cells=cells: fisher.pvalue_npy(*cells)[2], 2)
        # The peer takes near ties for ties, a few times in a million. Whole numbers settle any disagreement.
        disputed = np.flatnonzero(~np.isclose(found, wanted, rtol=1e-5, atol=0))
        assert disputed.size < 10
        np.testing.assert_allclose(found[disputed], [fisher_by_counting(*batch[:, i].tolist()) for i in disputed])
        row(
            f"Fisher's p, groups of {smallest} to {largest:,}, per table",
            "fisher",
            our_time / x1.size,
            their_time / x1.size,
        )
    large = (21_054, 292_323, 14_442, 3_818_736)
    our_time, found = timed(lambda: fourfold.odds_ratio(*large, method="exact"), 20)
    their_time, wanted = timed(lambda: scipy_exact(*large), 1)
    np.testing.assert_allclose((found.lower, found.upper), wanted, rtol=1e-6)
    row("One exact interval, 21,054/292,323 against 14,442/3,818,736", "SciPy", our_time, their_time)


def methods():
    """In processor time. The skew-corrected and Chan-Zhang rows have a yardstick, not a peer with the same answer."""
    spent = partial(timed, runs=3, clock=time.process_time)
    counts = make_tables(200_000)
    ours, theirs = (
        spent(partial(fourfold.risk_ratio, *counts, method=name))[0] for name in ("skew-corrected", "score")
    )
    row("`skew-corrected` risk ratio, per table", "our `score`", ours / counts.shape[1], theirs / counts.shape[1])
    counts = make_tables(10, 90, 110)
    columns = [[[x1, x0], [n1 - x1, n0 - x0]] for x1, n1, x0, n0 in counts.T]
    for name, peer in (("barnard", barnard_exact), ("boschloo", boschloo_exact)):
        ours, found = spent(partial(fourfold.independence_test, *counts, method=name))
        theirs, wanted = spent(lambda peer=peer: np.array([peer(each).pvalue for each in columns]))
        # SciPy can miss a tie or the highest peak, and either leaves its p too low.
        assert np.all(found.p >= wanted * (1 - 1e-6))
        np.testing.assert_allclose(np.median(found.p / wanted), 1, rtol=1e-5)
        row(f"`{name}`, groups of 90 to 110, per table", "SciPy", ours / len(columns), theirs / len(columns))
    for measure in (fourfold.risk_difference, fourfold.risk_ratio):
        ours = spent(partial(measure, *counts, method="chan-zhang"))[0]
        work = f"`chan-zhang` {measure.__name__.replace('_', ' ')}, groups of 90 to 110, per table"
        row(work, "SciPy's `boschloo_exact`", ours / len(columns), theirs / len(columns))


PANDAS = """
import sys, json, pandas as pd
foods = [f"food{i}" for i in range(10)]
frame = pd.read_csv(sys.argv[1], usecols=["ill", *foods], dtype="category")
print(json.dumps({food: int(frame.groupby(["ill", food], observed=True).size()["yes", "yes"]) for food in foods}))
"""
POLARS = """
import sys, json, polars as pl
foods = [f"food{i}" for i in range(10)]
counts = pl.scan_csv(sys.argv[1]).group_by("ill", *foods).len().collect(engine="streaming")
print(json.dumps({food: counts.filter(ill="yes", **{food: "yes"})["len"].sum() for food in foods}))
"""
OURS = """
import sys, json, fourfold
found = fourfold.analyze(sys.argv[1], design="cohort", outcome="ill", exposure=[f"food{i}" for i in range(10)])
print(json.dumps({food: part.table.exposed_cases for food, part in found.parts.items()}))
"""
PEAK = "\nprint(next(line.split()[1] for line in open('/proc/self/status') if 'VmHWM' in line))" * (
    sys.platform == "linux"
)


def run(*arguments):
    return subprocess.run([sys.executable, *arguments], capture_output=True, text=True, check=True).stdout.splitlines()


def file():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "large.csv"
        for start in range(0, 10_000_000, 1_000_000):
            block = {"id": np.arange(start, start + 1_000_000), "age": rng.integers(0, 99, 1_000_000)}
            for name in ("ill", *(f"food{i}" for i in range(10))):
                block[name] = pd.Categorical.from_codes(
                    rng.choice(3, 1_000_000, p=[0.6, 0.39, 0.01]), ["no", "yes", ""]
                )
            pd.DataFrame(block).to_csv(path, mode="a", header=not start, index=False)
        (our_time, found), *peers = (
            timed(lambda code=code: run("-c", code + PEAK, path), 3) for code in (OURS, POLARS, PANDAS)
        )
    for peer, (their_time, wanted) in zip(("Polars, streaming", "pandas"), peers, strict=True):
        assert json.loads(found[0]) == json.loads(wanted[0])
        memory = f" ({int(found[1]) / 1024:.0f} MB against {int(wanted[1]) / 1024:.0f} MB)" if PEAK else ""
        row(f"10 million rows and 10 exposures{memory}", peer, our_time, their_time)


def start():
    ours, theirs = (
        ("-m", "fourfold", "trial", "--treated", "12/229", "--control", "90/226"),
        ("-c", "import numpy, scipy.special"),
    )
    compileall.compile_dir(Path(fourfold.__file__).parent, quiet=1)  # as pip does when it installs
    assert "Risk ratio" in "".join(run(*ours))
    our_time, their_time = np.min(
        [[timed(lambda line=line: run(*line), 1)[0] for line in (ours, theirs)] for _ in range(20)], axis=0
    )
    row(
        f"A report from counts ({our_time / their_time:.2f} times as long)",
        "importing NumPy and `scipy.special`",
        our_time,
        their_time,
    )


def models():
    is_case = rng.random(1_000_000) < 0.3
    scores = rng.normal(size=is_case.size) + is_case
    our_time, found = timed(lambda: fourfold.auc(cases=scores[is_case], controls=scores[~is_case]))
    their_time, wanted = timed(lambda: roc_auc_score(is_case, scores))
    np.testing.assert_allclose(found["auc"].value, wanted)
    row("AUC of a million scores (ours with its interval)", "scikit-learn", our_time, their_time)


ADJUSTED = """
import sys, fourfold
options = {"survival": {"time": "time"}}.get(sys.argv[2], {})
columns = {"outcome": "ill", "exposure": "x0", "adjust": [f"x{i}" for i in range(1, 30)]}
found = fourfold.analyze(sys.argv[1], design=sys.argv[2], **columns, **options)
print(found["hazard_ratio" if options else "odds_ratio"].value)
"""
LOGISTIC = """
import sys, numpy, pandas, statsmodels.api as sm
frame = pandas.read_csv(sys.argv[1])
fit = sm.GLM(frame.ill, sm.add_constant(frame.filter(like="x")), sm.families.Binomial()).fit()
print(numpy.exp(fit.params["x0"]))
"""


LIFELINES = """
import sys, pandas, lifelines
print(lifelines.CoxPHFitter().fit(pandas.read_csv(sys.argv[1]), "time", "ill").hazard_ratios_["x0"])
"""
COXPH = "library(survival); cat(exp(coef(coxph(Surv(time, ill) ~ ., read.csv(commandArgs(TRUE))))[1]))"


def write_cohort(path, size):
    """Fifteen yes/no columns and fifteen measurements."""
    values = np.c_[rng.random((size, 15)) < 0.4, rng.normal(50, 10, (size, 15)).round(2)]
    risk = np.exp((values - values.mean(axis=0)) / values.std(axis=0) @ rng.normal(0, 0.1, 30))
    time = rng.exponential(4000 / risk).round() + 1
    columns = {f"x{i}": each.astype(int) if i < 15 else each for i, each in enumerate(values.T)}
    pl.DataFrame({"ill": (time < 1000).astype(int), "time": np.minimum(time, 1000), **columns}).write_csv(path)


def process(code, *arguments, runs=3):
    took, (value, *peak) = timed(lambda: run("-c", code + PEAK, *arguments), runs)
    return took, float(value), f"{int(peak[0]) / 1024:.0f} MB" if peak else "?"


def regression():
    with tempfile.TemporaryDirectory() as folder:
        write_cohort(path := Path(folder) / "cohort.csv", 200_000)
        (ours, found, memory), (theirs, wanted, their_memory) = (
            process(ADJUSTED, path, "cohort"),
            process(LOGISTIC, path),
        )
        np.testing.assert_allclose(found, wanted, rtol=1e-6)
        row(
            f"Adjusted cohort of 200,000, 31 terms ({memory} against {their_memory})",
            "statsmodels' logistic fit alone",
            ours,
            theirs,
        )
        write_cohort(path, 2_000_000)
        larger, _, memory = process(ADJUSTED, path, "cohort", runs=1)
        row(f"The same for 2 million ({larger / ours:.1f} times as long, {memory})", "ours, for 200,000", larger, ours)


MEASURED = [f"m{i}" for i in range(9)]
FROM_CSV = f"""
import sys, fourfold
found = fourfold.analyze(sys.argv[1], design="cohort", outcome="ill", exposure="x", adjust={[*MEASURED, "site"]})
print(found["odds_ratio"].value)
"""


def measured_cohort(size):
    """An exposure, nine measurements and a category of 20 levels."""
    values, site, exposed = rng.normal(50, 10, (size, 9)).round(2), rng.integers(0, 20, size), rng.random(size) < 0.4
    linear = -1.5 + 0.5 * exposed + (values - 50) @ rng.normal(0, 0.01, 9) + rng.normal(0, 0.3, 20)[site]
    columns = {"ill": (rng.random(size) < 1 / (1 + np.exp(-linear))).astype(int), "x": exposed.astype(int)}
    sites = np.array([f"site{i:02}" for i in range(20)])[site]
    return pd.DataFrame({**columns, **dict(zip(MEASURED, values.T, strict=True)), "site": sites})


def glum_odds_ratio(frame):
    columns = frame[["x", *MEASURED, "site"]].astype({"site": "category"})
    model = GeneralizedLinearRegressor(family="binomial", alpha=0, drop_first=True, gradient_tol=1e-8, robust=False)
    return np.exp(model.fit(columns, frame["ill"], store_covariance_matrix=True).coef_[0])


def adjusted_odds_ratio(data, design="case-control"):
    found = fourfold.analyze(data, design=design, outcome="ill", exposure="x", adjust=[*MEASURED, "site"])
    return found["odds_ratio"].value


def frames():
    frame = measured_cohort(200_000)
    theirs, wanted = timed(partial(glum_odds_ratio, frame))
    for name, data in (("pandas", frame), ("Polars", pl.from_pandas(frame))):
        for design in ("case-control", "cohort"):
            ours, found = timed(partial(adjusted_odds_ratio, data, design))
            np.testing.assert_allclose(found, wanted, rtol=1e-5)
            row(f"Adjusted {design} study of 200,000, from {name}", "glum's logistic fit", ours, theirs)
    for design in ("case-control", "cohort"):
        table = partial(fourfold.risk_factors, frame, design=design, outcome="ill", factors=["x", *MEASURED, "site"])
        ours = timed(table, 3)[0]
        row(f"`risk_factors`, {design}, 11 factors ({ours / theirs:.1f} times as long)", "glum's one fit", ours, theirs)
    formats = {
        "sav": (pyreadstat.write_sav, partial(pyreadstat.read_sav, output_format="dict"), "pyreadstat"),
        "dta": (pyreadstat.write_dta, partial(pyreadstat.read_dta, output_format="dict"), "pyreadstat"),
        "xlsx": (
            lambda frame, path: pl.from_pandas(frame).write_excel(path),
            lambda path: CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python(),
            "calamine",
        ),
    }
    with tempfile.TemporaryDirectory() as folder:
        for extension, (write, read, reader) in formats.items():
            write(frame, path := str(Path(folder) / f"cohort.{extension}"))
            ours, found = timed(partial(adjusted_odds_ratio, path), 2)
            np.testing.assert_allclose(found, wanted, rtol=1e-5)
            bare = timed(partial(read, path), 2)[0]
            row(f"The adjusted odds ratio from .{extension}", f"{reader}, only reading", ours, bare)
        pl.from_pandas(measured_cohort(2_000_000)).write_csv(path := Path(folder) / "cohort.csv")
        took, _, memory = process(FROM_CSV, path, runs=1)
        print(f"| The cohort study of 2 million, from CSV ({memory}) | | {seconds(took)} | | |", flush=True)


def cox():
    with tempfile.TemporaryDirectory() as folder:
        write_cohort(path := Path(folder) / "cohort.csv", 200_000)
        ours, found, memory = process(ADJUSTED, path, "survival")
        peers = {"lifelines": process(LIFELINES, path, runs=2)[:2]}
        if shutil.which("Rscript"):
            peers["R's coxph"] = timed(lambda: float(subprocess.check_output(["Rscript", "-e", COXPH, path])), 2)
    for peer, (theirs, wanted) in peers.items():
        np.testing.assert_allclose(found, wanted, rtol=1e-4)
        row(f"Adjusted Cox regression of 200,000, 30 terms ({memory})", peer, ours, theirs)


SKEWED = [f"m{i}" for i in range(6)]
CATEGORIES = ["sex", "site"]


def described_people(size):
    """Two groups, six skewed measurements with a hundredth missing, and two categories."""
    values = np.where(rng.random((6, size)) < 0.01, np.nan, rng.lognormal(3, 0.8, (6, size)))
    words = {"arm": ["control", "treated"], "sex": ["female", "male"], "site": list("ABCDE")}
    columns = {name: rng.choice(each, size) for name, each in words.items()}
    return pd.DataFrame({**columns, **dict(zip(SKEWED, values, strict=True))})


def our_table_one(frame):
    summary = [f"{name}=median" for name in SKEWED]
    parts = fourfold.describe(frame, columns=SKEWED + CATEGORIES, by="arm", summary=summary).parts
    medians = [parts[name].parts["treated"]["median"].value for name in SKEWED]
    return medians, [parts[name].tests["association"].p for name in SKEWED + CATEGORIES]


def pandas_table_one(frame):
    """Each group's quartiles and counts, with no column for everyone."""
    groups = frame.groupby("arm")
    quartiles = groups[SKEWED].quantile([0.25, 0.5, 0.75])
    first, second = (each for _, each in groups[SKEWED])
    tests = [mannwhitneyu(first[name].dropna(), second[name].dropna()).pvalue for name in SKEWED]
    tests += [chi2_contingency(groups[name].value_counts().unstack(), correction=False).pvalue for name in CATEGORIES]
    return quartiles.loc["treated", 0.5].tolist(), tests


def table_one():
    """In processor time."""
    from tableone import TableOne

    spent = partial(timed, runs=3, clock=time.process_time)
    frame = described_people(1_000_000)
    ours, found = spent(partial(our_table_one, frame))
    theirs, wanted = spent(partial(pandas_table_one, frame))
    np.testing.assert_allclose(np.concatenate(found), np.concatenate(wanted), rtol=1e-6)
    row("Table 1 of a million rows", "pandas with SciPy's tests", ours, theirs)
    asked = {"columns": SKEWED + CATEGORIES, "categorical": CATEGORIES, "nonnormal": SKEWED, "groupby": "arm"}
    theirs, table = spent(partial(TableOne, frame, **asked, pval=True), runs=1)
    # For two groups it takes Kruskal and Wallis's test, which lacks only the correction for continuity.
    np.testing.assert_allclose(found[1][:6], table.htest_table["P-Value"][SKEWED].astype(float), rtol=1e-3)
    row("The same", "tableone", ours, theirs)
    larger = spent(partial(our_table_one, described_people(10_000_000)), runs=1)[0]
    row(f"The same for 10 million ({larger / ours:.1f} times as long)", "ours, for a million", larger, ours)


def scaling():
    print("\n| Exact odds ratio intervals | Time | Working memory |\n|---|--:|--:|")
    mixed = make_tables(100_000)
    mixed[:, 5] = 4 * 10**11, 10**12, 5 * 10**11, 10**12
    jobs = {f"{count:,} tables": make_tables(count) for count in (10_000, 100_000, 1_000_000)}
    jobs["100,000 tables, one of them with 10^12 per group"] = mixed
    jobs |= {
        f"One table with 10^{power} per group": np.array([4, 10, 5, 10]) * 10 ** (power - 1) for power in (8, 10, 12)
    }
    for name, counts in jobs.items():
        took = timed(lambda counts=counts: fourfold.odds_ratio(*counts, method="exact"), 3)[0]
        tracemalloc.start()
        fourfold.odds_ratio(*counts, method="exact")
        peak = tracemalloc.get_traced_memory()[1] - 3 * 8 * counts[0].size
        tracemalloc.stop()
        print(f"| {name} | {seconds(took)} | {peak / 1e6:.1f} MB |", flush=True)


if __name__ == "__main__":
    peers = ", ".join(
        f"{name} {version(name)}"
        for name in ("numpy", "scipy", "statsmodels", "fisher", "pandas", "polars", "scikit-learn", "duckdb")
    )
    print(
        f"Python {platform.python_version()}, {peers}\n\n| Work | Peer | fourfold | Peer's time | Speed "
        "|\n|---|---|--:|--:|--:|"
    )
    for benchmark in (tables, methods, file, start, models, regression, frames, cox, table_one, scaling):
        if benchmark.__name__ in sys.argv[1:] or not sys.argv[1:]:
            benchmark()
