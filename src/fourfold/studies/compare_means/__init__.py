"""A measurement in two groups."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, Unpack

from fourfold.analysis.settings import read_settings
from fourfold.analysis.study import Study, study
from fourfold.data.arguments import checks
from fourfold.data.arguments.sequences import fixed_items
from fourfold.errors import InputError
from fourfold.forms import typed
from fourfold.forms.keywords import ConfidenceLevel
from fourfold.forms.labels import ExposureLabels, read_labels
from fourfold.forms.notations import NUMBERS, Several
from fourfold.model.message import msg, option
from fourfold.report import plots
from fourfold.report.findings import Findings
from fourfold.stats.means import Summary
from fourfold.studies.compare_means.two_means import compared

MeanSdSize = Annotated[Sequence[float] | None, replace(NUMBERS, hint=msg("MEAN SD N")), Several(typed.numbers)]


@study
def compare_means(
    *,
    exposed: MeanSdSize = None,
    unexposed: MeanSdSize = None,
    level: ConfidenceLevel = 0.95,
    **labels: Unpack[ExposureLabels],
) -> Findings:
    """Two means: their difference, d, g and delta.

    Prefer the difference when its unit means something to readers. Hedges' g suits small samples, and Glass's delta a
    treatment that changes the spread. For the measurements themselves, use `analyze`.

    Parameters
    ----------
    exposed : (mean, sd, n)
        The mean, SD and size of the exposed group.
    unexposed : (mean, sd, n)
        The mean, SD and size of the unexposed group.
    level : float
        The confidence level, which is usually 95%.

    Returns
    -------
    Result
        `mean_difference` with Welch's limits and test, `cohens_d`, `hedges_g` and `glass_delta`.

    References
    ----------
    Welch BL. Biometrika 1947;34:28-35.

    Examples
    --------
    >>> round(compare_means(exposed=(100, 17, 110), unexposed=(110, 15, 100))["cohens_d"].value, 3)
    -0.622
    """
    findings = compared(_given("exposed", exposed), _given("unexposed", unexposed), read_settings(level=level))
    return replace(findings, labels=read_labels(labels))


def _given(name: str, given: object) -> Summary:
    advice = msg(
        "Give three numbers: the mean, the standard deviation and the size. For the measurements themselves, use "
        "analyze."
    )
    mean, sd, n = fixed_items(name, given, 3, advice)
    mean = checks.number(name, mean, msg("The mean in {option}"))
    sd = checks.number(name, sd, msg("The SD in {option}"))
    n = checks.count(name, n, msg("The size in {option}"))
    if sd < 0:
        fault = msg("The SD in {option} is {sd:g}, but cannot be negative. The order is mean, SD, size.")
        raise InputError(fault.given(option=option(name), sd=sd))
    if n < 2:
        fault = msg("The size in {option} is {size}, but a standard deviation needs at least 2 people.")
        raise InputError(fault.given(option=option(name), size=n))
    if max(abs(mean), sd) > 1e100 or 0 < sd < 1e-100:
        raise InputError(
            msg("{option} has a number beyond 10^100, or below 10^-100. Change the unit.", option=option(name))
        )
    return mean, sd, n


STUDY = Study(
    compare_means,
    msg("Compare means"),
    msg("Two groups' means and standard deviations"),
    "--exposed 1.12 0.11 110 --unexposed 0.98 0.12 100",
    (plots.FOREST,),
)
