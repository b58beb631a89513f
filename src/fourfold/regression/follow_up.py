"""A file's records as the follow-up of each person."""

import numpy as np

from fourfold.data.columns.records import Records
from fourfold.stats.survival import FollowUp, with_ties


def follow_up_of(records: Records) -> FollowUp:
    each = records.each_person
    time = with_ties(records.each_time)
    entry = None
    if records.entry is not None:
        time, entry = np.split(with_ties(np.append(records.each_time, records.entry)), 2)
        entry = each(np.minimum(entry, np.nextafter(time, -np.inf)))
    return FollowUp(
        each(time),
        each(records.outcome) > 0,
        entry,
        each(records.strata.codes) if records.strata else None,
        each(records.survey.weights) if records.survey else None,
        each(records.competing.values) > 0 if records.competing else None,
    )
