"""The models behind a table of risk factors."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import NamedTuple

import numpy as np

from fourfold.analysis import models
from fourfold.analysis.designs import FileDesign, FileOptions
from fourfold.analysis.estimating import with_numbers
from fourfold.analysis.levels import FRACTION
from fourfold.analysis.models import Family
from fourfold.analysis.terms import check_events, model_notes, read_terms
from fourfold.analysis.two_groups.follow_up import dispersion_notes
from fourfold.data.columns.records import Categories, Records, Variable
from fourfold.data.parsing.column import Column
from fourfold.errors import InputError
from fourfold.locales import numbers
from fourfold.model.message import later, msg, option
from fourfold.model.method import Tested
from fourfold.model.remark import Remark
from fourfold.model.settings import Labels
from fourfold.model.steps import Section
from fourfold.model.survey_design import SurveyDesign
from fourfold.model.user_text import quoted
from fourfold.stats import impact
from fourfold.stats.arrays import sums_by
from fourfold.stats.interval import Interval, point
from fourfold.stats.standardising import Standardiser, among_cases
from fourfold.studies.risk_factors.factors import Factor, mean_and_sd
from fourfold.studies.risk_factors.findings import Described, FactorRow, FactorTable
from fourfold.studies.survival.hazards import drift_notes, hazard_notes

PLAINLY_CURVED = 0.01
_MOST_WORKED = 2


class TablePlan(NamedTuple):
    design: FileDesign
    family: Family
    factors: Sequence[Factor]
    adjust: Sequence[str]
    basic: Sequence[str]
    remove: Sequence[str]
    options: FileOptions


class _Regression:
    """One model, of some of the covariates. A level with no finite coefficient is set aside."""

    def __init__(self, family: Family, records: Records, names: Sequence[str], level: float) -> None:
        self.family, self.level = family, level
        self.whole = replace(records, covariates={name: records.covariates[name] for name in names})
        self.records, self.certain, self.notes = family.usable(self.whole)
        self.terms = read_terms(self.records)
        check_events(self.terms, family.events(self.records))
        self.fit = family.fit(self.records, self.terms)

    def _levels(self, factor: Factor) -> Sequence[str]:
        """Those that are still in the model."""
        every = self.whole.covariates[factor.name]
        return every.take(np.isnan(self.certain)).names if isinstance(every, Categories) else ()

    def is_whole(self, factor: Factor) -> bool:
        return list(self._levels(factor)) == list(factor.levels)

    def row(self, factor: Factor, level: str | None) -> tuple[Interval, dict[str, Tested]]:
        if level is None:
            column = self.terms.spans[factor.name].start
            return self.fit.ratio(column, self.level, factor.per / self.terms.units[factor.name]), {
                "association": self.fit.wald_test(column)
            }
        fitted, every = list(self._levels(factor)), self.whole.covariates[factor.name]
        assert isinstance(every, Categories)
        if factor.levels[0] not in fitted:
            fault = msg(
                "Everyone at {level}, the reference of {column}, had the same outcome, so no ratio to it is finite. "
                "Choose another `reference`."
            )
            raise InputError(fault.given(level=quoted(factor.levels[0]), column=quoted(factor.name)), "reference")
        if level not in fitted:
            share = np.average(
                self.certain[rows := every.codes == factor.levels.index(level)], weights=self.whole.frequency[rows]
            )
            return point(math.inf if share == 1 else 0.0 if share == 0 else math.nan, self.fit.method), {}
        span = self.terms.spans[factor.name]
        column = span.start + fitted.index(level) - 1
        tests = {"association": self.fit.wald_test(column)}
        if not factor.is_plain and self.is_whole(factor):
            tests["overall"] = self.fit.wald_test(span)
        return self.fit.ratio(column, self.level), tests

    def trend(self, factor: Factor) -> dict[str, Tested]:
        values = self.records.covariates.get(factor.name)
        if (
            not isinstance(values, Categories)
            or values.scores is None
            or len(values.scores) < 3
            or not self.is_whole(factor)
        ):
            return {}
        terms = self.terms.linear_in(np.array(values.scores, dtype=np.float64), factor.name)
        return {"trend": self.family.fit(self.records, terms).wald_test(1)}

    def curvature(self, factor: Factor) -> Iterator[Remark]:
        line = self.terms.design[:, self.terms.spans[factor.name]]
        with suppress(InputError):
            fit = self.family.fit(self.records, self.terms.beside("", np.clip(line, -3, 3) ** 2))
            if (p := fit.wald_test(self.terms.count + 1)[0].p) < PLAINLY_CURVED:
                text = msg(
                    "The relation with {column} is plainly not a line ({p}), so one ratio does not describe it. Try "
                    "{bands}.",
                    column=factor.title,
                    p=later(numbers.p_value, p),
                    bands=option("bands", [f"{factor.name}=quartiles"]),
                )
                yield Remark("not_linear", text)

    def fraction(self, factors: Sequence[Factor], *, by_outcome: bool) -> Interval:
        """Of all cases, with these factors at their references together."""
        records, whole, design = self.records, self.whole, self.terms.design
        removed = np.zeros(design.shape[1])
        for factor in factors:
            if not self.is_whole(factor):
                fault = msg(
                    "Everyone at some level of {column} had the same outcome, so its fraction has no limits. Leave it "
                    "out of `remove`."
                )
                raise InputError(fault.given(column=quoted(factor.name)), "remove")
            removed[self.terms.spans[factor.name]] = 1
        if by_outcome:
            sample = records.survey or SurveyDesign.simple(
                records.frequency, records.pairs.codes if records.pairs else None
            )
            ratio = among_cases(self.fit, design * removed, records.outcome * records.weights, sample, self.level)
        else:
            sizes = (whole.time if self.family.timed else whole.frequency) * whole.weights
            averaging = Standardiser(self.fit, sizes, self.certain, self.level, whole.frequency.sum(), whole.survey)
            ratio = averaging.ratio(averaging.average(design), averaging.average(design * (1 - removed)))
        return impact.population_fractions(ratio)[FRACTION]


def _by_person(records: Records) -> Records:
    """Rows of counts, as an entry for their cases and one for the rest."""
    entries, cases = np.arange(records.frequency.size), records.outcome
    people = np.append(cases, records.frequency - cases)
    split, kept = records.take(np.append(entries, entries)), people > 0
    outcome = replace(split.outcomes[0], values=np.append(cases, 0 * cases))
    return replace(split, outcomes=[outcome], frequency=people).take(kept)


def _fractions(records: Records, plan: TablePlan, full: _Regression) -> tuple[dict[str, Interval], dict[str, Interval]]:
    """The joint fraction, and each removed factor's own."""
    if not plan.remove:
        return {}, {}
    if plan.design.is_model:
        raise InputError(
            msg("A hazard ratio gives no population fraction. Leave out `remove`, or use `design=person-time`."),
            "remove",
        )
    by_name = {each.name: each for each in plan.factors}
    for name in plan.remove:
        if name not in by_name or not by_name[name].levels:
            fault = msg(
                "`remove` has {column}, but takes only those of the `factors` that have a reference level. Give a "
                "number as a threshold, or in `bands`."
            )
            raise InputError(fault.given(column=quoted(name)), "remove")
    by_outcome, chosen = plan.design.by_outcome, [by_name[name] for name in dict.fromkeys(plan.remove)]
    if plan.family.by_risk or (by_outcome and not records.rows_are_people and not records.survey):
        full = _Regression(
            models.ODDS, _by_person(records) if by_outcome else records, list(full.whole.covariates), full.level
        )
    own = {each.name: full.fraction([each], by_outcome=by_outcome) for each in chosen}
    return {FRACTION: full.fraction(chosen, by_outcome=by_outcome)}, own


