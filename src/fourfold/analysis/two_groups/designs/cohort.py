"""Exposed and unexposed people, followed for the same time."""

from __future__ import annotations

from dataclasses import replace

from fourfold.analysis.two_groups.design import Design
from fourfold.model.measures import MEASURES
from fourfold.model.message import msg


class Cohort(Design):
    name = "cohort"
    title = msg("Cohort study")
    own_measures = (*Design.own_measures, replace(MEASURES["risk_difference"], short=msg("attributable risk")))


COHORT = Cohort()
