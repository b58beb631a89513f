"""Every interval and test for counts, each declared once. The first method of a measure is its default."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from fourfold.errors import InputError
from fourfold.model.arrays import Floats
from fourfold.model.message import Message, Text, msg
from fourfold.model.method import Method
from fourfold.model.values import Estimate, Test
from fourfold.stats import (
    baptista_pike,
    chan_zhang,
    chi_squared,
    conditional,
    fisher,
    odds_ratio,
    proportion,
    rate,
    rate_difference,
    rate_ratio,
    rate_test,
    risk_difference,
    risk_ratio,
    skew_corrected,
    unconditional,
)
from fourfold.stats.arrays import Limits, in_blocks

Denominator = Literal["people", "time"]
IndependenceTest = Literal[
    "score",
    "pearson",
    "yates",
    "mh-corrected",
    "likelihood-ratio",
    "wald",
    "fisher",
    "fisher-central",
    "mid-p",
    "barnard",
    "boschloo",
]


@dataclass(frozen=True, kw_only=True)
class CountsMethod(Method):
    """One that enumerates tables refuses a group past `largest_group`, and is quick only up to `quick_up_to`."""

    largest_group: float = math.inf
    quick_up_to: float = math.inf

    @property
    def enumerates(self) -> bool:
        return self.largest_group < math.inf

    def takes(self, counts: Sequence[ArrayLike]) -> bool:
        return not self.enumerates or _largest_group(counts) <= self.largest_group

    def is_quick(self, counts: Sequence[ArrayLike]) -> bool:
        return _largest_group(counts) <= self.quick_up_to

    def too_large(self, size: float) -> Message:
        return msg(
            "A group has {size:,.0f} people, but {name} takes at most {most:,} in a group. Use the score method, which "
            "takes any size.",
            size=size,
            name=self.name,
            most=self.largest_group,
        )

    def check(self, counts: Sequence[ArrayLike]) -> None:
        if not self.takes(counts):
            raise InputError(self.too_large(_largest_group(counts)), "method")


def _largest_group(counts: Sequence[ArrayLike]) -> float:
    return max(float(np.fmax.reduce(np.ravel(sizes), dtype=np.float64, initial=0)) for sizes in counts[1::2])


@dataclass(frozen=True, kw_only=True)
class IntervalMethod(CountsMethod):
    """It has a `value` if that is not the measure's own."""

    limits: Callable[..., Limits]
    value: Callable[..., Floats] | None = None


@dataclass(frozen=True, kw_only=True)
class TestMethod(CountsMethod):
    compute: Callable[..., chi_squared.StatisticAndP]
    df: int | None

    def run(self, counts: Sequence[ArrayLike]) -> Test[Floats]:
        self.check(counts)
        statistic, p = in_blocks(self.compute, counts, 2)
        return Test(statistic, self.df, p, self.name)


@dataclass(frozen=True)
class Estimator:
    """A measure's point estimate and its intervals, from one or two (count, denominator) pairs."""

    groups: int
    denominator: Denominator
    value: Callable[..., Floats]
    methods: Mapping[str, IntervalMethod]

    def estimate(self, counts: Sequence[ArrayLike], method: str, confidence: float) -> Estimate[Floats]:
        chosen = self.methods[method]
        chosen.check(counts)
        point = chosen.value or self.value
        value, lower, upper = in_blocks(lambda *block: (point(*block), *chosen.limits(*block, confidence)), counts, 3)
        return Estimate(value, lower, upper, confidence, method)

    def of_family(self, family: str) -> IntervalMethod:
        """The method that a study's `ci` picks: the one of that name, else score."""
        return self.methods.get(family, self.methods["score"])


def _intervals(*rows: tuple[str, Callable[..., Limits], Text, str], **traits: Any) -> dict[str, IntervalMethod]:
    return {name: IntervalMethod(name, label, source, limits=limits, **traits) for name, limits, label, source in rows}


