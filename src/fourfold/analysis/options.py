"""Which option of a file's study goes with which. The checks, the help, the page and all advice read this one table.

A rule is about *facts*: a keyword that was given, a keyword with its value such as "ci=exact", or one of those below.
"""

from collections.abc import Collection, Sequence
from typing import Literal, NamedTuple

from fourfold.analysis.designs import FILE_DESIGNS
from fourfold.model.message import Message, Text, joined, msg

SEVERAL_OUTCOMES = "outcome=several"
SEVERAL_EXPOSURES = "exposure=several"

EVERY = tuple(FILE_DESIGNS)
RISKS = ("cohort", "cross-sectional", "trial")
OCCURRENCES = (*RISKS, "person-time")
TABLES = (*OCCURRENCES, "case-control")
SAMPLED = (*TABLES, "survival", "means")
WITHOUT_EXPOSURE = (*TABLES, "survival", "means")
_ESTIMATED_ALONE = (*OCCURRENCES, "means")
MODELLED = tuple(name for name, design in FILE_DESIGNS.items() if design.family)
_OF_RATIOS = tuple(name for name in MODELLED if name != "means")
TIMED = ("person-time", "survival")
_LABELLED = (*MODELLED, "paired")
SURVEY = ("cluster", "robust", "sampling_strata", "sampling_weight")

# With an exposure, a study compares groups. Without one, it says how common the outcome is, or only counts its cases.
# A description has no outcome either.
Aim = Literal["comparison", "occurrence", "cases", "description"]
# What an option's value names: one column; columns or conditions that become variables; one condition; or any columns.
Role = Literal["column", "variables", "condition", "columns"]

QUESTION = msg("The question")
ALLOWING = msg("Other variables")
TIME = msg("Time")
COUNTS = msg("Rows of counts")
SAMPLING = msg("Clusters and surveys")
DECISION = msg("Populations, margins and decisions")
INTERVALS = msg("Intervals")
READING = msg("Reading the file")
WORDS = msg("Words for the report")
HEADINGS = (QUESTION, ALLOWING, TIME, COUNTS, SAMPLING, DECISION, INTERVALS, READING, WORDS)


class Rule(NamedTuple):
    """Any of the `facts` meets it. Its message may name the `option`, and the `other` that was found.

    It holds for these `designs`, and for one `aim` or else for all.
    """

    facts: Sequence[str]
    message: Message = msg("Give {option} or {other}, not both.")
    designs: Sequence[str] = EVERY
    aim: Aim | None = None
    is_unfinished: bool = False  # to break it is no mistake on a page, where the rest may be yet to come


class FileOption(NamedTuple):
    """The `designs` take it with an exposure, and those in `alone` without one. Some designs have it as `required`."""

    heading: Message
    role: Role | None = None
    designs: Sequence[str] = EVERY
    alone: Sequence[str] = EVERY
    of_cases: bool = True  # it has a use even when every row is a case
    required: Sequence[str] = ()
    needs: Sequence[Rule] = ()
    excludes: Sequence[Rule] = ()
    instead: Text = ""  # what to give with an exposure, if it does not go with one

    @property
    def takers(self) -> list[str]:
        """The designs that take it, one way or the other."""
        return [name for name in EVERY if name in self.designs or name in self.alone]

    def needs_several_outcomes(self, design: str) -> bool:
        return any(SEVERAL_OUTCOMES in rule.facts and design in rule.designs for rule in self.needs)

    def suits(self, design: str, aim: Aim) -> bool:
        if aim == "comparison":
            return design in self.designs
        return design in self.alone and (aim != "cases" or self.of_cases)


def _only(heading: Message, designs: Sequence[str], alone: Sequence[str] = (), role: Role | None = None) -> FileOption:
    return FileOption(heading, role, designs, alone, of_cases=False)


_ONE_OUTCOME = Rule([SEVERAL_OUTCOMES], msg("{option} is for one outcome. Leave it out, or name only one."))
_MANY_OUTCOMES = Rule(
    [SEVERAL_OUTCOMES], msg("{option} is for several outcomes. Name two or more in `outcome`, or leave it out.")
)
_WITH_EVENTS = Rule(["events"], msg("{option} goes with `events`, the column that counts the cases. Give both."))
_WITH_GROUPS = Rule(["by"], msg("{option} needs groups. Name their column in `by`."), is_unfinished=True)
_WITH_ONSET = Rule(["onset"], msg("{option} is for an epidemic curve. Name the column of `onset`, or leave it out."))
_WITH_ONSET_IF_UNTIMED = _WITH_ONSET._replace(designs=(*RISKS, "case-control"))
_POOLING = msg("`pooling` is for `strata`, without `adjust` or a sample's design. Leave it out.")
_STANDARD = msg("With an exposure, `standard` needs `strata`, and takes no `adjust` or sample design.")
_NO_EXACT = msg("A regression has no exact limits. Leave out `ci`.")
_NO_MODIFIER = Rule(["modifier"])

