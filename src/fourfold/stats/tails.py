"""Sums over one tail of the noncentral hypergeometric distribution, relative to the observed table.

Moving j cases into cell a multiplies a table's probability by

    w(j) = product over i < j of  odds * (b - i)(c - i) / ((a + 1 + i)(d + 1 + i))

so a tail needs no factorials. Summing stops where the terms no longer count, a few standard deviations out, which
makes a table cost the square root of its size. Each table leaves the work when it is done, so a huge table costs
its small neighbours nothing.
"""

import numpy as np

from fourfold.model.arrays import Floats

_MANY_TABLES = 300  # from here, stepping all tables together beats a running product along each
_STRIDE = 8
_TERMS_AT_ONCE = 1 << 15
_NEGLIGIBLE = 1e-13  # the terms are log-concave, so what is left out is under a thirtieth of this
_OVERWHELMING = 1e100


def sums_above(a: Floats, b: Floats, c: Floats, d: Floats, odds: Floats | None = None, powers: int = 1) -> Floats:
    """Row k holds the sum of j^k w(j) over j >= 1, for k below `powers`. A sum past 10^100 is given as that."""
    answer = np.zeros((powers, a.size))
    places = np.arange(a.size)
    cells = [a + 1, b, c, d + 1, *([] if odds is None else [odds])]
    sums = answer.copy()
    term = np.ones_like(a)
    taken = 0
    while places.size:
        if places.size >= _MANY_TABLES:
            taken = _step_together(cells, term, sums, taken)
        else:
            taken = _run_along(cells, term, sums, taken)
        going = (term * (taken / _NEGLIGIBLE) > sums[0]) & (sums[0] < _OVERWHELMING)
        still = np.flatnonzero(going)
        # Packing costs about as much as a few steps, so wait until it drops a good share of the tables.
        if still.size < 0.7 * places.size:
            for whole, part in zip(answer, sums, strict=True):
                whole[places] = part
            places = places[still]
            term = term[still]
            sums = sums.take(still, axis=1)
            cells = [cell[still] for cell in cells]
    return np.fmin(answer, _OVERWHELMING)


def _step_together(cells: list[Floats], term: Floats, sums: Floats, taken: int) -> int:
    a, b, c, d = cells[:4]
    top, bottom = np.empty_like(term), np.empty_like(term)
    for i in range(taken, taken + _STRIDE):
        term *= np.subtract(b, i, out=top)
        term *= np.subtract(c, i, out=top)
        np.add(a, i, out=bottom)
        bottom *= np.add(d, i, out=top)
        term /= bottom
        if len(cells) > 4:
            term *= cells[4]
        sums[0] += term
        for power in range(1, len(sums)):
            sums[power] += np.multiply(term, float(i + 1) ** power, out=top)
    return taken + _STRIDE


def _run_along(cells: list[Floats], term: Floats, sums: Floats, taken: int) -> int:
    a, b, c, d, *odds = (cell[:, None] for cell in cells)
    width = min(max(taken, 32, 1024 // term.size), _TERMS_AT_ONCE // term.size)
    i = np.arange(taken, taken + width, dtype=np.float64)
    terms = (b - i) * (c - i) / ((a + i) * (d + i))
    if odds:
        terms *= odds[0]
    terms[:, 0] *= term
    np.cumprod(terms, axis=1, out=terms)
    term[:] = terms[:, -1]
    for power, row in enumerate(sums):
        if power:
            terms *= i + 1
        row += terms.sum(axis=1)
    return taken + width
