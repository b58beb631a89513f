"""A sample's design, from its columns. It is read from all the rows, since those outside `where` were drawn too."""

import numpy as np

from fourfold.data.columns.numeric import correct_or_declare, numbers_in
from fourfold.data.columns.rows import Rows
from fourfold.data.columns.variables import VariableReader
from fourfold.errors import InputError
from fourfold.model.arrays import Mask
from fourfold.model.message import joined, listed, msg, plural
from fourfold.model.survey_design import SurveyDesign
from fourfold.model.user_text import quoted

_LARGEST_WEIGHT = 1e30


def _read(read: VariableReader) -> SurveyDesign:
    request = read.request
    rows = read.rows
    copies = rows.frequency * (read.amounts("weight") if "weight" in request.columns else 1.0)
    # A row of counts stands for its people, each of whom was drawn.
    if "total" in request.columns:
        copies = copies * read.amounts("total")
    elif "non_events" in request.columns:
        copies = copies * (read.amounts("events") + read.amounts("non_events"))
    weights = np.ones_like(copies)
    strata = np.zeros(copies.size, dtype=np.intp)
    clusters = None
    names = [""]
    if column := request.columns.get("sampling_weight"):
        weights = numbers_in(rows, request.single("sampling_weight"), "sampling_weight")
        bad = (weights < 0) | (weights > _LARGEST_WEIGHT)
        if bad.any():
            value = f"{weights[bad].min():.15g}"
            fault = msg("{column} has {value}, which cannot be a weight.", column=quoted(column.name), value=value)
            raise InputError(joined(fault, correct_or_declare(column.name, value)), "sampling_weight")
    if "sampling_strata" in request.columns:
        levels, strata = rows.levels(request.single("sampling_strata"), identifier=True)
        names = [level.name for level in levels]
    if "cluster" in request.columns:
        levels, clusters = rows.levels(request.single("cluster"), identifier=True)
        clusters = clusters + strata * len(levels)  # an id is read within its stratum
    drawn = rows.kept & (copies > 0)
    if not drawn.any():
        raise InputError(msg("No row has all the columns of the sample's design. Check them."))
    present, places = np.unique(strata[drawn], return_inverse=True)
    sizes = np.bincount(places, copies[drawn]).astype(np.float64)
    if clusters is not None:
        sizes = np.bincount(places[np.unique(clusters[drawn], return_index=True)[1]]).astype(np.float64)
    if lonely := [quoted(names[place]) for place in present[sizes < 2]]:
        fault = plural(
            "The stratum {strata} has only one cluster, which gives no variance. Merge it with a similar stratum.",
            "The strata {strata} have only one cluster each, which gives no variance. Merge each with a similar "
            "stratum.",
            len(lonely),
            strata=listed(lonely, most=5),
        )
        only = msg("There is only one cluster, which gives no variance. Check `cluster`.")
        raise InputError(fault if "sampling_strata" in request.columns else only, "cluster")
    # Only the weights' proportions matter, and near 1 they keep a fit's tolerances meaningful.
    return SurveyDesign(
        weights / (weights[drawn].mean() or 1), np.searchsorted(present, strata), clusters, copies, sizes
    )


def read_survey_design(read: VariableReader) -> tuple[SurveyDesign, Mask] | None:
    """With the entries that have a place in it."""
    return read.rows.keeping_all(lambda: _read(read)) if read.request.is_sampled else None


def leave_out_unsampled(rows: Rows, survey: SurveyDesign, known: Mask) -> None:
    rows.leave_out(~known, msg("{count:,} with no cluster, stratum or weight"))
    rows.leave_out(survey.weights == 0, msg("{count:,} with a weight of zero"))
