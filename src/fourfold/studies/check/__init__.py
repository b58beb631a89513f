"""Whether a paper's numbers follow from its counts."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, Any, Unpack

from fourfold.analysis.settings import check_combinations, read_design, read_settings
from fourfold.analysis.study import Study, study
from fourfold.analysis.two_groups.crude import Tables
from fourfold.analysis.two_groups.designs.by_name import DESIGNS
from fourfold.data.arguments.groups import counts_of, single_group
from fourfold.data.columns.request import as_list
from fourfold.data.papers.claims import read_claim
from fourfold.errors import InputError
from fourfold.forms.keywords import ALWAYS_SEVERAL, ConfidenceLevel, DesignName, OneGroup
from fourfold.forms.labels import ExposureLabels, read_labels
from fourfold.forms.notations import EITHER_GROUP, PROSE
from fourfold.model.message import listed, msg, option
from fourfold.report import plots
from fourfold.report.findings import Findings
from fourfold.studies.check.candidates import Candidates
from fourfold.studies.check.findings import CheckedText, Claims
from fourfold.studies.check.judging import judged
from fourfold.studies.check.pasted import check_text

ClaimTexts = Annotated[str | Sequence[str] | None, ALWAYS_SEVERAL]
CasesOrEvents = Annotated[OneGroup, EITHER_GROUP]
_PATIENCE_FOR_TEXT, _PATIENCE_FOR_CLAIMS = 100, 425  # the second allows two intervals for groups of 300


@study
def check(
    *,
    exposed: CasesOrEvents = None,
    unexposed: CasesOrEvents = None,
    claims: ClaimTexts = None,
    text: Annotated[str | None, PROSE] = None,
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
    text : str
        A whole abstract or table, in English or Italian, in place of counts and claims.
        It is the words themselves, and never the name of a file.
    design : {"cohort", "trial", "cross-sectional", "case-control", "person-time"}
        How people came to be in the study.
    level : float
        The confidence level, which is usually 95%.
        It is for limits that do not state their own.

    Returns
    -------
    Result
        A part for each claim, with the right value. Its `verdict` is the first that fits of "holds", "rounding",
        "other-measure", "swapped" and "wrong"; or "cannot-check", for a hazard ratio, an adjusted estimate, or a
        claim in a text that its counts neither give nor refute.

    Examples
    --------
    This risk ratio is really the odds ratio:

    >>> check(claims=["RR 0.08"], exposed=(12, 229), unexposed=(90, 226)).parts["RR 0.08"].verdict
    'other-measure'
    """
    chosen = read_design(design, DESIGNS)
    settings = read_settings(level=level)
    texts = as_list(claims)
    if text is not None and texts:
        raise InputError(msg("Give {options}, not both.", options=listed(map(option, ("text", "claims")), "or")))
    check_combinations(len(texts))
    read = dict(zip(texts, list(map(read_claim, texts)), strict=True))
    needs_counts = text is None and not (read and all(each.is_modelled for each in read.values()))
    counts = None
    if needs_counts or exposed is not None or unexposed is not None:
        first = single_group("exposed", exposed, timed=chosen.timed)
        counts = counts_of(first, single_group("unexposed", unexposed, timed=chosen.timed))
    pair = counts.at(0) if counts else None
    if text is not None:
        found = check_text(text, Candidates(chosen, _PATIENCE_FOR_TEXT), settings, pair)
        return replace(found, labels=read_labels(labels))
    if not texts:
        fault = msg("There is nothing to check. Give a claim, such as {example}.")
        raise InputError(fault.given(example=option("claims", ["RR 1.56 (1.02-2.39)"])))
    source = Candidates(chosen, _PATIENCE_FOR_CLAIMS)
    parts = {
        label: judged(source, each, read_settings(level=each.level or level), pair) for label, each in read.items()
    }
    own: dict[str, Any] = {"study": "check", "settings": settings, "parts": parts, "labels": read_labels(labels)}
    if not counts:
        return CheckedText(**own)
    table = Tables(chosen, settings, chosen.as_sampled(counts)).findings()
    return Claims.of(chosen, table.counts, estimates=table.estimates, tests=table.tests, methods=table.methods, **own)


STUDY = Study(
    check,
    msg("Check a paper"),
    msg("Whether an abstract's numbers follow from its counts"),
    '--exposed 52/3875 --unexposed 88/3681 --claim "RR 0.56" --claim "NNT 91"',
    (plots.FOREST, plots.NNT_SCALE, plots.P_VALUES),
)
