"""A day is the one that is written, and a duration is the time that passed."""

import datetime
from pathlib import Path

import duckdb
import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from support import cells_of, codes, cohort_of, words

from fourfold import InputError, analyze
from fourfold.data.parsing.dates import date_readings

FROM_R = Path(__file__).parent / "from_r"
MARCH_15 = (datetime.date(2020, 3, 15) - datetime.date(1970, 1, 1)).days


@pytest.mark.parametrize(
    ("text", "hour", "offset"),
    [
        ("2020-03-15T01:30:00+07:00", 1.5, 7),
        ("2020-03-15 23:30:00-0330", 23.5, -3.5),
        ("2020-03-15T01:30:00.000Z", 1.5, 0),
        ("2020/03/15 1:30:00 AM GMT+7", 1.5, 7),
        ("2020/03/15 1:30:00 CH GMT+7", 13.5, 7),
        ("15/03/2020 1:30:00 p. m. UTC-05:00", 13.5, -5),
        ("2020/03/15 1:30:00 PM CET", 13.5, 1),
        ("Sun Mar 15 2020 01:30:00 GMT+0700 (Indochina Time)", 1.5, 7),
        ("2020-03-15T01:30+01:00[Europe/Rome]", 1.5, 1),
        ("2020-03-15 01:30", 1.5, None),
    ],
)
def test_a_time_keeps_its_clock_and_its_offset(text, hour, offset):
    found = date_readings(text)
    assert (found.dmy - MARCH_15) * 24 == pytest.approx(hour)
    assert found.offset == (offset if offset is None else pytest.approx(offset / 24))


def as_parquet(frame, folder):
    frame.to_parquet(folder / "list.parquet")
    return folder / "list.parquet"


def saved_by_polars(frame, folder):
    pl.from_pandas(frame).write_parquet(folder / "list.parquet")
    return folder / "list.parquet"


def as_text(frame, folder):
    frame.to_csv(folder / "list.csv", index=False)
    return folder / "list.csv"


def partitioned(frame, folder):
    frame.to_parquet(folder / "parts", partition_cols=["ill"])
    return folder / "parts"


FORMS = {
    "pandas": lambda frame, _: frame,
    "polars": lambda frame, _: pl.from_pandas(frame),
    "arrow": lambda frame, _: pa.Table.from_pandas(frame),
    "parquet": as_parquet,
    "parquet from polars": saved_by_polars,
    "partitioned": partitioned,
    "text": as_text,
}


def onsets(zone):
    times = pd.to_datetime(["2024-06-30 00:10", "2024-06-30 23:50", "2024-07-01 00:10", "2024-07-01 23:50"] * 2)
    return pd.DataFrame({"ill": [1, 1, 1, 1, 0, 0, 0, 1], "onset": times.tz_localize(zone)})


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("zone", ["Asia/Ho_Chi_Minh", "America/St_Johns", "+07:00", "UTC"])
def test_a_day_is_the_one_that_is_written(tmp_path, form, zone):
    assert cells_of(cohort_of(FORMS[form](onsets(zone), tmp_path), exposure="onset>=2024-07-01")) == (3, 1, 2, 2)


def test_a_parquet_time_with_no_zone_is_in_utc(tmp_path):
    duckdb.from_df(onsets("UTC")).write_parquet(str(tmp_path / "list.parquet"))
    assert cells_of(cohort_of(tmp_path / "list.parquet", exposure="onset>=2024-07-01")) == (3, 1, 2, 2)


def test_a_time_that_is_asked_for_with_an_offset_is_that_moment():
    assert cells_of(cohort_of(onsets("+07:00"), exposure="onset>=2024-06-30T17:00Z")) == (3, 1, 2, 2)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("start", ["2024-03-30 22:00", "2024-10-26 23:30"])
def test_follow_up_is_the_time_that_passed(tmp_path, form, start):
    """In autumn the first two ends both read 02:30."""
    began = pd.Series([pd.Timestamp(start, tz="Europe/Rome")] * 3)
    frame = pd.DataFrame({"ill": [1, 1, 0], "began": began, "ended": began + pd.to_timedelta([3, 4, 8], "h")})
    found = analyze(FORMS[form](frame, tmp_path), design="person-time", outcome="ill", start="began", time="ended")
    assert found["rate"].value == pytest.approx(2 / (15 / 24))


