"""One exposure or many, from an open source to findings."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from fourfold.data import selection
from fourfold.data.cleaning import read_records
from fourfold.data.coding import CodingError
from fourfold.data.records import Records
from fourfold.data.request import EVERY_COLUMN, Request, as_list, twice
from fourfold.data.selection import Selection
from fourfold.data.sources.source import Source
from fourfold.errors import InputError
from fourfold.model.message import Text, bracketed, joined, listed, msg, option
from fourfold.model.remark import Remark
from fourfold.model.settings import Labels
from fourfold.model.user_text import quoted
from fourfold.report.findings import Findings
from fourfold.studies.analyze.ranking import exposure_coding, outcome_coding, ranked
from fourfold.studies.common.files import FileDesign, FileOptions

_MOST_SPELLINGS = 60  # a column with more distinct cells than this cannot be yes or no


@dataclass(frozen=True)
class Analysis:
    source: Source
    request: Request
    design: FileDesign
    options: FileOptions

    def of(self, exposure: object) -> Findings:
        columns = self.source.columns
        if (
            isinstance(exposure, str)
            and exposure == EVERY_COLUMN
            and all(each.name != EVERY_COLUMN for each in columns)
        ):
            return self._of_every_column()
        exposures = list(dict.fromkeys(selection.select(columns, each, "exposure") for each in as_list(exposure)))
        for keyword, column in self.request.uses():
            if any(each.column == column for each in exposures):
                raise twice(column, keyword, "exposure")
        tallies = self.source.tally([self.request.keys(each) for each in exposures])
        if as_list(exposure)[0] is exposure:
            found = self._analysed(read_records(self.request, exposures, tallies[0]))
            return replace(found, notes=(*self.source.notes, *found.notes))
        parts = {}
        for each, tally in zip(exposures, tallies, strict=True):
            records = read_records(self.request, [each], tally, by_level=False)
            try:
                parts[each.label] = self._analysed(records)
            except InputError as error:
                raise error.within(msg("For {exposure}", exposure=quoted(each.label))) from None
        return ranked(parts, self.source.notes, {})

    def _of_every_column(self) -> Findings:
        if self.request.numeric_exposure:
            raise InputError(msg("`exposure=all` takes yes/no columns, but this design needs numbers. Name them."))
        used, columns = {column for _, column in self.request.uses()}, self.source.columns
        varieties = {
            column: variety
            for column, variety in zip(columns, self.source.variety(), strict=True)
            if column not in used
        }
        exposures = [
            Selection("exposure", column) for column, variety in varieties.items() if variety <= _MOST_SPELLINGS
        ]
        tallies = self.source.tally([self.request.keys(each) for each in exposures]) if exposures else []
        parts: dict[str, Findings] = {}
        skipped: dict[str, Text] = dict.fromkeys((column.name for column in varieties), msg("not yes or no"))
        for each, tally in zip(exposures, tallies, strict=True):
            try:
                records = read_records(self.request, [each], tally, by_level=False)
            except CodingError as error:
                if error.field != "exposure":
                    raise
                skipped[each.label] = error.reason
                continue
            try:
                parts[each.label] = self._analysed(records)
                del skipped[each.label]
            except InputError as error:
                skipped[each.label] = error.reason if isinstance(error, CodingError) else error.message
        if not parts:
            reasons = listed((bracketed(quoted(name), reason) for name, reason in skipped.items()), most=8)
            raise InputError(
                msg(
                    "No column can be taken as a yes/no `exposure`: {reasons}.",
                    reasons=reasons or msg("there are no others"),
                )
            )
        return ranked(parts, self.source.notes, skipped)

    def _analysed(self, records: Records) -> Findings:
        self._check_groups(records)
        if self.options.scores is not None and not records.levels:
            raise InputError(msg("`scores` are for an exposure with three or more levels and a `reference`."))
        findings, account = self.design.analyse(records, self.options), records.account
        if findings.rows_dropped and self.design.unusable and "weight" not in self.request.columns:
            account = account.without(findings.rows_dropped, self.design.unusable.given(count=findings.rows_dropped))
        crude = findings.crude and replace(findings.crude, rows_used=account.used, rows_dropped=account.dropped)
        notes = (*_coding_notes(records.labels), account.note, *records.notes, *findings.notes)
        return replace(
            findings,
            rows_used=account.used,
            rows_dropped=account.dropped,
            crude=crude,
            notes=notes,
            origin=records.origin,
        )

    def _check_groups(self, records: Records) -> None:
        """Refuse data with nobody on one side, which is more often a coding that was misread than a finding."""
        request, labels, cases, reasons = self.request, records.labels, records.outcome.sum(), records.account.reasons
        by_outcome, alike = self.design.by_outcome, msg("Every row used has {value}, so there is nothing to compare.")

        def refusal(fault: Text, keyword: str, reason: Text) -> CodingError:
            blanks = msg(
                "Rows were left out: {reasons}. If blank cells mean no, fill them in.", reasons=listed(reasons)
            )
            return CodingError(
                joined(fault, msg("Check {option}.", option=option(keyword)), blanks if reasons else ""),
                keyword,
                reason,
            )

        if request.outcomes and not request.numeric_outcome:
            everyone = cases == records.people.sum()
            if (everyone and (by_outcome or records.blank_outcomes)) or (by_outcome and not cases):
                raise refusal(
                    alike.given(value=labels.case if cases else labels.noncase),
                    "outcome",
                    msg("only one outcome in its rows"),
                )
        if not request.numeric_exposure and not records.levels and not by_outcome:
            sizes = records.time if request.sums_time else records.people
            for side, empty, other in ((1, labels.exposed, labels.unexposed), (0, labels.unexposed, labels.exposed)):
                if not sizes[rows := records.exposure == side].any():
                    timeless = msg(
                        "There is no follow-up time for {value}, so there is nothing to compare.", value=empty
                    )
                    raise refusal(
                        timeless if rows.any() else alike.given(value=other), "exposure", msg("only one value")
                    )


def _coding_notes(labels: Labels) -> Iterator[Remark]:
    exposure = labels.exposed and exposure_coding(labels.exposed, labels.unexposed)
    if text := joined(exposure and joined(exposure, ".", by=""), outcome_coding(labels)):
        yield Remark("coding", text, in_tables=False)
