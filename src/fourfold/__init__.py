"""fourfold: effect measures for epidemiology and clinical trials.

The names in `__all__` are the public interface. Every other module and name is internal, and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from fourfold.model.version import __version__

if TYPE_CHECKING:
    from fourfold import plan
    from fourfold.errors import InputError
    from fourfold.measures import (
        conditional_odds_ratio,
        independence_test,
        odds_ratio,
        proportion,
        rate,
        rate_difference,
        rate_ratio,
        risk_difference,
        risk_ratio,
    )
    from fourfold.model.values import Estimate, Note, Table, Test
    from fourfold.result import Result
    from fourfold.studies.absolute_effect import absolute_effect
    from fourfold.studies.analyze import analyze
    from fourfold.studies.auc import auc
    from fourfold.studies.benefit_harm import benefit_harm
    from fourfold.studies.bias import bias
    from fourfold.studies.case_control import case_control
    from fourfold.studies.check import check
    from fourfold.studies.cohort import cohort
    from fourfold.studies.combine import combine
    from fourfold.studies.compare_means import compare_means
    from fourfold.studies.compare_methods import compare_methods
    from fourfold.studies.convert import convert
    from fourfold.studies.correlation import correlation
    from fourfold.studies.cross_sectional import cross_sectional
    from fourfold.studies.describe import describe
    from fourfold.studies.diagnostic import diagnostic
    from fourfold.studies.dose_response import dose_response
    from fourfold.studies.impact import impact
    from fourfold.studies.matched import matched
    from fourfold.studies.occurrence import occurrence
    from fourfold.studies.paired import paired
    from fourfold.studies.person_time import person_time
    from fourfold.studies.recover import recover
    from fourfold.studies.risk_factors import risk_factors
    from fourfold.studies.smr import smr
    from fourfold.studies.summary_of_findings import summary_of_findings
    from fourfold.studies.trial import trial
    from fourfold.wording import language

__all__ = [
    "Estimate",
    "InputError",
    "Note",
    "Result",
    "Table",
    "Test",
    "__version__",
    "absolute_effect",
    "analyze",
    "auc",
    "benefit_harm",
    "bias",
    "case_control",
    "check",
    "cohort",
    "combine",
    "compare_means",
    "compare_methods",
    "conditional_odds_ratio",
    "convert",
    "correlation",
    "cross_sectional",
    "describe",
    "diagnostic",
    "dose_response",
    "impact",
    "independence_test",
    "language",
    "matched",
    "occurrence",
    "odds_ratio",
    "paired",
    "person_time",
    "plan",
    "proportion",
    "rate",
    "rate_difference",
    "rate_ratio",
    "recover",
    "risk_difference",
    "risk_factors",
    "risk_ratio",
    "smr",
    "summary_of_findings",
    "trial",
]

# A name is loaded on first use, so that a command pays only for what it needs. A study lives in the module of its
# own name; these are the rest.
_HOMES = {
    "errors": ("InputError",),
    "model.values": ("Estimate", "Note", "Table", "Test"),
    "result": ("Result",),
    "wording": ("language",),
    "measures": (
        "conditional_odds_ratio",
        "independence_test",
        "odds_ratio",
        "proportion",
        "rate",
        "rate_difference",
        "rate_ratio",
        "risk_difference",
        "risk_ratio",
    ),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in __all__:
            raise AttributeError(f"module 'fourfold' has no attribute {name!r}")
        if name == "plan":
            return import_module("fourfold.plan")
        home = next((module for module, names in _HOMES.items() if name in names), f"studies.{name}")
        globals()[name] = getattr(import_module(f"fourfold.{home}"), name)
        return globals()[name]


def __dir__() -> list[str]:
    return list(__all__)
