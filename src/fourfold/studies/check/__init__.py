"""Whether a paper's numbers follow from its counts."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Annotated, Unpack

from fourfold.data.claims import read_claim
from fourfold.data.groups import counts_of, single_group
from fourfold.data.request import as_list
from fourfold.errors import InputError
from fourfold.forms.keywords import ALWAYS_SEVERAL, ConfidenceLevel, DesignName, OneGroup
from fourfold.forms.labels import ExposureLabels, read_labels
from fourfold.forms.notations import EITHER_GROUP
from fourfold.model.message import msg, option
from fourfold.report import plots
from fourfold.report.findings import Findings
from fourfold.studies.check.findings import Claims
from fourfold.studies.check.judging import judged
from fourfold.studies.common.options import check_combinations, read_design, read_settings
from fourfold.studies.common.study import Study, study
from fourfold.studies.two_groups.crude import Tables
from fourfold.studies.two_groups.designs import DESIGNS

ClaimTexts = Annotated[str | Sequence[str] | None, ALWAYS_SEVERAL]
CasesOrEvents = Annotated[OneGroup, EITHER_GROUP]


@study
def check(
    *,
    exposed: CasesOrEvents = None,
    unexposed: CasesOrEvents = None,
    claims: ClaimTexts = None,
    design: DesignName = "cohort",
    level: ConfidenceLevel = 0.95,
    **labels: Unpack[ExposureLabels],
) -> Findings:
    """Whether a paper's numbers follow from its counts.

    Each claim is judged to its printed digits, by every method that a paper might have used.

    Parameters
    ----------
    exposed : (cases, total) or (events, time)
        Cases among the exposed or treated, over their total or person-time.
        The groups go by exposure in every design, a case-control study too.
    unexposed : (cases, total) or (events, time)
        The same in the comparison group.
    claims : str or list of str
        A result as printed, such as "RR 1.56 (1.02-2.39)" or "p = 0.35".
    design : {"cohort", "trial", "cross-sectional", "case-control", "person-time"}
        How people came to be in the study.
    level : float
        The confidence level.
        It is for limits that do not state their own.

    Returns
    -------
    Result
        A part for each claim, with the right value. Its `verdict` is the first that fits of "holds", "rounding",
        "other-measure", "swapped" and "wrong".

    Examples
    --------
    This risk ratio is really the odds ratio:

    >>> check(claims=["RR 0.08"], exposed=(12, 229), unexposed=(90, 226)).parts["RR 0.08"].verdict
    'other-measure'
    """
    chosen, settings, texts = read_design(design, DESIGNS), read_settings(level=level), as_list(claims)
    counts = counts_of(
        single_group("exposed", exposed, timed=chosen.timed), single_group("unexposed", unexposed, timed=chosen.timed)
    )
    if not texts:
        raise InputError(
            msg(
                "There is nothing to check. Give a claim, such as {example}.",
                example=option("claims", ["RR 1.56 (1.02-2.39)"]),
            )
        )
    check_combinations(len(texts))
    table = Tables(chosen, settings, chosen.as_sampled(counts)).findings()
    parts = {
        text: judged(chosen, counts, claim, read_settings(level=claim.level or level))
        for text, claim in ((text, read_claim(text)) for text in texts)
    }
    return Claims.of(
        chosen,
        table.counts,
        study="check",
        settings=settings,
        estimates=table.estimates,
        tests=table.tests,
        methods=table.methods,
        parts=parts,
        labels=read_labels(labels),
    )


STUDY = Study(
    check,
    msg("Check a paper"),
    msg("Whether its numbers follow from its counts"),
    '--exposed 52/3875 --unexposed 88/3681 --claim "RR 0.56" --claim "NNT 91"',
    (plots.FOREST, plots.NNT_SCALE, plots.P_VALUES),
)