def _described(records: Records, factor: Factor, *, timed: bool) -> Described:
    values, weighted = records.covariates[factor.name], records.weighted()
    if not isinstance(values, Categories):
        return Described(factor, mean_and_sd=mean_and_sd(values, weighted.frequency))
    cases, sizes, top, bottom = (
        sums_by(values.codes, each)
        for one in (records, weighted)
        for each in (one.outcome, one.time if timed else one.frequency)
    )
    return Described(factor, list(zip(cases.tolist(), sizes.tolist(), (top / bottom).tolist(), strict=True)))


def _worked(records: Records, plan: TablePlan) -> list[Section]:
    """The first few crude ratios by hand. A table's Wald limits are those of its regression."""
    if plan.design.is_model or records.pairs or records.survey:
        return []
    options, sections = FileOptions(replace(plan.options.settings, ci="wald"), Labels()), []
    rows = ((each, label, level) for each in plan.factors for label, level in each.labels().items() if level)
    for factor, label, level in islice(rows, _MOST_WORKED):
        values = records.covariates[factor.name]
        assert isinstance(values, Categories)
        exposed = values.codes == factor.levels.index(level)
        pair = replace(records, exposures=[Variable(Column(-1, label, ""), exposed * 1.0)], covariates={})
        working = plan.design.analyse(pair.take(exposed | (values.codes == 0)), options).working()
        sections += [replace(each, of=msg("{factor}, crude", factor=label)) for each in working]
    return sections


