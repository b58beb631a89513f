"""The user's own words for a study's groups, event and period. They only word the report.

Parameters
----------
exposed_label : str
    What the exposed are called, such as "smokers".
unexposed_label : str
    What the unexposed are called, such as "non-smokers".
treated_label : str
    What the treated were given, such as "aspirin".
control_label : str
    What the controls were given, such as "placebo".
event_label : str
    The event, such as "a stroke".
follow_up : str
    The period over which events were counted, such as "2 years".
stratum_labels : list of str
    What each stratum is called, in order.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Annotated, TypedDict

from fourfold.errors import InputError
from fourfold.forms.keywords import ALWAYS_SEVERAL, FURTHER, Words
from fourfold.model.message import listed, msg, option
from fourfold.model.settings import Labels
from fourfold.model.user_text import plain, quoted

_LONGEST = 200


class EventLabels(TypedDict, total=False):
    event_label: Words
    follow_up: Words


class ExposureLabels(TypedDict, total=False):
    exposed_label: Words
    unexposed_label: Words
    event_label: Words
    follow_up: Words


class TreatmentLabels(TypedDict, total=False):
    treated_label: Words
    control_label: Words
    event_label: Words
    follow_up: Words


class StrataLabels(TypedDict, total=False):
    stratum_labels: Annotated[Sequence[str] | None, ALWAYS_SEVERAL, FURTHER]


class ExposureTableLabels(ExposureLabels, StrataLabels):
    pass


class TreatmentTableLabels(TreatmentLabels, StrataLabels):
    pass


class ComparisonLabels(ExposureLabels, TreatmentLabels):
    pass


class GroupLabels(TypedDict, total=False):
    treated_label: Words
    control_label: Words
    exposed_label: Words
    unexposed_label: Words
    follow_up: Words


def read_words(keyword: str, text: object) -> str:
    if not isinstance(text, str) or len(text) > _LONGEST:
        fault = msg("{option} is {text}. Give words, of at most {most} characters.")
        raise InputError(fault.given(option=option(keyword), text=quoted(text), most=_LONGEST))
    return plain(text).strip()


def read_labels(given: Mapping[str, object]) -> Labels:
    def words(*keywords: str) -> str | None:
        named = [each for each in keywords if given.get(each) is not None]
        if len(named) > 1:
            raise InputError(msg("Give {options}, not both.", options=listed(map(option, named), "or")))
        return (read_words(named[0], given[named[0]]) or None) if named else None

    strata = given.get("stratum_labels")
    if strata is None:
        strata = []
    names = strata if isinstance(strata, list | tuple) else [strata]
    return Labels(
        strata=tuple(read_words("stratum_labels", each) for each in names),
        first=words("exposed_label", "treated_label"),
        second=words("unexposed_label", "control_label"),
        event=words("event_label"),
        follow_up=words("follow_up"),
    )
