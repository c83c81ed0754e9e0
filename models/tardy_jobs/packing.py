"""A bound that keeps machines apart but forgets eligibility: the LP of an arc flow on durations, not jobs.

Jobs of one length differ only in their due dates. So it is enough that, for each length and time, no more
pieces of that length end then or later than there are such jobs due then or later.
"""

import numpy as np
import pyomo.environ as pyo

from ...instances import TardyJobs
from ...runtime.search import Search
from .duals import FINENESS, rising_prices, row_duals

_MOST_ARCS = 40_000


def prove_packing_bound(instance: TardyJobs, search: Search) -> None:
    step = int(np.gcd.reduce(instance.durations))
    durations, due_dates = instance.durations // step, instance.due_dates // step
    horizon = int(min(due_dates.max(), durations.sum()))
    lengths = np.unique(durations[durations <= due_dates]).tolist()
    if not 0 < len(lengths) * horizon <= _MOST_ARCS:
        return
    due_from = {
        p: np.bincount(due_dates[durations == p].clip(0, horizon))[::-1].cumsum()[::-1].tolist()
        for p in lengths
    }
    arcs = [(p, t) for p in lengths for t in range(p, len(due_from[p]))]
    machines = int(instance.eligible.any(axis=0).sum())

    model = pyo.ConcreteModel("packing")
    x = model.x = pyo.Var(arcs, bounds=(0, machines))  # pieces of length p that end at t
    later = model.later = pyo.Var(arcs, bounds=lambda _, p, t: (0, due_from[p][t]))
    model.count = pyo.Constraint(
        arcs, rule=lambda _, p, t: later[p, t] == x[p, t] + (later[p, t + 1] if (p, t + 1) in x else 0)
    )
    model.flow = pyo.ConstraintList()
    for t in range(horizon):
        if leaving := [x[p, t + p] for p in lengths if (p, t + p) in x]:
            model.flow.add(sum(leaving) <= (sum(x[p, t] for p in lengths if (p, t) in x) if t else machines))
    model.tardy = pyo.Objective(expr=instance.num_jobs - pyo.quicksum(x.values()))

    # The first rows are the counts. The dual of one is the price of a piece of that length that ends then.
    duals, scale = row_duals(model, search), FINENESS * instance.num_jobs
    price: dict[tuple[int, int], int] = {}
    for p in lengths:
        ends = range(p, len(due_from[p]))
        rising = rising_prices(duals[len(price) :][: len(ends)], scale)
        price |= {(p, t): each for t, each in zip(ends, rising, strict=True)}
    jobs = zip(durations.tolist(), due_dates.tolist(), strict=True)
    prices = [price.get((p, min(due, horizon)), 0) for p, due in jobs]
    on_time = (sum(prices) + machines * _best_path(price, scale)) // scale
    proof = {"rule": "job prices", "scale": scale, "prices": prices}
    search.prove(instance.num_jobs - on_time, "pooled arc flow", proof)


def _best_path(price: dict[tuple[int, int], int], scale: int) -> int:
    """The most that one machine earns, at `scale` less the price for each piece."""
    earned_by = {0: 0}
    for p, t in sorted(price, key=lambda piece: piece[1]):
        if t - p in earned_by:
            earned_by[t] = max(earned_by.get(t, 0), earned_by[t - p] + scale - price[p, t])
    return max(earned_by.values())
