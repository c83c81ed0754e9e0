import json

import pandas as pd
import pytest

from support.forks import forked
from support.studies import write

METHOD = """
    import schedgap

    def rotated(instance, budget, rng, *, shift=0, backwards=False):
        jobs = [(job + shift) % 3 for job in range(3)]
        return schedgap.Schedule.from_sequence(instance, jobs[::-1] if backwards else jobs)
"""
# Only the order 2, 1, 0 of these jobs costs nothing.
JOBS = json.dumps({"problem": "early-tardy", "jobs": [{"duration": 1, "due": due} for due in (3, 2, 1)]})


@pytest.fixture
def schedgap(tmp_path):
    write(tmp_path / "mine.py", METHOD)
    write(tmp_path / "jobs.json", JOBS)
    return lambda line: forked("schedgap", *line.split(), cwd=tmp_path)


TUNE = "tune jobs.json --method mine.py:rotated --seeds 1 --reference-time-limit 0 --out out --workers 1"


@pytest.mark.usefixtures("undrawn")
def test_an_own_method_is_tuned_resumed_and_reported_again(schedgap, tmp_path):
    code, _, errors = schedgap(f"{TUNE} --factor shift=1,2 --factor backwards=false,true")
    assert code == 0, errors
    code, output, errors = schedgap(f"{TUNE} --factor shift=1,2,0 --factor backwards=false,true")
    assert "2 to run, 4 stored" in errors
    assert "Recommended: shift=0 backwards=true." in output
    (tmp_path / "out" / "report.html").unlink()
    assert schedgap("report out --export paper")[0] == 0
    assert "Recommended: shift=0 backwards=true." in (tmp_path / "out" / "report.html").read_text("utf-8")
    assert list(pd.read_csv(tmp_path / "paper/tables/tuning-trials.csv")["mean"]) == [2, 4, 2, 4, 4, 0]
    assert (tmp_path / "paper/figures/tuning-effects-mean.pdf").exists()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--factor shift=1", "two or more levels"),
        ("--factor shift=1,1", "all different"),
        ("--factor shfit=1,2", "shift"),
        ("--factor shift=1,2 --param shift=3", "both a factor and a fixed"),
        ("--factor shift=1,2 --design latin", "taguchi"),
        ("--factor shift=1,2 --response time", "rpd"),
    ],
)
def test_a_bad_design_is_refused_before_anything_runs(schedgap, tmp_path, options, cause):
    code, _, errors = schedgap(f"{TUNE} {options}")
    assert (code, cause in errors, (tmp_path / "out").exists()) == (2, True, False)
