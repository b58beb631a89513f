"""The place where a question is asked of the data, or a whole report is drafted."""

import json
from collections.abc import Container, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from starlette.datastructures import QueryParams

from fourfold import publishing
from fourfold.analysis.options import HEADINGS, OPTIONS, is_of_use
from fourfold.analysis.study import Study
from fourfold.data.arguments.standards import STANDARDS
from fourfold.data.columns.coding import CodingError
from fourfold.data.columns.request import EVERY_COLUMN, as_list
from fourfold.errors import InputError, NotGivenError
from fourfold.forms.fields import Field
from fourfold.forms.reading import Defining
from fourfold.forms.values import portable
from fourfold.locales import say, shown
from fourfold.model.message import Text, capitalised, listed, msg
from fourfold.report import plots
from fourfold.report.combined import Presentation
from fourfold.report.findings import Findings
from fourfold.studies import registry
from fourfold.studies.draft import DRAFTS, sections_of
from fourfold.web import onward, queries, reports
from fourfold.web.api import object_in
from fourfold.web.workspace import entries, report
from fourfold.web.workspace.desk import Desk
from fourfold.web.workspace.follow_ups import follow_ups
from fourfold.web.workspace.meanings import meanings_of, picked
from fourfold.web.workspace.project import DAMAGED, Action, Project, pairs_in
from fourfold.web.workspace.questions import DESIGNS, QUESTIONS, StartingQuestion

# These are set under Variables, for every analysis.
OF_VARIABLES = (*Defining.__annotations__, "where", "categorical", "bands", "weight")
_CARRIED = ("design", "outcome", "exposure")


def _question(project: Project) -> StartingQuestion:
    if project.question not in QUESTIONS:
        raise NotGivenError(msg("Choose a question, or a whole report."))
    return QUESTIONS[project.question]


def ask(desk: Desk, key: str) -> None:
    """The design, the outcome and the groups carry over to the next question, where it has a use for them."""
    project = desk.project
    project.question = key
    project.changing = ""
    if key in project.drafts:
        project.answers = project.drafts[key]
    elif key in QUESTIONS:
        answers = QueryParams(project.answers)
        kept = [(name, answers[name]) for name in _CARRIED if len(answers.getlist(name)) == 1]
        asked = {each.keyword for each in QUESTIONS[key].asks}
        project.answers = [
            (name, text)
            for name, text in kept
            if text != EVERY_COLUMN and (name in asked or (name == "design" and text in QUESTIONS[key].designs))
        ]


def ask_instead(desk: Desk, key: str, answers: str) -> None:
    """A question that a result led to, with its answers as JSON."""
    try:
        desk.project.answers = pairs_in(json.loads(answers)).multi_items()
    except (ValueError, RecursionError):
        raise InputError(DAMAGED) from None
    desk.project.question = key
    desk.project.changing = ""


def save(desk: Desk, form: QueryParams) -> None:
    """A variable with no plain yes has a list beside it, whose entries stand for the variable."""
    if desk.project.question not in QUESTIONS:
        return
    meant = {picked(each, desk.variables).name: each for each in form.getlist("meaning")}
    answers = [
        (name, meant.get(text, text) if name in ("outcome", "exposure") else text)
        for name, text in entries.as_answers(form, desk.variables)
        if text.strip() and name != "meaning"
    ]
    # These are of the values of the exposure that they were chosen for.
    before = QueryParams(desk.project.answers).getlist("exposure")
    is_other = bool(before) and before != QueryParams(answers).getlist("exposure")
    desk.project.answers = [
        (name, text) for name, text in answers if not (is_other and name in ("reference", "scores"))
    ]


def _goes_with(keyword: str, design: str, asked: Container[str], answers: QueryParams) -> bool:
    """An option of comparisons does not go with a question that has none, nor one of several outcomes with one."""
    option = OPTIONS[keyword]
    if option.needs_several_outcomes(design) and len(answers.getlist("outcome")) < 2:
        return False
    compares_nothing = "onset" in asked
    return not compares_nothing or (keyword != "exposure" and option.suits(design or "cohort", "occurrence"))


