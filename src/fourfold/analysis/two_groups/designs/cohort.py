"""Exposed and unexposed people, followed for the same time."""

from __future__ import annotations

from fourfold.analysis.two_groups.design import Design
from fourfold.model.message import msg


class Cohort(Design):
    name, title = "cohort", msg("Cohort study")


COHORT = Cohort()
