"""What the pages' scripts say. They fill in the values themselves."""

from fourfold.locales import say
from fourfold.model.message import Text, joined, msg
from fourfold.web import uploads

_WORDS: dict[str, Text] = {
    "silent": msg("The calculator did not answer. Check that it is still running, and that you are connected to it."),
    "unopened": msg("The file could not be opened. If the calculator has stopped, start it again."),
    "tooLarge": joined(uploads.TOO_LARGE.given(most=uploads.LARGEST_MB), uploads.FOR_LARGER_FILES),
    "reading": msg("Reading {name}…", name="{name}"),
    "inStratum": msg("{cell}, stratum {number}", cell="{cell}", number="{number}"),
    "pasted": msg("Pasted. Check that the numbers match the labels here."),
    "pastedTotals": msg("Pasted, taking the second column as the total. Check that the numbers match the labels here."),
    "notPasted": msg("Nothing was pasted: copy two columns of numbers, with two rows for each table."),
    "take": msg("Take {readings}?", readings="{readings}"),
    "as": msg("“{label}” as {meaning}", label="{label}", meaning="{meaning}"),
    "not": msg("not {label}", label="{label}"),
    "copy": msg("Copy"),
    "copyTable": msg("Copy table"),
    "copied": msg("Copied"),
    "notCopied": msg("The browser did not allow it. Select and copy by hand."),
    "added": msg("Added to the report."),
    "otherFile": msg(
        "A report has one data file, and this one's is {name}. Save it and start a new one.", name="{name}"
    ),
    "unkept": msg("The browser has no room to keep the report, or does not allow it."),
    "replace": msg("This clears the present report. Go on?"),
    "noMatch": msg("No variable has that in its name or label."),
    "everyExposure": msg("All yes/no variables"),
    "everyColumn": msg("All variables"),
    "needsFile": msg("It was made from {name}.", name="{name}"),
}


def words() -> dict[str, str]:
    return {name: say(text) for name, text in _WORDS.items()}
