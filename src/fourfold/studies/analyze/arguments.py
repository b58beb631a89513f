"""The checks on the arguments of any study of a file, before the file is opened."""

from collections.abc import Collection, Mapping
from typing import Any

from fourfold.analysis.designs import FileDesign, PatientChoices
from fourfold.analysis.settings import read_design
from fourfold.data.arguments import checks
from fourfold.data.columns.request import EVERY_COLUMN, as_list
from fourfold.data.columns.timing import DATE_ORDERS, TIME_UNITS
from fourfold.errors import InputError
from fourfold.model.message import msg, option
from fourfold.model.user_text import quoted
from fourfold.studies.analyze.designs import FILE_DESIGNS, check_options

_MAPPINGS = ("scores", "standard", "baseline_risks", "weights")
_DEFAULTS = {"event_is": "bad", "ci": "score"}
_CHOICES = {"decimal": (".", ","), "date_order": DATE_ORDERS, "time_unit": tuple(TIME_UNITS)}


def read_arguments(
    arguments: Mapping[str, Any], about: str, designs: Collection[str] = FILE_DESIGNS
) -> tuple[FileDesign, dict[str, Any]]:
    """The design, and the keywords that were given."""
    given = {key: value for key, value in arguments.items() if key not in ("data", "more") and as_list(value)}
    for keyword, value in given.items():
        if isinstance(value, Mapping) and keyword not in _MAPPINGS:
            spelt = [f"{column}={','.join(map(str, as_list(codes)))}" for column, codes in value.items()]
            fault = msg("{option} is a mapping. Give it as text, such as {example}.")
            raise InputError(fault.given(option=option(keyword), example=option(keyword, spelt[:9])))
    if not isinstance(robust := given.pop("robust", False), bool):
        raise InputError(msg("`robust` is {value}, but must be True or False.", value=quoted(robust)), "robust")
    given |= {"robust": True} if robust else {}
    design = read_design(given.get("design"), {name: FILE_DESIGNS[name] for name in designs})
    design = design.given(given) if about == "exposure" or about in given else design
    check_options(
        design, {key for key, value in given.items() if key not in _DEFAULTS or value != _DEFAULTS[key]}, about
    )
    _check_outcomes(design, given, about)
    for keyword in given.keys() & _CHOICES:
        checks.choice(keyword, given[keyword], _CHOICES[keyword])
    if not isinstance(given.get("where", ""), str):
        raise InputError(msg('`where` is one condition, as text. Join several with "and".'), "where")
    return design, given


def _check_outcomes(design: FileDesign, given: Mapping[str, Any], about: str) -> None:
    if not (isinstance(outcomes := given.get("outcome"), list) and outcomes[1:]):
        for keyword in given.keys() & {*PatientChoices._fields} - {*design.takes}:
            fault = msg("{option} is for several outcomes. Name two or more in `outcome`, or leave it out.")
            raise InputError(fault.given(option=option(keyword)))
    elif about != "exposure" or not design.summarise:
        raise InputError(msg("`outcome` has several columns. Give one."))
    elif as_list(given["exposure"])[1:] or given["exposure"] == EVERY_COLUMN:
        raise InputError(msg("Several outcomes go with one `exposure`. Name only one."))
    else:
        for keyword in given.keys() & {
            "modifier",
            "difference_margin",
            "ratio_margin",
            "standard",
            "event_label",
            "scores",
        }:
            raise InputError(
                msg("{option} is for one outcome. Leave it out, or name only one.", option=option(keyword))
            )
