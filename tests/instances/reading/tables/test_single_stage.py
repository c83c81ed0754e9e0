"""Roles to an instance, for the problems with one stage."""

import subprocess
import sys

import pytest

import schedgap
from support import EXAMPLES
from support.files import NUTS, metal_nuts, refusal, saved, saved_workbook


def test_the_example_needs_no_option_and_no_pandas():
    code = (
        "import sys, schedgap; instance = schedgap.read(sys.argv[1]); "
        "print(instance.name, instance.fingerprint, {'pandas', 'openpyxl', 'numba'} & set(sys.modules))"
    )
    printed = subprocess.check_output([sys.executable, "-c", code, EXAMPLES / "metal-nuts.csv"], text=True)
    assert printed.strip() == f"metal-nuts {metal_nuts().fingerprint} set()"


def test_the_other_examples_need_no_option():
    orders, line = (schedgap.read(EXAMPLES / name) for name in ("orders.csv", "paint-line.csv"))
    assert (orders.user_time(orders.due_dates[0]), orders.machines_for(2)) == (8, [1, 2])
    assert (line.problem, line.stages, line.stages_of(1)) == ("hybrid-flow-shop", (2, 1, 2), [0, 2])


def test_options_overrule_the_levels_line():
    path = EXAMPLES / "metal-nuts.csv"
    assert schedgap.read(path, levels=[1, 1]).machine_levels == (1, 1)
    assert schedgap.read(path, machines="A,B,C").machine_levels == (1, 2, 2)
    assert schedgap.read(path, machines=5, ignore="level").eligible.shape == (7, 5)
    assert "--levels" in refusal(path, machines=5)


def test_one_machine_is_never_guessed(tmp_path):
    path = saved(tmp_path, "Machines: hall B\njob,p,d\na,1,2\n")
    assert "--machines" in refusal(path)
    assert "must be a number" in refusal(path, machines="three")


def test_the_columns_decide_the_problem(tmp_path, caplog):
    early = schedgap.read(saved(tmp_path, "p,d,α,β\n1,2,3,4\n"))
    assert (early.earliness_weights.tolist(), early.tardiness_weights.tolist()) == ([3], [4])
    assert schedgap.read(saved(tmp_path, "p,d,w\n1,2,3\n"), machines=1).problem == "weighted-tardiness"
    assert caplog.text == ""
    assert "earliness_weight='w'" in refusal(tmp_path / "jobs.csv", problem="early-tardy")
    assert schedgap.read(saved(tmp_path, "p,d\n1,2\n"), machines=1).problem == "weighted-tardiness"
    assert "--problem tardy-jobs" in caplog.text


@pytest.mark.parametrize(
    "text",
    [
        'p,d,eligible\n1,2,"M1, M10"\n1,2,M2\n1,2,\n',
        "p,d,Eligible machines\n1,2,M10 M1\n1,2,M2\n1,2,all\n",
        "p,d,machines\n1,2,\"['M1', 'M10']\"\n1,2,M2\n1,2,M1/M2/M10\n",
        "p,d,M1,M2,M10\n1,2,x,,x\n1,2,0,1,0\n1,2,yes,yes,yes\n",
    ],
)
def test_eligibility(tmp_path, text):
    instance = schedgap.read(saved(tmp_path, text), problem="tardy-jobs")
    assert instance.machine_names() == ("M1", "M2", "M10")
    assert instance.eligible.tolist() == [[True, False, True], [False, True, False], [True, True, True]]


def test_a_count_keeps_the_machines_that_no_job_lists(tmp_path):
    instance = schedgap.read(saved(tmp_path, "p,d,eligible\n1,2,M3\n1,2,\n"), machines=4)
    assert [instance.machines_for(job) for job in (0, 1)] == [[2], [0, 1, 2, 3]]


def test_unrelated_machines(tmp_path):
    text = "# machines: Saw,Drill\njob,duration Drill,duration (Saw),due\na,3,5,9\nb,,7,9\n"
    instance = schedgap.read(saved(tmp_path, text))
    assert [instance.duration(0, machine=machine) for machine in (0, 1)] == [5, 3]
    assert (instance.machines_for(1), instance.duration(1, machine=0)) == ([0], 7)
    assert "columns for the machines" in refusal(saved(tmp_path, "p1,p2,d\n1,2,3\n"), machines=3)


def test_a_workbook_with_its_machines_on_a_second_sheet(tmp_path):
    machines = [["Machine", "Level"], ["Old", 1], ["New", 2], ["Newer", 2]]
    path = saved_workbook(tmp_path, Notes=[["From the plant"]], Jobs=[["Week 12"], [], *NUTS], Park=machines)
    instance = schedgap.read(path)
    assert instance.fingerprint == metal_nuts().fingerprint
    assert instance.machine_names() == ("Old", "New", "Newer")
