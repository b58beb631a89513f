"""The questions that a user starts from, each with the study that answers it and what it has to ask."""

from collections.abc import Container, Mapping, Sequence
from typing import Any, NamedTuple

from fourfold.analysis.options import OCCURRENCES, OPTIONS
from fourfold.data.columns.request import as_list
from fourfold.forms.fields import Form, form_of
from fourfold.model.message import Message, Text, msg
from fourfold.studies import registry
from fourfold.studies.draft import DRAFTS, draft

# A design by how people were picked, for those who do not know its name.
DESIGNS = {
    "cohort": msg("Cohort: a whole group, ill or not"),
    "case-control": msg("Case-control: picked by their outcome"),
    "cross-sectional": msg("Cross-sectional: a sample at one time"),
    "trial": msg("Trial: put in groups at random"),
    "person-time": msg("Rates: followed for different times"),
    "matched": msg("Matched: each case with its own controls"),
    "means": msg("Means: the outcome is a measurement"),
    "survival": msg("Survival: the time until an event"),
    "paired": msg("Yes or no, twice"),
    "paired-means": msg("One measurement, twice"),
    "correlation": msg("Two measurements that may go together"),
    "diagnostic": msg("Positive or negative"),
    "auc": msg("A number or a score"),
}
_OBSERVED = ("cohort", "case-control", "cross-sectional")


class Ask(NamedTuple):
    keyword: str
    label: Text
    is_needed: bool = True
    is_several: bool = False
    after: str = ""  # it is asked only once this has been answered
    unless: Sequence[str] = ()  # any of these does in its place


class StartingQuestion(NamedTuple):
    """A draft's `study` is its kind. With one of `designs`, there is nothing to choose."""

    words: Message
    about: Message
    study: str
    designs: Sequence[str]
    asks: Sequence[Ask]
    choosing: Message = msg("How were people picked?")

    @property
    def is_draft(self) -> bool:
        return self.study in DRAFTS

    @property
    def form(self) -> Form:
        return form_of(draft) if self.is_draft else registry.load(self.study).form

    def design_in(self, answers: Mapping[str, str]) -> str:
        return self.designs[0] if len(self.designs) == 1 else answers.get("design", "")

    def asked(self, design: str, answered: Container[str]) -> list[Ask]:
        """With what the design cannot do without."""
        named = {each.keyword for each in self.asks}
        fields = (each for each in self.form.fields if each.name in OPTIONS and each.name not in named)
        own = (each for each in self.asks if not each.after or each.after in answered)
        return [*own, *(Ask(each.name, each.label) for each in fields if design in OPTIONS[each.name].required)]


_OUTCOME = Ask("outcome", msg("Outcome"), unless=("events",))
_GROUPS = Ask("exposure", msg("What makes the groups"))
_FACTORS = Ask("factors", msg("Possible risk factors"), is_several=True)
_ADJUST = Ask("adjust", msg("Adjust for"), is_needed=False, is_several=True)
_ONSET = Ask("onset", msg("When illness began"), is_needed=False)
_UNIT = Ask("time_unit", msg("Its unit, if it is a number and not a date"), is_needed=False, after="onset")
_DESCRIBED = Ask("columns", msg("What describes the people"), is_needed=False, is_several=True)
_SUBGROUPS = Ask("modifier", msg("What makes the subgroups"), is_several=True)