def _tests(
    *rows: tuple[str, Callable[..., chi_squared.StatisticAndP], int | None, Text, str], **traits: Any
) -> dict[str, TestMethod]:
    return {
        name: TestMethod(name, label, source, compute=compute, df=df, **traits)
        for name, compute, df, label, source in rows
    }


_MIETTINEN_NURMINEN = (msg("Miettinen-Nurminen score"), "Miettinen and Nurminen 1985")
_LAUD = (msg("skewness-corrected score"), "Laud 2017")
_CONDITIONAL = (
    ("exact", conditional.exact, msg("exact conditional"), "Cornfield 1956"),
    ("mid-p", conditional.mid_p, msg("conditional mid-p"), "Lancaster 1961"),
)


def _chan_zhang(limits: Callable[..., Limits]) -> dict[str, IntervalMethod]:
    row = ("chan-zhang", limits, msg("Chan-Zhang exact"), "Chan and Zhang 1999")
    return _intervals(row, largest_group=300, quick_up_to=50)


ESTIMATORS = {
    "proportion": Estimator(
        1,
        "people",
        proportion.value,
        _intervals(
            ("score", proportion.score, msg("Wilson score"), "Wilson 1927"),
            ("wald", proportion.wald, msg("Wald"), "Rothman 2008"),
            ("agresti-coull", proportion.agresti_coull, msg("Agresti-Coull"), "Agresti and Coull 1998"),
            ("exact", proportion.exact, msg("Clopper-Pearson exact"), "Clopper and Pearson 1934"),
            ("mid-p", proportion.mid_p, msg("binomial mid-p"), "Lancaster 1961"),
            ("skew-corrected", skew_corrected.proportion, *_LAUD),
        ),
    ),
    "rate": Estimator(
        1,
        "time",
        rate.value,
        _intervals(
            ("score", rate.score, msg("Poisson score"), "Rothman 2008"),
            ("wald", rate.wald, msg("log Wald"), "Rothman 2008"),
            ("exact", rate.exact, msg("Garwood exact"), "Garwood 1936"),
            ("mid-p", rate.mid_p, msg("Poisson mid-p"), "Lancaster 1961"),
            ("skew-corrected", skew_corrected.rate, *_LAUD),
        ),
    ),
    "risk_difference": Estimator(
        2,
        "people",
        risk_difference.value,
        _intervals(
            ("score", risk_difference.score, *_MIETTINEN_NURMINEN),
            ("mee", risk_difference.mee, msg("Mee score"), "Mee 1984"),
            ("newcombe", risk_difference.newcombe, msg("Newcombe hybrid score"), "Newcombe 1998"),
            ("agresti-caffo", risk_difference.agresti_caffo, msg("Agresti-Caffo"), "Agresti and Caffo 2000"),
            ("wald", risk_difference.wald, msg("Wald"), "Rothman 2008"),
            ("skew-corrected", skew_corrected.risk_difference, *_LAUD),
        )
        | _chan_zhang(chan_zhang.difference),
    ),
    "risk_ratio": Estimator(
        2,
        "people",
        risk_ratio.value,
        _intervals(
            ("score", risk_ratio.score, *_MIETTINEN_NURMINEN),
            ("koopman", risk_ratio.koopman, msg("Koopman score"), "Koopman 1984"),
            ("wald", risk_ratio.wald, msg("Katz log"), "Katz 1978"),
            ("skew-corrected", skew_corrected.risk_ratio, *_LAUD),
        )
        | _chan_zhang(chan_zhang.ratio),
    ),
    "odds_ratio": Estimator(
        2,
        "people",
        odds_ratio.value,
        _intervals(
            ("score", odds_ratio.score, *_MIETTINEN_NURMINEN),
            ("cornfield", odds_ratio.cornfield, msg("uncorrected Cornfield"), "Cornfield 1956"),
            ("wald", odds_ratio.wald, msg("Woolf logit"), "Woolf 1955"),
            ("gart", odds_ratio.gart, msg("Gart logit (0.5 added)"), "Gart 1966"),
            ("test-based", odds_ratio.test_based, msg("test-based"), "Miettinen 1976"),
            ("test-based-corrected", odds_ratio.test_based_corrected, msg("corrected test-based"), "Miettinen 1976"),
            *_CONDITIONAL,
            ("skew-corrected", skew_corrected.odds_ratio, *_LAUD),
            ("baptista-pike", baptista_pike.mid_p, msg("Baptista-Pike mid-p"), "Baptista and Pike 1977"),
        )
        | _intervals(
            ("haldane", odds_ratio.gart, msg("Wald (0.5 added to each cell)"), "Haldane 1956"),
            value=odds_ratio.haldane_value,
        ),
    ),
    "conditional_odds_ratio": Estimator(2, "people", conditional.value, _intervals(*_CONDITIONAL)),
    "rate_ratio": Estimator(
        2,
        "time",
        rate_ratio.value,
        _intervals(
            ("score", rate_ratio.score, *_MIETTINEN_NURMINEN),
            ("wald", rate_ratio.wald, msg("log Wald"), "Rothman 2008"),
            ("exact", rate_ratio.exact, msg("exact conditional"), "Clopper and Pearson 1934"),
            ("mid-p", rate_ratio.mid_p, msg("conditional mid-p"), "Lancaster 1961"),
            ("skew-corrected", skew_corrected.rate_ratio, *_LAUD),
        ),
    ),
    "rate_difference": Estimator(
        2,
        "time",
        rate_difference.value,
        _intervals(
            ("score", rate_difference.score, *_MIETTINEN_NURMINEN),
            ("wald", rate_difference.wald, msg("Wald"), "Rothman 2008"),
            ("skew-corrected", skew_corrected.rate_difference, *_LAUD),
        ),
    ),
}

