"""A measured outcome in a file's groups: by Welch's methods, or by a model."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from fourfold.analysis.estimating import with_numbers
from fourfold.analysis.file_settings import FileSettings
from fourfold.analysis.levels import Levels, by_level, level_scores, with_trend
from fourfold.analysis.measurements import RANK, Measured, Membership, group_names
from fourfold.data.columns.records import Records
from fourfold.errors import InputError
from fourfold.model.message import Text, listed, msg
from fourfold.model.method import Tested
from fourfold.regression.diagnostics import model_notes
from fourfold.regression.fitted_model import FittedModel, fit_model
from fourfold.report import estimates, plots
from fourfold.report.document import Block, Document, Paragraph, footnote, lead
from fourfold.report.findings import Findings
from fourfold.report.groups import BY_EXPOSURE, with_event
from fourfold.report.plot_kinds import Plot
from fourfold.stats import rank_tests
from fourfold.studies.compare_means.groups import MeasuredGroups, far_value_notes
from fourfold.studies.compare_means.two_means import compared, difference_in_words

_KEY = "mean_difference"
_NOT_ADJUSTED = msg("The groups' own figures are not adjusted.")


def _by_ranks(findings: Findings) -> Text:
    test = estimates.tested(findings, "rank")
    return msg("By ranks, {test}.", test=test) if test else ""


@dataclass(frozen=True, kw_only=True)
class ModelledMeans(Findings):
    study: str = "compare_means"
    title: Text = msg("Means")
    groups: MeasuredGroups

    own_tests: ClassVar[Mapping[str, Text]] = RANK

    def document(self, everything: bool) -> Document:
        rows = [estimates.row(self, _KEY)]
        adjusted: Text = ""
        title = BY_EXPOSURE.title(with_event(self.title, self.labels), self.labels)
        if self.crude:
            rows = [
                rows[0]._replace(label=plots.adjusted_label(self.measure(_KEY))),
                estimates.row(self.crude, _KEY)._replace(label=msg("Crude")),
            ]
            adjusted = msg("That is after adjusting for {columns}.", columns=listed(self.adjusted_for))
            title = msg("{title}, adjusted for {columns}", title=title, columns=listed(self.adjusted_for))
        blocks: list[Block] = [
            lead(difference_in_words(self, estimates.with_interval(self, _KEY), adjusted)),
            self.groups.table(),
            estimates.table_of(rows, self.settings.level),
            footnote(estimates.methods_line(self, [_KEY]), _by_ranks(self)),
            Paragraph(_NOT_ADJUSTED if self.crude else ""),
        ]
        return Document(title, blocks)

    def plots(self) -> Sequence[Plot | None]:
        figures = [self.groups.plot(), plots.forest(self)]
        return figures[::-1] if self.crude else figures


@dataclass(frozen=True, kw_only=True)
class MeansByLevel(Levels):
    groups: MeasuredGroups

    own_tests: ClassVar[Mapping[str, Text]] = RANK

    def _verdict(self) -> Text:
        test = estimates.tested(self, "association")
        if not test:
            return ""
        sentence = msg("These data leave open whether mean {column} differs among the groups: {test}.")
        if self.rejects():
            sentence = msg("Mean {column} differs among the groups: {test}.")
        return sentence.given(column=self.groups.column, test=test)

    def _tests(self) -> Iterator[Text]:
        rest = {key: test for key, test in self.tests.items() if key != "association"}  # the lead has that one
        yield from Levels._tests(replace(self, tests=rest))
        yield _by_ranks(self)

    def document(self, everything: bool) -> Document:
        usual = super().document(everything)
        is_adjusted = next(iter(self.parts.values())).crude
        blocks: list[Block] = [
            lead(self._verdict(), self._range(), self._trend()),
            self.groups.table(),
            Paragraph(_NOT_ADJUSTED if is_adjusted else ""),
            *usual.blocks[1:],
        ]
        return Document(usual.title, blocks)

    def plots(self) -> Sequence[Plot | None]:
        figures = [self.groups.plot(), plots.forest(self)]
        return figures[::-1] if next(iter(self.parts.values())).crude else figures


def _measured(records: Records) -> Measured:
    return Measured(records.outcome, Membership.of(records, records.exposure.astype(np.intp)))


def _pair_of_groups(records: Records, measured: Measured, level: float) -> MeasuredGroups:
    exposed, unexposed = BY_EXPOSURE.names(records.labels)
    return MeasuredGroups.of(records.origin.outcome, measured, {1: exposed, 0: unexposed}, level)


def _rank_test(measured: Measured) -> dict[str, Tested]:
    test = measured.rank_test()
    return {"rank": test} if test else {}


def _unmodelled(pair: Records, options: FileSettings) -> Findings:
    measured = _measured(pair)
    unexposed, exposed = measured.groups
    for group, name in ((exposed, pair.labels.exposed), (unexposed, pair.labels.unexposed)):
        if group.size < 2:
            fault = msg("Only one person has {value}, and a standard deviation needs two. Check the exposure.")
            raise InputError(fault.given(value=name), "exposure")
    level = options.settings.level
    found = compared(exposed.summary, unexposed.summary, options.settings)
    found = replace(found, labels=pair.labels, groups=_pair_of_groups(pair, measured, level))
    found = with_numbers(found, {"auc": rank_tests.chance_higher(exposed, unexposed, level)}, _rank_test(measured))
    return found.noting(*far_value_notes([exposed, unexposed]))


def _modelled(model: FittedModel, code: int, pair: Records, options: FileSettings) -> Findings:
    """The level with this `code` against the reference. `pair` has the rows of those two."""
    measured = _measured(pair)
    found = ModelledMeans(
        settings=options.settings,
        labels=pair.labels,
        groups=_pair_of_groups(pair, measured, options.settings.level),
        adjusted_for=list(pair.covariates),
        crude=from_records(replace(pair, covariates={}), options) if pair.covariates else None,
    )
    tests = {"association": model.test(level=code), **({} if pair.covariates else _rank_test(measured))}
    found = with_numbers(found, {_KEY: model.ratio(level=code)}, tests)
    if measured.people.is_weighted:
        return found
    remedy = msg("If they are right, see whether the result holds without them, with `where`.")
    return found.noting(*far_value_notes(measured.groups[::-1], remedy))


def _of_levels(records: Records, model: FittedModel | None, options: FileSettings) -> Findings:
    assert records.levels
    pairs = records.by_level()
    measured = _measured(records)
    if model:
        parts = [_modelled(model, code, pair, options) for code, pair in enumerate(pairs, start=1)]
        overall: Tested | None = model.joint_test()
    else:
        parts = [_unmodelled(pair, options) for pair in pairs]
        overall = measured.test_of_means()
    levels = by_level(records.levels.names, parts, overall)
    scores = level_scores(records.levels, options.scores)
    if scores is not None:
        line = model or fit_model(options.model(), records)
        levels = with_trend(levels, scores, line.trend, line.as_scores)
    names = group_names(records.origin.exposure, records.levels.names)
    groups = MeasuredGroups.of(records.origin.outcome, measured, dict(enumerate(names)), options.settings.level)
    found = MeansByLevel(**vars(levels), groups=groups)
    return with_numbers(found, {}, {} if records.covariates else _rank_test(measured))


def from_records(records: Records, options: FileSettings) -> Findings:
    records = options.with_strata_for_model(records)
    model = fit_model(options.model(), records) if records.covariates or records.survey else None
    if records.levels:
        found = _of_levels(records, model, options)
    else:
        found = _modelled(model, 1, records, options) if model else _unmodelled(records, options)
    return found.noting(*model_notes(model)) if model else found
