"""Signs that a fit should not be taken at face value."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from fourfold.data.columns.records import Categories, Records
from fourfold.errors import InputError
from fourfold.locales import numbers
from fourfold.model.arrays import Floats, Indices
from fourfold.model.message import Text, joined, later, listed, msg, plural
from fourfold.model.remark import Remark, caution
from fourfold.regression.cox import Cox
from fourfold.regression.design_matrix import EXPOSURE
from fourfold.regression.families import ODDS, RATES
from fourfold.regression.fitted_model import EVENTS_PER_TERM, FittedModel, fit_model
from fourfold.regression.separation import IF_DEFINED_FROM_IT, giveaway, is_bounded
from fourfold.stats import dispersion
from fourfold.stats.arrays import sums_by
from fourfold.stats.interval import Interval

FEW_CLUSTERS = 30
FEW_IN_A_GROUP = 10
PLAINLY = 0.01  # the p-value under which an assumption is said to fail
TOO_FEW_PEOPLE = "too_few_people"
_FEWEST_PER_TERM = 5  # from 5 to 9, limits keep their level about as well as at 10 (Vittinghoff and McCulloch 2007)
_PLAIN_Z = 2.58
_WIDER = 1.3  # times the classical variance
_A_PERSON_OR_TWO = 2
_SQUARE = "²"  # no variable has this name
_FEWEST_ROWS = 20
_OVERDISPERSED = 1.5  # times a Poisson's variance
_OVERDISPERSED_Z = 3
_FARTHEST_SQUARED = 3  # standard deviations, so that a few extreme values do not make a curve


def _covariate_notes(model: FittedModel) -> Iterator[Remark]:
    covariates = model.records.covariates
    if not covariates:
        return
    sizes = {name: len(each.names) for name, each in covariates.items() if isinstance(each, Categories)}
    linear = listed((name for name in covariates if name not in sizes), most=60)
    categories = (
        plural("{column} as {count:,} category", "{column} as {count:,} categories", size, column=name)
        for name, size in sizes.items()
        if size > 2  # there is only one way to take two
    )
    taken = joined(linear and msg("{columns} as linear", columns=linear), *categories, by="; ")
    how = msg("The model takes {columns}.", columns=taken) if taken else ""
    text = joined(how, msg("Crude and adjusted estimates use the same rows."))
    yield Remark("covariates", text)


def _support_notes(model: FittedModel) -> Iterator[Remark]:
    """One variable alone has limits made for thin data, and Firth's penalty is the remedy for several."""
    support = model.support
    family = model.spec.family
    if support.events >= EVENTS_PER_TERM * support.terms or family.is_linear:
        return
    seen = msg(
        "The model has few events for its size: {events}, where {advised} per term are advised.",
        events=support.text,
        advised=EVENTS_PER_TERM,
    )
    is_adjusted = len(model.design_matrix.terms) > 1
    if support.events < _FEWEST_PER_TERM * support.terms and is_adjusted and not family.by_profile:
        yield caution(
            "few_events_per_term",
            seen,
            msg("Its ratios may be much exaggerated, and their intervals unreliable."),
            msg("Use fewer variables, or merge rare categories."),
        )
    else:
        yield Remark("few_events_per_term", joined(seen, msg("Its ratios may be somewhat exaggerated.")))


def _giveaway_notes(model: FittedModel) -> Iterator[Remark]:
    if seen := giveaway(model.spec.family, model.records):
        effect = msg("That leaves little for the other variables to explain, so the adjusted ratios mislead.")
        yield caution("separation", seen, effect, IF_DEFINED_FROM_IT)


def _empty_level_notes(model: FittedModel, compared: Collection[str]) -> Iterator[Remark]:
    empty = model.empty
    if any(variable in compared for variable in empty.variables):
        fact = msg("Everyone with {categories} had the same outcome.")
        if not model.records.outcome[empty.entries].any():
            fact = msg("Nobody with {categories} had the outcome.")
        effect = msg("So a ratio with such a group is 0 or infinite, and only one of its limits can be estimated.")
        advice = msg("For a finite odds ratio, add `firth`.") if model.spec.family.by_odds else ""
        yield Remark("level_without_events", joined(fact.given(categories=listed(empty.names, "or")), effect, advice))
    elif empty.names:
        text = plural(
            "Everyone with {categories} had the same outcome, so that {count:,} person adds nothing to the model's "
            "ratios.",
            "Everyone with {categories} had the same outcome, so those {count:,} people add nothing to the model's "
            "ratios.",
            model.records.frequency[empty.entries].sum(),
            categories=listed(empty.names, "or"),
        )
        yield Remark("level_without_events", text)


