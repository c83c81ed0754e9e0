import numpy as np
import pandas as pd
import pytest

import schedgap
from support.files import refusal, saved, saved_workbook

FLOW = schedgap.HybridFlowShop([[12, 7], [4, 0]], [3, 2], [0, 5])
FUZZY = schedgap.OpenShop([[[3, 4, 6], 2], [[1, 2, 2.5], [7, 8, 9]]])


@pytest.mark.parametrize(
    "text",
    [
        "# machines: 3,2\njob,Cut,Weld,release,Customer\nA,12,7,0,x\nB,4,,5,y\n",
        "# machines: 3,2\njob,stage 2,stage 1,r,price\nA,7,12,,1\nB,0,4,5,2\n",
        "job,Cut (h),Weld (h),Total,release\nmachines,3,2,,\nA,12,7,19,0\nB,4,-,4,5\nSum,16,7,23,5\n",
        "job,stage,duration,release,machines\nA,2,7,,2\nA,1,12,0,3\nB,1,4,5,\n",
        "# stages: 3,2\norder,work centre,time,release\nA,Weld,12,0\nA,Cut,7,0\nB,Weld,4,5\n",
    ],
)
def test_flow_shops(tmp_path, text):
    instance = schedgap.read(saved(tmp_path, text), problem="hybrid-flow-shop")
    assert (instance.fingerprint, instance.job_names) == (FLOW.fingerprint, ("A", "B"))


@pytest.mark.parametrize(
    "text",
    [
        'job,M1,M2\nA,3/4/6,2\nB,"(1, 2, 2.5)",7 8 9\n',
        "job;M1;M2\nA;3,4,6;2\nB;1/2/2,5;7|8|9\n",
        "job,M1 low,M1 likely,M1 high,M2 min,M2 mode,M2 max\nA,3,4,6,2,2,2\nB,1,2,2.5,7,8,9\n",
        "job,Cut (min),Cut,Cut (max),Weld\nA,3,4,6,2\nB,1,2,2.5,7/8/9\n",
        "job,machine,optimistic,most likely,pessimistic\nA,1,3,4,6\nA,2,2,2,2\nB,1,1,2,2.5\nB,2,7,8,9\n",
        "job,stage,min,mode,max\nA,1,3,4,6\nA,2,2,2,2\nB,1,1,2,2.5\nB,2,7,8,9\n",
    ],
)
def test_triangles_make_it_an_open_shop(tmp_path, text):
    assert schedgap.read(saved(tmp_path, text)).fingerprint == FUZZY.fingerprint


def test_stage_d_is_not_a_due_date(tmp_path):
    instance = schedgap.read(saved(tmp_path, "job,A,B,C,D\nx,1,2,3,4\n"), problem="open-shop")
    assert (instance.durations.tolist(), instance.stage_names) == ([[1, 2, 3, 4]], tuple("ABCD"))


@pytest.mark.parametrize(
    "machines",
    [
        [["stage", "machines"], ["Weld", 2], ["Cut", 3]],
        [["machine", "stage"], *([f"M{number}", "Cut" if number < 3 else "Weld"] for number in range(5))],
    ],
)
def test_machines_per_stage_on_a_second_sheet(tmp_path, machines):
    jobs = [["job", "Cut", "Weld", "release"], ["A", 12, 7, 0], ["B", 4, None, 5]]
    path = saved_workbook(tmp_path, Jobs=jobs, Plant=machines)
    assert schedgap.read(path, problem="hybrid-flow-shop").fingerprint == FLOW.fingerprint


def test_a_bare_matrix_in_a_data_frame():
    instance = schedgap.from_frame(pd.DataFrame(np.array([[1, 2], [3, 4]])), problem="open-shop", machines=2)
    assert (instance.durations.tolist(), instance.stages) == ([[1, 2], [3, 4]], (2, 2))


@pytest.mark.parametrize(
    ("text", "problem", "words"),
    [
        ("job,M1,M2\nA,1,2\n", None, "--problem hybrid-flow-shop"),
        ("job,M1,M2\nA,1,2\n", "hybrid-flow-shop", "--machines"),
        ("# machines: 1,2,3\njob,M1,M2\nA,1,2\n", "open-shop", "machines for 3 stages"),
        ("job,M1,M2\nA,1,2\nB,1\n", "open-shop", "row 3: job 'B' has no cell for stage 'M2'"),
        ("job,M1,M2\nA,1,5/4/6\n", None, "row 2: job 'A', stage 2: the duration is a triangle out of order"),
        ("job,Cut,Weld\nA,1,2\nB,1,l2\n", "open-shop", "row 3, column 'Weld'"),
        ('job,M1,M2\nA,"1,234,567",2\n', "open-shop", "one number or a triangle"),
        ("job,M1 low,M1 high\nA,1,2\n", None, "no likely column"),
        ("job,stage,p\nA,1,2\nA,1,3\n", "open-shop", "row 3: job 'A' is at stage '1' already in row 2"),
        ("job,stage,p\nA,x,1\nA,y,1\nB,y,1\nB,x,1\n", "hybrid-flow-shop", "different orders"),
        ("job,M1,M2,release\nA,1,2,3\n", "open-shop", "no release dates"),
    ],
)
def test_refusals(tmp_path, text, problem, words):
    assert words in refusal(saved(tmp_path, text), problem=problem)


@pytest.mark.parametrize(
    "text",
    [
        "job,machine,p\nA,M2,12\nA,M1,7\nB,M2,4\n",
        "job,operation,machine,p\nA,2,M1,7\nA,1,M2,12\nB,1,M2,4\n",
    ],
)
def test_the_shared_route_is_kept_whatever_the_machines_numbers(tmp_path, text):
    shop = schedgap.read(saved(tmp_path, text), problem="hybrid-flow-shop", machines=1)
    assert (shop.stage_names, shop.durations.tolist()) == (("M2", "M1"), [[12, 7], [4, 0]])


@pytest.mark.parametrize(
    "text",
    [
        "job,step,machine,p\nA,1,M1,1\nA,2,M2,1\nB,2,M1,1\nB,1,M2,1\n",
        "job,stage,machine,p\nA,1,X,1\nA,2,Y,1\nB,1,Y,1\nB,2,X,1\n",
        "job,machine 1,time 1,machine 2,time 2\nA,1,5,2,6\nB,2,3,1,4\n",
    ],
)
def test_differing_routes_refute_a_flow_shop(tmp_path, text):
    assert "a job shop" in refusal(saved(tmp_path, text), problem="hybrid-flow-shop", machines=1)