TESTS = _tests(
    ("score", chi_squared.score, 1, msg("N-1 chi-squared test"), "Campbell 2007"),
    ("pearson", chi_squared.pearson, 1, msg("Pearson's chi-squared test"), "Pearson 1900"),
    ("yates", chi_squared.yates, 1, msg("Yates's corrected chi-squared test"), "Yates 1934"),
    ("mh-corrected", chi_squared.mh_corrected, 1, msg("corrected Mantel-Haenszel test"), "Mantel and Haenszel 1959"),
    ("likelihood-ratio", chi_squared.likelihood_ratio, 1, msg("likelihood-ratio test"), "Wilks 1935"),
    ("wald", odds_ratio.wald_test, None, msg("Wald test of the log odds ratio"), "Woolf 1955"),
    ("fisher", fisher.two_sided, None, msg("Fisher's exact test"), "Fisher 1935"),
    ("fisher-central", fisher.central, None, msg("Fisher's test, smaller tail doubled"), "Fisher 1935"),
    ("mid-p", fisher.mid_p, None, msg("mid-p exact test"), "Lancaster 1961"),
) | _tests(
    ("barnard", unconditional.barnard, None, msg("Barnard's exact test"), "Suissa and Shuster 1985"),
    ("boschloo", unconditional.boschloo, None, msg("Boschloo's exact test"), "Boschloo 1970"),
    largest_group=2000,
    quick_up_to=500,
)

RATE_TESTS = _tests(
    ("score", rate_test.score, 1, msg("score test of equal rates"), "Rothman 2008"),
    ("pearson", rate_test.score, 1, msg("Pearson's chi-squared test"), "Pearson 1900"),
    ("exact", rate_test.exact, None, msg("exact binomial test"), "Rothman 2008"),
    ("mid-p", rate_test.mid_p, None, msg("mid-p binomial test"), "Lancaster 1961"),
)

# The test that goes with each family of intervals.
FAMILY_TESTS: Mapping[str, Mapping[Denominator, TestMethod]] = {
    "score": {"people": TESTS["score"], "time": RATE_TESTS["score"]},
    "wald": {"people": TESTS["pearson"], "time": RATE_TESTS["pearson"]},
    "exact": {"people": TESTS["fisher"], "time": RATE_TESTS["exact"]},
}


def family_test(family: str, *, timed: bool) -> TestMethod:
    return FAMILY_TESTS[family]["time" if timed else "people"]
