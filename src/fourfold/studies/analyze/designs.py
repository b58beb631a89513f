"""The designs that a file can have, and which options go with each."""

from fourfold.analysis.designs import FileDesign
from fourfold.analysis.two_groups.designs.case_control import CASE_CONTROL
from fourfold.analysis.two_groups.designs.cohort import COHORT
from fourfold.analysis.two_groups.designs.cross_sectional import CROSS_SECTIONAL
from fourfold.analysis.two_groups.designs.person_time import PERSON_TIME
from fourfold.analysis.two_groups.designs.trial import TRIAL
from fourfold.analysis.two_groups.from_file import file_design
from fourfold.data.columns.request import SURVEY_KEYWORDS
from fourfold.errors import InputError, NotGivenError
from fourfold.model.message import joined, listed, msg, option
from fourfold.studies import auc, compare_means, correlation, diagnostic, paired, survival
from fourfold.studies.matched import from_file as matched
from fourfold.studies.occurrence.from_file import cases_alone, without_exposure

FILE_DESIGNS = {
    design.name: design
    for design in (
        file_design(COHORT, without_exposure("cohort")),
        file_design(CROSS_SECTIONAL, without_exposure("cross-sectional")),
        file_design(TRIAL, without_exposure("trial", "cohort")),
        file_design(CASE_CONTROL, cases_alone("case-control")),
        file_design(PERSON_TIME, without_exposure("person-time")),
        *(each.FROM_FILE for each in (matched, survival, compare_means, correlation, auc, diagnostic, paired)),
    )
}


def is_of_use(keyword: str, design: FileDesign | None, *, with_exposure: bool = False) -> bool:
    """With an exposure, or else either way. An option that no design names goes with them all."""
    return not _takers(keyword) or bool(
        design and keyword in (design.options if with_exposure else _either_way(design))
    )


def _either_way(design: FileDesign) -> set[str]:
    return design.options | (design.without_exposure.options if design.without_exposure else set())


def _takers(keyword: str) -> list[str]:
    return [name for name, design in FILE_DESIGNS.items() if keyword in _either_way(design)]


def _check_exposure_suits(design: FileDesign, keyword: str) -> None:
    if keyword in design.options or not _takers(keyword):
        return
    if design.has_exposure:
        fault = msg(
            "{option} is for describing one outcome, so it does not go with an exposure. Leave one of them out."
        )
        advice = msg("For an effect in each subgroup, give `modifier`.") if keyword == "by" else ""
        raise InputError(joined(fault.given(option=option(keyword)), advice), keyword)
    if keyword in FILE_DESIGNS[design.name].options:
        raise NotGivenError(msg("{option} needs an `exposure`. Name its column.", option=option(keyword)), "exposure")
    raise NotGivenError(msg("{option} needs an `outcome`. Name its column.", option=option(keyword)), "outcome")


def check_options(design: FileDesign, given: set[str], about: str) -> None:
    """`about` is the keyword for what the outcome is set against."""
    shown = option("design", design.name)
    for keyword in sorted(given):
        if not is_of_use(keyword, FILE_DESIGNS[design.name]):
            raise InputError(
                msg(
                    "{option} has no use with {design}. Leave it out; it is for {designs}.",
                    option=option(keyword),
                    design=shown,
                    designs=listed(_takers(keyword)),
                )
            )
        _check_exposure_suits(design, keyword)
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
    is_list_of_cases = "onset" in design.needs and "onset" in given and design.name != "case-control"
    needed = [about] if design.has_exposure or "onset" in set(design.needs) - given else []
    for keyword in [*needed, *design.needs, *([] if is_list_of_cases else outcome)]:
        if keyword not in given:
            raise NotGivenError(
                msg(
                    "{option} is needed with {design}. Give the name of its column.",
                    option=option(keyword),
                    design=shown,
                )
            )
    if "pooling" in given and ("strata" not in given or not given.isdisjoint(("adjust", *SURVEY_KEYWORDS))):
        raise InputError(msg("`pooling` is for `strata`, without `adjust` or a sample's design. Leave it out."))
    if "modifier" in given and (
        margins := sorted(given & {"difference_margin", "ratio_margin", "standard", "population"})
    ):
        raise InputError(msg("Give {options}, not both.", options=listed(map(option, [margins[0], "modifier"]), "or")))
    if "ci" in given and (sampling := sorted(given.intersection(SURVEY_KEYWORDS))):
        raise InputError(
            msg("With {option}, the limits go by the sample's design. Leave out `ci`.", option=option(sampling[0])),
            "ci",
        )