QUESTIONS = {
    "outbreak": StartingQuestion(
        msg("An outbreak"),
        msg("The cases, who fell ill, the epidemic curve, ranked exposures and a stratified look."),
        "outbreak",
        _OBSERVED[:2],
        (
            Ask("outcome", msg("Who is a case")),
            Ask("exposure", msg("Exposures"), is_several=True),
            _ONSET,
            _UNIT,
            _DESCRIBED,
        ),
    ),
    "thesis": StartingQuestion(
        msg("A study of risk factors"),
        msg("Who was analysed, Table 1, crude and adjusted ratios, and a forest plot."),
        "risk-factors",
        _OBSERVED,
        (_OUTCOME, _FACTORS, _DESCRIBED),
    ),
    "trial": StartingQuestion(
        msg("A trial"),
        msg("The baseline table, the primary outcome, harms and subgroups."),
        "trial",
        (),
        (
            Ask("exposure", msg("Arm")),
            Ask("outcome", msg("The primary outcome, then any harms"), is_several=True),
            Ask("event_is", msg("The primary outcome is"), is_needed=False),
            _DESCRIBED,
            _SUBGROUPS._replace(is_needed=False),
        ),
    ),
    "describe": StartingQuestion(
        msg("Describe the people"),
        msg("Table 1, with a column for each group."),
        "describe",
        (),
        (_DESCRIBED._replace(is_needed=True), _GROUPS._replace(keyword="by", is_needed=False)),
    ),
    "common": StartingQuestion(
        msg("How common is the outcome?"),
        msg("A risk, a prevalence or a rate, and the epidemic curve."),
        "analyze",
        (*_OBSERVED, "person-time", "means"),
        (_OUTCOME._replace(unless=("events", "onset")), _GROUPS._replace(keyword="by", is_needed=False), _ONSET, _UNIT),
    ),
    "factors": StartingQuestion(
        msg("What is associated with the outcome?"),
        msg("Crude and adjusted estimates for several factors."),
        "risk_factors",
        (*_OBSERVED, "trial", "person-time", "survival", "matched", "means"),
        (_OUTCOME, _FACTORS),
    ),
    "compare": StartingQuestion(
        msg("Compare two groups"),
        msg("Ratios and differences. Several exposures are ranked."),
        "analyze",
        (*_OBSERVED, "trial", "person-time", "matched", "means"),
        (_OUTCOME, _GROUPS._replace(is_several=True), _ADJUST),
    ),
    "subgroups": StartingQuestion(
        msg("Does it differ in subgroups?"),
        msg("The effect in each subgroup, with a test of interaction."),
        "analyze",
        (*_OBSERVED, "trial", "person-time", "survival", "matched", "means"),
        (_OUTCOME, _GROUPS, _SUBGROUPS),
    ),
    "outcomes": StartingQuestion(
        msg("Benefits and harms side by side"),
        msg("Several outcomes in one table, and a sheet for the patient."),
        "analyze",
        OCCURRENCES,
        (
            Ask("outcome", msg("Outcomes"), is_several=True),
            Ask("good", msg("Those that are good, such as cure"), is_needed=False, is_several=True),
            _GROUPS,
        ),
    ),
    "time": StartingQuestion(
        msg("Time to an event"),
        msg("Kaplan-Meier curves and the hazard ratio."),
        "analyze",
        ("survival",),
        (
            Ask("outcome", msg("Event")),
            Ask("time", msg("Time followed")),
            Ask("time_unit", msg("Its unit"), is_needed=False, after="time"),
            _GROUPS._replace(is_needed=False),
            _ADJUST,
        ),
    ),
    "test": StartingQuestion(
        msg("How good is the test?"),
        msg("Sensitivity and specificity, or the ROC curve."),
        "analyze",
        ("diagnostic", "auc"),
        (
            Ask("outcome", msg("Who truly has the condition"), unless=("events",)),
            Ask("exposure", msg("The test"), is_several=True),
        ),
        msg("What is the test's result?"),
    ),
    "pairs": StartingQuestion(
        msg("Two measures of the same people"),
        msg("Before and after, or a correlation."),
        "analyze",
        ("paired", "paired-means", "correlation"),
        (Ask("exposure", msg("The first measure")), Ask("outcome", msg("The second measure"))),
        msg("What was measured?"),
    ),
}


def question_of(study: str, keywords: Mapping[str, Any]) -> str:
    """The question that a section answers, so that it can be opened again."""
    if study != "analyze":
        return next(key for key, each in QUESTIONS.items() if each.study == study)
    if keywords.get("modifier"):
        return "subgroups"
    if len(as_list(keywords.get("outcome"))) > 1:
        return "outcomes"
    own = (key for key in ("time", "test", "pairs") if keywords.get("design") in QUESTIONS[key].designs)
    return next(own, "compare" if keywords.get("exposure") else "common")
