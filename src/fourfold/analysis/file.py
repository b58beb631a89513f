"""The one way from `data` and keywords to records, with the rows accounted for and their cautions."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from fourfold.analysis import cautions
from fourfold.analysis.file_settings import Analyse, FileSettings
from fourfold.analysis.flow import flow_of, flow_of_parts
from fourfold.analysis.matched.sets import complete_sets
from fourfold.analysis.options import SURVEY, with_role
from fourfold.analysis.question import Question
from fourfold.analysis.unused_counts import unused_counts
from fourfold.data.columns.age_span import with_ages_seen
from fourfold.data.columns.defined import names_drawn_on, of_the_file, with_variables
from fourfold.data.columns.quantiles import with_quantiles
from fourfold.data.columns.records import Records
from fourfold.data.columns.request import EVERY_COLUMN, Request, as_list, read_request
from fourfold.data.columns.to_records import read_records
from fourfold.data.parsing.selection import Selection, possible_names
from fourfold.data.sources import open_source
from fourfold.data.sources.source import Source, Tally
from fourfold.errors import InputError
from fourfold.forms.reading import opening_of
from fourfold.locales import without_advice
from fourfold.model.message import glued, msg
from fourfold.model.remark import Remark
from fourfold.report.findings import Findings, LazyParts


def as_records(notes: Iterable[Remark]) -> list[Remark]:
    return [replace(note, is_record=True) for note in notes]


class CountedRows(NamedTuple):
    """Rows that are counted, but whose values are not yet read."""

    request: Request
    exposures: Sequence[Selection]
    tally: Tally

    def records(self, *, by_level: bool = True) -> Records:
        records = read_records(self.request, self.exposures, self.tally, by_level=by_level)
        return replace(records, notes=as_records(records.notes))


@dataclass(frozen=True)
class StudyFile:
    """An open file or frame, with what was asked of it."""

    question: Question
    source: Source
    request: Request
    options: FileSettings

    def count(self, wanted: Sequence[tuple[Request, Sequence[Selection]]]) -> list[CountedRows]:
        """For each request and its exposures, in one pass through the file."""
        tallies = self.source.tally([request.keys(*exposures) for request, exposures in wanted]) if wanted else []
        return [CountedRows(*each, tally) for each, tally in zip(wanted, tallies, strict=True)]

    def records(self, *exposures: Selection) -> Records:
        (counted,) = self.count([(self.request, exposures)])
        return counted.records()

    def analysed(self, records: Records, analyse: Analyse, codings: Sequence[Remark] = ()) -> Findings:
        """The findings, after the cautions on these records and the account of their rows."""
        doubts = list(cautions.of_records(self.source, records, self.request, self.question.design, self.options))
        findings = analyse(replace(records, own_labels=self.options.labels), self.options)
        account = records.account
        if records.pairs and findings.rows_dropped and "weight" not in self.request.columns:
            reason = msg("{count:,} in an incomplete set", count=findings.rows_dropped)
            account = account.without(findings.rows_dropped, reason)
        by = glued(*(each.title for each in self.request.by), by=", ")
        analysed = complete_sets(records)[0] if records.pairs and findings.rows_dropped else records
        return replace(
            findings,
            flow=flow_of(replace(analysed, own_labels=self.options.labels), account, self.question.design, by),
            rows_used=account.used,
            rows_dropped=account.dropped,
            crude=findings.crude and replace(findings.crude, rows_used=account.used, rows_dropped=account.dropped),
            notes=(*doubts, *as_records(codings), account.note, *records.notes, *findings.notes),
        )


def from_file(
    data: object, question: Question, options: FileSettings, study: Callable[[StudyFile], Findings]
) -> Findings:
    """Open the data, run the study on it, and put the notes on the file itself before the study's own."""
    given = question.given
    design = question.design
    names = (name for keyword in with_role("column", "variables", "condition") for name in as_list(given.get(keyword)))
    wanted = [possible_names(name) for name in names if name != EVERY_COLUMN] + names_drawn_on(given)
    with open_source(data, wanted=of_the_file(wanted, given), **opening_of(given)) as opened:
        source = with_variables(opened, given)
        request = read_request(
            source,
            given,
            single=with_role("column"),
            survey=SURVEY,
            measured=design.measured,
            sums_time=design.sums_time and question.aim != "cases",
        )
        request = with_quantiles(source, request)
        options = options._replace(
            family=question.family,
            standard=with_ages_seen(source, request, options.standard),
            strata=[each.label for each in request.strata],
            by=[each.label for each in request.by],
            onset=request.columns["onset"].title if "onset" in request.columns else "",
        )
        try:
            findings = study(StudyFile(question, source, request, options))
        except InputError as error:
            raise error.reworded(without_advice(error.message, question.refuses) or error.message) from None
        doubts = [*cautions.of_file(source, request), *unused_counts(source, request, _rows_seen(findings))]
        findings = replace(findings, notes=(*as_records(source.notes), *doubts, *findings.notes))
        return _with_advice_that_works(replace(findings, flow=findings.flow or flow_of_parts(findings)), question)


def _rows_seen(findings: Findings) -> int:
    """By the study, or else by its first part."""
    if findings.rows_used is None and findings.parts:
        return _rows_seen(next(iter(findings.parts.values())))
    return (findings.rows_used or 0) + (findings.rows_dropped or 0)


def _with_advice_that_works(findings: Findings, question: Question) -> Findings:
    """Notes are made where the design is not known, so any that suggests an option which it refuses loses that part."""
    notes = (replace(note, text=without_advice(note.text, question.refuses) or note.text) for note in findings.notes)
    parts = findings.parts
    if not isinstance(parts, LazyParts):  # those are tables of counts, with no advice about files
        parts = {label: _with_advice_that_works(part, question) for label, part in parts.items()}
    return replace(findings, notes=tuple(notes), parts=parts)
