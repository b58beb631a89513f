"""The models behind a table of risk factors."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import NamedTuple

import numpy as np

from fourfold.analysis.designs import FileDesign
from fourfold.analysis.estimating import with_numbers
from fourfold.analysis.file_settings import FileSettings
from fourfold.analysis.levels import FRACTION
from fourfold.analysis.two_groups.designs.by_name import DESIGNS
from fourfold.analysis.two_groups.from_file import from_records
from fourfold.data.columns.naming import outcome_of, outcome_title
from fourfold.data.columns.records import Categories, Records, Variable
from fourfold.data.parsing.column import Column
from fourfold.errors import InputError
from fourfold.locales import numbers
from fourfold.model.message import joined, later, listed, msg, option
from fourfold.model.method import Tested
from fourfold.model.remark import Remark
from fourfold.model.settings import Labels
from fourfold.model.steps import Section
from fourfold.model.user_text import quoted
from fourfold.regression import diagnostics, families
from fourfold.regression.families import Family
from fourfold.regression.fitted_model import FittedModel, fit_model
from fourfold.regression.goodness_of_fit import fit_of_risks, r_squared
from fourfold.regression.marginal import population_ratio
from fourfold.report.findings import Findings
from fourfold.stats import impact
from fourfold.stats.interval import Interval, point
from fourfold.studies.risk_factors.describing import described
from fourfold.studies.risk_factors.factors import Factor
from fourfold.studies.risk_factors.findings import FactorTable
from fourfold.studies.risk_factors.rows import FactorRow

_MOST_WORKED = 2


class TablePlan(NamedTuple):
    design: FileDesign
    factors: Sequence[Factor]
    adjust: Sequence[str]
    basic: Sequence[str]
    remove: Sequence[str]
    options: FileSettings


def _fitted(records: Records, plan: TablePlan, names: Sequence[str]) -> FittedModel:
    return fit_model(plan.options.model()._replace(covariates=list(dict.fromkeys(names))), records)


def _overall(model: FittedModel, factor: Factor) -> dict[str, Tested]:
    return {} if factor.is_plain else {"overall": model.joint_test(factor.name)}


def _trend(model: FittedModel, factor: Factor) -> dict[str, Tested]:
    values = model.records.covariates[factor.name]
    if not isinstance(values, Categories) or values.scores is None or len(values.scores) < 3:
        return {}
    return {"trend": model.trend(np.array(values.scores, dtype=np.float64), factor.name)[0]}


def _curvature_notes(model: FittedModel, factor: Factor) -> Iterator[Remark]:
    if factor.levels:
        return
    p = diagnostics.curvature_p(model, factor.name)
    if p < diagnostics.PLAINLY:
        text = msg(
            "The relation with {column} is plainly not a line ({p}), so one figure does not describe it.",
            column=factor.title,
            p=later(numbers.p_value, p),
        )
        advice = msg("Try {bands}.", bands=option("bands", [f"{factor.name}=quartiles"]))
        yield Remark("not_linear", joined(text, advice))


def _drift_notes(model: FittedModel, factors: Sequence[Factor]) -> Iterator[Remark]:
    drifts = diagnostics.drift_p(model)
    if names := [each.name for each in factors if (drifts[each.name] < diagnostics.PLAINLY).any()]:
        text = msg(
            "The hazards are clearly not proportional for {columns}, so a ratio there is only an average over time."
        )
        yield Remark("hazards_not_proportional", text.given(columns=listed(names)))


def _fraction(model: FittedModel, names: Sequence[str], *, by_outcome: bool) -> Interval:
    """Of all cases, with these factors at their references together."""
    for name in names:
        if not model.is_bounded(name):
            fault = msg(
                "Everyone at some level of {column} had the same outcome, so its fraction has no limits. Leave it "
                "out of `remove`."
            )
            raise InputError(fault.given(column=quoted(name)), "remove")
    return impact.population_fractions(population_ratio(model, names, by_outcome=by_outcome))[FRACTION]


def _fractions(records: Records, plan: TablePlan, full: FittedModel) -> tuple[dict[str, Interval], dict[str, Interval]]:
    """The joint fraction, and each removed factor's own."""
    if not plan.remove:
        return {}, {}
    by_name = {each.name: each for each in plan.factors}
    for name in plan.remove:
        if name not in by_name or not by_name[name].levels:
            fault = msg(
                "`remove` has {column}, but takes only those of the `factors` that have a reference level. Give a "
                "number as a threshold, or in `bands`."
            )
            raise InputError(fault.given(column=quoted(name)), "remove")
    by_outcome = plan.design.by_outcome
    if full.spec.family.by_risk:
        full = fit_model(full.spec._replace(family=families.ODDS), records)
    own = {name: _fraction(full, [name], by_outcome=by_outcome) for name in plan.remove}
    return {FRACTION: _fraction(full, list(own), by_outcome=by_outcome)}, own


