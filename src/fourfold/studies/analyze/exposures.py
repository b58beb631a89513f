"""One exposure or many, from an open source to findings."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from fourfold.analysis.answers import by_answers
from fourfold.analysis.designs import FileDesign
from fourfold.analysis.file import CountedRows, StudyFile
from fourfold.analysis.file_settings import FileSettings
from fourfold.analysis.two_groups.designs.by_name import DESIGNS
from fourfold.analysis.two_groups.outcomes import summarised
from fourfold.data.columns.coding import CodingError
from fourfold.data.columns.overview import answers_by_column
from fourfold.data.columns.records import Records
from fourfold.data.columns.request import EVERY_COLUMN, Request, as_list, twice
from fourfold.data.parsing.column import Column
from fourfold.data.parsing.conditions import read_condition, written
from fourfold.data.parsing.selection import Selection
from fourfold.data.sources.source import Source
from fourfold.errors import InputError
from fourfold.locales import statement
from fourfold.model.arrays import Floats
from fourfold.model.message import Text, Worded, bracketed, joined, listed, msg, option
from fourfold.model.remark import Remark, caution
from fourfold.model.settings import Origin
from fourfold.model.user_text import plain, quoted
from fourfold.report.findings import Findings
from fourfold.studies.analyze import subgroups
from fourfold.studies.analyze.designs import analysis_for
from fourfold.studies.analyze.ranking import exposure_coding, outcome_coding, ranked

_MOST_SPELLINGS = 60  # a column with more distinct cells than this cannot be yes or no
_TO_NAME_YES = msg("To say which value means yes in every column, give `yes`.")
_ALL_ALIKE = msg("Every row used has {value}, so there is nothing to compare.")


def _is_single(given: object) -> bool:
    """A list gives a part for each of its items, even if it has only one."""
    return as_list(given)[0] is given


@dataclass(frozen=True)
class Analysis:
    file: StudyFile

    @property
    def source(self) -> Source:
        return self.file.source

    @property
    def request(self) -> Request:
        return self.file.request

    @property
    def design(self) -> FileDesign:
        return self.file.question.design

    def of(self, exposure: object, modifier: object = None) -> Findings:
        columns = self.source.columns
        if self.file.question.aim != "comparison":
            return self._analysed(self.file.records())
        is_every_column = isinstance(exposure, str) and exposure == EVERY_COLUMN
        if is_every_column and all(each.name != EVERY_COLUMN for each in columns):
            return self._of_every_column()
        exposures = self._conditions(exposure, "exposure")
        if len(self.request.outcomes) > 1:
            self._check_unused(exposures)
            return self._of_outcomes(exposures[0])
        if as_list(modifier):
            self._check_unused(exposures)
            return self._by_modifiers(exposures[0], modifier)
        try:
            return self._of_exposures(exposures, alone=_is_single(exposure))
        except InputError:
            # Columns are looked into only now, so that plain ones cost nothing.
            answers = self._answers([each.column for each in exposures if not each.operator])
            if not answers:
                raise
        expanded: list[Selection] = []
        for each in exposures:
            expanded += [each] if each.operator else answers.get(each.column, [each])
        return self._of_exposures(list(dict.fromkeys(expanded)), alone=False)

    def _conditions(self, given: object, keyword: str) -> list[Selection]:
        return list(dict.fromkeys(read_condition(self.source.columns, each, keyword) for each in as_list(given)))

    def _answers(self, columns: Sequence[Column]) -> dict[Column, list[Selection]]:
        """An exposure for each answer of a column whose cells list several, unless the analysis already uses it."""
        if self.request.numeric_exposure or self.request.reference is not None:
            return {}
        listed_in = answers_by_column(self.source, columns)
        used = list(self.request.uses())
        found = {}
        for column in columns:
            texts = (f"{written(column.name)} has {written(each)}" for each in listed_in.get(column.name, ()))
            own = (replace(read_condition(self.source.columns, text, "exposure"), is_unasked=True) for text in texts)
            found[column] = [each for each in own if not any(map(each.overlaps, used))]
        return {column: each for column, each in found.items() if each}

    def _check_unused(self, exposures: Sequence[Selection]) -> None:
        for used in self.request.uses(surely=True):
            if any(leaf.overlaps(used) for each in exposures for leaf in (each.literal or each).leaves):
                raise twice(used.column, used.option, "exposure")

    def _of_exposures(self, exposures: Sequence[Selection], *, alone: bool) -> Findings:
        self._check_unused(exposures)
        if alone:
            return self._analysed(self.file.records(*exposures))
        parts = {}
        for each, counted in zip(exposures, self._count(exposures), strict=True):
            records = counted.records(by_level=False)
            try:
                parts[each.label] = self._part(records, each)
            except InputError as error:
                raise error.within(msg("For {exposure}", exposure=quoted(each.label))) from None
        return ranked(parts, {})

    def _of_outcomes(self, exposure: Selection) -> Findings:
        """Each outcome leaves out only its own missing rows."""
        requests = [replace(self.request, outcomes=[each]) for each in self.request.outcomes]
        parts = {
            counted.request.outcomes[0].label: self._analysed(counted.records(by_level=False))
            for counted in self.file.count([(each, [exposure]) for each in requests])
        }
        return summarised(
            DESIGNS[self.design.name],
            parts,
            self.file.options,
            lambda: self._count([exposure])[0].records(by_level=False),
        )

    def _by_modifiers(self, exposure: Selection, given: object) -> Findings:
        """Each modifier leaves out only its own missing rows."""
        modifiers = self._conditions(given, "modifier")
        for used in [exposure, *self.request.uses(surely=True)]:
            is_repeated = any(each.overlaps(used) and not each.parts for each in modifiers)
            if is_repeated and used.option not in ("adjust", "strata"):
                raise twice(used.column, used.option, "modifier")
        requests = [replace(self.request, modifier=each) for each in (None, *modifiers)]
        overall, *found = (
            self._analysed(counted.records(), modifier=counted.request.modifier)
            for counted in self.file.count([(each, [exposure]) for each in requests])
        )
        return found[0] if _is_single(given) else subgroups.gathered(overall, found)

    def _count(self, exposures: Sequence[Selection]) -> list[CountedRows]:
        return self.file.count([(self.request, [each]) for each in exposures])

    def _of_every_column(self) -> Findings:
        if self.request.numeric_exposure:
            raise InputError(msg("`exposure=all` takes yes/no columns, but this design needs numbers. Name them."))
        used = list(self.request.uses())
        cardinalities = dict(zip(self.source.columns, self.source.cardinalities(), strict=True))
        # The other symptoms in a case definition's column are no exposures, but the other foods in a stratum's are.
        outcomes = {each.column for each in used if each.option == "outcome"}
        answers = self._answers([each for each in cardinalities if cardinalities[each] > 2 and each not in outcomes])
        taken = {*answers, *(each.column for each in used)}
        whole = [column for column in cardinalities if column not in taken]
        exposures = [Selection("exposure", column) for column in whole if cardinalities[column] <= _MOST_SPELLINGS]
        exposures += [each for own in answers.values() for each in own]
        parts: dict[str, Findings] = {}
        skipped: dict[str, Text] = dict.fromkeys((column.name for column in whole), msg("not yes or no"))
        strays: dict[str, Sequence[str]] = {}
        for each, counted in zip(exposures, self._count(exposures), strict=True):
            try:
                records = counted.records(by_level=False)
            except CodingError as error:
                if error.field != "exposure":
                    raise
                skipped[each.label] = error.reason
                if error.strays:
                    strays[each.column.name] = error.strays
                continue
            try:
                parts[each.label] = self._part(records, each)
                skipped.pop(each.label, None)
            except InputError as error:
                if error.field == "outcome" and not isinstance(error, CodingError):
                    raise
                skipped[each.label] = error.reason if isinstance(error, CodingError) else statement(error.message)
        if not parts:
            reasons = listed((bracketed(quoted(name), reason) for name, reason in skipped.items()), most=8)
            fault = msg("No column can be taken as a yes/no `exposure`: {reasons}.")
            advice = (each.text for each in _left_out(strays)) if strays else [_TO_NAME_YES]
            raise InputError(joined(fault.given(reasons=reasons or msg("there are no others")), *advice))
        return ranked(parts, skipped).noting(*_left_out(strays))

    def _part(self, records: Records, exposure: Selection) -> Findings:
        origin = records.origin._replace(names_exposure=exposure.operator is None)
        sides = records.exposures[0].sides
        if sides and not exposure.operator and sides[0].is_worded and sides[0].answer is None:
            origin = origin._replace(exposure=Worded(origin.exposure, sides[0].words, is_label=True))  # "Sex: male"
        if exposure.is_unasked:
            answer = plain(exposure.values[0])
            name = answer if any(map(str.isalpha, answer)) else f"{exposure.column.title}: {answer}"
            origin = origin._replace(exposure=name, names_exposure=True)
        return replace(self._analysed(records, among_several=True), origin=origin)

    def _analysed(
        self, records: Records, *, among_several: bool = False, modifier: Selection | None = None
    ) -> Findings:
        records = by_answers(records, self.request)
        if self.design.has_groups:
            self._check_groups(records)
        if among_several and self.file.options.settings.margin:
            raise InputError(
                msg("A margin is for two arms. Name the one to judge, as in arm=A, with its `reference`."), "outcome"
            )
        if self.file.options.scores is not None and not records.levels:
            raise InputError(msg("`scores` are for an exposure with three or more levels and a `reference`."))
        labels = self.file.options.labels
        if (labels.first or labels.second) and (records.levels or among_several):
            raise InputError(
                msg("`exposed_label` and `unexposed_label` are for one exposure with two groups. Leave them out.")
            )
        own = analysis_for(self.file.question)

        def analyse(records: Records, options: FileSettings) -> Findings:
            findings = own(records, options)
            return subgroups.by_modifier(findings, records, modifier, own, options) if modifier else findings

        codings = list(_coding_notes(records.origin)) if self.design.has_groups else []
        return replace(self.file.analysed(records, analyse, codings), origin=records.origin)

    def _check_groups(self, records: Records) -> None:
        """Refuse data with nobody on one side, which is more often a coding that was misread than a finding."""
        request = self.request
        by_outcome = self.design.by_outcome and self.file.question.aim == "comparison"
        if request.outcomes and not request.numeric_outcome:
            _check_outcome(records, by_outcome=by_outcome)
        if records.exposures and not (request.numeric_exposure or records.levels or by_outcome):
            _check_exposure(records, records.time if request.sums_time else records.frequency)


def _left_out(strays: Mapping[str, Sequence[str]]) -> Iterator[Remark]:
    """For the columns that only a stray value kept from being exposures. One of them may be the cause."""
    if not strays:
        return
    values = listed(dict.fromkeys(each for own in strays.values() for each in own), "or")
    codes = [f"{name}={each}" for name, own in strays.items() for each in own]
    yield caution(
        "exposures_left_out",
        msg(
            "These look like yes/no exposures, but also have the value {values}: {columns}.",
            values=values,
            columns=listed(strays, most=60),
        ),
        msg("They were not analysed, so the table may lack the cause."),
        msg("If that value means unknown, add {missing}.", missing=option("missing", codes)),
    )


def _one_sided(records: Records, fault: Text, keyword: str, reason: Text) -> CodingError:
    blanks = msg(
        "Rows were left out: {reasons}. If blank cells mean no, name their column in `blank_as_no`.",
        reasons=listed(records.account.reasons),
    )
    advice = joined(msg("Check {option}.", option=option(keyword)), blanks if records.account.reasons else "")
    return CodingError(joined(fault, advice), keyword, reason)


def _check_outcome(records: Records, *, by_outcome: bool) -> None:
    cases = records.outcome.sum()
    are_all_cases = cases == records.frequency.sum()
    if (are_all_cases and (by_outcome or records.blank_outcomes)) or (by_outcome and not cases):
        fault = _ALL_ALIKE.given(value=records.labels.case if cases else records.labels.noncase)
        raise _one_sided(records, fault, "outcome", msg("only one outcome in its rows"))


def _check_exposure(records: Records, sizes: Floats) -> None:
    labels = records.labels
    for side, own, other in ((1, labels.exposed, labels.unexposed), (0, labels.unexposed, labels.exposed)):
        rows = records.exposure == side
        if not sizes[rows].any():
            fault = _ALL_ALIKE.given(value=other)
            if rows.any():
                fault = msg("There is no follow-up time for {value}, so there is nothing to compare.", value=own)
            raise _one_sided(records, fault, "exposure", msg("only one value"))


def _coding_notes(origin: Origin) -> Iterator[Remark]:
    exposure = joined(exposure_coding(*origin.exposure_coding.spelt), ".", by="") if origin.exposure_coding else ""
    if text := joined(exposure, outcome_coding(origin)):
        yield Remark("coding", text, in_tables=False)
