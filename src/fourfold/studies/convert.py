"""One effect size in terms of the others."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

from fourfold.analysis.estimating import with_numbers
from fourfold.analysis.study import Study, study
from fourfold.data.arguments import checks
from fourfold.errors import InputError
from fourfold.forms.keywords import Number, Share
from fourfold.forms.notations import Shown
from fourfold.locales import numbers
from fourfold.model.measures import MEASURES, Measure
from fourfold.model.message import Text, joined, later, msg, option
from fourfold.model.method import Method
from fourfold.model.remark import Remark
from fourfold.report import estimates
from fourfold.report.associations import COHEN, cohens_size
from fourfold.report.document import Document, grid, lead
from fourfold.report.findings import Findings
from fourfold.stats.conversion import CONVERSIONS
from fourfold.stats.interval import point

_OPEN_RANGES = {"correlation": (-1, 1), "auc": (0, 1), "cohens_d": (-30, 30)}
_OTHER_RANGE = -1, 1e31
_COHENS_W = Measure("cohens_w", msg("Cohen's w"), "number", 0.0)
_ASSUMPTIONS = (
    Remark(
        "d_converted",
        msg(
            "Converting between d and the odds ratio assumes that the outcome is a measurement cut in two, "
            "with a logistic distribution and the same spread in both groups."
        ),
    ),
    Remark("r_converted", msg("Converting between d and the correlation assumes groups of equal size.")),
    Remark(
        "w_converted",
        msg(
            "Converting between w and the odds ratio assumes that half of the people are exposed and half are"
            " cases. Cohen's w has no sign."
        ),
    ),
    Remark(
        "auc_converted",
        msg(
            "Converting between d and the AUC assumes scores with a normal distribution and the same spread in "
            "both groups."
        ),
    ),
)

CohensD = Annotated[Number, Shown(MEASURES["cohens_d"].name)]
CohensW = Annotated[Number, Shown(_COHENS_W.name)]
Auc = Annotated[Number, Shown(MEASURES["auc"].name)]


@study
def convert(
    *,
    odds_ratio: Number = None,
    risk_ratio: Number = None,
    cohens_d: CohensD = None,
    correlation: Number = None,
    cohens_w: CohensW = None,
    auc: Auc = None,
    baseline_risk: Share = None,
) -> Findings:
    """One effect size as the others.

    Give one. Each conversion rests on an assumption, which the notes state, so take the results as rough.

    Parameters
    ----------
    odds_ratio : float
        From a case-control study or a logistic model. Give just one effect size.
    risk_ratio : float
        One group's risk over the other's. It needs the baseline risk too.
    cohens_d : float
        A difference in means, in standard deviations.
    correlation : float
        Pearson's r, from -1 to 1.
    cohens_w : float
        The effect size of a chi-squared test, or phi.
    auc : float
        The area under the ROC curve, from 0 to 1.
    baseline_risk : float
        The risk without exposure, which a risk ratio depends on.

    Returns
    -------
    Result
        Each of the effect sizes under its keyword, with no limits.

    References
    ----------
    Chinn S. Statistics in Medicine 2000;19:3127-3131.

    Examples
    --------
    >>> round(convert(cohens_w=0.3)["odds_ratio"].value, 2)
    3.45
    """
    sizes = {key: value for key, value in locals().items() if key in CONVERSIONS}
    name = checks.exactly_one(**sizes)
    risk = None if baseline_risk is None else checks.share("baseline_risk", baseline_risk, ends=False)
    value = _checked(name, sizes[name], risk)
    log_odds = CONVERSIONS[name].to_log_odds(value, risk)
    measures = {}
    for key, conversion in CONVERSIONS.items():
        if key == name:
            measures[key] = point(value, Method("given", msg("as given")))
        elif key != "risk_ratio" or risk is not None:
            measures[key] = point(conversion.from_log_odds(log_odds, risk), conversion.method)
    baseline: Text = joined(
        msg("A risk ratio depends on the baseline risk, so none is given."), msg("To get one, add `baseline_risk`.")
    )
    if risk:
        baseline = msg(
            "The risk ratio holds only at the baseline risk of {risk}.", risk=later(numbers.given_percent, risk)
        )
    return with_numbers(
        Converted(notes=(Remark("risk_ratio_converted", baseline), *_ASSUMPTIONS), given=name), measures
    )


def _checked(name: str, given: object, risk: float | None) -> float:
    value = checks.positive(name, given) if name.endswith("ratio") else checks.number(name, given)
    least, most = _OPEN_RANGES.get(name, _OTHER_RANGE)
    if name == "cohens_w" and not 0 <= value < 1:
        fault = msg("{option} is {value:g}, but for a 2×2 table it must be at least 0 and below 1.")
        raise InputError(fault.given(option=option(name), value=value))
    if not least < value < most:
        fault = msg("{option} is {value:g}, but must be above {least} and below {most}.")
        raise InputError(fault.given(option=option(name), value=value, least=least, most=most))
    if name == "risk_ratio":
        if risk is None:
            raise InputError(
                msg("Nothing follows from a risk ratio alone. Add `baseline_risk`, the risk without exposure.")
            )
        if value * risk >= 1:
            fault = msg(
                "{option} of {value:g} on a `baseline_risk` of {risk:g} gives a risk of 100% or more. Lower one."
            )
            raise InputError(fault.given(option=option(name), value=value, risk=risk))
    return value


@dataclass(frozen=True, kw_only=True)
class Converted(Findings):
    study: str = "convert"
    given: str

    own_measures: Sequence[Measure] = (_COHENS_W,)

    def document(self, everything: bool) -> Document:
        rows = []
        for key, estimate in self.estimates.items():
            size = cohens_size(key, estimate.value) if key in COHEN else ""
            label, value, _ = estimates.row(self, key)
            rows.append([msg("{measure} (given)", measure=label) if key == self.given else label, value, size])
        other = "odds_ratio"
        answer = msg("{measure} {value} corresponds roughly to an odds ratio of {other}, under the assumptions below.")
        if self.measure(self.given).scale == "ratio":
            other = "cohens_d"
            answer = msg("{measure} {value} corresponds roughly to a d of {other}, under the assumptions below.")
        answer = answer.given(
            measure=self.measure(self.given).label,
            value=numbers.trimmed(self.estimates[self.given].value),
            other=estimates.row(self, other).value,
        )
        return Document(msg("Effect sizes"), [lead(answer), grid(["", msg("Value"), msg("Magnitude")], rows, "<><")])

    def methods_sentence(self, uses: Text, methods: Sequence[Text]) -> Text:
        return msg("Conversions used these methods: {uses}.", uses=uses)


STUDY = Study(
    convert,
    msg("Convert an effect size"),
    msg("I have one effect size and need another"),
    "--odds-ratio 1.6 --baseline-risk 10%",
)