def _further(project: Project) -> list[Field]:
    """Every other option that the design takes. One that a section already has is shown, whatever it is."""
    question = _question(project)
    answers = QueryParams(project.answers)
    design = question.design_in(answers)
    if question.is_draft:
        return []
    design = design or registry.load(question.study).design or ""
    asked = {"data", "design", *(each.keyword for each in question.asked(design, answers))}
    names = [each.name for each in question.form.fields]
    return [
        each
        for each in question.form.fields
        if each.name not in asked
        and is_of_use(each.name, design, with_exposure="exposure" in answers, beside=names)
        and (each.name in answers or (each.name not in OF_VARIABLES and _goes_with(each.name, design, asked, answers)))
    ]


def _keywords(project: Project) -> dict[str, Any]:
    question = _question(project)
    answers = QueryParams(project.answers)
    design = question.design_in(answers)
    asks = question.asked(design, answers)
    lacking: list[Text] = [question.choosing] if question.designs and not design else []
    lacking += [
        each.label for each in asks if each.is_needed and answers.keys().isdisjoint([each.keyword, *each.unless])
    ]
    if lacking and not project.changing:
        raise NotGivenError(
            msg("Still to choose: {fields}", fields=listed(msg("“{name}”", name=each) for each in lacking))
        )
    names = {*(each.keyword for each in asks), *(each.name for each in _further(project))}
    pairs = [pair for pair in project.answers if pair[0] in names] + ([("design", design)] if design else [])
    keywords: dict[str, Any] = portable(queries.read_fields(question.form, QueryParams(pairs)))
    return keywords | {
        name: EVERY_COLUMN
        for name, value in keywords.items()
        if EVERY_COLUMN in as_list(value) and name in ("exposure", "columns")
    }


def _presentation(project: Project, findings: Findings) -> Presentation:
    answers = QueryParams(project.answers)
    plot = answers.get("plot")
    return Presentation("", plot if plot in plots.available(findings) else None, "steps" in answers, "all" in answers)


def _follow(project: Project, before: Mapping[str, Any], study: Study, keywords: Mapping[str, Any]) -> None:
    """A section that shows who was in an analysis changes with that analysis."""
    for section in project.sections if not before.get("only_flow") else ():
        recipe = object_in(section["recipe"])
        if recipe.get("only_flow") and all(recipe.get(key) == before.get(key) for key in ("study", "keywords")):
            section["recipe"] = json.dumps(recipe | {"study": study.form.name, "keywords": portable(keywords)})


def collect(desk: Desk) -> str:
    """Add the result to the report, or put it in place of the section that was opened."""
    project = desk.project
    study = registry.load(_question(project).study)
    keywords = _keywords(project)
    findings = desk.run(study, keywords)
    presentation = _presentation(project, findings)
    for section in (each for each in project.sections if each["heading"] == project.changing):
        before = object_in(section["recipe"])
        only_flow = bool(before.get("only_flow")) and presentation.plot == "flow"
        changed = presentation._replace(caption=str(before.get("caption", "")), only_flow=only_flow)
        section["recipe"] = reports.kept("", study, keywords, changed)["recipe"]
        _follow(project, before, study, keywords)
        project.changing = ""
        return "report"
    heading = project.free_heading(shown(findings.report().title)[: reports.LONGEST_HEADING])
    project.sections.append(reports.kept(heading, study, keywords, presentation))
    return "report"


def write_draft(desk: Desk) -> str:
    """It replaces the sections that the same draft wrote before, which can be put back."""
    project = desk.project
    question = _question(project)
    with _asking_for_meanings(desk, question):
        sections = sections_of(question.study, _keywords(project), desk.run)
    for place in reversed(range(len(project.sections))):
        if project.sections[place].get("draft") == project.question:
            report.remove(project, str(place))
    for each in sections:
        kept = reports.kept(project.free_heading(each.heading), registry.load(each.study), each.keywords, each.shown)
        project.sections.append(kept | {"draft": project.question})
    project.title = project.title or say(DRAFTS[question.study].title)
    project.drafts[project.question] = project.answers
    project.question = ""
    return "report"


