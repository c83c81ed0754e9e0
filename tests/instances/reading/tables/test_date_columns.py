from datetime import date, datetime, timedelta

import pandas as pd
import pytest

import schedgap
from support.files import refusal, saved, saved_workbook

PLAN = {"machines": 1, "start": "2026-03-02 08:00", "time_unit": "hours"}


def due_hours(instance):
    return [instance.user_time(due) for due in instance.due_dates.tolist()]


def table(folder, *dates):
    return saved(folder, "p;due\n" + "".join(f"1;{date}\n" for date in dates))


@pytest.mark.parametrize(
    "dates",
    [
        ("2026-03-04", "2026-03-14"),
        ("04.03.2026", "14.03.2026"),
        ("04/03/2026", "14/03/2026"),
        ("3/4/2026", "3/14/2026"),
        ("3/4/26", "3/14/26"),
        ("2026/03/04", "2026/3/14"),
        ("4 Mar 2026", "Saturday, March 14th, 2026"),
        ("04-Mar-26", "14-Mar-26"),
        ("20260304", "20260314"),
        ("46085", "46095"),
    ],
)
def test_spellings(tmp_path, dates):
    assert due_hours(schedgap.read(table(tmp_path, *dates), **PLAN)) == [40, 280]


def test_times_of_day(tmp_path):
    path = table(tmp_path, "2026-03-02T09:20", "3/14/2026 12:30 AM", "2026-03-01", "2026-03-04 00:00")
    instance = schedgap.read(path, due_time="24:00", **PLAN)
    assert (instance.due_dates * 60 / instance.time_scale).tolist() == [80, 280 * 60 + 30, -480, 2400]
    assert (instance.calendar.start, instance.calendar.unit) == (datetime(2026, 3, 2, 8), timedelta(hours=1))


def test_an_ambiguous_date_needs_its_order(tmp_path):
    path = table(tmp_path, "03/04/2026")
    assert "could be 3 April 2026 or 4 March 2026: give --date-order" in refusal(path, **PLAN)
    assert due_hours(schedgap.read(path, date_order="mdy", **PLAN)) == [40]
    assert due_hours(schedgap.read(path, date_order="dmy", **PLAN)) == [760]


@pytest.mark.parametrize(
    ("dates", "options", "words"),
    [
        (["2026-03-04"], {"start": None}, "--start"),
        (["2026-03-04"], {"time_unit": None}, "--time-unit"),
        (["2026-03-04", "17"], {}, "row 3, column 'due': '17' is not a date"),
        (["2026-03-04", "2026-02-30"], {}, "row 3"),
        (["14/03/2026", "03/15/2026"], {}, "row 3"),
        (["14:00"], {}, "time of day"),
        (["2026-03-04T08:00Z"], {}, "time zone"),
        (["2026-03-04"], {"start": "03/04/2026"}, "--date-order"),
    ],
)
def test_refusals(tmp_path, dates, options, words):
    assert words in refusal(table(tmp_path, *dates), **PLAN | options)


def test_a_table_can_carry_its_start_and_unit(tmp_path):
    path = saved(tmp_path, "# start: 2026-03-02\n# machines: 1\np (days),due\n1,2026-03-05\n")
    assert due_hours(schedgap.read(path)) == [3]


def test_the_cells_of_a_workbook(tmp_path):
    path = saved_workbook(tmp_path, Jobs=[["p", "due"], [timedelta(hours=26, minutes=30), date(2026, 3, 4)]])
    instance = schedgap.read(path, **PLAN)
    assert (instance.user_time(instance.duration(0)), due_hours(instance)) == (26.5, [40])


def test_summer_time_shortens_the_day():
    start, due = pd.to_datetime(["2026-03-28 12:00", "2026-03-29 12:00"]).tz_localize("Europe/Berlin")
    frame = pd.DataFrame({"p": [pd.Timedelta("90min")], "due": [due]})
    assert due_hours(schedgap.from_frame(frame, **PLAN | {"start": start})) == [23]
