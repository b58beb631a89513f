"""Which of a standard population's ages a study has, where `bands` hide that behind labels such as <40 and >=60."""

import math
from dataclasses import replace

from fourfold.data.arguments.standards import Standard
from fourfold.data.columns.request import Request
from fourfold.data.columns.to_records import read_records
from fourfold.data.parsing.ages import AgeBand, read_ages
from fourfold.data.parsing.cut import Cut
from fourfold.data.parsing.selection import Selection
from fourfold.data.sources.source import Source
from fourfold.errors import InputError


def with_ages_seen(source: Source, request: Request, standard: Standard | None) -> Standard | None:
    """The standard, with the span of its bands in which anyone is analysed."""
    if standard is None or len(request.strata) != 1 or request.strata[0].operator:
        return standard
    column = request.strata[0].column
    starts = sorted({band.start for band in read_ages(list(standard.sizes)) if band} - {0})
    if column.place not in request.bands or not starts:
        return standard
    unbanded = replace(request, strata=[], reference=None)
    thresholds = [Selection("strata", column, ">=", f"{at:g}", Cut(at, at_is_high=True)) for at in starts]
    youngest = 0.0
    oldest = math.inf
    for at, threshold, tally in zip(
        starts, thresholds, source.tally([unbanded.keys(each) for each in thresholds]), strict=True
    ):
        try:
            is_older = read_records(unbanded, [threshold], tally, by_level=False).exposure > 0
        except InputError:  # a range such as 20-29 lies across it; any other fault is said when the rows are read
            continue
        if is_older.all():
            youngest = at
        if not is_older.any():
            oldest = min(oldest, at)
    return standard._replace(seen=AgeBand(youngest, oldest))