def answer(desk: Desk, keyword: str, *texts: str) -> None:
    """Take the way out that a caution or a refusal offers."""
    project = desk.project
    if keyword in OF_VARIABLES:
        is_list = keyword in OPTIONS and any(
            each.name == keyword and each.several for each in _question(project).form.fields
        )
        project.reading[keyword] = (
            [*dict.fromkeys([*as_list(project.reading.get(keyword)), *texts])] if is_list else "".join(texts)
        )
        return
    named = {each.partition("=")[0] for each in texts}
    is_one_of_several = keyword in ("outcome", "exposure", "factors", "adjust")
    project.answers = [
        (name, text)
        for name, text in project.answers
        if name != keyword or (is_one_of_several and text.partition("=")[0] not in named)
    ] + [(keyword, each) for each in texts]


def controls(desk: Desk) -> dict[str, Any]:
    project = desk.project
    if project.question not in QUESTIONS:
        return {"question": None, "questions": QUESTIONS}
    question = _question(project)
    answers = QueryParams(project.answers)
    asks = {
        each: list(meanings_of(desk, question, each)) for each in question.asked(question.design_in(answers), answers)
    }
    listed_above = {meaning.name for meanings in asks.values() for meaning in meanings}
    further = [each for each in _further(project) if each.name not in listed_above]
    return {
        "question": question,
        "is_written": any(each.get("draft") == project.question for each in project.sections),
        "form": question.form,
        "designs": DESIGNS,
        "asks": asks,
        "fields": {each.name: each for each in question.form.fields},
        "further": {
            heading: own
            for heading in HEADINGS
            if (own := [each for each in further if OPTIONS[each.name].heading == heading])
        },
        "itemised": {
            each.name: (entries.ITEMISED[each.name].help, entries.entries_of(desk, each.name, answers))
            for each in further
            if each.name in entries.ITEMISED
            and each.several
            and all("=" in text for text in answers.getlist(each.name))
        },
        "standards": {name: capitalised(each.name) for name, each in STANDARDS.items()},
        "picks": lambda keyword: keyword in OPTIONS and OPTIONS[keyword].role is not None,
        "picked": lambda text: picked(text, desk.variables),
        "texts": answers,
    }


@contextmanager
def _asking_for_meanings(desk: Desk, question: StartingQuestion) -> Iterator[None]:
    """A variable with no plain yes has a list in the form, so an error need only point to that."""
    try:
        yield
    except CodingError:
        asked = (meaning for each in question.asks for meaning in meanings_of(desk, question, each))
        if unanswered := next((each for each in asked if each.chosen not in each.choices), None):
            raise NotGivenError(unanswered.label) from None
        raise


def result(desk: Desk) -> dict[str, Any]:
    question = _question(desk.project)
    keywords = _keywords(desk.project)
    with _asking_for_meanings(desk, question):
        return _draft_result(desk, question, keywords) if question.is_draft else _study_result(desk, question, keywords)


def _draft_result(desk: Desk, question: StartingQuestion, keywords: Mapping[str, Any]) -> dict[str, Any]:
    sections = sections_of(question.study, keywords, desk.run)
    results = (desk.run(registry.load(each.study), each.keywords) for each in sections)
    cautions = {say(note.text): note for findings in results for note in findings.cautions}
    return {"sections": sections, "notes": list(cautions.values()), "findings": None}


def _study_result(desk: Desk, question: StartingQuestion, keywords: Mapping[str, Any]) -> dict[str, Any]:
    project = desk.project
    study = registry.load(question.study)
    findings = desk.run(study, keywords)
    presentation = _presentation(project, findings)
    document = findings.report(everything=presentation.everything)
    working = publishing.working(findings) if presentation.steps else []
    return {
        "findings": findings,
        "title": document.title,
        "blocks": [*document.blocks, *publishing.picture(findings, presentation.plot), *working],
        "notes": findings.cautions,
        "figures": {name: each.kind.label for name, each in plots.available(findings).items()},
        "presentation": presentation,
        "follow_ups": follow_ups(desk, keywords, findings),
        "next_steps": onward.next_steps(study, keywords, findings),
    }


ACTIONS: Sequence[Action] = (ask, ask_instead, collect, write_draft, answer)
