"""Each horizon, dominance rule and bound on its own, from an incumbent just above the optimum."""

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import schedgap
from schedgap.models.time_indexed import branch_and_price, large, relaxation, root, strong_branching, subsets
from schedgap.models.time_indexed.network import parallel_network, single_network
from support import ROOT, medium, tiny
from support.enumeration import optimum
from support.limits import at_the_limits
from support.watched import UntilBound, Watched

instances = st.one_of(tiny.weighted_tardiness(), tiny.early_tardy())
KINDS = ["weighted-tardiness", "early-tardy"]


def network_of(instance):
    return (single_network if instance.problem == "early-tardy" else parallel_network)(instance)


@settings(max_examples=200)
@given(instances)
def test_branch_and_price_proves_the_enumerated_optimum(instance):
    search = Watched(instance, optimum(instance))
    branch_and_price.branch_and_price(network_of(instance), search)
    assert search.proven


@settings(max_examples=100)
@given(instances)
def test_dynamic_programming_proves_the_enumerated_optimum(instance):
    search = Watched(instance, optimum(instance))
    subsets.solve_by_subsets(network_of(instance), search)
    assert search.proven


@settings(max_examples=200)
@given(instances, st.integers(0, 10**6), st.booleans())
@example(schedgap.WeightedTardiness([[1, 3]], [0], machines=2), 0, False)  # a machine stays empty
def test_any_duals_bound_the_optimum_and_prune_no_optimal_schedule(instance, seed, direct):
    search = Watched(instance, optimum(instance))
    search.findings.cost = search.optimum + 1  # also where the start is optimal
    duals = np.random.default_rng(seed).uniform(-5, 20, instance.num_jobs)
    node = relaxation.first_relaxation(network_of(instance), search, duals)
    if direct:
        assert node.link()
    for rounds in (1, 3, 200, 200):
        node.ascend(search, 0.0, rounds)
        node.prune(search)
        assert node.bound <= search.optimum


@pytest.fixture
def hasty(monkeypatch):
    """Ascents so short that small instances must branch, and no schedule before a leaf."""
    for name, value in {"_MOST_PASSES": 2, "_ROUNDS": 5, "_ROUNDS_A_JOB": 0}.items():
        monkeypatch.setattr(root, name, value)
    monkeypatch.setattr(branch_and_price, "_ROUNDS", 5)
    monkeypatch.setattr(strong_branching, "_TRIALS", 1)
    monkeypatch.setattr(strong_branching, "_TRIAL_ROUNDS", 3)
    monkeypatch.setattr(branch_and_price, "rounded_schedule", lambda node: None)


@pytest.mark.parametrize("bytes_to_spare", [10**9, 0])
@pytest.mark.parametrize("kind", KINDS)
def test_no_bound_of_the_tree_passes_the_optimum(kind, bytes_to_spare, hasty, monkeypatch):
    monkeypatch.setattr(branch_and_price, "_MOST_STORED_BYTES", bytes_to_spare)
    nodes = 0
    for seed in range(20):
        for above in (1, 8):
            search = UntilBound(*medium.solved(kind, seed), above)
            branch_and_price.branch_and_price(network_of(search.instance), search)
            assert search.bound == search.optimum
            nodes += search.findings.details.get("nodes", 0)
    assert nodes > 100


@pytest.mark.parametrize("kind", KINDS)
def test_the_tree_reaches_the_optimum_in_a_leaf(kind, hasty, monkeypatch):
    monkeypatch.setattr(branch_and_price, "_MOST_STORED_BYTES", 0)  # depth first
    for seed in range(6):
        search = Watched(*medium.solved(kind, seed))
        branch_and_price.branch_and_price(network_of(search.instance), search)
        assert search.proven


@pytest.mark.parametrize("seed", range(24))
def test_branch_and_price_agrees_with_dynamic_programming(seed):
    factors = {"jobs": 13, "tardiness_factor": (0.2, 0.4, 0.6)[seed % 3], "due_range": 0.6}
    if seed % 4:
        factors |= {"machines": 3, "unrelated": seed % 4 == 1}
    instance = schedgap.generate(KINDS[seed % 4 == 0], seed, **factors)
    enumerated = tiny.started(instance)
    subsets.solve_by_subsets(network_of(instance), enumerated)
    search = Watched(instance, enumerated.cost)
    branch_and_price.branch_and_price(network_of(instance), search)
    assert search.proven


@settings(max_examples=100)
@given(st.one_of(tiny.weighted_tardiness(40), tiny.early_tardy(40)), st.integers(1, 200))
@example(schedgap.EarlyTardy([2], [5]), 1)
def test_the_bounds_for_large_instances_never_pass_the_optimum(instance, cells):
    search, network = Watched(instance, optimum(instance)), network_of(instance)
    search.findings.cost += 1_000  # so that a false bound is not capped by the start
    search.prove(network.simple_bound(), "each job alone")
    large.prove_linear_bound(network, search)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(large, "MOST_CELLS", cells)
        large.prove_rounded_bound(network, search)


@settings(max_examples=60)
@given(st.one_of(at_the_limits("weighted-tardiness"), at_the_limits("early-tardy")))
def test_no_product_of_a_weight_and_a_time_overflows(instance):
    network, best = network_of(instance), optimum(instance)
    priced = branch_and_price.branch_and_price if network.cells < 1_000 else large.prove_rounded_bound
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(large, "MOST_CELLS", 1_000)
        for part in (subsets.solve_by_subsets, large.prove_linear_bound, priced):
            search = UntilBound(instance, best)
            search.prove(network.simple_bound(), "each job alone")
            part(network, search)


@pytest.mark.parametrize("solve", [subsets.solve_by_subsets, branch_and_price.branch_and_price])
def test_heavy_jobs_that_cannot_be_late_cost_nothing(solve):
    for seed in range(10):
        search = Watched(*medium.solved("far-due-dates", seed))
        solve(network_of(search.instance), search)
        assert search.proven


def test_a_far_due_date_beside_weights_with_six_decimals():
    instance = schedgap.read(ROOT / "tests" / "faults" / "far-due-date.json")
    search = Watched(instance, 7_877_611_572)
    branch_and_price.branch_and_price(parallel_network(instance), search)
    assert search.proven
    assert instance.user_cost(search.cost) == 7877.611572


def test_durations_in_seconds_keep_a_tight_bound(monkeypatch):
    monkeypatch.setattr(large, "MOST_CELLS", 200_000)
    hours = schedgap.generate("weighted-tardiness", 1, jobs=30, tardiness_factor=0.8)
    odd = np.arange(30) * 37 % 3600
    instance = schedgap.WeightedTardiness(
        hours.durations * 3600 + odd, hours.due_dates * 3600, hours.weights, machines=4
    )
    search = tiny.started(instance)
    found = search.offer(schedgap.solve(instance, "em-plus", evaluations=1_000_000).schedule, "em-plus")
    large.prove_rounded_bound(parallel_network(instance), search)
    assert 0.98 * found < search.bound <= found
