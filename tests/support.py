"""Helpers that several test modules use."""

import functools
import itertools
import sys
from collections.abc import Mapping
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from hypothesis import strategies as st

import fourfold
from fourfold.studies import registry

STUDIES = {name: registry.load(name) for name in registry.NAMES}


def windows_only(reason):
    return pytest.mark.skipif(sys.platform != "win32", reason=reason)


def not_on_windows(reason):
    return pytest.mark.skipif(sys.platform == "win32", reason=reason)


def quoted_for_this_shell(command):
    """A command that fourfold prints, given as it is on Linux."""
    return command.replace("'", '"') if sys.platform == "win32" else command


def printed(text):
    """Equal to a number to the digits that its source printed."""
    return pytest.approx(float(text), abs=0.5001 * 10.0 ** Decimal(text).as_tuple().exponent)


def triple(estimate):
    return estimate.value, estimate.lower, estimate.upper


def codes(result):
    return [note.code for note in result.notes]


def words(result):
    """The report with its line breaks and padding closed up."""
    return " ".join(str(result).split())


def every_table(largest):
    groups = [(x, n) for n in range(1, largest + 1) for x in range(n + 1)]
    return np.array([(*one, *two) for one, two in itertools.product(groups, groups)], dtype=float).T


@st.composite
def groups(draw, largest=10**12):
    """(count, total) of any size, often at or near an edge."""
    n = draw(st.integers(1, min(largest, 10 ** draw(st.integers(1, 12)))))
    near = min(n, draw(st.integers(0, 3)))
    return draw(st.sampled_from([near, n - near]) | st.integers(0, n)), n


def tables(largest=10**12):
    return st.builds(lambda one, two: (*one, *two), groups(largest), groups(largest))


class case:
    """A call and its reference values, keyed by paths such as "nnt/lower". A string holds to the digits written."""

    def __init__(self, function, *args, **kwargs):
        self.function, self.args, self.kwargs = function, args, kwargs

    def gives(self, expected):
        self.expected = expected
        return self

    def check(self):
        result = functools.reduce(getattr, self.function.split("."), fourfold)(*self.args, **self.kwargs)
        for path, wanted in self.expected.items():
            found = functools.reduce(_step, path.split("/"), result)
            if wanted in ("inf", "-inf", "nan") or isinstance(wanted, bool):
                assert str(found) == str(wanted), path
            else:
                assert found == (printed(wanted) if isinstance(wanted, str) else pytest.approx(wanted)), path

    def __repr__(self):
        return f"{self.function}{self.args or ''}{list(self.kwargs.values())}"


def _step(thing, name):
    return thing[name] if isinstance(thing, fourfold.Result | Mapping) and name in thing else getattr(thing, name)


CELLS = (6, 4, 3, 9)


def line_list(yes="yes", no="no", cells=CELLS):
    """Rows of (id, ill, cake) that have these cells."""
    kinds = [(yes, yes), (no, yes), (yes, no), (no, no)]
    pairs = [kind for kind, count in zip(kinds, cells, strict=True) for _ in range(count)]
    return [(place + 1, *pair) for place, pair in enumerate(pairs)]


def as_csv(rows=None, header=("id", "ill", "cake"), delimiter=","):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in [header, *(line_list() if rows is None else rows)])


def cohort_of(data, **options):
    return fourfold.analyze(data, **{"design": "cohort", "outcome": "ill", "exposure": "cake", **options})


def cells_of(result):
    table = result.table
    return table.exposed_cases, table.exposed_noncases, table.unexposed_cases, table.unexposed_noncases


def patients(size=300):
    """A synthetic cohort. It is made with whole-number arithmetic, so other programs can be run on the same rows."""
    state, rows = 2026, []

    def chance():
        nonlocal state
        state = state * 48271 % 2147483647
        return state / 2147483647

    for _ in range(size):
        age, site = 30 + int(50 * chance()), "ABC"[int(3 * chance())]
        dose = int(3 * chance()) if chance() < age / 80 else 0
        hazard = (1 + dose) * age * (2 if site == "B" else 1) / 1500
        event_time, censored = int(-np.log(chance()) / hazard), int(30 * chance())
        rows.append((int(event_time <= censored), int(dose > 0), dose, age, site, min(event_time, censored) + 1))
    return pd.DataFrame(rows, columns=["ill", "exposed", "dose", "age", "site", "time"])
