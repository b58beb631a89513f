"""Whether an exposure's effect differs among the levels of a modifier, on the scale of ratios and of differences."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fourfold.data.columns.records import Categories, Records
from fourfold.model.arrays import Floats
from fourfold.model.message import msg
from fourfold.model.method import Method, Tested
from fourfold.regression.design_matrix import Values
from fourfold.regression.fitted_model import FittedModel, ModelSpec, fit_model
from fourfold.stats.interval import Interval

MOVER = Method("mover", msg("MOVER for correlated ratios"), "Zou 2008")


class Interaction(NamedTuple):
    """Only a modifier of two levels has `measures`."""

    test: Tested
    measures: dict[str, Interval]


def _follows(values: Values, groups: Categories) -> bool:
    """Whether it is constant within each group."""
    each = values.codes if isinstance(values, Categories) else values
    firsts = np.unique(groups.codes, return_index=True)[1]
    return bool((each == each[firsts][groups.codes]).all())


def _excess_risk(model: FittedModel, contrasts: Floats) -> Interval:
    """The RERI. The rows of `contrasts` give the ratio for both factors together, and for each alone."""
    ratios = [model.ratio_of(each) for each in contrasts]
    signs = np.array([1, -1, -1])
    values, lowers, uppers = np.array([(each.value, each.lower, each.upper) for each in ratios]).T
    covariance = contrasts @ model.covariance.matrix @ contrasts.T
    errors = np.sqrt(np.diag(covariance))
    down = np.abs(np.where(signs > 0, lowers, uppers) - values) * signs / errors
    up = np.abs(np.where(signs > 0, uppers, lowers) - values) * signs / errors
    value = signs @ values + 1
    return Interval(value, value - np.sqrt(down @ covariance @ down), value + np.sqrt(up @ covariance @ up), MOVER)


def interaction(spec: ModelSpec, records: Records, name: str) -> Interaction:
    """A modifier that is constant within matched sets, strata or a covariate has no term of its own."""
    modifier = records.modifier
    assert modifier
    covariates = {key: each for key, each in records.covariates.items() if not _follows(each, modifier)}
    groupings = [records.pairs or records.strata, *covariates.values()]
    is_absorbed = any(isinstance(each, Categories) and _follows(modifier, each) for each in groupings)
    product = f"{records.origin.exposure} × {name}"
    terms: dict[str, Values] = {} if is_absorbed else {name: replace(modifier, yes_no=True)}
    terms[product] = Categories(modifier.codes * records.exposure.astype(np.intp), modifier.names, yes_no=True)
    model = fit_model(spec, replace(records, covariates=covariates)).with_terms(terms)
    for variable in (*terms, ""):
        model.check_bounded(variable)
    measures = {}
    if len(modifier.names) == 2:
        measures["ratio_of_ratios"] = model.ratio(product)
        if not is_absorbed:
            exposure, own, both = model.contrast(), model.contrast(name), model.contrast(product)
            measures["reri"] = _excess_risk(model, np.array([exposure + own + both, exposure, own]))
    return Interaction(model.joint_test(product), measures)
