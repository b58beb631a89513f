"""A model's measurements come as arrays from every large source, and give what a row at a time does."""

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyreadstat
import pytest
import statsmodels.formula.api as smf
from support import triple

from fourfold import InputError, analyze
from fourfold.data.sources import open_source, row_source
from fourfold.data.sources.source import TallyKey

SIZE = 2600
rng = np.random.default_rng(4)
FRAME = pd.DataFrame(
    {
        "ill": rng.integers(0, 2, SIZE),
        "cake": rng.choice(["yes", "no", None], SIZE, p=[0.5, 0.45, 0.05]),
        "mass": np.where(rng.random(SIZE) < 0.03, np.nan, rng.normal(70, 9, SIZE).round(2)),
        "dose": rng.integers(0, 900, SIZE),
        "town": rng.choice([*"abcdefg"], SIZE),
        "ward": rng.choice([*"uvwxy"], SIZE),
    }
)
ASKED = {"design": "case-control", "outcome": "ill", "exposure": "cake", "adjust": ["mass", "dose", "town", "ward"]}


def saved(write, name):
    return lambda frame, folder: (write(frame, folder / name), folder / name)[1]


SOURCES = {
    "pandas": lambda frame, _: frame,
    "nullable": lambda frame, _: frame.convert_dtypes().astype({"town": "category"}),
    "polars": lambda frame, _: pl.from_pandas(frame).with_columns(pl.col("town").cast(pl.Categorical)),
    "four bytes": lambda frame, _: pl.from_pandas(frame).with_columns(pl.col("mass").cast(pl.Float32)),
    "arrow": lambda frame, _: pa.Table.from_pandas(frame),
    "sav": saved(pyreadstat.write_sav, "a.sav"),
    "dta": saved(pyreadstat.write_dta, "a.dta"),
    "xlsx": saved(lambda frame, path: frame.to_excel(path, index=False), "a.xlsx"),
}


@pytest.mark.parametrize("kind", SOURCES)
def test_every_source_gives_statsmodels_fit(kind, tmp_path, monkeypatch):
    monkeypatch.setattr(row_source, "_ROWS_AT_ONCE", 2100)  # so that a short last batch is joined on
    data = SOURCES[kind](FRAME, tmp_path)
    with open_source(data) as source:
        (tally,) = source.tally([[TallyKey(source.columns[2], measurements=True)]])
    assert tally.columns[0].numbers is not None
    fit = smf.logit("ill ~ cake + mass + dose + town + ward", FRAME.dropna()).fit(disp=0)
    wanted = np.exp([fit.params["cake[T.yes]"], *fit.conf_int().loc["cake[T.yes]"]])
    result = analyze(data, **ASKED)
    assert triple(result["odds_ratio"]) == pytest.approx(wanted, rel=1e-7)
    assert (result.rows_used, result.rows_dropped) == (fit.nobs, SIZE - fit.nobs)


@pytest.mark.parametrize(("kind", "cell"), [("pandas", np.inf), ("polars", np.inf), ("xlsx", "heavy")])
def test_a_cell_that_is_no_number_is_still_named(kind, cell, tmp_path):
    frame = FRAME.assign(mass=[*FRAME.mass[:-1], cell])
    with pytest.raises(InputError, match=f'must hold numbers, but has "{cell}" in 1 row'):
        analyze(SOURCES[kind](frame, tmp_path), **ASKED)
