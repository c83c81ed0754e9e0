from itertools import combinations_with_replacement

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numba import njit

import schedgap
from schedgap.bench.methods.registry import methods_of
from schedgap.heuristics.weighted_tardiness.timed_lists import extended_at_best, load, timed_lists
from schedgap.problems import PROBLEMS
from support import shared_data
from support.enumeration import optimum
from support.tiny import with_releases_and_setups

METHODS = methods_of(PROBLEMS["weighted-tardiness"])


def order_of(result):
    return [each.job for each in sorted(result.schedule.operations, key=lambda each: each.start)]


@pytest.mark.parametrize("method", [name for name, each in METHODS.items() if each.kind == "heuristic"])
@settings(max_examples=12)
@given(data=st.data(), evaluations=st.sampled_from([1, 400]), longest=st.sampled_from([6, 10**10]))
def test_each_heuristics_own_cost_is_the_checkers(method, data, evaluations, longest):
    instance = data.draw(with_releases_and_setups(longest))
    result = schedgap.solve(instance, method, evaluations=evaluations)
    assert schedgap.check(instance, result.schedule).objective == result.objective == result.trace[-1][2]


@settings(max_examples=60)
@given(with_releases_and_setups())
def test_em_plus_reaches_the_enumerated_optimum(instance):
    assert schedgap.solve(instance, "em-plus", evaluations=30_000).objective == optimum(instance)


@njit
def at_best(lists, order, machines, done, first, stop):
    load(lists, order, machines)
    return extended_at_best(lists, 0, done, first, stop)


@settings(max_examples=40)
@given(with_releases_and_setups(), st.integers(0, 40))
def test_the_quick_bound_never_overprices_a_shifted_run(instance, free):
    lists, machines = timed_lists(instance), instance.eligible.argmax(axis=1)
    jobs, last = np.flatnonzero(machines == 0).tolist(), instance.num_jobs - 1
    for first, final in combinations_with_replacement(range(len(jobs)), 2):
        previous, end, cost = last, free, 0
        for job in jobs[first : final + 1]:
            end = max(instance.release(job), end + instance.setup(previous, job)) + instance.duration(job)
            previous, cost = job, cost + instance.weights[job] * max(0, end - instance.due_dates[job])
        bound = at_best(lists, np.arange(last + 1), machines, (last, free, 0), first + 1, final + 2)
        assert bound[1] <= end
        assert bound[2] <= cost


def test_em_plus_reaches_a_published_optimum():
    instance = schedgap.read(shared_data("cicirello", "wt_sds_41.instance"))
    assert schedgap.solve(instance, "em-plus", evaluations=10_000_000).objective == 69_102


def test_the_plant_rule_takes_only_what_has_arrived():
    instance = schedgap.WeightedTardiness([4, 4, 4, 4], [1, 2, 3, 4], releases=[30, 3, 0, 0], machines=1)
    assert order_of(schedgap.solve(instance, "plant-rule")) == [2, 1, 3, 0]


def test_the_plant_rule_knows_that_a_setup_keeps_its_machine_busy():
    instance = schedgap.WeightedTardiness([1, 5, 1], [1, 2, 3], job_setups=[9, 0, 0], machines=2)
    assert [each.machine for each in sorted(schedgap.solve(instance, "plant-rule").schedule.operations)] == [
        0,
        1,
        1,
    ]


@pytest.mark.parametrize("method", ["atc-f", "aco"])
def test_priorities_fall_with_a_wait_and_with_a_setup(method):
    def order(**more):
        instance = schedgap.WeightedTardiness([5, 5, 5], [0, 0, 0], [5, 4, 3], machines=1, **more)
        return order_of(
            schedgap.solve(instance, method, evaluations=1, **{"greed": 1} if method == "aco" else {})
        )

    assert order() == [0, 1, 2]
    assert order(releases=[10, 0, 0]) == [1, 2, 0]
    assert order(setups=[[0, 9, 0], [0, 0, 0], [0, 0, 0]]) == [0, 2, 1]
