"""The root of branch and price: raise the bound, remove arcs by reduced cost, and again."""

import numpy as np

from ...runtime.search import Search
from .network import Network
from .relaxation import Relaxation, first_relaxation

# Larger roots take more than a minute, and the weaker bounds of `large` do better.
MOST_JOBS = 1_500
MOST_CELLS = 4_000_000
MOST_SETUP_ARCS = 80_000_000  # of four bytes each

_MOST_PASSES = 60  # of ascent and pruning; the last ones gain less than branching would
_ROUNDS, _ROUNDS_A_JOB = 100, 2  # between prunings: pruning early shrinks the graph, but restarts the master
# An ascent ends when the master is this close to the bound, as a share of the gap that is left. The first
# graph need only shrink enough to be linked, while the whole tree gains from the last one's bound.
_FIRST_PRECISION, _LAST_PRECISION = 0.03, 0.01
_WORTH_ANOTHER_PASS = 0.9  # if less than this share of the arcs remains, the bound may rise again


def within_reach(network: Network) -> bool:
    return len(network.due_dates) <= MOST_JOBS and oversize(network) <= 1


def oversize(network: Network) -> float:
    """The size of the first graph, as a multiple of what is within reach."""
    setup_arcs = network.cells * len(network.due_dates) if network.setups else 0
    return max(network.cells / MOST_CELLS, setup_arcs / MOST_SETUP_ARCS)


def marginal_costs(network: Network, search: Search) -> np.ndarray:
    """First duals: what each job costs in the best schedule, with what it costs the jobs behind it."""
    assert search.best
    instance, duals = network.instance, np.zeros(len(network.due_dates))
    operations = sorted(search.best.operations, key=lambda each: (each.machine, each.start))
    pressure = 0  # what the jobs behind would pay for a tick's delay
    while operations:
        job, _, machine, start, end = operations.pop()
        previous = operations[-1].job if operations and operations[-1].machine == machine else None
        lateness = end - int(network.due_dates[job])
        slope = int(network.tardy[job] if lateness > 0 else -network.early[job])
        duals[job] = slope * lateness + pressure * (instance.setup(previous, job) + end - start)
        pressure = 0 if previous is None or start == instance.release(job) else pressure + slope
    return duals


def root_relaxation(
    network: Network, search: Search, duals: np.ndarray, label: str = ""
) -> Relaxation | None:
    """The time-indexed relaxation and then, if it fits, the arc-time-indexed one. It reports each bound."""
    root = first_relaxation(network, search, duals)
    if root is None:
        return None
    for _ in range(_MOST_PASSES):
        precision = _LAST_PRECISION if root.direct else _FIRST_PRECISION
        settled = root.ascend(search, precision, _ROUNDS + _ROUNDS_A_JOB * len(duals))
        search.prove(root.bound, label + "arc-" * root.direct + "time-indexed relaxation")
        if search.over:
            break
        shrunk = root.prune(search) < _WORTH_ANOTHER_PASS
        root.fit_box(search)
        if settled:
            changed = shrunk if root.direct else root.link()
            if not changed:
                break
    return root
