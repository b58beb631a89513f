"""A whole report for one of three common jobs, written as a report file from the answers to a few questions."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal, NamedTuple, Unpack

from fourfold.analysis.study import Study
from fourfold.data.columns.request import EVERY_COLUMN, as_list
from fourfold.data.sources.held import HeldFile
from fourfold.errors import InputError, NotGivenError
from fourfold.forms import signatures
from fourfold.forms.keywords import EventKind
from fourfold.forms.reading import Columns, DataFile, OneColumn, Reading
from fourfold.forms.values import portable
from fourfold.locales import say
from fourfold.model.message import Message, Text, listed, msg, option
from fourfold.report.combined import Presentation
from fourfold.report.findings import Findings
from fourfold.studies import registry
from fourfold.studies.analyze.ranking import RankedExposures
from fourfold.studies.report_file import ReportFile, ReportSection

Answers = Mapping[str, Any]
# Runs a study with these keywords on the report's data, as its reading options have it.
Run = Callable[[Study, Answers], Findings]


def _section(
    heading: Text, study: str, keywords: Answers, text: Text = "", plot: str | None = None, caption: Text = ""
) -> ReportSection:
    given = {name: value for name, value in keywords.items() if value}
    return ReportSection(say(heading), study, portable(given), Presentation(say(text), plot, caption=say(caption)))


def _flow(study: str, keywords: Answers) -> ReportSection:
    return _section(msg("Who was analysed"), study, keywords)._replace(shown=Presentation(plot="flow", only_flow=True))


def _one(answers: Answers, keyword: str) -> str:
    first, *others = as_list(answers[keyword])
    if others:
        raise InputError(msg("This draft takes one {option}. Name only one.", option=option(keyword)), keyword)
    return str(first)


def _stratified(asked: Answers, ranking: Findings) -> Iterator[ReportSection]:
    """The one choice that a draft makes by a p-value, which it says."""
    if not isinstance(ranking, RankedExposures) or len(ranking.parts) < 2:
        return
    leading, *others = ranking.parts
    top = ranking.parts[leading]
    if not (top.rejects(top.row_test) and top.estimates[top.main].value > 1):
        return
    name = top.origin.exposure if top.origin and top.origin.names_exposure else leading
    why = msg(
        "The other exposures were stratified by “{exposure}”, to see whether they only went with it. It was chosen "
        "after the data were seen, because it had the strongest evidence of harm.",
        exposure=name,
    )
    keywords = {**asked, "exposure": [*map(str, others)], "strata": str(leading)}
    yield _section(msg("Allowing for the leading exposure"), "analyze", keywords, why)


def _outbreak(answers: Answers, run: Run) -> Iterator[ReportSection]:
    case = _one(answers, "outcome")
    asked = {"design": answers.get("design") or "cohort", "outcome": case}
    onset = {"onset": answers["onset"], "time_unit": answers.get("time_unit")} if "onset" in answers else {}
    columns = answers.get("columns")
    is_cohort = asked["design"] == "cohort"  # so that a share of cases is an attack rate
    # A section has one figure, so the curve leaves the flow of people to the next.
    yield _section(
        msg("Cases"),
        "analyze",
        asked | onset,
        plot=None if onset else "flow",
        caption=msg("Attack rate") if is_cohort else "",
    )
    if columns:
        yield _section(
            msg("Who fell ill"),
            "describe",
            {"columns": columns, "by": case, "percent": "row" if is_cohort else None},
            plot="flow" if onset else None,
        )
    exposures = as_list(answers.get("exposure")) or [EVERY_COLUMN]
    compared = {**asked, "exposure": exposures if len(exposures) > 1 else exposures[0]}
    caption = msg("Attack rates and risk ratios by exposure") if is_cohort else ""
    yield _section(msg("Exposures"), "analyze", compared, caption=caption)
    yield from _stratified(asked, run(registry.load("analyze"), compared))


def _risk_factors(answers: Answers, run: Run) -> Iterator[ReportSection]:
    outcome = _one(answers, "outcome")
    asked = {"design": answers["design"], "outcome": outcome}
    modelled = {**asked, "factors": answers["factors"]}
    described = {"columns": answers.get("columns") or answers["factors"], "by": outcome}
    yield _flow("risk_factors", modelled)  # the model's, which also leaves out those who lack a factor
    yield _section(msg("Characteristics of the participants"), "describe", described)
    if answers["design"] != "case-control":
        yield _section(msg("How common the outcome was"), "analyze", asked)
    yield _section(msg("Crude and adjusted associations"), "risk_factors", modelled)


def _trial(answers: Answers, run: Run) -> Iterator[ReportSection]:
    """Baseline differences in a trial are chance, so they are not tested."""
    arm = _one(answers, "exposure")
    primary, *others = as_list(answers["outcome"])
    is_good = answers.get("event_is") == "good"
    asked = {"design": "trial", "outcome": primary, "exposure": arm, "event_is": "good" if is_good else None}
    yield _flow("analyze", asked)
    if columns := answers.get("columns"):
        described = {"columns": columns, "by": arm, "compare": "none"}
        yield _section(
            msg("Baseline characteristics"), "describe", described, caption=msg("Baseline characteristics, by arm")
        )
    yield _section(msg("Primary outcome"), "analyze", asked)
    if others:
        every = {**asked, "outcome": [primary, *others], "event_is": None, "good": [primary] if is_good else None}
        yield _section(msg("Outcomes and harms"), "analyze", every)
    if modifiers := answers.get("modifier"):
        yield _section(msg("Subgroups"), "analyze", {**asked, "modifier": modifiers})


class Draft(NamedTuple):
    title: Message
    sections: Callable[[Answers, Run], Iterator[ReportSection]]
    needs: tuple[str, ...]
    takes: tuple[str, ...]


DRAFTS = {
    "outbreak": Draft(
        msg("Outbreak investigation"), _outbreak, ("outcome",), ("design", "exposure", "onset", "time_unit", "columns")
    ),
    "risk-factors": Draft(msg("Results"), _risk_factors, ("design", "outcome", "factors"), ("columns",)),
    "trial": Draft(msg("Results of the trial"), _trial, ("outcome", "exposure"), ("event_is", "columns", "modifier")),
}


def sections_of(kind: str, given: Answers, run: Run) -> list[ReportSection]:
    """Each is run, so that a draft that would not open is refused now, in the words of its questions."""
    chosen = DRAFTS[kind]
    answers = {name: value for name, value in given.items() if value and (name, value) != ("design", kind)}
    if lacking := [name for name in chosen.needs if name not in answers]:
        raise NotGivenError(msg("This draft needs {options}.", options=listed(map(option, lacking))))
    if unused := [name for name in answers if name not in (*chosen.needs, *chosen.takes)]:
        raise InputError(msg("This draft has no use for {option}. Leave it out.", option=option(unused[0])))
    sections = list(chosen.sections(answers, run))
    for each in sections:
        run(registry.load(each.study), each.keywords)
    return sections


def draft(
    kind: str,
    data: DataFile,
    *,
    design: Literal["cohort", "trial", "cross-sectional", "case-control"] | None = None,
    outcome: Columns = None,
    exposure: Columns = None,
    factors: Columns = None,
    modifier: Columns = None,
    onset: OneColumn = None,
    columns: Columns = None,
    event_is: EventKind | None = None,
    **reading: Unpack[Reading],
) -> ReportFile:
    """Write a whole report file for an outbreak, a study of risk factors or a trial.

    Parameters
    ----------
    data : path
        The data file.
    design : {"cohort", "trial", "cross-sectional", "case-control"}
        How people were picked. An outbreak is a cohort unless this says otherwise.
    outcome : str or list of str
        The outcome, or the case definition. For a trial, the primary outcome and then any harms.
    exposure : str or list of str
        An outbreak's exposures, which are otherwise all the yes/no columns; or a trial's arm.
    factors : str or list of str
        The possible risk factors, which all go into one model.
    modifier : str or list of str
        The columns that make a trial's subgroups.
    onset : str
        The column of onsets, for an epidemic curve.
    columns : str or list of str
        The columns that describe the people.
    event_is : {"bad", "good"}
        Whether a trial's primary outcome is bad (death) or good (cure).
    """
    answers = {"design": design, "outcome": outcome, "exposure": exposure, "factors": factors, "modifier": modifier}
    answers |= {"onset": onset, "columns": columns, "event_is": event_is}
    report = ReportFile(say(DRAFTS[kind].title), str(data), portable(reading), [])
    held = HeldFile(Path(data)) if Path(data).is_file() else data

    def run(study: Study, keywords: Answers) -> Findings:
        return study.run({**report.arguments_for(study, keywords), "data": held})

    return replace(report, sections=sections_of(kind, answers, run))


signatures.spread(draft)
