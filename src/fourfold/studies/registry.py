"""Every study, under the heading that the calculator lists it by. One is loaded only when it is asked for."""

from importlib import import_module
from typing import TYPE_CHECKING

from fourfold.model.message import msg

if TYPE_CHECKING:
    from fourfold.analysis.study import Study

TOPICS = {
    msg("Counts from a study"): (
        "trial",
        "cohort",
        "case_control",
        "cross_sectional",
        "person_time",
        "matched",
        "paired",
        "dose_response",
    ),
    msg("How common it is, or how good a test is"): ("occurrence", "smr", "diagnostic"),
    msg("A data file"): ("analyze", "describe", "risk_factors"),
    msg("A published result, and a decision to make"): (
        "summary_of_findings",
        "absolute_effect",
        "benefit_harm",
        "impact",
    ),
    msg("A paper to check"): ("check", "recover", "compare_methods", "bias"),
    msg("A study to plan"): (
        "plan.cohort",
        "plan.noninferiority",
        "plan.case_control",
        "plan.matched",
        "plan.compare_means",
        "plan.survival",
        "plan.estimate_prevalence",
        "plan.estimate_mean",
    ),
    msg("Measurements or scores"): ("compare_means", "correlation", "auc", "convert"),
}
# What most people come for.
LEADING = ("cohort", "case_control", "trial", "summary_of_findings", "check", "plan.cohort")
NAMES = tuple(name for names in TOPICS.values() for name in names)


def load(name: str) -> "Study":
    record: Study = import_module(f"fourfold.studies.{name}").STUDY
    return record
