"""The notes that several kinds of study give, and the tests that call for them."""

import math
from collections.abc import Sequence

from fourfold.model.message import Text, joined, listed, msg
from fourfold.model.remark import Remark
from fourfold.report.findings import Findings

FEW_EVENTS = 10
SMALL_GROUP = 30
SMALL_EXPECTED = 5

NO_INTERVAL_GIVEN = Remark("no_interval", msg("There are no limits, since the ratio was given without its interval."))
NO_PREVALENCE = Remark("no_prevalence", msg("Population measures need `exposure_prevalence`."), in_tables=False)
NO_COUNTS = Remark(
    "no_counts", msg("A risk or rate was given without its counts, so comparisons have no intervals or p-value.")
)
WALD_UNDEFINED = Remark(
    "wald_undefined",
    joined(
        msg("A zero cell leaves a ratio's Wald limits undefined; nothing was added to it."),
        msg("`ci=score` gives limits for every table."),
    ),
)
LIMITS_BY_MOVER = Remark(
    "limits_by_mover",
    msg(
        "A group has no events, or nothing else, so the usual limits would be far too narrow. These combine each "
        "group's own score limits instead (MOVER)."
    ),
)


def interval_verdicts(findings: Findings, *keys: str) -> set[bool]:
    """Whether each of these intervals that the findings have excludes no association."""
    limited = (key for key in keys if key in findings.estimates and not math.isnan(findings.estimates[key].lower))
    return {findings.excludes(key, findings.measure(key).null or 0) for key in limited}


def is_unanimous(findings: Findings, *keys: str) -> bool:
    """Whether the test and these intervals agree."""
    return len({findings.rejects()} | interval_verdicts(findings, *keys)) == 1


def verdicts_differ(*, score_agrees: bool = False) -> Remark:
    text = msg(
        "The p-value and the intervals rest on different methods, and do not all agree on whether chance could "
        "explain the result. The evidence is borderline."
    )
    return Remark("verdicts_differ", joined(text, msg("With `ci=score` they always agree.") if score_agrees else ""))


def wald_unreliable(reasons: Sequence[Text]) -> Remark:
    return Remark(
        "wald_unreliable",
        joined(
            msg("Wald limits are unreliable here: they rest on {reasons}.", reasons=listed(reasons)),
            msg("Prefer `ci=score`."),
        ),
    )


def wald_caveat(findings: Findings) -> Text:
    """For the working of findings whose limits follow `ci`."""
    family = findings.settings.ci
    return (
        ""
        if family == "wald"
        else msg(
            "The report's own intervals are {family} ones and can differ; `ci=wald` makes the two match.", family=family
        )
    )


def fraction_assumptions(ratio: float) -> Remark:
    text = msg(
        "An attributable fraction assumes a causal, unconfounded and removable exposure. It is not the share of cases "
        "who were exposed."
    )
    if ratio < 1:
        text = msg("A prevented fraction assumes that the protection is causal and unconfounded.")
    return Remark("fraction_assumptions", text, in_tables=False, aside=True)


def too_sparse(exact_p: Text = "") -> Remark:
    fault = msg("There are too few events, or too few without, for this p-value and these limits to be trusted.")
    if exact_p:
        fault = msg(
            "There are too few events, or too few without, for this p-value and these limits to be trusted: the exact "
            "test gives {p}.",
            p=exact_p,
        )
    return Remark("too_sparse", joined(fault, msg("Prefer `ci=exact`.")))
