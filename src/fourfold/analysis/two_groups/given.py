"""From two groups, as they were typed or passed, to their findings."""

from fourfold.analysis.two_groups.crude import Tables, from_known
from fourfold.analysis.two_groups.design import Design
from fourfold.analysis.two_groups.findings import Compared
from fourfold.analysis.two_groups.margins import against_margin
from fourfold.data.arguments.groups import Group, counts_of
from fourfold.errors import InputError, NotGivenError
from fourfold.model.message import msg
from fourfold.model.settings import Labels, Settings
from fourfold.report import plots

PLOTS = (plots.ICONS, plots.FOREST, plots.NNT_SCALE, plots.P_VALUES, plots.ODDS_AND_RISK, plots.STRENGTH)


def compare(design: Design, groups: tuple[Group, Group], settings: Settings, labels: Labels) -> Compared:
    first, second = groups
    if labels.strata and not len(set(labels.strata)) == len(labels.strata) == first.counts.size:
        fault = msg("`stratum_labels` needs a different name for each of the {count:,} strata.")
        raise InputError(fault.given(count=first.counts.size))
    if first.known is not None or second.known is not None:
        if settings.margin:
            raise InputError(
                msg("A margin is judged by the interval, which needs counts. Give each group like 12/229.")
            )
        if settings.population and settings.exposure_prevalence is None:
            raise NotGivenError(
                msg("With bare risks, `population` needs `exposure_prevalence`."), "exposure_prevalence"
            )
        return from_known(design, settings, first, second, labels)
    counts = counts_of(first, second)
    if first.stratified:
        from fourfold.analysis.two_groups.strata import pooled  # here, so that a single table starts sooner

        return pooled(design, settings, counts, labels, labels.strata)
    return against_margin(Tables(design, settings, counts, labels).findings(), counts)
