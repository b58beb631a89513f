"""A button for each way out that a caution or a refusal names."""

from collections.abc import Iterable
from typing import NamedTuple

from fourfold.forms.fields import Form
from fourfold.locales import options_in, say
from fourfold.locales.spelling import values_of
from fourfold.model.message import Option, Text, msg
from fourfold.web.workspace.analyses import OF_VARIABLES

_MOST = 5


class WayOut(NamedTuple):
    """It takes an `action`, or else goes to the `field` of that name."""

    label: Text
    action: tuple[str, ...] = ()
    field: str = ""


def _way_out(option: Option, form: Form) -> WayOut:
    if option.value is not None and not any(each.endswith(say(msg("VALUE"))) for each in values_of(option)):
        return WayOut(
            msg("Use {setting}", setting=form.as_label(option)), ("answer", option.keyword, *values_of(option))
        )
    if option.keyword in OF_VARIABLES:
        return WayOut(msg("Go to the variables"), ("go", "variables"))
    return WayOut(msg("Go to {field}", field=form.as_label(option)), field=option.keyword)


def ways_out(texts: Iterable[Text], form: Form) -> list[WayOut]:
    keywords = {each.name for each in form.fields}
    options = (each for text in texts for each in options_in(text) if each.keyword in keywords)
    return list(dict.fromkeys(_way_out(each, form) for each in options))[:_MOST]
