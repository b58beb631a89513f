"""Planning a study. Each function solves for whichever of effect, size and power (or margin) is left out.

Any number may be a list, which gives a part for each combination. Sizes round up, and are the numbers to enrol.
"""

from fourfold.studies.plan.case_control import case_control
from fourfold.studies.plan.cohort import cohort
from fourfold.studies.plan.compare_means import compare_means
from fourfold.studies.plan.estimate_mean import estimate_mean
from fourfold.studies.plan.estimate_prevalence import estimate_prevalence
from fourfold.studies.plan.matched import matched
from fourfold.studies.plan.noninferiority import noninferiority
from fourfold.studies.plan.survival import survival

__all__ = [
    "case_control",
    "cohort",
    "compare_means",
    "estimate_mean",
    "estimate_prevalence",
    "matched",
    "noninferiority",
    "survival",
]
