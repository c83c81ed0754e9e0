"""The arc-flow MILP: each machine of a pool is a unit of flow from time 0 along the jobs that it runs."""

import math
from collections import defaultdict
from collections.abc import Callable
from typing import Literal, NamedTuple

import pyomo.environ as pyo

from ...instances import Schedule
from ...runtime.search import Search
from ..solvers.milp import minimise_cost
from ..solvers.size import MOST_VARIABLES, fits
from .network import Network

Formulation = Literal["auto", "time-indexed", "compact"]

_MOST_CELLS = 20_000_000
_ARCS_FOR_AUTO = 150_000


class Built(NamedTuple):
    """A model, how to read its schedule, and a number that divides its optimum."""

    model: pyo.ConcreteModel
    read: Callable[[], Schedule]
    step: int


def solve_by_size(
    network: Network,
    search: Search,
    compact: Callable[[Network, Search], Built | None],
    formulation: Formulation,
    solver: str,
    export: str,
) -> None:
    """Use the arc-flow model where it is small enough, and the problem's compact model otherwise."""
    search.prove(network.simple_bound(), "each job alone")
    size, arcs = network.cells, []
    if formulation != "compact" and size <= _MOST_CELLS:
        by_pool = [network.arcs(pool, search.cost) for pool in range(len(network.pools))]
        size = sum(len(jobs) for jobs, _ in by_pool)
        if size <= MOST_VARIABLES:
            arcs = [
                (pool, *arc)
                for pool, pairs in enumerate(by_pool)
                for arc in zip(*map(list, pairs), strict=True)
            ]
    if formulation == "auto":
        formulation = "time-indexed" if size <= _ARCS_FOR_AUTO else "compact"
    search.note(formulation=formulation)
    if formulation == "compact":
        built = compact(network, search)
    else:
        built = arc_flow(network, arcs, search) if fits(search, size, formulation) else None
    if built:
        minimise_cost(built.model, built.read, search, solver, export, built.step)


def arc_flow(network: Network, arcs: list[tuple[int, int, int]], search: Search) -> Built:
    """x[k, j, t] = 1 if job j ends at time t on a machine of pool k."""
    assert search.best
    start = set(network.placements(search.best))
    arcs = sorted({(int(pool), int(job), int(end)) for pool, job, end in arcs} | start)
    of_job, entering, leaving = defaultdict(list), defaultdict(list), defaultdict(list)
    model = pyo.ConcreteModel("arc flow")
    model.x = pyo.Var(arcs, domain=pyo.Binary, initialize=lambda _, *arc: int(arc in start))
    for pool, job, end in arcs:
        of_job[job].append(model.x[pool, job, end])
        entering[pool, end].append(model.x[pool, job, end])
        leaving[pool, end - int(network.durations[pool, job])].append(model.x[pool, job, end])

    def flow(_: object, pool: int, time: int) -> object:
        supply = len(network.pools[pool]) if time == 0 else pyo.quicksum(entering[pool, time])
        used = pyo.quicksum(leaving[pool, time])
        return used == supply if network.gapless else used <= supply

    model.each_job_once = pyo.Constraint(sorted(of_job), rule=lambda _, job: pyo.quicksum(of_job[job]) == 1)
    model.flow = pyo.Constraint(sorted(leaving), rule=flow)
    costs = {arc: int(network.cost(*arc[1:])) for arc in arcs}
    model.cost = pyo.Objective(expr=pyo.quicksum(cost * model.x[arc] for arc, cost in costs.items()))

    def read() -> Schedule:
        return network.schedule(arc for arc in arcs if (model.x[arc].value or 0) > 0.5)

    return Built(model, read, math.gcd(*costs.values()) or 1)