def tabulated(records: Records, plan: TablePlan) -> FactorTable:
    family, settings, names = plan.family, plan.options.settings, [each.name for each in plan.factors]
    if not family.events(records):
        raise InputError(
            msg("Every row used has the same outcome, so there is nothing to compare. Check `outcome`."), "outcome"
        )
    full, parts = _Regression(family, records, [*names, *plan.adjust], settings.level), {}
    joint, own = _fractions(records, plan, full)
    key, study = f"conditional_{family.ratio}" if family.by_risk else family.ratio, plan.design.name.replace("-", "_")

    def row(model: _Regression, factor: Factor, level: str | None, key: str) -> FactorRow:
        ratio, tests = model.row(factor, level)
        others = [name for name in model.whole.covariates if name != factor.name]
        return with_numbers(
            FactorRow(study=study, settings=settings, adjusted_for=others, key=key), {key: ratio}, tests
        )

    notes = [
        each for each in model_notes(full.whole, full.terms, family.events(full.records)) if each.code != "covariates"
    ]
    for factor in plan.factors:
        crude, trend = _Regression(family, records, [factor.name], settings.level), full.trend(factor)
        basic = plan.basic and _Regression(
            family, records, list(dict.fromkeys([factor.name, *plan.basic])), settings.level
        )
        notes += [] if factor.levels else full.curvature(factor)
        for label, level in factor.labels().items():
            part = with_numbers(
                row(full, factor, level, key), {FRACTION: own[factor.name]} if factor.name in own else {}, trend
            )
            parts[label] = replace(
                part,
                crude=row(crude, factor, level, family.ratio),
                parts={"basic": row(basic, factor, level, key)} if basic else {},
            )
    if family is models.RATES and not records.survey:
        expected = Standardiser(full.fit, records.time, full.certain, settings.level).average(full.terms.design).each
        notes += dispersion_notes(records, expected * records.time, full.terms.count + 1)
    if plan.design.is_model:
        notes += hazard_notes(records, plan.options.strata)
        notes += drift_notes(full.records, full.terms, full.fit, names)
    outcome = records.outcomes[0]
    table = FactorTable(
        study="risk_factors",
        settings=settings,
        labels=plan.options.labels,
        parts=parts,
        notes=(*notes, *full.notes, *models.sample_notes(records, full.fit)),
        outcome=plan.options.labels.event or (outcome.sides[0].words if outcome.sides else outcome.column.title),
        family=family,
        by_outcome=plan.design.by_outcome,
        factors=[_described(records, each, timed=family.timed) for each in plan.factors],
        further=plan.adjust,
        basic=plan.basic,
        worked=partial(_worked, records, plan),
    )
    return with_numbers(table, joint)
