"""Dynamic programming over subsets of the jobs. Its effort does not depend on their durations."""

import numpy as np

from ...instances import Schedule
from ...runtime.compiled import kernel
from ...runtime.search import Search
from .network import Network

_IMPOSSIBLE = 2**61
_MOST_JOBS = 22  # each one more doubles the memory, which is 50 MB a machine here


def effort(network: Network) -> float:
    """About how many steps `solve_by_subsets` takes."""
    jobs, machines = len(network.due_dates), int(np.minimum(network.counts, len(network.due_dates)).sum())
    return np.inf if jobs > _MOST_JOBS else len(network.pools) * jobs * 2.0**jobs + (machines - 1) * 3.0**jobs


def solve_by_subsets(network: Network, search: Search) -> None:
    """First the best order of every subset on one machine of each pool, then the best split of all jobs."""
    jobs = len(network.due_dates)
    best, stages = None, []
    for durations, machines in zip(network.durations * network.step, network.pools, strict=True):
        costs, last = np.zeros(1 << jobs, np.int64), np.zeros(1 << jobs, np.int8)
        _order_subsets(
            durations, network.due_dates.copy(), network.early.copy(), network.tardy.copy(), costs, last
        )
        for machine in machines[:jobs]:
            if search.over:
                return
            taken = np.arange(1 << jobs, dtype=np.int32)
            best = costs if best is None else _add_machine(best, costs, taken)
            stages.append((machine, taken, last))
    steps, left = [], (1 << jobs) - 1
    for machine, taken, last in reversed(stages):
        subset = int(taken[left])
        left ^= subset
        while subset:
            steps.append((int(last[subset]), 0, machine))
            subset ^= 1 << int(last[subset])
    assert best is not None
    source = "dynamic programming"
    search.offer(Schedule.from_assignments(network.instance, reversed(steps)), source, claimed=int(best[-1]))
    search.prove(int(best[-1]), source)


@kernel
def _order_subsets(
    durations: np.ndarray,
    due_dates: np.ndarray,
    early: np.ndarray,
    tardy: np.ndarray,
    costs: np.ndarray,
    last: np.ndarray,
) -> None:
    for subset in range(1, len(costs)):
        end, costs[subset] = 0, _IMPOSSIBLE
        for job in range(len(durations)):
            end += durations[job] * (subset >> job & 1)
        for job in range(len(durations)):
            if subset >> job & 1 and durations[job]:
                lateness = end - due_dates[job]
                cost = costs[subset ^ 1 << job] + max(tardy[job] * lateness, -early[job] * lateness)
                if cost < costs[subset]:
                    costs[subset], last[subset] = cost, job


@kernel
def _add_machine(best: np.ndarray, costs: np.ndarray, taken: np.ndarray) -> np.ndarray:
    """The best cost of each subset with one more machine, which runs the jobs `taken[subset]`."""
    better = np.empty(len(best), np.int64)
    for subset in range(len(best)):
        lowest, choice, part = best[subset], 0, subset
        while part:
            if costs[part] + best[subset ^ part] < lowest:
                lowest, choice = costs[part] + best[subset ^ part], part
            part = (part - 1) & subset
        better[subset], taken[subset] = lowest, choice
    return better
