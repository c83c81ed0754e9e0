"""No column that looks like a constraint or a cost is dropped."""

import pytest

import schedgap
from support.files import delimited, refusal, saved, saved_workbook

NUMBERS = [3, 0, 6]
JOBS = [["job", "p", "due"], ["A", 4, 7], ["B", 5, 12], ["C", 2, 9]]


def with_column(folder, header, cells, names="ABC"):
    rows = [
        [name, *row[1:], cell]
        for name, row, cell in zip(["job", *names], JOBS, [header, *cells], strict=True)
    ]
    return saved(folder, "# machines: Saw,Drill\n" + delimited(rows, ";"))


@pytest.mark.parametrize(
    ("attribute", "header"),
    [
        *(("releases", each) for each in ("Available from", "Material arrival", "Not before", "ReadyAt")),
        *(
            ("releases", each)
            for each in ("Frühester Start", "date de disponibilité", "Start after", "到达时间")
        ),
        *(
            ("first_setups", each)
            for each in ("Set-up", "Changeover duration", "Rüstzeit", "Temps de réglage")
        ),
        *(
            ("weights", each)
            for each in ("Penalty", "cost of delay", "lateFee", "Verspätungskosten", "Strafe")
        ),
    ],
)
def test_what_we_support_is_read(tmp_path, attribute, header):
    assert getattr(schedgap.read(with_column(tmp_path, header, NUMBERS)), attribute).tolist() == NUMBERS


@pytest.mark.parametrize(
    "header", ["Compatible machines", "Can run on machine", "Zulässige Maschinen", "Runs on"]
)
def test_eligible_machines_in_other_words(tmp_path, header):
    instance = schedgap.read(with_column(tmp_path, header, ["Saw", "Drill", "Saw, Drill"]))
    assert [instance.machines_for(job) for job in range(3)] == [[0], [1], [0, 1]]


def test_a_guessed_role_is_an_assumption(tmp_path):
    instance = schedgap.read(with_column(tmp_path, "Penalty per day", [24, 0, 12]), time_unit="hours")
    assert (instance.weights / instance.weight_scale).tolist() == [1, 0, 0.5]
    assert any("--ignore 'Penalty per day'" in text for text in instance.assumptions)


@pytest.mark.parametrize(
    ("header", "cells", "what"),
    [
        ("Predecessors", ["X9", "", ""], "a precedence"),
        ("Vorgänger", [2, "", ""], "a precedence"),
        ("Link", ["B", "", "A, B"], "a precedence"),
        ("Link", ["b (FS)", "", "Z"], "a precedence"),
        ("Start date", NUMBERS, "an earliest start"),
        ("Start no earlier than", NUMBERS, "a release"),
        ("C/O time", NUMBERS, "a setup"),
        ("Allowed lines", NUMBERS, "the machines"),
        ("Where", ["Saw", "", "Saw Drill"], "the machines"),
        ("Park", ["M1", "M2", "M1/M2"], "the machines"),
        ("Excluded machines", ["Saw", "", ""], "the machines"),
        ("Cost", NUMBERS, "a cost"),
        ("Setup cost", NUMBERS, "a cost"),
        ("Setup crew", NUMBERS, "a setup"),
        ("Cleaning", NUMBERS, "a setup"),
        ("Material available", ["yes", "no", "yes"], "a release"),
        ("Available until", NUMBERS, "a release"),
        ("Latest start", NUMBERS, "a limit"),
        ("Workers needed", NUMBERS, "a limited resource"),
    ],
)
def test_the_rest_is_refused_until_it_is_ignored(tmp_path, header, cells, what):
    path = with_column(tmp_path, header, cells)
    message = refusal(path)
    assert f"looks like {what}" in message
    assert f"--ignore {header!r}" in message
    assert not schedgap.read(path, ignore=header).has_releases


def test_numbered_jobs_in_another_column(tmp_path):
    assert "a precedence" in refusal(with_column(tmp_path, "Link", ["", 1, "1, 2"], "123"))


@pytest.mark.parametrize(
    ("header", "cells", "names"),
    [
        ("Customer", "BCA", "ABC"),
        ("Note", ["after A", "setup!", "Saw"], "ABC"),
        ("Setup notes", ["blue", "", ""], "ABC"),
        ("Cost centre", [4711, 4712, 4711], "ABC"),
        ("Released by", ["Kim", "Ana", "Kim"], "ABC"),
        ("Weighted tardiness", NUMBERS, "ABC"),
        ("Buyer's ref", ["x1", "x2", "x3"], "ABC"),
        ("Colour", ["red", "red", "blue"], "ABC"),
        ("Predecessor", ["", "-", 0], "ABC"),
        ("Pallets", [2, 3, 1], "123"),
        ("Rush", ["", 1, 1], "123"),
        ("Row", [0, 1, 2], "123"),
    ],
)
def test_a_harmless_column_is_only_listed(tmp_path, header, cells, names):
    instance = schedgap.read(with_column(tmp_path, header, cells, names))
    assert any(f"columns not used: {header!r}" in text for text in instance.assumptions)


@pytest.mark.parametrize(
    ("text", "problem", "words"),
    [
        ("job,p,d,setup\nA,1,2,3\n", "tardy-jobs", "tardy-jobs has no setup times"),
        ("job,p,d,Material arrival\nA,1,2,3\n", "early-tardy", "early-tardy has no release dates"),
        ("job,p,d,penalty\nA,1,2,3\n", "tardy-jobs", "looks like a penalty"),
        ("job,Cut,Weld,Changeover\nA,1,2,3\n", "hybrid-flow-shop", "has no setup times"),
        ("job,Cut,Weld,Setup Cut\nA,1,2,3\n", "hybrid-flow-shop", "looks like a setup"),
        ("job,Cut,Weld,pred\n1,1,2,2\n2,1,2,\n", "open-shop", "looks like a precedence"),
        ("job,M1,M2,sequence\nA,1,2,2-1\nB,1,2,1-2\n", "hybrid-flow-shop", "or its route"),
        ("job,Cut,Weld,due\nA,1,2,3\n", None, "for stages or for parallel machines?"),
        ("job,machine,p,due\nA,M1,2,3\nA,M2,2,3\n", None, "a shop with due dates"),
        ("job,stage,machine,p\nA,1,X,1\nB,1,Y,1\n", "hybrid-flow-shop", "ties each operation"),
    ],
)
def test_the_other_problems_refuse_by_name(tmp_path, text, problem, words):
    message = refusal(saved(tmp_path, text), problem=problem, machines=1)
    assert words in message
    assert "--ignore" in message


def test_a_stage_may_have_such_a_name(tmp_path):
    path = saved(tmp_path, "job,Preparation,Routing,Fine grinding,Cooling,Setup\nA,1,2,3,4,5\n")
    assert schedgap.read(path, problem="open-shop", columns={"duration": "Setup"}).num_stages == 5


@pytest.mark.parametrize(
    ("sheets", "name"),
    [
        ({"Precedences": [["A", "B"], ["B", "C"]]}, "Precedences"),
        ({"More": [["job", "predecessor"], ["B", "C"]]}, "More"),
        ({"Machines": [["machine", "available from"], ["Saw", 4]]}, "available from"),
    ],
)
def test_other_sheets_are_not_dropped_either(tmp_path, sheets, name):
    path = saved_workbook(tmp_path, Jobs=JOBS, **sheets)
    assert f"--ignore {name!r}" in refusal(path, machines=1)
    assert schedgap.read(path, machines=1, ignore=name).num_jobs == 3
