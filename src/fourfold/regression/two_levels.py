"""A level of the exposure against the reference, with each standardised to the whole sample."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit

from fourfold.regression.fitted_model import FittedModel
from fourfold.regression.marginal import Average, Standardiser
from fourfold.regression.profile import EMPTY_CELL
from fourfold.stats import quotient
from fourfold.stats.effective_size import Share, TwoShares, effective_size, mover_ratio
from fourfold.stats.interval import Interval


class Standardised(NamedTuple):
    """The two risks or rates, and how they compare. With `shares`, the limits are from those, and so must a test be."""

    first: Interval
    second: Interval
    ratio: Interval
    difference: Interval
    shares: TwoShares | None = None


def _is_extreme(model: FittedModel, level: int) -> list[bool]:
    """For the level and the reference, whether it has an empty cell."""
    cells = model.cells(level=level)
    assert cells is not None
    return [not events or not (others or model.spec.family.timed) for events, others in cells.tolist()]


def _on_effective_sizes(sample: Standardiser, level: int, averages: list[Average]) -> Standardised:
    model = sample.model
    cells = model.cells(level=level)
    assert cells is not None
    extreme = _is_extreme(model, level)
    variances = [sample.variance(each.gradient, each.each) for each in averages]
    unfitted = 1 - (model.support.terms - 1) / model.records.frequency.sum()  # each covariate uses up a person
    own = []
    for average, variance, (events, others), is_extreme in zip(averages, variances, cells, extreme, strict=True):
        risk = float(events > 0) if is_extreme else average.value
        own.append(Share(risk, effective_size(risk, variance, events + others) * unfitted))
    # The two risks come from the same covariates, and so are not quite independent.
    one, other = averages
    gain = 1 if any(extreme) else sum(variances) / sample.variance(one.gradient - other.gradient, one.each - other.each)
    shares = TwoShares(*(each._replace(size=each.size * gain) for each in own))
    confidence = model.spec.confidence
    first, second = (each.limits(confidence) for each in own)
    return Standardised(first, second, shares.ratio(confidence), shares.difference(confidence), shares)


def _beside_an_empty_cell(sample: Standardiser, level: int, averages: list[Average]) -> Standardised:
    """The empty group's limit is the other's figure, moved by the limit of the model's ratio."""
    model = sample.model
    modelled = model.ratio(level=level)
    is_first_empty = _is_extreme(model, level)[0]
    known = sample.alone(averages[1] if is_first_empty else averages[0])
    factor = modelled if is_first_empty else modelled.falling(lambda each: 1 / each)
    if model.spec.family.timed:
        empty = factor.times(known.value)
    else:
        empty = factor.rising(lambda each: expit(logit(known.value) + np.log(each)))
    first, second = (empty, known) if is_first_empty else (known, empty)
    ratio = modelled if model.spec.family.timed else replace(mover_ratio(first, second), method=EMPTY_CELL)
    return Standardised(first, second, ratio, replace(quotient.difference(first, second), method=EMPTY_CELL))


def standardised(sample: Standardiser, level: int) -> Standardised:
    model = sample.model
    averages = [sample.at_level(level), sample.at_level(0)]
    extreme = _is_extreme(model, level)
    is_of_people = not (model.spec.family.timed or model.covariance.survey)
    if not (model.is_bounded(level=level) or any(extreme)) or (all(extreme) and not is_of_people):
        raise model.refusal(level=level)
    if is_of_people and (any(extreme) or model.is_thin(level=level)):
        return _on_effective_sizes(sample, level, averages)
    if any(extreme):
        return _beside_an_empty_cell(sample, level, averages)
    ratio = model.ratio(level=level) if model.spec.family.timed else sample.ratio(*averages)
    return Standardised(sample.alone(averages[0]), sample.alone(averages[1]), ratio, sample.difference(*averages))
