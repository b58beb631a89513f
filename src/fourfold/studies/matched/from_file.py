"""Matched sets from a file: pairs by McNemar, other sets by Mantel-Haenszel, and levels or covariates by a model."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fourfold.analysis.adjustment import adjustment_notes
from fourfold.analysis.estimating import ratio_test, with_numbers
from fourfold.analysis.file_settings import FileSettings
from fourfold.analysis.levels import by_level, level_scores, with_trend
from fourfold.analysis.matched.findings import Matched
from fourfold.analysis.matched.pairs import from_pairs
from fourfold.analysis.matched.sets import complete_sets
from fourfold.analysis.notes import is_unanimous, too_sparse, verdicts_differ
from fourfold.analysis.p_values import p_value_plot
from fourfold.analysis.two_groups.designs.case_control import CASE_CONTROL
from fourfold.analysis.two_groups.strata import odds_ratio_notes, pooled_odds_ratio, pooled_undefined
from fourfold.data.arguments.groups import Counts
from fourfold.data.columns.records import Records
from fourfold.errors import InputError
from fourfold.model.message import Message, bracketed, joined, listed, msg, plural
from fourfold.model.remark import Remark
from fourfold.model.settings import Settings
from fourfold.model.user_text import quoted
from fourfold.regression.diagnostics import few_people_notes, model_notes
from fourfold.regression.fitted_model import FittedModel, fit_model
from fourfold.report import plots
from fourfold.report.document import Grid
from fourfold.report.findings import Findings, GroupCounts
from fourfold.report.groups import EXPOSED_BY_OUTCOME
from fourfold.report.plot_kinds import Plot
from fourfold.stats import stratified_tests

_LEAST_VARIANCE = 1.5  # of the exposed cases, for the test to be trusted: that of six discordant pairs
_TWO_CRUDE_RATIOS = msg(
    "Conditional logistic regression, as used for adjusted odds ratios, weights the sets in another way than "
    "Mantel-Haenszel, so its crude odds ratio for the same people can differ. Both are valid."
)


@dataclass(frozen=True, kw_only=True)
class Sets(Matched):
    """`counts` are of the cases and the controls in all the sets together."""

    sets: int
    counts: tuple[float, float, float, float]

    def group_counts(self) -> GroupCounts:
        x1, n1, x0, n0 = self.counts
        return GroupCounts(EXPOSED_BY_OUTCOME, self.counts, (x1 / n1, x0 / n0), by_outcome=True)

    def counted(self) -> tuple[Message, Grid]:
        opening = plural("There was {count:,} matched set.", "There were {count:,} matched sets.", self.sets)
        if self.adjusted_for:
            opening = plural(
                "There was {count:,} matched set, and the model also allowed for {columns}.",
                "There were {count:,} matched sets, and the model also allowed for {columns}.",
                self.sets,
                columns=listed(self.adjusted_for),
            )
        cases, controls = CASE_CONTROL.outcomes
        labels = replace(
            self.labels,
            case=bracketed(cases, self.labels.case or ""),
            noncase=bracketed(controls, self.labels.noncase or ""),
        )
        return opening, CASE_CONTROL.table_of(self.counts, self.group_counts().risks or (), labels)

    def plots(self) -> Sequence[Plot | None]:
        return [plots.forest(self), p_value_plot(self)]


def _from_sets(sets: Counts, settings: Settings) -> Findings:
    totals = sets.summed().at(0)
    odds_ratio = pooled_odds_ratio(sets, settings)
    own_test = ratio_test(odds_ratio, settings.level) if odds_ratio.method.family else {}
    findings = with_numbers(
        Sets(settings=settings, table=CASE_CONTROL.table(*totals), sets=sets.x1.size, counts=totals),
        {"odds_ratio": odds_ratio},
        {"association": stratified_tests.association(*sets, timed=False), **own_test},
    )
    pooled = msg("Not every set is one case and one control, so the sets are pooled as strata.")
    pooling = Remark("sets_pooled", joined(pooled, _TWO_CRUDE_RATIOS))
    findings = findings.noting(pooling, *odds_ratio_notes(findings))
    if np.isnan(findings.estimates["odds_ratio"].lower):
        return findings.noting(pooled_undefined(exact_helps=True))
    if not is_unanimous(findings, "odds_ratio"):
        return findings.noting(verdicts_differ())
    is_sparse = settings.ci != "exact" and stratified_tests.null_variances(*sets, timed=False).sum() < _LEAST_VARIANCE
    return findings.noting(too_sparse()) if is_sparse and findings.rejects() else findings


def _by_table(records: Records, settings: Settings) -> Findings:
    sets = records.counts(records.pairs).transposed()
    if np.all((sets.n1 == 1) & (sets.n0 == 1)):
        neither, control_only, case_only, both = np.bincount((2 * sets.x1 + sets.x0).astype(int), minlength=4).tolist()
        return replace(from_pairs(both, case_only, control_only, neither, settings), labels=records.labels)
    return replace(_from_sets(sets, settings), labels=records.labels)


def _by_model(records: Records, options: FileSettings) -> Findings:
    assert records.pairs
    settings = options.settings
    if settings.ci == "exact":
        raise InputError(msg("A regression has no exact limits. Leave out `ci`."))
    model = fit_model(options.model(), records)
    crude = fit_model(options.model()._replace(covariates=[]), records) if records.covariates else None
    parts: list[Findings] = []
    for code, pair in enumerate(records.by_level() if records.levels else [records], start=1):
        counts = pair.counts().transposed().at(0)
        part = Sets(
            settings=settings,
            labels=pair.labels,
            table=CASE_CONTROL.table(*counts),
            sets=len(records.pairs.names),
            counts=counts,
        )
        own = _with_odds_ratio(part, model, code)
        if crude:
            own = replace(own, crude=_with_odds_ratio(part, crude, code), adjusted_for=list(records.covariates))
            own = own.noting(*adjustment_notes(own, "odds_ratio", assigned=False))
        parts.append(own)
    notes = model_notes(model)
    if not records.levels:
        return parts[0].noting(*notes)
    levels = by_level(records.levels.names, parts, model.joint_test())
    return with_trend(levels, level_scores(records.levels, options.scores), model.trend, model.as_scores).noting(*notes)


def _with_odds_ratio(part: Sets, model: FittedModel, code: int) -> Sets:
    ratio = model.ratio(level=code)
    found = with_numbers(part, {"odds_ratio": ratio}, {"association": model.test(level=code)})
    return found.noting(*few_people_notes(model, ratio, level=code))


def from_records(records: Records, options: FileSettings) -> Findings:
    usable, lost, notes = complete_sets(records)
    absent = set(records.levels.names) - set(usable.levels.names) if records.levels and usable.levels else None
    if absent:
        fault = msg("{levels} is only in sets that lack a case or a control. Leave it out with `where`.")
        raise InputError(fault.given(levels=quoted(min(absent))), "exposure")
    findings = (
        _by_model(usable, options) if records.levels or records.covariates else _by_table(usable, options.settings)
    )
    return replace(findings, rows_dropped=lost or None).noting(*notes)
