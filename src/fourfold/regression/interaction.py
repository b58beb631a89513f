"""Whether an exposure's effect differs among the levels of a modifier, on the scale of ratios and of differences."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fourfold.data.columns.records import Categories, Records
from fourfold.errors import InputError
from fourfold.model.arrays import Floats
from fourfold.model.message import msg
from fourfold.model.method import Method, Tested
from fourfold.regression.covariance import Inference
from fourfold.regression.design_matrix import EXPOSURE, Values
from fourfold.regression.families import Family
from fourfold.regression.fitted_model import FittedModel, ModelSpec, fit_model
from fourfold.stats.arrays import sums_by
from fourfold.stats.interval import Interval

MOVER = Method("mover", msg("MOVER for correlated ratios"), "Zou 2008")


class Interaction(NamedTuple):
    """Only a modifier of two levels has `measures`. The RERI is meant for two factors that each raise the risk."""

    test: Tested
    measures: dict[str, Interval]
    protects: bool = False  # one of them, alone, lowers it


def _follows(values: Values, groups: Categories) -> bool:
    """Whether it is constant within each group."""
    each = values.codes if isinstance(values, Categories) else values
    firsts = np.unique(groups.codes, return_index=True)[1]
    return bool((each == each[firsts][groups.codes]).all())


def _excess_risk(model: FittedModel, contrasts: Floats, inference: Inference) -> Interval:
    """The RERI. The rows of `contrasts` give the ratio for both factors together, and for each alone."""
    ratios = [model.wald_limits(each, inference).rising(np.exp) for each in contrasts]
    signs = np.array([1, -1, -1])
    values, lowers, uppers = np.array([(each.value, each.lower, each.upper) for each in ratios]).T
    covariance = contrasts @ model.covariance.matrix @ contrasts.T
    errors = np.sqrt(np.diag(covariance))
    down = np.abs(np.where(signs > 0, lowers, uppers) - values) * signs / errors
    up = np.abs(np.where(signs > 0, uppers, lowers) - values) * signs / errors
    value = signs @ values + 1
    method = replace(MOVER, is_small_sample=inference.test.is_small_sample)
    return Interval(value, value - np.sqrt(down @ covariance @ down), value + np.sqrt(up @ covariance @ up), method)


def interaction(spec: ModelSpec, records: Records, name: str) -> Interaction:
    """A modifier that is constant within matched sets, strata or a covariate has no term of its own."""
    assert records.modifier
    has_two_levels = len(records.modifier.names) == 2
    records = _informative(records, spec.family)
    modifier = records.modifier
    assert modifier
    covariates = {key: each for key, each in records.covariates.items() if not _follows(each, modifier)}
    groupings = [records.pairs or records.strata, *covariates.values()]
    is_absorbed = any(isinstance(each, Categories) and _follows(modifier, each) for each in groupings)
    product = f"{records.origin.exposure} × {name}"
    terms: dict[str, Values] = {} if is_absorbed else {name: replace(modifier, yes_no=True)}
    terms[product] = Categories(modifier.codes * records.exposure.astype(np.intp), modifier.names, yes_no=True)
    model = fit_model(spec, replace(records, covariates=covariates)).with_terms(terms, products=[product])
    test = model.joint_test(product)
    if not has_two_levels or spec.family.is_linear:
        return Interaction(test, {})
    measures = {"ratio_of_ratios": model.ratio(product)}
    if is_absorbed or not all(model.is_bounded(each) for each in (EXPOSURE, name, product)):
        return Interaction(test, measures)
    exposure, own, both = (model.contrast(each) for each in (EXPOSURE, name, product))
    contrasts = np.array([exposure + own + both, exposure, own])
    measures["reri"] = _excess_risk(model, contrasts, model.inference(product))
    return Interaction(test, measures, protects=bool((contrasts[1:] @ model.coefficients < 0).any()))


def _informative(records: Records, family: Family) -> Records:
    """Without the subgroups that say nothing of a ratio: those with one exposure, or one outcome."""
    assert records.modifier
    codes = records.modifier.codes
    people = sums_by(codes, records.frequency)
    exposed = sums_by(codes, records.frequency * records.exposure)
    usable = (exposed > 0) & (exposed < people)
    if not family.is_linear:
        events = sums_by(codes, records.outcome)
        usable &= (events > 0) & (family.timed | (events < people))
    if usable.sum() < 2:
        raise InputError(msg("Fewer than two subgroups have both exposures and both outcomes."), "modifier")
    return records.take(usable[codes])
