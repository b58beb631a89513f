import datetime

import pandas as pd
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fourfold import InputError, analyze
from fourfold.data.parsing.dates import date_readings


def follow_up(data, **options):
    table = analyze(
        data, design="person-time", outcome="ill", exposure="cake", **{"time": "end", "start": "begin", **options}
    ).table
    return table.exposed_time, table.unexposed_time


def between(begin, end):
    return f'ill,cake,begin,end\n1,1,"{begin}","{end}"\n1,0,2020-01-01,2020-01-11\n'


@pytest.mark.parametrize(
    "end",
    [
        "2020-12-31",
        "31/12/2020",
        "12/31/20",
        "31.12.2020",
        "31DEC2020",
        "31-Dec-20",
        "December 31, 2020",
        "31 dicembre 2020",
        "31 de diciembre de 2020",
        "31 décembre 2020",
        "31. Dezember 2020",
        "ngày 31 tháng 12 năm 2020",
        "2020-12-31T00:00:00Z",
        "31DEC2020:00:00:00",
        "12/31/2020 12:00 AM",
    ],
)
def test_dates_as_people_write_them(write, end):
    assert follow_up(write(between("2020-12-01", end))) == (30, 10)


@pytest.mark.parametrize(("unit", "days"), [("days", 1), ("weeks", 7), ("months", 30.4375), ("years", 365.25)])
def test_units_of_dates_and_of_durations(write, unit, days):
    wanted = pytest.approx((30.5 / days, 10 / days))
    assert follow_up(write(between("2020-12-01", "2020-12-31 12:00")), time_unit=unit) == wanted
    lengths = {"ill": [1, 1], "cake": [1, 0], "end": [datetime.timedelta(30.5), datetime.timedelta(10)]}
    for frame in (pd.DataFrame(lengths), pl.DataFrame(lengths)):
        assert follow_up(frame, start=None, time_unit=unit) == wanted


def test_plain_numbers_are_in_their_unit_already(write):
    assert follow_up(write("ill,cake,begin,end\n1,1,40,42\n1,0,50,51\n"), time_unit="years") == (2, 1)


def test_day_and_month_are_never_guessed(write):
    path = write(between("01/02/2020", "03/04/2020"))
    with pytest.raises(InputError, match=r"dmy.*mdy"):
        follow_up(path)
    assert [follow_up(path, date_order=order)[0] for order in ("dmy", "mdy")] == [62, 62]
    assert follow_up(write(between("01/02/2020", "13/02/2020")))[0] == 12


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (between("2020-03-01", "2020-02-01"), {}, "on line 2: begin is 2020-03-01, and end is 2020-02-01"),
        (between("2020-01-01", "31/02/2020"), {}, '"31/02/2020"'),
        (between("2020-01-01", "13/02/2020") + "1,1,2020-01-01,02/13/2020\n", {}, "mixes dates"),
        (between("2020-01-01", "13/02/2020"), {"date_order": "mdy"}, "no date with"),
        (between("2020-01-01", "2020-02-01"), {"start": None}, "with start"),
    ],
)
def test_follow_up_that_is_refused(write, content, options, message):
    with pytest.raises(InputError, match=message):
        follow_up(write(content), **options)


def test_a_frames_backward_row_is_named():
    frame = pl.DataFrame({"ill": 1, "cake": [1, 0] * 300, "begin": 5, "end": [9] * 411 + [4] + [9] * 188})
    with pytest.raises(InputError, match="row 412 of the data"):
        follow_up(frame)


def test_columns_shows_dates_in_their_order(write, command):
    assert (
        "dates 9 values from 28/02/2020 to 08/03/2020"
        in command(
            "columns",
            write("id,seen\n1,28/02/2020\n" + "".join(f"{day + 1},{day:02}/03/2020\n" for day in range(1, 9))),
        ).words
    )


@given(st.dates(datetime.date(1000, 1, 1)), st.sampled_from(["%Y-%m-%d", "%d/%m/%Y", "%d%b%Y", "%B %d, %Y"]))
def test_any_date_comes_back(date, form):
    assert date_readings(date.strftime(form)).dmy == (date - datetime.date(1970, 1, 1)).days


@given(
    st.from_regex(
        r"[0-9]{1,4}[-/. ]([0-9]{1,2}|dec|mai)[-/. ][0-9]{1,4}( [0-9]{1,2}:[0-9]{2}( ?pm|\+99)?)?", fullmatch=True
    )
    | st.text(max_size=20)
)
def test_any_text_is_a_date_or_is_refused(text):
    try:
        frame = pl.DataFrame(
            {"ill": 1, "cake": [1, 0, 1], "begin": "1900-01-01", "end": ["1900-01-11", "1900-01-11", text]}
        )
        found = follow_up(frame, date_order="dmy")[1]
    except InputError:
        found = 10
    assert found == 10


@pytest.mark.parametrize(
    ("text", "hours"), [("13/01/1970 10.15.00", 10.25), ("1970-01-13, 6.30", 6.5), ("13. 01.70", 0)]
)
def test_a_time_with_dots(text, hours):
    assert date_readings(text).dmy == pytest.approx(12 + hours / 24)
