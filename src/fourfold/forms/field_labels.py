"""What a page calls a keyword whose own name would not tell a reader what it is."""

from fourfold.model.message import Text, capitalised, keyword_name, msg

_LABELS = {
    "adjust": msg("Adjust for"),
    "at": msg("Time at which to give risks"),
    "basic": msg("Variables of a basic model"),
    "blank_as_no": msg("Where a blank means no"),
    "by": msg("What makes the groups"),
    "competing": msg("Competing event"),
    "control_label": msg("Name of the control"),
    "decimal": msg("Decimal mark"),
    "entry": msg("Late entry"),
    "event_is": msg("The event is"),
    "event_label": msg("Name of the event"),
    "exposed_label": msg("Name of the exposed"),
    "firth": msg("Firth's correction"),
    "follow_up": msg("Length of follow-up"),
    "increment": msg("Step for a number's ratio"),
    "missing": msg("Codes that mean unknown"),
    "modifier": msg("What makes the subgroups"),
    "non_events": msg("Non-events"),
    "pair": msg("Matched set"),
    "per": msg("Express results per"),
    "person": msg("Person's id"),
    "pooling": msg("Pooling of strata"),
    "remove": msg("Factors for the attributable fraction"),
    "robust": msg("Robust intervals"),
    "standard": msg("Standard population"),
    "start": msg("Start of follow-up"),
    "stratum_labels": msg("Names of the strata"),
    "text": msg("Abstract or table"),
    "ties": msg("Tied times"),
    "time": msg("Time followed"),
    "treated_label": msg("Name of the treatment"),
    "unexposed_label": msg("Name of the unexposed"),
    "weight": msg("People in each row"),
    "weights": msg("How much each outcome matters"),
    "yes": msg("Value that means yes"),
}


def usual_label(keyword: str) -> Text:
    """Unless a study's signature gives it another."""
    return _LABELS.get(keyword) or capitalised(keyword_name(keyword))
