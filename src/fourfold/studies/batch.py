"""A file with one table on each row, written out again with estimates, limits and p-values."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Literal, Unpack

import numpy as np

from fourfold.data.arguments import checks
from fourfold.data.arguments.arrays import COUNT_FAULTS, TIME_FAULTS
from fourfold.data.parsing.column import Column
from fourfold.data.parsing.selection import find_column, matching, possible_names
from fourfold.data.sources import open_source
from fourfold.data.sources.batch_store import staged
from fourfold.errors import InputError
from fourfold.forms import signatures
from fourfold.forms.keywords import ALWAYS_SEVERAL, ConfidenceLevel, IntervalFamily
from fourfold.forms.notations import TEXT, Notation
from fourfold.forms.reading import DataFile, NumberReading, OneColumn, opening_of
from fourfold.locales import numbers, say
from fourfold.model.arrays import Floats
from fourfold.model.message import Message, Text, joined, listed, msg, plural
from fourfold.model.user_text import plain, quoted
from fourfold.report.saving import check_target, replacing
from fourfold.stats.methods import (
    ESTIMATORS,
    FAMILY_TESTS,
    RATE_TESTS,
    TESTS,
    CountsMethod,
    IndependenceTest,
    IntervalMethod,
    family_test,
)
from fourfold.stats.multiplicity import ADJUSTMENTS

USUAL_MEASURES = ("risk_ratio", "risk_difference", "odds_ratio")
COMPARISONS = [name for name, estimator in ESTIMATORS.items() if estimator.groups == 2]

FourColumns = Annotated[Sequence[str] | None, Notation(msg("A B C D"), lambda name, *texts: texts, 4)]
MeasureNames = Annotated[Sequence[str], Notation(msg("NAME[=METHOD]"), TEXT.read), ALWAYS_SEVERAL]


def _read_measures(measures: Sequence[str], ci: str) -> dict[str, IntervalMethod]:
    chosen = {}
    for entry in measures:
        name, _, method = entry.partition("=")
        name = checks.choice("measure", name.replace("-", "_"), COMPARISONS)
        methods = ESTIMATORS[name].methods
        if name in chosen:
            raise InputError(msg("`measure` has {name} twice. Give each measure once.", name=name))
        if method:
            chosen[name] = methods[checks.choice("measure", method, methods)]
        else:
            chosen[name] = methods.get(ci, next(iter(methods.values())))
    if len({ESTIMATORS[name].denominator for name in chosen}) > 1:
        raise InputError(
            msg("`measure` mixes rates with risks or odds, but the totals are one or the other. Run each kind alone.")
        )
    return chosen


def _screened(
    values: list[Floats],
    problems: list[str | None],
    columns: Sequence[Column],
    strictest: CountsMethod,
    *,
    timed: bool,
    cells: bool,
) -> list[Floats]:
    """The tables as counts and totals. A row that is invalid, or too large for a method, gets a reason and nan."""

    def blame(bad: np.ndarray, place: int, reason: Message) -> None:
        for row in np.flatnonzero(bad):
            problems[row] = problems[row] or say(reason.given(subject=columns[place].name, value=values[place][row]))

    for place, each in enumerate(values):
        for test, reason in TIME_FAULTS if timed and place % 2 else COUNT_FAULTS:
            blame(test(each), place, reason)
    x1, n1, x0, n0 = values
    counts = [x1, x1 + n1, x0, x0 + n0] if cells else values
    for place in (0, 2):
        over = msg("{subject} is {value:.15g}, more than its total in {total}", total=columns[place + 1].name)
        if not timed:
            blame(counts[place] > counts[place + 1], place, over)
        blame(counts[place + 1] == 0, place + 1, msg("{subject} is {value:.15g}, so the group is empty"))
        for row in np.flatnonzero(counts[place + 1] > strictest.largest_group):
            problems[row] = problems[row] or say(strictest.too_large(counts[place + 1][row]))
    valid = np.array([problem is None for problem in problems], dtype=bool)
    return [np.where(valid, each, np.nan) for each in counts]


def _by_usual_name(columns: Sequence[Column], keyword: str) -> Column:
    """A column that the user did not name is called as its keyword is."""
    if found := matching(columns, keyword, keyword):
        return found
    fault = joined(
        msg("There is no column {name}.", name=quoted(keyword)),
        msg("Name the columns with `x1`, `n1`, `x0` and `n0`, or the table's four cells with `cells`."),
        msg("The columns are {columns}.", columns=listed((quoted(each.name) for each in columns), most=25)),
    )
    raise InputError(fault, keyword)


def batch(
    data: DataFile,
    output: Path,
    *,
    x1: OneColumn = None,
    n1: OneColumn = None,
    x0: OneColumn = None,
    n0: OneColumn = None,
    cells: FourColumns = None,
    measure: MeasureNames = USUAL_MEASURES,
    test: IndependenceTest | None = None,
    adjust_p: Literal["bh", "holm"] | None = None,
    ci: IntervalFamily = "score",
    level: ConfidenceLevel = 0.95,
    **reading: Unpack[NumberReading],
) -> list[Text]:
    """Add estimates to a file with one table on each row.

    It returns what to tell the user of that.

    Parameters
    ----------
    data : path
        The data file, or - for standard input.
    x1 : str
        The column of cases among the exposed, if it is not called x1.
    n1 : str
        That of the exposed total, or their person-time.
    x0 : str
        That of cases among the unexposed.
    n0 : str
        That of the unexposed total, or their person-time.
    cells : four str
        In place of those, the columns of exposed cases and non-cases, then unexposed.
    measure : list of str
        Such as odds_ratio, odds_ratio=mid-p or rate_ratio.
    test : str
        A test in place of the family's own.
    adjust_p : {"bh", "holm"}
        Add Benjamini-Hochberg or Holm adjusted p-values.
    ci : {"score", "wald", "exact"}
        The method of the intervals and the test. Most textbooks use Wald's.
        Score limits keep their level in small samples too. Exact ones are wider than they need be.
    level : float
        The confidence level, which is usually 95%.
    """
    level = checks.level(level)
    methods = _read_measures(measure, checks.choice("ci", ci, FAMILY_TESTS))
    timed = ESTIMATORS[next(iter(methods))].denominator == "time"
    tests = RATE_TESTS if timed else TESTS
    tester = family_test(ci, timed=timed) if test is None else tests[checks.choice("test", test, tests)]
    strictest = min((tester, *methods.values()), key=lambda method: method.largest_group)
    adjust = None if adjust_p is None else ADJUSTMENTS[checks.choice("adjust_p", adjust_p, ADJUSTMENTS)]
    if cells and (timed or x1 or n1 or x0 or n0):
        raise InputError(msg("Give `cells` alone, for counts of people, or else `x1`, `n1`, `x0` and `n0`."))
    if cells:
        names = [("cells", name) for name in cells]
    else:
        names = [(keyword, name or keyword) for keyword, name in (("x1", x1), ("n1", n1), ("x0", x0), ("n0", n0))]
    if output.suffix.lower() not in (".csv", ".parquet"):
        raise InputError(
            msg("The output is {name}, but its name must end in .csv or .parquet.", name=quoted(output.name))
        )
    check_target(output, data)
    decimal = checks.choice("decimal", reading["decimal"], (".", ",")) if "decimal" in reading else None
    with open_source(data, wanted=[possible_names(name) for _, name in names], **opening_of(reading)) as source:
        named = {"cells": cells, "x1": x1, "n1": n1, "x0": x0, "n0": n0}
        columns = [
            find_column(source.columns, name, keyword) if named[keyword] else _by_usual_name(source.columns, keyword)
            for keyword, name in names
        ]
        with replacing(output) as draft, staged(source, decimal) as stage, np.errstate(all="ignore"):
            p_values = []
            failed = 0
            for values, problems in stage.chunks(columns):
                counts = _screened(values, problems, columns, strictest, timed=timed, cells=bool(cells))
                results: dict[str, Floats] = {}
                for name, method in methods.items():
                    found = ESTIMATORS[name].estimate(counts, method.name, level)
                    results |= {name: found.value, f"{name}_lower": found.lower, f"{name}_upper": found.upper}
                results["p"] = tester.run(counts).p
                if adjust:
                    p_values.append(results["p"])
                failed += len(problems) - problems.count(None)
                stage.add(results, problems)
            last = {"p_adjusted": adjust(np.concatenate(p_values))} if adjust else {}
            stage.write(draft, last, parquet=output.suffix.lower() == ".parquet")
    done = plural(
        "Wrote {count:,} table to {path}: {measures}, with {level} limits; p by {test}.",
        "Wrote {count:,} tables to {path}: {measures}, with {level} limits; p by {test}.",
        stage.size,
        path=plain(output),
        measures=listed(
            msg("{measure} by {method}", measure=name, method=each.label) for name, each in methods.items()
        ),
        level=numbers.given_percent(level),
        test=tester.label,
    )
    failures = plural(
        "{count:,} row has no result; the last column says why.",
        "{count:,} rows have no result; the last column says why.",
        failed,
    )
    return [done, *([failures] if failed else []), *(note.text for note in source.notes)]


signatures.spread(batch)
