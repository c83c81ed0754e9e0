import shutil

import pytest

import schedgap
from support import shared_data
from support.files import refusal, saved

TWO_JOBS = """Problem Instance: 7
Problem Size: 2
Begin Problem Specification
Process Times:
5
6
Weights:
3
0
Duedates:
9
11
Setup Times:
-1	0	4
-1	1	7
0	1	1
1	0	2
End Problem Specification
"""


@pytest.mark.parametrize("text", [TWO_JOBS, TWO_JOBS[TWO_JOBS.index("Process T") :].replace("5\n6", "5 6")])
def test_the_captions_tell_the_layout(tmp_path, text):
    expected = schedgap.WeightedTardiness(
        [5, 6], [9, 11], [3, 0], machines=1, setups=[[0, 1], [2, 0]], first_setups=[4, 7]
    )
    assert schedgap.read(saved(tmp_path, text, "any.txt")).fingerprint == expected.fingerprint


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("1\t0\t2\n", "", "the setup from 1 to 0 is missing"),
        ("1\t0\t2", "1\t2\t2", "line 17: a setup is `from to time`"),
        ("1\t0\t2", "0\t1\t2", "line 17: an earlier line"),
        ("9\n11", "9", "2 jobs, but 1 numbers below 'Duedates'"),
        ("Setup Times:", "Releases:\n1\n2\nSetup Times:", "line 14: these numbers stand below the unknown"),
    ],
)
def test_refusals(tmp_path, old, new, words):
    assert words in refusal(saved(tmp_path, TWO_JOBS.replace(old, new), "any.txt"))


def test_a_public_file_with_its_optimum(tmp_path):
    path = shared_data("cicirello", "wt_sds_1.instance")
    instance = schedgap.read(path)
    assert (instance.num_jobs, instance.setup(None, 0), instance.setup(59, 58)) == (60, 43, 37)
    assert [(each.kind, each.value) for each in instance.published] == [("optimum", 453)]
    shutil.copy(path.with_name("values.csv"), tmp_path)
    assert not schedgap.read(saved(tmp_path, TWO_JOBS, path.name)).published
