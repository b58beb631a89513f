"""The five designs, for a study that takes any of them by name."""

from fourfold.analysis.two_groups.designs.case_control import CASE_CONTROL
from fourfold.analysis.two_groups.designs.cohort import COHORT
from fourfold.analysis.two_groups.designs.cross_sectional import CROSS_SECTIONAL
from fourfold.analysis.two_groups.designs.person_time import PERSON_TIME
from fourfold.analysis.two_groups.designs.trial import TRIAL

DESIGNS = {
    design.name.replace("_", "-"): design for design in (COHORT, TRIAL, CROSS_SECTIONAL, CASE_CONTROL, PERSON_TIME)
}