def _overdispersion_notes(model: FittedModel) -> Iterator[Remark]:
    records = model.records
    if model.spec.family is RATES and not records.survey:
        expected = np.exp(model.design_matrix @ model.coefficients) * records.time
        yield from dispersion_notes(records, expected, model.support.terms + 1)


def _design_effect(model: FittedModel) -> Text:
    """On the estimate for the exposure's first level."""
    if not model.is_bounded(level=1) or np.isnan(model.inference().df):
        return ""
    with suppress(InputError):
        simple = fit_model(model.spec, replace(model.records, survey=None))
        first = model.contrast()
        effect = (first @ model.covariance.matrix @ first) / (first @ simple.covariance.matrix @ first)
        return msg("The design effect on the estimate is {effect}.", effect=later(numbers.significant, effect, 2))
    return ""


def _survey_notes(model: FittedModel, compared: Collection[str]) -> Iterator[Remark]:
    if not model.records.survey:
        return
    informative = ~model.empty.entries if EXPOSURE in compared else np.ones_like(model.empty.entries)
    variables = (model.design_matrix.terms[name].values for name in compared)
    groupings = [each.codes[informative] for each in variables if isinstance(each, Categories)]
    effect = _design_effect(model) if EXPOSURE in compared else ""
    yield from survey_notes(model.records.take(informative), groupings, model.spec.small_sample, effect)


def _spread_notes(model: FittedModel, compared: Collection[str]) -> Iterator[Remark]:
    """Classical limits take the spread as equal everywhere. That matters where robust ones would be plainly wider."""
    if not model.spec.family.is_linear or model.covariance.survey:
        return
    frequency = model.records.frequency
    squares = (model.likelihood.residuals(model.coefficients)[0] / frequency) ** 2
    uneven = []
    for name in compared:
        for level in range(1, model.design_matrix.terms[name].width + 1):
            weights = frequency * (model.design_matrix @ (model.maximum.covariance @ model.contrast(name, level))) ** 2
            # Koenker's test, of whether the squared residuals rise with an entry's weight in this estimate.
            covariance = np.cov(squares, weights / frequency, aweights=frequency, ddof=0)
            z = covariance[0, 1] * np.sqrt(frequency.sum() / (covariance[0, 0] * covariance[1, 1]))
            times = np.average(squares, weights=weights) / np.average(squares, weights=frequency)
            if z > _PLAIN_Z and times > _WIDER:
                uneven.append(model.design_matrix.terms[name].title)
    if uneven:
        yield caution(
            "unequal_spread",
            msg("The outcome's spread plainly differs with {columns}.", columns=listed(dict.fromkeys(uneven))),
            msg("Classical limits take it as equal, and so are too narrow here."),
            msg("For limits that allow for it, add `robust`."),
        )


def model_notes(model: FittedModel, compared: Collection[str] = (EXPOSURE,)) -> list[Remark]:
    """All that any report of the model must say. It gives the ratios of the `compared` variables."""
    return [
        *(_covariate_notes(model) if EXPOSURE in compared else ()),  # a table of factors shows how each was taken
        *_giveaway_notes(model),
        *_support_notes(model),
        *_empty_level_notes(model, compared),
        *_overdispersion_notes(model),
        *_survey_notes(model, compared),
        *_spread_notes(model, compared),
    ]


def curvature_p(model: FittedModel, variable: str) -> float:
    """Of a number's square, beside its line."""
    try:
        by_wald = model.spec._replace(family=ODDS) if model.spec.family.by_profile else model.spec
        values = np.clip(model.design_matrix.number(variable), -_FARTHEST_SQUARED, _FARTHEST_SQUARED)
        curved = replace(model, spec=by_wald).with_terms({_SQUARE: values**2})
    except InputError:
        return np.nan
    return float(curved.test(_SQUARE)[0].p)


def joint_drift_p(model: FittedModel, groups: Sequence[Sequence[int]]) -> list[float]:
    """For each group of a Cox model's columns, the p-value of its finite ratios being the same at all times."""
    assert isinstance(model.likelihood, Cox)
    is_finite = [is_bounded(model.maximum, each) for each in np.eye(model.coefficients.size)]
    finite = [[column for column in group if is_finite[column]] for group in groups]
    return [test.p for test, _ in model.likelihood.proportionality(model.coefficients, finite)]


