"""The designs that a file can have, and which options go with each."""

from fourfold.data.request import SAMPLE_KEYWORDS
from fourfold.errors import InputError, NotGivenError
from fourfold.model.message import listed, msg, option
from fourfold.studies import auc, compare_means, correlation, survival
from fourfold.studies.case_control import CASE_CONTROL
from fourfold.studies.cohort import COHORT
from fourfold.studies.common.files import FileDesign
from fourfold.studies.cross_sectional import CROSS_SECTIONAL
from fourfold.studies.matched import from_file as matched
from fourfold.studies.person_time import PERSON_TIME
from fourfold.studies.trial import TRIAL
from fourfold.studies.two_groups.from_file import file_design

FILE_DESIGNS = {
    design.name: design
    for design in (
        *map(file_design, (COHORT, CROSS_SECTIONAL, TRIAL, CASE_CONTROL, PERSON_TIME)),
        *(each.FROM_FILE for each in (matched, survival, compare_means, correlation, auc)),
    )
}


def is_of_use(keyword: str, design: FileDesign | None) -> bool:
    """An option that no design names goes with them all."""
    return keyword in design.options if design and _takers(keyword) else not _takers(keyword)


def _takers(keyword: str) -> list[str]:
    return [name for name, design in FILE_DESIGNS.items() if keyword in design.options]


def check_options(design: FileDesign, given: set[str], about: str) -> None:
    """`about` is the keyword for what the outcome is set against."""
    shown = option("design", design.name)
    for keyword in sorted(given):
        if not is_of_use(keyword, design):
            raise InputError(
                msg(
                    "{option} has no use with {design}. Leave it out; it is for {designs}.",
                    option=option(keyword),
                    design=shown,
                    designs=listed(_takers(keyword)),
                )
            )
    counted = "events" in given
    if counted and "outcome" in given:
        raise InputError(msg("Give `outcome` for a row per person, or `events` for rows of counts, not both."))
    if "person" in given and (counts := sorted(given & {"events", "weight"})):
        fault = msg(
            "`person` is for rows that are each about one person, and {option} for rows of counts. Give one of them."
        )
        raise InputError(fault.given(option=option(counts[0])))
    sizes = sorted(given & {"total", "non_events"})
    if sizes and not counted:
        raise InputError(
            msg("{option} goes with `events`, the column that counts the cases. Give both.", option=option(sizes[0]))
        )
    if sizes[1:]:
        raise InputError(msg("Give `total` or `non_events`, not both."))
    outcome = ["outcome"] if not counted else ["total"] if "total" in design.options and not sizes else []
    for keyword in [about, *design.needs, *outcome]:
        if keyword not in given:
            raise NotGivenError(
                msg(
                    "{option} is needed with {design}. Give the name of its column.",
                    option=option(keyword),
                    design=shown,
                )
            )
    if "ci" in given and (sampling := sorted(given.intersection(SAMPLE_KEYWORDS))):
        raise InputError(
            msg("With {option}, the limits go by the sample's design. Leave out `ci`.", option=option(sampling[0])),
            "ci",
        )
