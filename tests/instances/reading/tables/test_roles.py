"""Cells to roles: headers, settings, units and sheets."""

import pytest

import schedgap
from support.files import NUTS, delimited, metal_nuts, refusal, saved, saved_workbook


@pytest.mark.parametrize(
    ("line", "delimiter"),
    [
        ("# levels: 1,2,2", ","),
        ("# levels: 1,2,2,,", ","),
        ("# levels: 1;2;2;;", ";"),
        ("# levels: 1,2,2;;;;", ";"),
        ('"# levels: 1,2,2",,,,', ","),
        ("# levels: 1\t2\t2\t\t", "\t"),
        ("Machine levels:,1,2,2,", ","),
        ("#levels = 1 2 2", ","),
    ],
)
def test_the_levels_line_survives_a_spreadsheet(tmp_path, line, delimiter):
    instance = schedgap.read(saved(tmp_path, f"{line}\n{delimited(NUTS, delimiter)}"))
    assert instance.fingerprint == metal_nuts().fingerprint


def test_columns_in_different_units_are_converted(tmp_path, caplog):
    instance = schedgap.read(saved(tmp_path, "duration (min),due_h\n90,2.5\n"), machines=1)
    assert (instance.durations.tolist(), instance.due_dates.tolist()) == ([90], [150])
    assert "converted to minutes" in caplog.text


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('p,d\n"1,234",5\n', ["row 2, column 'p'", "1234 or 1.234", "--decimal"]),
        ("p;d\n1.234;5\n", ["row 2", "--decimal"]),
        ("p,d,w\n1,2,3\n1,2,\n", ["row 3, column 'w'", "--blank-weight"]),
        ("duration,processing time,d\n1,2,3\n", ["row 1", "'processing time'", "--column duration="]),
        ("p,p,d\n1,2,3\n", ["--column duration=1"]),
        ("p,M1,M2,d\n1,2,3,4\n", ["'M1'", "--column duration="]),
        ("job,Zeit,d\na,1,2\n", ["'Zeit'", "--column duration=HEADER"]),
        ("job,p,w\na,1,2\n", ["--column due=HEADER"]),
        ("p,d,machine\n1,2,1\n", ["--column eligible='machine'", "--ignore"]),
        ("# problem: tardy-jobs\np,d,release\n1,2,0\n1,2,7\n", ["row 4", "no release dates", "--ignore"]),
        ("p (h),d (shifts)\n1,2\n", ["no fixed length"]),
        ("p,d\n1 h,2\n5 min,2\n", ["row 3", "--time-unit"]),
        ("p,d\n2,5,7\n", ["row 2", "3 cells", "quotation marks"]),
        ('job,p,d\n"a,1,2\nb,3,4\nc",5,6\n', ["row 2", "quotation mark"]),
        ("job,p,d\na,1,2\na,1,2\n", ["row 3", "'a' is used twice"]),
        ("job,p,d\na,-1,2\n", ["row 2", "negative"]),
        ("job,p,d\na,NaN,2\n", ["row 2", "'NaN' is not a number"]),
        ("job,p,d\na,5²,2\n", ["row 2", "not a number"]),
        ("job,p,d\na,1e30,2\n", ["row 2", "limit"]),
        ("job,p,d\na,1,2\nb,1\n", ["row 3, column 'd'", "blank"]),
        ("job,p,d,eligible\na,1,2,3\n", ["row 2", "unknown machine '3'"]),
        ("job,p,d,eligible\na,1,2,A B C\n", ["2 machines, but the jobs list 3", "--machines"]),
        ("job,p,d,eligible\na,1,2,1.2\n", ["row 2", "spreadsheet changed"]),
        ("job,p,d,level\na,1,2,1\n", ["--levels"]),
        ("1,2,3\n4,5,6\n", ["no header"]),
        ("job,p,d\n", ["no rows"]),
        (" \n", ["empty"]),
    ],
)
def test_a_refusal_names_the_place_the_cause_and_the_option(tmp_path, text, words):
    message = refusal(saved(tmp_path, text), machines=2)
    assert [word for word in words if word not in message] == []


def test_options_settle_what_is_ambiguous(tmp_path, caplog):
    path = saved(tmp_path, "Los,Zeit,duration,d,w,Kunde\na,3,9,2,,x\nb,4,9,2,5,y\n")
    instance = schedgap.read(path, machines=1, columns={"job": "los", "duration": "Zeit"}, blank_weight=0)
    assert instance.job_names == ("a", "b")
    assert (instance.durations.tolist(), instance.weights.tolist()) == ([3, 4], [0, 5])
    assert "columns not used: 'duration', 'Kunde'" in caplog.text


def test_two_sheets_of_jobs_need_a_choice(tmp_path):
    path = saved_workbook(tmp_path, May=NUTS, June=NUTS[:3])
    assert "--sheet" in refusal(path, levels=[1])
    assert schedgap.read(path, levels=[1], sheet="june").num_jobs == 2