def drift_p(model: FittedModel) -> dict[str, Floats]:
    """For each level of each variable of a Cox model, the p-value of its ratio being the same at all times."""
    found = np.array(joint_drift_p(model, [[column] for column in range(model.coefficients.size)]))
    return {name: found[term.columns] for name, term in model.design_matrix.terms.items()}


def dispersion_notes(records: Records, expected: Floats, fitted: int | None = None) -> Iterator[Remark]:
    """`fitted` is how many terms gave the `expected` events, if not one for each group and stratum."""
    rows = records.frequency.sum()
    each = records.outcome / records.frequency
    fitted = fitted or 2 * (len(records.strata.names) if records.strata else 1)
    if rows - fitted < _FEWEST_ROWS or each.max() < 2:
        return
    ratio, z = dispersion.excess_variance(each, expected / records.frequency, records.frequency, fitted)
    if ratio > _OVERDISPERSED and z > _OVERDISPERSED_Z:
        yield caution(
            "overdispersed",
            msg(
                "The numbers of events vary {ratio} times as much from row to row as independent events would.",
                ratio=later(numbers.significant, ratio, 2),
            ),
            msg(
                "So the interval is too narrow and the p-value too small. This happens when some people have "
                "the event many times."
            ),
            msg(
                "Limits that allow for that need `robust`. If the rows are years or age groups, name those in `strata`."
            ),
        )


def _few_clusters(fewest: int, *, is_corrected: bool) -> tuple[Text, Text]:
    """What that does to the result, and what to do."""
    if fewest == 1 and is_corrected:
        return (
            msg("One cluster cannot show how clusters vary, so that group has no limits."),
            msg("Describe it, but draw no conclusion from it."),
        )
    effect = msg("The interval was widened to allow for that, but it still rests on few clusters.")
    if not is_corrected:
        effect = msg("With so few clusters, the interval tends to be too narrow.")
    return effect, msg("A borderline result is therefore uncertain.")


def survey_notes(
    records: Records, groupings: Sequence[Indices], small_sample: str = "auto", effect: Text = ""
) -> Iterator[Remark]:
    """Each of the `groupings` has the entries' groups, where the rows are set against each other."""
    survey = records.survey
    if survey is None:
        return
    text = msg("The limits are robust, with each row as its own cluster.")
    if survey.clusters is not None:
        text = msg("The limits allow for {clusters:,.0f} clusters.", clusters=survey.drawn.sum())
    df = msg("The design has {df:,.0f} degrees of freedom.", df=survey.df)
    weighted = msg("Shares and estimates are weighted; the counts are of the rows.") if np.ptp(survey.weights) else ""
    yield Remark("sample_design", joined(text, df, effect, weighted))
    if survey.clusters is not None:
        used = np.unique(survey.clusters).size
        in_groups = (survey.clusters[groups == each] for groups in groupings for each in np.unique(groups))
        fewest = min((np.unique(each).size for each in in_groups), default=used)
        if used < FEW_CLUSTERS or fewest < FEW_IN_A_GROUP:
            seen = plural(
                "The rows used are in only {count:,} cluster.", "The rows used are in only {count:,} clusters.", used
            )
            if fewest < FEW_IN_A_GROUP and fewest < used:
                seen = plural(
                    "One group is in only {count:,} cluster.", "One group is in only {count:,} clusters.", fewest
                )
            yield caution("few_clusters", seen, *_few_clusters(fewest, is_corrected=small_sample != "never"))


def hazard_notes(records: Records, strata: Sequence[str]) -> Iterator[Remark]:
    if strata:
        yield Remark("stratified", msg("The Cox model is stratified by {columns}.", columns=listed(strata)))
    if records.competing and records.competing.sides:
        text = msg(
            "The competing event is {event}. A hazard ratio is then cause-specific: it compares those who have had "
            "neither event, and need not go the same way as the risks.",
            event=records.competing.sides[0].spelt,
        )
        yield Remark("cause_specific", text)


def few_people_notes(model: FittedModel, ratio: Interval, variable: str = EXPOSURE, level: int = 1) -> Iterator[Remark]:
    """For limits that seem to show an association, though one of the two groups is only a person or two."""
    values = model.design_matrix.terms[variable].values
    family = model.spec.family
    if not isinstance(values, Categories) or (family.timed and not model.records.rows_are_people):
        return
    null = 0 if family.is_linear else 1
    fewest = sums_by(values.codes, model.records.frequency)[[0, level]].min()
    if fewest <= _A_PERSON_OR_TWO and (ratio.lower > null or ratio.upper < null):
        text = msg("One of the groups compared is only a person or two, which is too few for any conclusion.")
        yield Remark(TOO_FEW_PEOPLE, text)
