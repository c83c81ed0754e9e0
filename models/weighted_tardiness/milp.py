"""`milp` for Pm|EC|ΣwT: arc flow, or for long durations a compact model with big-M constraints."""

import math
from itertools import combinations

import numpy as np
import pyomo.environ as pyo

from ...instances import Schedule, WeightedTardiness
from ...runtime.search import Search
from ..arc_flow.building import Formulation
from ..arc_flow.milp import Built, solve_by_size
from ..solvers.milp import HIGHS, time_unit
from ..solvers.size import fits
from ..time_indexed.costs import smallest_costs
from ..time_indexed.network import Network, parallel_network


def milp(
    instance: WeightedTardiness,
    search: Search,
    *,
    solver: str = HIGHS,
    formulation: Formulation = "auto",
    export: str = "",
) -> None:
    """`solver` is any name that Pyomo knows. `export` is a .lp or .mps file to write the model to."""
    solve_by_size(parallel_network(instance), search, compact, formulation, solver, export)


def compact(network: Network, search: Search) -> Built | None:
    """x[j, k] = 1 if job j runs on machine k, and y[i, j] = 1 if i comes before j where they share one."""
    instance, jobs = network.instance, range(network.instance.num_jobs)
    if not fits(search, len(jobs) ** 2 * instance.num_machines, "compact"):
        return None
    assert search.best
    start = {operation.job: operation for operation in search.best.operations}
    latest = network.step * np.maximum(network.latest, [start[job].end // network.step for job in jobs])
    costs = smallest_costs(network, latest)
    unit = time_unit(int(latest.max()), costs.tick)
    latest, due = (latest / unit).tolist(), [each * costs.tick / unit for each in costs.due_dates]
    length = {(j, k): instance.duration(j, 0, k) / unit for j in jobs for k in instance.machines_for(j)}
    pairs = list(combinations(jobs, 2))

    model = pyo.ConcreteModel("compact weighted tardiness")
    x = model.x = pyo.Var(
        list(length), domain=pyo.Binary, initialize=lambda _, j, k: int(start[j].machine == k)
    )
    y = model.y = pyo.Var(
        pairs, domain=pyo.Binary, initialize=lambda _, i, j: int(start[i].end <= start[j].end)
    )
    end = model.end = pyo.Var(
        jobs, bounds=lambda _, j: (0, latest[j]), initialize=lambda _, j: start[j].end / unit
    )
    model.tardiness = pyo.Var(jobs, bounds=(0, None), initialize=lambda _, j: max(0, end[j].value - due[j]))

    model.one_machine = pyo.Constraint(
        jobs, rule=lambda _, j: sum(x[j, k] for k in instance.machines_for(j)) == 1
    )
    model.own_duration = pyo.Constraint(
        jobs, rule=lambda _, j: end[j] >= sum(length[j, k] * x[j, k] for k in instance.machines_for(j))
    )
    model.lateness = pyo.Constraint(jobs, rule=lambda _, j: model.tardiness[j] >= end[j] - due[j])
    model.no_overlap = pyo.ConstraintList()
    for i, j in pairs:
        for k in instance.machines_for(i):
            if (j, k) in length:
                apart = 2 - x[i, k] - x[j, k]
                for first, second, other_way in ((i, j, 1 - y[i, j]), (j, i, y[i, j])):
                    slack = (latest[first] + length[second, k]) * (apart + other_way)
                    model.no_overlap.add(end[second] >= end[first] + length[second, k] - slack)
    total = sum(costs.tardy[j] * model.tardiness[j] for j in jobs)
    model.cost = pyo.Objective(expr=costs.constant + unit / costs.tick * costs.step * total)

    def read() -> Schedule:
        chosen = sorted((end[j].value, j, k) for j, k in length if x[j, k].value > 0.5)
        return Schedule.from_assignments(instance, ((j, 0, k) for _, j, k in chosen))

    return Built(model, read, math.gcd(costs.step, costs.constant))
