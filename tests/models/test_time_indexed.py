"""Each horizon, dominance rule and bound on its own, since `exact` solves tiny instances by another route."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import schedgap
from schedgap.models.time_indexed import branch_and_price, large, relaxation, subsets
from schedgap.models.time_indexed.network import parallel_network, single_network
from support import tiny
from support.enumeration import optimum

instances = st.one_of(tiny.weighted_tardiness(), tiny.early_tardy())


def network_of(instance):
    return (single_network if instance.problem == "early-tardy" else parallel_network)(instance)


@settings(max_examples=500)
@given(instances)
def test_branch_and_price_proves_the_enumerated_optimum(instance):
    search = tiny.started(instance)
    branch_and_price.branch_and_price(network_of(instance), search)
    assert search.bound == search.cost == optimum(instance)


@settings(max_examples=300)
@given(instances, st.integers(0, 10**6), st.booleans())
def test_any_prizes_bound_the_optimum_and_prune_no_optimal_schedule(instance, seed, direct):
    search, best = tiny.started(instance), optimum(instance)
    search.findings.cost = best + 1  # the tightest cutoff that an optimal schedule must survive
    duals = np.random.default_rng(seed).uniform(-5, 20, instance.num_jobs)
    node = relaxation.first_relaxation(network_of(instance), search, duals)
    if direct:
        assert node.link()
    for rounds in (1, 3, 200):
        node.ascend(search, 0.0, rounds)
        node.prune(search)
        assert node.bound <= best


@settings(max_examples=200)
@given(st.one_of(tiny.weighted_tardiness(40), tiny.early_tardy(40)), st.integers(1, 200))
def test_the_bounds_for_large_instances_never_pass_the_optimum(instance, cells):
    search, network = tiny.started(instance), network_of(instance)
    search.findings.cost += 1_000  # so that a false bound is not capped by the start
    search.prove(network.simple_bound(), "each job alone")
    large.prove_linear_bound(network, search)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(large, "MOST_CELLS", cells)
        large.prove_rounded_bound(network, search)
    assert search.bound <= optimum(instance)


@pytest.mark.parametrize("seed", range(24))
def test_branch_and_price_agrees_with_dynamic_programming_where_it_must_branch(seed):
    factors = {"jobs": 12, "tardiness_factor": (0.2, 0.4, 0.6)[seed % 3], "due_range": 0.6}
    if seed % 4:
        instance = schedgap.generate(
            "weighted-tardiness", seed, machines=3, unrelated=seed % 4 == 1, **factors
        )
    else:
        instance = schedgap.generate("early-tardy", seed, **factors)
    priced, enumerated = tiny.started(instance), tiny.started(instance)
    branch_and_price.branch_and_price(network_of(instance), priced)
    subsets.solve_by_subsets(network_of(instance), enumerated)
    assert priced.bound == priced.cost == enumerated.cost


def test_durations_in_seconds_keep_a_tight_bound():
    hours = schedgap.generate("weighted-tardiness", 1, jobs=30, tardiness_factor=0.8)
    odd = np.arange(30) * 37 % 3600
    instance = schedgap.WeightedTardiness(
        hours.durations * 3600 + odd, hours.due_dates * 3600, hours.weights, machines=4
    )
    search = tiny.started(instance)
    found = search.offer(schedgap.solve(instance, "em-plus", evaluations=1_000_000).schedule, "em-plus")
    large.prove_rounded_bound(parallel_network(instance), search)
    assert 0.98 * found < search.bound <= found
