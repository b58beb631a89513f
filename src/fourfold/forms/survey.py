"""How the rows were sampled, declared once for everything that fits a model to a file.

Parameters
----------
cluster : str
    The column of clusters, such as villages or litters, whose rows are not independent.
    The limits are then design-based, with t on the clusters minus the strata.
robust : bool
    Limits that trust the rows to be independent, but not the model's variance.
    They are those of `cluster`, with each row as its own.
sampling_weight : str
    The column of a survey's weights.
sampling_strata : str
    The column of the strata that a survey was drawn within.
"""

from __future__ import annotations

from typing import Annotated, TypedDict

from fourfold.forms.keywords import FURTHER, Switch
from fourfold.forms.reading import OneColumn


class SurveyOptions(TypedDict, total=False):
    cluster: Annotated[OneColumn, FURTHER]
    robust: Switch
    sampling_weight: Annotated[OneColumn, FURTHER]
    sampling_strata: Annotated[OneColumn, FURTHER]
