"""The five designs, for a study that takes any of them by name."""

from fourfold.studies.case_control import CASE_CONTROL
from fourfold.studies.cohort import COHORT
from fourfold.studies.cross_sectional import CROSS_SECTIONAL
from fourfold.studies.person_time import PERSON_TIME
from fourfold.studies.trial import TRIAL

DESIGNS = {
    design.name.replace("_", "-"): design for design in (COHORT, TRIAL, CROSS_SECTIONAL, CASE_CONTROL, PERSON_TIME)
}
