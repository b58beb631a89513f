"""What to tell the user when a model cannot be fitted."""

from collections.abc import Sequence

from fourfold.errors import InputError
from fourfold.locales import say
from fourfold.model.message import Text, joined, listed, msg, preferably
from fourfold.model.user_text import quoted
from fourfold.regression.design_matrix import EXPOSURE, DesignMatrix
from fourfold.stats.newton import FitError


def _titles(design_matrix: DesignMatrix, columns: Sequence[int]) -> set[str]:
    terms = design_matrix.terms.values()
    return {term.title for term in terms for each in columns if term.columns.start <= each < term.columns.stop}


def refusal(error: FitError, design_matrix: DesignMatrix, *, by_odds: bool = False) -> InputError:
    term = quoted(design_matrix.column_names[error.column] or say(msg("the intercept")))
    fault = msg("The model did not converge, so there is no estimate.")
    advice: Text = msg("Look for extreme values in {term}, or give fewer columns to `adjust`.", term=term)
    if error.reason == "collinear":
        fault = msg(
            "{term} is collinear: it is constant, or follows from the exposure and the other columns, so their "
            "effects cannot be told apart."
        )
        advice = msg("Leave it out of the model.")
        if causes := _titles(design_matrix, error.causes) - _titles(design_matrix, [error.column]):
            fault = msg(
                "{term} is collinear: it follows from {columns}, so their effects cannot be told apart.",
                columns=listed(map(quoted, sorted(causes))),
            )
            advice = msg("Leave one of them out of the model, or merge them into one column.")
    elif error.reason == "unvarying":
        fault = msg("Every cluster gives the very same result, so they give no measure of chance, and no limits.")
        advice = msg("Check that the rows were not copied, and that `cluster` is the right column.")
    elif error.reason == "separated":
        fault = msg(
            "Separation: {term} predicts the outcome perfectly for some people, alone or with other columns, so "
            "the model has no finite estimate."
        )
        advice = msg("Merge its rare values, or leave it out of the model.")
        if EXPOSURE in design_matrix.terms and error.column < design_matrix.terms[EXPOSURE].columns.stop:
            advice = preferably(msg("Analyse it without a model, with `strata` if need be."), advice)
        advice = joined(advice, msg("For a finite odds ratio, add `firth`.") if by_odds else "")
    return InputError(joined(fault.given(term=term), advice), "adjust")
