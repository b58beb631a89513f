"""A ratio carried over to a baseline risk."""

from dataclasses import replace

import numpy as np

from fourfold.analysis.estimating import estimated
from fourfold.analysis.two_groups.comparison import Comparison
from fourfold.data.arguments import checks
from fourfold.data.arguments.groups import Group, single_group
from fourfold.errors import InputError
from fourfold.locales import numbers
from fourfold.model.message import later, msg, option
from fourfold.model.method import NO_INTERVAL
from fourfold.model.remark import Remark
from fourfold.model.settings import Settings
from fourfold.stats import baseline, impact
from fourfold.stats.interval import Interval, point

# For the working: each kind of ratio's symbol, and the treated risk that it gives.
RISK_TREATED = {
    "risk_ratio": ("RR", "R_0 * RR"),
    "odds_ratio": ("OR", "R_0 * OR / (1 - R_0 + R_0 * OR)"),
    "hazard_ratio": ("HR", "1 - (1 - R_0) ** HR"),
    "relative_risk_reduction": ("RRR", "R_0 * (1 - RRR)"),
}
_CERTAINTY = 1 + 1e-12  # a risk of 1, with room for rounding
_LIMIT_CAPPED = Remark(
    "limit_capped", msg("The ratio's upper limit would take the risk above 100%, so the limits stop there.")
)


def at_baseline(
    name: str, ratio: Interval, group: Group, settings: Settings, keyword: str
) -> tuple[Comparison, list[Remark]]:
    """`name` is the key of the kind of ratio, and `keyword` the one that gave the baseline."""
    level = settings.level
    count, total = group.counts[0], group.totals[0]
    risk = count / total if group.known is None else group.known
    relative = baseline.RISK_RATIOS.get(name, baseline.RISK_RATIOS["risk_ratio"])
    is_risk_ratio = relative is baseline.RISK_RATIOS["risk_ratio"]
    if is_risk_ratio and risk * ratio.value > _CERTAINTY:
        fault = msg(
            "A risk ratio of {ratio} on a risk of {baseline} gives {risk}, above 100%, so it cannot hold at that risk. "
            "Check {option}, or give the odds ratio in place of the risk ratio.",
            ratio=later(numbers.ratio, float(ratio.value)),
            baseline=later(numbers.share, risk),
            risk=later(numbers.percent, float(risk * ratio.value), 0),
            option=option(keyword),
        )
        raise InputError(fault)
    control = estimated("proportion", [count, total], settings.ci, level) if group.known is None else point(risk)

    def carried(effect: baseline.Effect) -> Interval:
        if group.known is None:
            return baseline.at_sampled_risk(effect, control, total, ratio, level)
        return baseline.at_known_risk(effect, risk, ratio)

    treated = carried(lambda p, r: p * relative(p, r))
    difference = carried(lambda p, r: p * (relative(p, r) - 1))
    if is_risk_ratio and group.known is None and ratio.method != NO_INTERVAL:
        difference = replace(impact.share_of(ratio.rising(lambda r: r - 1), control), method=baseline.NEWCOMBE_BENDER)
    odds_ratio = carried(lambda p, r: relative(p, r) * (1 - p) / np.maximum(1 - p * relative(p, r), 0))
    comparison = Comparison(
        treated.clipped(0, 1),
        control,
        ratio if is_risk_ratio else carried(relative),
        difference.clipped(-1, 1 - np.fmin(risk, control.lower)),
        ratio if name == "odds_ratio" else odds_ratio,
    )
    return comparison, [_LIMIT_CAPPED] if treated.upper > _CERTAINTY else []


def read_baseline(keyword: str, given: object) -> Group:
    if given is None or checks.is_number(given):
        checks.share(keyword, given, ends=False)
    return single_group(keyword, given, known=True)
