"""The kinds of regression."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from fourfold.data.columns.records import Records
from fourfold.model.message import msg
from fourfold.model.method import Method
from fourfold.regression.conditional_logistic import ConditionalLogistic
from fourfold.regression.cox import Cox
from fourfold.regression.design_matrix import DesignMatrix
from fourfold.regression.glm import Firth, Linear, Logistic, Poisson, RobustPoisson
from fourfold.regression.likelihood import Likelihood

_POISSON = Method("poisson", msg("Poisson regression"), "Breslow and Day 1987")


class Family(NamedTuple):
    """`ratio` is the key of the measure that a coefficient gives."""

    ratio: str
    method: Method
    likelihood: Callable[[DesignMatrix, Records], Likelihood]
    has_intercept: bool = True
    takes_strata: bool = False
    timed: bool = False  # its events are over time, and not among people
    by_risk: bool = False  # its ratio is of risks, and so an adjusted one is not the population's
    by_odds: bool = False  # a level of only cases has no finite coefficient, like one with none
    by_profile: bool = False  # its limits and tests are from the likelihood, and its coefficients always finite
    is_linear: bool = False  # a coefficient is a difference of means, and not the log of a ratio

    @property
    def survey_method(self) -> Method:
        """What it is called when a survey's design gives the variance."""
        return _POISSON if self.by_risk else self.method


ODDS = Family("odds_ratio", Method("logistic", msg("logistic regression"), "Cox 1958"), Logistic, by_odds=True)
RISKS = Family(
    "risk_ratio",
    Method("robust-poisson", msg("Poisson regression with HC0 errors"), "Zou 2004"),
    RobustPoisson,
    by_risk=True,
)
PREVALENCES = RISKS._replace(ratio="prevalence_ratio")
RATES = Family("rate_ratio", _POISSON, Poisson, timed=True)
FIRTH = Family(
    "odds_ratio",
    Method("firth", msg("Firth's logistic regression, with profile limits"), "Heinze and Schemper 2002"),
    Firth,
    by_profile=True,
)
MEANS = Family(
    "mean_difference", Method("least-squares", msg("linear regression"), "Rothman 2008"), Linear, is_linear=True
)
MATCHED_ODDS = Family(
    "odds_ratio",
    Method("conditional-logistic", msg("conditional logistic regression"), "Breslow and Day 1980"),
    ConditionalLogistic,
    has_intercept=False,
    by_odds=True,
)
HAZARDS = Family(
    "hazard_ratio",
    Method("cox", msg("Cox regression (Efron's ties)"), "Efron 1977"),
    partial(Cox, efron=True),
    has_intercept=False,
    takes_strata=True,
    timed=True,
)
HAZARDS_BY_TIES = {
    "efron": HAZARDS,
    "breslow": HAZARDS._replace(
        method=Method("cox-breslow", msg("Cox regression (Breslow's ties)"), "Breslow 1974"),
        likelihood=partial(Cox, efron=False),
    ),
}
