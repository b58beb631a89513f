"""A button for each way out that a caution or a refusal names."""

from collections.abc import Iterable

from fourfold.forms.fields import Form
from fourfold.locales import options_in, say
from fourfold.locales.spelling import values_of
from fourfold.model.message import Option, Text, listed, msg
from fourfold.web.workspace.analyses import OF_VARIABLES
from fourfold.web.workspace.project import Offer

_MOST = 5
_LABELS = {
    "bands": msg("Make the bands {values}"),
    "blank_as_no": msg("Take a blank in {values} as no"),
    "categorical": msg("Take {values} as categories"),
    "missing": msg("Take {values} as unknown"),
    "weight": msg("Take {values} as the number of people"),
}


def _way_out(option: Option, form: Form) -> Offer:
    if option.value is not None and not any(each.endswith(say(msg("VALUE"))) for each in values_of(option)):
        usual = msg("Use {setting}", setting=form.as_label(option))
        label = _LABELS.get(option.keyword, usual).given(values=listed(values_of(option)))
        return Offer(label, ("answer", option.keyword, *values_of(option)))
    if option.keyword in OF_VARIABLES:
        return Offer(msg("Go to the variables"), ("go", "variables"))
    return Offer(msg("Go to {field}", field=form.as_label(option)), field=option.keyword)


def ways_out(texts: Iterable[Text], form: Form) -> list[Offer]:
    keywords = {each.name for each in form.fields}
    options = (each for text in texts for each in options_in(text) if each.keyword in keywords)
    return list(dict.fromkeys(_way_out(each, form) for each in options))[:_MOST]
