"""Rows of counts, as the people that they count."""

from dataclasses import replace

import numpy as np

from fourfold.data.columns.records import Records


def as_people(records: Records) -> Records:
    """Each entry becomes one for its cases and one for the rest, so that a variance is summed over people."""
    entries = np.arange(records.frequency.size)
    cases = records.outcome
    frequency = np.append(cases, records.frequency - cases)
    split = records.take(np.append(entries, entries))
    outcome = replace(split.outcomes[0], values=np.append(cases, np.zeros_like(cases)))
    survey = split.survey and replace(split.survey, copies=frequency)
    return replace(split, outcomes=[outcome], frequency=frequency, survey=survey).take(frequency > 0)