_SIZE = _only(COUNTS, (*RISKS, "case-control", "diagnostic"), RISKS, "column")._replace(needs=[_WITH_EVENTS])
_MARGIN = _only(DECISION, ["trial"])._replace(excludes=[_NO_MODIFIER, _ONE_OUTCOME])
_OF_OUTCOMES = _only(DECISION, OCCURRENCES)._replace(needs=[_MANY_OUTCOMES])
_SURVEY_COLUMN = _only(SAMPLING, SAMPLED, _ESTIMATED_ALONE, "column")

OPTIONS = {
    "design": FileOption(QUESTION),
    "outcome": FileOption(QUESTION, "variables"),
    SEVERAL_OUTCOMES: FileOption(
        QUESTION,
        excludes=[Rule([SEVERAL_EXPOSURES], msg("Several outcomes go with one `exposure`. Name only one."))],
    ),
    "exposure": FileOption(QUESTION, "variables"),
    "factors": FileOption(QUESTION, "variables"),
    "columns": FileOption(QUESTION, "variables"),
    "summary": FileOption(QUESTION),
    "percent": FileOption(QUESTION),
    "percent=row": FileOption(QUESTION, needs=[_WITH_GROUPS]),
    "compare": FileOption(QUESTION),
    "reference": _only(QUESTION, (*MODELLED, "diagnostic")),
    "increment": FileOption(QUESTION),
    "scores": _only(QUESTION, MODELLED)._replace(excludes=[_ONE_OUTCOME]),
    "event_is": FileOption(QUESTION),
    "measure": FileOption(QUESTION),
    "measure=odds_ratio": FileOption(
        QUESTION,
        excludes=[Rule(["design"], msg("{design} has no odds ratio. Leave out `measure`."), (*TIMED, "means"))],
    ),
    "method": _only(QUESTION, ["correlation"]),
    "adjust": _only(ALLOWING, MODELLED, role="variables"),
    "basic": FileOption(ALLOWING, "variables"),
    "strata": _only(ALLOWING, SAMPLED, OCCURRENCES, "variables")._replace(
        needs=[
            Rule(
                ["standard"],
                msg("With no exposure, `strata` are for a `standard`. To see each group, give them as `by`."),
                aim="occurrence",
            )
        ]
    ),
    "standard": _only(ALLOWING, ["person-time"], OCCURRENCES)._replace(
        needs=[
            Rule(["strata"], _STANDARD, aim="comparison"),
            Rule(["strata"], msg("`standard` needs `strata`: the column of age groups."), is_unfinished=True),
        ],
        excludes=[_NO_MODIFIER, _ONE_OUTCOME, Rule(["adjust", *SURVEY], _STANDARD, aim="comparison")],
    ),
    "modifier": _only(ALLOWING, MODELLED, role="variables")._replace(
        excludes=[_ONE_OUTCOME, Rule([SEVERAL_EXPOSURES], msg("`modifier` is for one exposure. Name only one."))]
    ),
    "by": FileOption(
        ALLOWING, "variables", (), (*TABLES, "means"), instead=msg("For an effect in each subgroup, give `modifier`.")
    ),
    "time": _only(TIME, TIMED, TIMED, "column")._replace(required=TIMED),
    "start": _only(TIME, TIMED, TIMED, "column"),
    "entry": _only(TIME, ["survival"], ["survival"], "column"),
    "onset": FileOption(TIME, "column", (), TABLES),
    "time_unit": FileOption(TIME, None, TIMED, (*TABLES, "survival"), needs=[_WITH_ONSET_IF_UNTIMED]),
    "bin_width": FileOption(TIME, None, (), TABLES, needs=[_WITH_ONSET]),
    "at": _only(TIME, ["survival"], ["survival"])._replace(
        excludes=[
            Rule(
                SURVEY,
                msg("Risks at a time do not allow for a sample's design; only the hazard ratio does. Leave out `at`."),
            )
        ]
    ),
    "competing": _only(TIME, ["survival"], ["survival"], "condition"),
    "ties": _only(TIME, ["survival"]),
    "pair": _only(ALLOWING, ["matched"], role="column")._replace(required=["matched"]),
    "person": FileOption(
        READING,
        "column",
        excludes=[
            Rule(
                ["events", "weight"],
                msg(
                    "`person` is for rows that are each about one person, and {other} for rows of counts. Give one "
                    "of them."
                ),
            )
        ],
    ),
    "weight": FileOption(COUNTS, "column"),
    "events": FileOption(
        COUNTS,
        "column",
        (*TABLES, "diagnostic"),
        TABLES,
        excludes=[
            Rule(["outcome"], msg("Give `outcome` for a row per person, or `events` for rows of counts, not both."))
        ],
    ),
    "total": _SIZE._replace(excludes=[Rule(["non_events"])]),
    "non_events": _SIZE,
    "cluster": _SURVEY_COLUMN,
    "robust": _only(SAMPLING, SAMPLED, _ESTIMATED_ALONE),
    "sampling_weight": _SURVEY_COLUMN,
    "sampling_strata": _SURVEY_COLUMN,
    "per": _only(DECISION, OCCURRENCES, ["person-time"])._replace(needs=[_MANY_OUTCOMES._replace(designs=RISKS)]),
    "exposure_prevalence": _only(DECISION, ["cohort", "person-time"]),
    "population": _only(DECISION, ["cohort"])._replace(excludes=[_NO_MODIFIER]),
    "prevalence": _only(DECISION, ["diagnostic"]),
    "remove": FileOption(
        DECISION,
        "columns",
        _OF_RATIOS,
        (),
        excludes=[
            Rule(
                ["design"],
                msg("A hazard ratio gives no population fraction. Leave out `remove`, or use `design=person-time`."),
                ["survival"],
            )
        ],
    ),
    "cost": _only(DECISION, ["trial"]),
    "difference_margin": _MARGIN,
    "ratio_margin": _MARGIN,
    "good": _OF_OUTCOMES._replace(role="columns"),
    "baseline_risks": _OF_OUTCOMES,
    "weights": _OF_OUTCOMES,
    "pooling": _only(INTERVALS, RISKS)._replace(
        needs=[Rule(["strata"], _POOLING)], excludes=[Rule(["adjust", *SURVEY], _POOLING)]
    ),
    "ci": _only(INTERVALS, (*_OF_RATIOS, "diagnostic", "paired"), OCCURRENCES)._replace(
        excludes=[Rule(SURVEY, msg("With {other}, the limits go by the sample's design. Leave out `ci`."))]
    ),
    "ci=exact": FileOption(
        INTERVALS, excludes=[Rule(["adjust"], _NO_EXACT), Rule(["design"], _NO_EXACT, ["survival"])]
    ),
    "small_sample": _only(INTERVALS, MODELLED, OCCURRENCES),
    "firth": _only(INTERVALS, (*RISKS, "case-control"))._replace(
        excludes=[Rule([*SURVEY, "ci", "remove"])],
    ),
    "level": FileOption(INTERVALS),
    "where": FileOption(READING, "condition"),
    "yes": FileOption(
        READING, designs=[name for name in EVERY if name not in ("correlation", "paired-means")], alone=WITHOUT_EXPOSURE
    ),
    "missing": FileOption(READING),
    "blank_as_no": FileOption(READING, "columns"),
    "categorical": FileOption(READING, "columns"),
    "column_names": FileOption(READING),
    "regroup": FileOption(READING),
    "compute": FileOption(READING),
    "labels": FileOption(WORDS),
    "bands": FileOption(READING),
    "date_order": FileOption(READING),
    "decimal": FileOption(READING),
    "sheet": FileOption(READING),
    "cell_range": FileOption(READING),
    "encoding": FileOption(READING),
    "exposed_label": _only(WORDS, _LABELLED),
    "unexposed_label": _only(WORDS, _LABELLED),
    "treated_label": _only(WORDS, ["trial"]),
    "control_label": _only(WORDS, ["trial"]),
    "event_label": _only(WORDS, (*_LABELLED, "diagnostic"), (*OCCURRENCES, "survival"))._replace(
        excludes=[_ONE_OUTCOME]
    ),
    "follow_up": _only(WORDS, _LABELLED, (*OCCURRENCES, "survival")),
}


def with_role(*roles: Role) -> list[str]:
    return [keyword for keyword, each in OPTIONS.items() if each.role in roles]


def is_of_use(keyword: str, design: object, *, with_exposure: bool = False, beside: Collection[str] = ()) -> bool:
    """With an exposure, or else either way. Until the design is known, only an option of every design is.

    A unit of time is of use in a design without follow-up only `beside` an onset.
    """
    found = OPTIONS.get(keyword, OPTIONS["design"])
    name = str(design).replace("_", "-")
    if _WITH_ONSET_IF_UNTIMED in found.needs and name not in TIMED and "onset" not in beside:
        return False
    return len(found.takers) == len(EVERY) or name in (found.designs if with_exposure else found.takers)


def scope(keyword: str) -> Text:
    """For the help: the designs that take it, if few do."""
    takers = OPTIONS[keyword].takers
    return msg("Only for {designs}.", designs=joined(*takers, by=", ")) if len(takers) <= len(TABLES) else ""