def _with_fit(table: FactorTable, model: FittedModel) -> FactorTable:
    if model.spec.family.is_linear:
        return with_numbers(table, {"r_squared": point(r_squared(model))})
    fit = fit_of_risks(model)
    if fit is None:
        return table
    tests = {"calibration": fit.calibration} if fit.calibration else {}
    return with_numbers(replace(table, roc=fit.ranking.curve), {"auc": fit.ranking.auc}, tests)


def _worked(records: Records, plan: TablePlan) -> list[Section]:
    """The first few crude ratios by hand. A table's Wald limits are those of its regression."""
    if plan.design.name not in DESIGNS or records.survey:
        return []
    options = FileSettings(replace(plan.options.settings, ci="wald"), Labels())
    sections = []
    rows = ((each, label, level) for each in plan.factors for label, level in each.labels().items() if level)
    for factor, label, level in islice(rows, _MOST_WORKED):
        values = records.covariates[factor.name]
        assert isinstance(values, Categories)
        exposed = values.codes == factor.levels.index(level)
        pair = replace(records, exposures=[Variable(Column(-1, label, ""), exposed * 1.0)], covariates={})
        working = from_records(DESIGNS[plan.design.name], pair.take(exposed | (values.codes == 0)), options).working()
        sections += [replace(each, of=msg("{factor}, crude", factor=label)) for each in working]
    return sections


def _parts(
    records: Records, plan: TablePlan, full: FittedModel, fractions: Mapping[str, Interval]
) -> dict[str, Findings]:
    family = full.spec.family
    adjusted_key = f"conditional_{family.ratio}" if family.by_risk else family.ratio
    study = plan.design.name.replace("-", "_")

    def rows(model: FittedModel, factor: Factor, key: str) -> Iterator[FactorRow]:
        others = [name for name in model.records.covariates if name != factor.name]
        bare = FactorRow(study=study, settings=plan.options.settings, adjusted_for=others, key=key)
        overall = _overall(model, factor)
        for code in range(1, len(factor.labels()) + 1):
            ratio = model.ratio(factor.name, code, factor.per)
            row = with_numbers(
                replace(bare, coefficient=model.coefficient(factor.name, code, factor.per)),
                {key: ratio},
                {"association": model.test(factor.name, code), **overall},
            )
            yield row.noting(*diagnostics.few_people_notes(model, ratio, factor.name, code))

    parts: dict[str, Findings] = {}
    for factor in plan.factors:
        crude = rows(_fitted(replace(records, strata=None), plan, [factor.name]), factor, family.ratio)
        basic = rows(_fitted(records, plan, [factor.name, *plan.basic]), factor, adjusted_key) if plan.basic else None
        fraction = {FRACTION: fractions[factor.name]} if factor.name in fractions else {}
        trend = _trend(full, factor)
        for label, row in zip(factor.labels(), rows(full, factor, adjusted_key), strict=True):
            within = {"basic": next(basic)} if basic else {}
            parts[label] = replace(with_numbers(row, fraction, trend), crude=next(crude), parts=within)
    return parts


def _outcome_varies(records: Records, family: Family) -> bool:
    if family.is_linear:
        return bool(np.ptp(records.outcome))
    cases = records.outcome.sum()
    return bool(cases) and (family.timed or cases != records.frequency.sum())


def tabulated(records: Records, plan: TablePlan) -> FactorTable:
    family = plan.options.model().family
    if not _outcome_varies(records, family):
        raise InputError(
            msg("Every row used has the same outcome, so there is nothing to compare. Check `outcome`."), "outcome"
        )
    full = _fitted(records, plan, [*(each.name for each in plan.factors), *plan.adjust])
    joint, own = _fractions(records, plan, full)
    parts = _parts(records, plan, full, own)
    notes = diagnostics.model_notes(full, [each.name for each in plan.factors])
    notes += [note for factor in plan.factors for note in _curvature_notes(full, factor)]
    if family.takes_strata:
        notes += [*diagnostics.hazard_notes(records, plan.options.strata), *_drift_notes(full, plan.factors)]
    outcome = records.outcomes[0]
    title = outcome_title(outcome.column, outcome.sides) if outcome.sides else outcome.column.title
    table = FactorTable(
        study="risk_factors",
        settings=plan.options.settings,
        labels=replace(
            plan.options.labels, outcome=outcome_of(outcome.column, outcome.sides) if outcome.sides else None
        ),
        parts=parts,
        notes=tuple(notes),
        outcome=plan.options.labels.event or title,
        family=family,
        by_outcome=plan.design.by_outcome,
        factors=[described(records, each, family, plan.options.settings.level) for each in plan.factors],
        further=[*plan.adjust, *(plan.options.strata if records.strata else ())],
        basic=plan.basic,
        worked=partial(_worked, records, plan),
    )
    return _with_fit(with_numbers(table, joint), full)
