"""Matched sets from a file: pairs by McNemar, other sets by Mantel-Haenszel, and levels or covariates by a model."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from fourfold.analysis.adjustment import adjustment_notes
from fourfold.analysis.designs import LABELS, FileDesign, FileOptions
from fourfold.analysis.estimating import ratio_test, with_numbers
from fourfold.analysis.levels import by_level, level_scores, with_trend
from fourfold.analysis.matched.findings import Matched
from fourfold.analysis.matched.pairs import from_pairs
from fourfold.analysis.models import ODDS, without_intercept
from fourfold.analysis.notes import is_unanimous, too_sparse, verdicts_differ
from fourfold.analysis.p_values import p_value_plot
from fourfold.analysis.terms import EXPOSURE, check_events, model_notes, read_terms
from fourfold.analysis.two_groups.designs.case_control import CASE_CONTROL
from fourfold.analysis.two_groups.strata import odds_ratio_notes, pooled_odds_ratio, pooled_undefined
from fourfold.data.arguments.groups import Counts
from fourfold.data.columns.records import Records
from fourfold.errors import InputError
from fourfold.model.arrays import Floats
from fourfold.model.message import Message, listed, msg, plural
from fourfold.model.remark import Remark
from fourfold.model.settings import Settings
from fourfold.model.user_text import quoted
from fourfold.report import plots
from fourfold.report.document import Grid
from fourfold.report.findings import Findings, GroupCounts
from fourfold.report.groups import EXPOSED_BY_OUTCOME
from fourfold.report.plot_kinds import Plot
from fourfold.stats import stratified_tests
from fourfold.stats.arrays import sums_by
from fourfold.stats.conditional_logistic import conditional_logistic
from fourfold.stats.regression import Fit

_LARGEST_SET, _MOST_WORK = 5000, 1e9


@dataclass(frozen=True, kw_only=True)
class Sets(Matched):
    """`counts` are of the cases and the controls in all the sets together."""

    sets: int
    counts: tuple[float, float, float, float]

    def group_counts(self) -> GroupCounts:
        x1, n1, x0, n0 = self.counts
        return GroupCounts(EXPOSED_BY_OUTCOME, self.counts, (x1 / n1, x0 / n0), by_outcome=True)

    def counted(self) -> tuple[Message, Grid]:
        opening = plural(
            "Within {count:,} matched set, the odds ratio is {ratio}.",
            "Within {count:,} matched sets, the odds ratio is {ratio}.",
            self.sets,
        )
        if self.adjusted_for:
            opening = plural(
                "Within {count:,} matched set, and allowing for {columns}, the odds ratio is {ratio}.",
                "Within {count:,} matched sets, and allowing for {columns}, the odds ratio is {ratio}.",
                self.sets,
                columns=listed(self.adjusted_for),
            )
        return opening, CASE_CONTROL.table_of(self.counts, self.group_counts().risks or (), self.labels)

    def plots(self) -> Sequence[Plot | None]:
        return [plots.forest(self), p_value_plot(self)]


def _from_sets(sets: Counts, settings: Settings) -> Findings:
    totals, odds_ratio = sets.summed().at(0), pooled_odds_ratio(sets, settings)
    own_test = ratio_test(odds_ratio, settings.level) if odds_ratio.method.family else {}
    findings = with_numbers(
        Sets(settings=settings, table=CASE_CONTROL.table(*totals), sets=sets.x1.size, counts=totals),
        {"odds_ratio": odds_ratio},
        {"association": stratified_tests.association(*sets, timed=False), **own_test},
    )
    pooling = Remark("sets_pooled", msg("Not every set is one case and one control, so the sets are pooled as strata."))
    findings = findings.noting(pooling, *odds_ratio_notes(findings))
    if np.isnan(findings.estimates["odds_ratio"].lower):
        return findings.noting(pooled_undefined(exact_helps=True))
    if not is_unanimous(findings, "odds_ratio"):
        return findings.noting(verdicts_differ())
    is_sparse = settings.ci != "exact" and stratified_tests.null_variances(*sets, timed=False).sum() < 1.5
    return findings.noting(too_sparse()) if is_sparse and findings.rejects() else findings


def _regress(design: Floats, records: Records) -> Fit:
    assert records.pairs
    case, sets = records.each_person(records.outcome) > 0, records.each_person(records.pairs.codes)
    sizes, cases = np.bincount(sets), np.bincount(sets, case)
    if sizes.max() > _LARGEST_SET or sizes @ np.minimum(cases, sizes - cases) * design.shape[1] ** 2 > _MOST_WORK:
        fault = msg(
            "The sets are too large for conditional logistic regression: one has {size:,} people. With sets like "
            "that, use `design=case-control`, and `adjust` for what they were matched on."
        )
        raise InputError(fault.given(size=sizes.max()), "pair")
    return without_intercept(design, records, lambda values: conditional_logistic(values, case, sets))


FAMILY = ODDS._replace(regress=_regress, sets_aside=False)


def _by_table(records: Records, settings: Settings) -> Findings:
    sets = records.counts(records.pairs).transposed()
    if np.all((sets.n1 == 1) & (sets.n0 == 1)):
        neither, control_only, case_only, both = np.bincount((2 * sets.x1 + sets.x0).astype(int), minlength=4).tolist()
        return replace(from_pairs(both, case_only, control_only, neither, settings), labels=records.labels)
    return replace(_from_sets(sets, settings), labels=records.labels)


def _by_model(records: Records, options: FileOptions) -> Findings:
    assert records.pairs
    settings, terms, events = options.settings, read_terms(records), FAMILY.events(records)
    if settings.ci == "exact":
        raise InputError(msg("A regression has no exact limits. Leave out `ci`."))
    check_events(terms, events)
    fit, bare, parts = FAMILY.fit(records, terms), replace(records, covariates={}), list[Findings]()
    crude = FAMILY.fit(bare, read_terms(bare)) if records.covariates else None
    for level, pair in enumerate(records.by_level() if records.levels else [records], start=1):
        counts = pair.counts().transposed().at(0)
        part = Sets(
            settings=settings,
            labels=pair.labels,
            table=CASE_CONTROL.table(*counts),
            sets=len(records.pairs.names),
            counts=counts,
        )
        own, *alone = (
            with_numbers(
                part, {"odds_ratio": each.ratio(level, settings.level)}, {"association": each.wald_test(level)}
            )
            for each in (fit, crude)
            if each
        )
        own = replace(own, crude=next(iter(alone), None), adjusted_for=list(records.covariates))
        parts.append(own.noting(*adjustment_notes(own, "odds_ratio", assigned=False)) if alone else own)
    notes, span = model_notes(records, terms, events), terms.spans[EXPOSURE]
    if not records.levels:
        return parts[0].noting(*notes)
    return with_trend(
        by_level(records.levels.names, parts, fit.wald_test(span)),
        level_scores(records.levels, options.scores),
        lambda scores: FAMILY.fit(records, terms.linear_in(scores)).trend(1),
        partial(fit.as_scores, span),
    ).noting(*notes)


def complete_sets(records: Records) -> tuple[Records, int, list[Remark]]:
    """Those with both a case and a control, and how many people are in the others."""
    assert records.pairs
    cases, people = (sums_by(records.pairs.codes, each) for each in (records.outcome, records.frequency))
    complete = (cases > 0) & (cases < people)
    if not complete.any():
        raise InputError(msg("No set has both a case and a control. Check that `pair` names the column of set ids."))
    lost = int(people[~complete].sum())
    text = plural(
        "{count:,} set, with {people}, lacked a case or a control and could not be used.",
        "{count:,} sets, with {people}, lacked a case or a control and could not be used.",
        (~complete).sum(),
        people=plural("{count:,} person", "{count:,} people", lost),
    )
    return records.take(complete[records.pairs.codes]), lost, [Remark("incomplete_sets", text)] if lost else []


def _analyse(records: Records, options: FileOptions) -> Findings:
    usable, lost, notes = complete_sets(records)
    if records.levels and usable.levels and (absent := set(records.levels.names) - set(usable.levels.names)):
        fault = msg("{levels} is only in sets that lack a case or a control. Leave it out with `where`.")
        raise InputError(fault.given(levels=quoted(min(absent))), "exposure")
    findings = (
        _by_model(usable, options) if records.levels or records.covariates else _by_table(usable, options.settings)
    )
    return replace(findings, rows_dropped=lost or None).noting(*notes)


FROM_FILE = FileDesign(
    "matched",
    _analyse,
    ("yes", "reference", "scores", "adjust", "modifier", "ci", *LABELS),
    family=FAMILY,
    usable=complete_sets,
    needs=("pair",),
    by_outcome=True,
    unusable=msg("{count:,} in an incomplete set"),
)
