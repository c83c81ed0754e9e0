import runpy

import numpy as np
import pytest

import schedgap
from schedgap.heuristics.weighted_tardiness.dem import distance
from support import EXAMPLES, ROOT


def particle(order, machines):
    jobs = [int(digit) - 1 for digit in order]
    rows = np.array([jobs, list(map(int, machines)), np.argsort(jobs)], dtype=np.uint8)
    return np.pad(rows, ((0, 0), (0, 32 - len(jobs))))


def test_the_papers_1a2b_example():
    assert distance(particle("195683427", "212113331"), particle("192647385", "231122331")) == 5.5


def test_the_plant_rule_gives_162_on_the_papers_table():
    assert schedgap.solve(schedgap.read(EXAMPLES / "metal-nuts.csv"), "plant-rule").objective == 162


def test_atc_f_serves_the_job_with_fewer_machines_first():
    instance = schedgap.WeightedTardiness([5, 5, 5], [5, 5, 5], machines=2, eligible=[None, [1], [2]])
    first = {each.job for each in schedgap.solve(instance, "atc-f").schedule.operations if each.start == 0}
    assert first == {1, 2}


def test_dem_equals_its_plain_version():
    plain_dem = runpy.run_path(str(ROOT / "performance" / "plain_dem.py"))["plain_dem"]
    for seed, jobs in enumerate([9, 33, 100, 300]):
        instance = schedgap.generate("weighted-tardiness", seed, jobs=jobs, levels=3, tardiness_factor=0.8)
        tuned = schedgap.solve(instance, "dem", seed=seed, evaluations=4_000)
        assert tuned.objective == plain_dem(instance, seed, 4_000)


def test_a_population_too_large_for_memory_is_refused():
    with pytest.raises(schedgap.InputError, match="smaller population"):
        schedgap.solve(schedgap.generate("weighted-tardiness"), "dem", particles=10_000)
