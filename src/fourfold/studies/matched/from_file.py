"""Matched sets from a file: pairs by McNemar, anything else by Mantel-Haenszel."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fourfold.data.groups import Counts
from fourfold.data.records import Records
from fourfold.errors import InputError
from fourfold.model.message import Message, msg, plural
from fourfold.model.remark import Remark
from fourfold.model.settings import Settings
from fourfold.report import plots
from fourfold.report.document import Grid
from fourfold.report.findings import Findings, GroupCounts
from fourfold.report.groups import EXPOSED_BY_OUTCOME
from fourfold.report.plots import Plot
from fourfold.stats import stratified_tests
from fourfold.studies.case_control import CASE_CONTROL
from fourfold.studies.common.estimating import ratio_test, with_numbers
from fourfold.studies.common.files import LABELS, FileDesign, FileOptions
from fourfold.studies.common.levels import by_level
from fourfold.studies.common.notes import is_unanimous, too_sparse, verdicts_differ
from fourfold.studies.common.p_values import p_value_plot
from fourfold.studies.matched.findings import Matched
from fourfold.studies.matched.pairs import from_pairs
from fourfold.studies.two_groups.strata import odds_ratio_notes, pooled_odds_ratio, pooled_undefined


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


def _analyse(records: Records, options: FileOptions) -> Findings:
    if records.levels:
        return by_level(records.levels.names, [_analyse(each, options) for each in records.by_level()])
    every = records.counts(records.pairs).transposed()
    complete = (every.n1 > 0) & (every.n0 > 0)
    if not complete.any():
        raise InputError(msg("No set has both a case and a control. Check that `pair` names the column of set ids."))
    sets = every.take(complete)
    if np.all((sets.n1 == 1) & (sets.n0 == 1)):
        neither, control_only, case_only, both = np.bincount((2 * sets.x1 + sets.x0).astype(int), minlength=4).tolist()
        findings: Findings = from_pairs(both, case_only, control_only, neither, options.settings)
    else:
        findings = _from_sets(sets, options.settings)
    if not complete.all():
        people = int((every.n1 + every.n0)[~complete].sum())
        text = plural(
            "{count:,} set, with {people}, lacked a case or a control and could not be used.",
            "{count:,} sets, with {people}, lacked a case or a control and could not be used.",
            (~complete).sum(),
            people=plural("{count:,} person", "{count:,} people", people),
        )
        findings = replace(findings, rows_dropped=people).noting(Remark("incomplete_sets", text))
    return replace(findings, labels=records.labels)


FROM_FILE = FileDesign(
    "matched",
    _analyse,
    ("yes", "reference", "ci", *LABELS),
    needs=("pair",),
    by_outcome=True,
    unusable=msg("{count:,} in an incomplete set"),
)