@pytest.mark.parametrize(("season", "hours"), [("spring", 6), ("autumn", 1)])
def test_follow_up_in_an_r_file_is_r_s_difftime(season, hours):
    found = cohort_of(FROM_R / "declared.rds", design="person-time", start=season, time=f"{season}_end")
    assert found.table.exposed_time == pytest.approx(10 * hours / 24)


def dated(dates):
    return pd.DataFrame({"ill": [place % 2 for place in range(len(dates))], "onset": pd.Series(dates, dtype=object)})


JUNE = [f"2024-06-{day:02}" for day in range(5, 25)]


@pytest.mark.parametrize(
    "code", ["9999-12-31", "1900-01-01", "30/12/1899", "1970-01-01", datetime.datetime(9999, 9, 9)]
)
def test_a_placeholder_date_is_doubted_and_the_way_out_works(code):
    frame, text = dated([*JUNE, code, code]), str(code)[:10]
    found = cohort_of(frame, exposure="onset>=2024-06-15")
    assert f"In 2 rows, onset is {text}" in words(found)
    assert f'missing=["onset={text}"]' in words(found)
    mended = cohort_of(frame, exposure="onset>=2024-06-15", missing=[f"onset={text}"])
    assert cells_of(mended) == (5, 5, 5, 5)
    assert "placeholder_date" not in codes(mended)


def test_a_day_in_missing_stands_for_all_its_times():
    frame = dated([*JUNE, "1900-01-01 00:00:00", "1900-01-01 08:15:00"])
    assert cohort_of(frame, exposure="onset>=2024-06-15", missing="onset=1900-01-01").rows_dropped == 2


def test_a_spreadsheet_s_number_for_a_date_is_not_called_missing():
    with pytest.raises(InputError, match="format the column as dates"):
        cohort_of(dated([*JUNE, 45459]), exposure="onset>=2024-06-15")


def test_a_birthday_among_others_is_no_placeholder():
    frame = dated(["1960-01-01", "1970-01-01", "1963-04-17", "1981-02-22", "1975-11-30"])
    assert "placeholder_date" not in codes(cohort_of(frame, exposure="onset>=1972-01-01"))


def as_excel_left_them(path, order):
    """5 to 24 June, typed in this order into a spreadsheet that expects the other."""
    book = openpyxl.Workbook()
    book.active.append(["ill", "onset"])
    for day in range(5, 25):
        text = f"{day}/06/2024" if order == "dmy" else f"06/{day}/2024"
        book.active.append([day % 2, datetime.datetime(2024, day, 6) if day <= 12 else text])
    book.save(path)
    return path


@pytest.mark.parametrize("order", ["dmy", "mdy"])
@pytest.mark.parametrize("form", ["xlsx", "frame", "text"])
def test_dates_that_excel_swapped_are_doubted_and_can_be_put_back(tmp_path, order, form):
    data = as_excel_left_them(tmp_path / "list.xlsx", order)
    if form != "xlsx":
        frame = pd.read_excel(data, engine="openpyxl")
        data = frame if form == "frame" else as_text(frame, tmp_path)
    doubted = cohort_of(data, exposure="onset>=2024-06-15")
    assert "2024-12-06 should be 2024-06-12" in words(doubted)
    assert f'date_order="{order}"' in words(doubted)
    mended = cohort_of(data, exposure="onset>=2024-06-15", date_order=order)
    assert cells_of(mended) == (5, 5, 5, 5)
    assert "dates_put_back" in codes(mended)


@pytest.mark.parametrize(
    ("dates", "is_doubted"),
    [
        ([datetime.date(2024, month, 6) for month in range(5, 13)], True),
        ([datetime.date(2024, month, 1) for month in range(5, 13)], False),
        ([datetime.date(2024, 6, day) for day in range(5, 13)] + ["13/06/2024", "20/06/2024"], False),
        ([datetime.date(2024, 5, 6), datetime.date(2024, 8, 19), "13/06/2024"], False),
    ],
)
def test_dates_that_only_look_swapped_are_left_alone(dates, is_doubted):
    found = cohort_of(dated(dates), exposure="onset>=2024-06-10", date_order="dmy")
    assert ("dates_swapped" in codes(found)) == is_doubted
    assert "dates_put_back" not in codes(found)
