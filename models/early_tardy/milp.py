"""`milp` for earliness and tardiness: time-indexed, or for long durations a linear ordering model."""

from itertools import combinations
from typing import Any

import numpy as np
import pyomo.environ as pyo

from ...instances import EarlyTardy, Schedule
from ...runtime.search import Search
from ..solvers.milp import HIGHS, time_unit
from ..solvers.size import fits
from ..time_indexed.arc_flow import Built, Formulation, solve_by_size
from ..time_indexed.network import Network, single_network


def milp(
    instance: EarlyTardy,
    search: Search,
    *,
    solver: str = HIGHS,
    formulation: Formulation = "auto",
    export: str = "",
) -> None:
    """`solver` is any name that Pyomo knows. `export` is a .lp or .mps file to write the model to."""
    solve_by_size(single_network(instance), search, compact, formulation, solver, export)


def compact(network: Network, search: Search) -> Built | None:
    """y[i, j] = 1 if job i comes before job j. A job ends when it and all before it are done."""
    instance, jobs = network.instance, range(network.instance.num_jobs)
    if not fits(search, len(jobs) ** 3 // 3, "compact"):
        return None
    assert search.best
    start = {operation.job: operation.end for operation in search.best.operations}
    unit = time_unit(horizon := int(instance.durations.sum()))
    # A due date outside the horizon only adds a constant, which is kept out of the constraints.
    inside = np.clip(network.due_dates, 0, horizon)
    constant = int(network.tardy @ np.maximum(0, inside - network.due_dates))
    constant += int(network.early @ np.maximum(0, network.due_dates - inside))
    length, due = (instance.durations / unit).tolist(), (inside / unit).tolist()

    model = pyo.ConcreteModel("linear ordering")
    pairs = list(combinations(jobs, 2))
    y = model.y = pyo.Var(pairs, domain=pyo.Binary, initialize=lambda _, i, j: int(start[i] < start[j]))
    model.earliness = pyo.Var(
        jobs, bounds=(0, None), initialize=lambda _, j: max(0, due[j] - start[j] / unit)
    )
    model.tardiness = pyo.Var(
        jobs, bounds=(0, None), initialize=lambda _, j: max(0, start[j] / unit - due[j])
    )

    def end(j: int) -> Any:
        return length[j] + sum(length[i] * (y[i, j] if i < j else 1 - y[j, i]) for i in jobs if i != j)

    model.deviation = pyo.Constraint(
        jobs, rule=lambda _, j: model.tardiness[j] - model.earliness[j] == end(j) - due[j]
    )
    model.transitive = pyo.Constraint(
        list(combinations(jobs, 3)), rule=lambda _, i, j, k: (0, y[i, j] + y[j, k] - y[i, k], 1)
    )
    costs = (
        int(network.early[j]) * model.earliness[j] + int(network.tardy[j]) * model.tardiness[j] for j in jobs
    )
    model.cost = pyo.Objective(expr=constant + unit * sum(costs))
    return model, lambda: Schedule.from_sequence(instance, sorted(jobs, key=lambda j: pyo.value(end(j))))
