"""The abbreviations in a table, spelt out for its footnote."""

import re

from fourfold.locales import say
from fourfold.model.message import Text, joined, msg
from fourfold.report.document import Grid

_MEANINGS: dict[Text, Text] = {
    "AUC": msg("area under the ROC curve"),
    "B": msg("regression coefficient"),
    msg("CI"): msg("confidence interval"),
    msg("IQR"): msg("interquartile range"),
    msg("ref."): msg("reference level"),
    msg("SD"): msg("standard deviation"),
    msg("SE"): msg("standard error"),
}


def spelt_out(table: Grid) -> Text:
    """The rows' names are passed over, since a user's own words may look like one."""
    cells = (*table.header[1:], *(cell for row in table.rows for cell in row[1:]))
    names = (row[0] for row in table.rows if not isinstance(row[0], str))
    words = set(re.findall(r"[^\W\d]+\.?", " ".join(map(say, (*cells, *names)))))
    used = [joined(short, meaning, by=", ") for short, meaning in _MEANINGS.items() if say(short) in words]
    return joined(joined(*used, by="; "), ".", by="") if used else ""
