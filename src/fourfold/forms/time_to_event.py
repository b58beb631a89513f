"""The further options of a survival design, declared once.

Parameters
----------
entry : str
    The column of late entry, on the clock of the time, such as age at enrolment.
competing : str
    The event that rules the outcome out, such as status=died.
    Risks are then Aalen-Johansen's, and the hazard ratio is cause-specific.
ties : {"efron", "breslow"}
    How Cox regression takes tied times. Stata, SAS and SPSS use breslow.
"""

from __future__ import annotations

from typing import Annotated, Literal, TypedDict

from fourfold.forms.keywords import FURTHER, USUAL, Words
from fourfold.forms.reading import OneColumn


class TimeToEventOptions(TypedDict, total=False):
    entry: Annotated[OneColumn, FURTHER]
    competing: Annotated[Words, USUAL]
    ties: Annotated[Literal["efron", "breslow"] | None, FURTHER]
