"""The two dispatching rules: whenever a machine is free, it takes the most urgent job that it may run."""

import heapq
import math
from fractions import Fraction
from typing import Annotated, Literal

import numpy as np

from ...instances import Schedule, WeightedTardiness
from ...instances.parameters import Between, Factor
from ...runtime.compiled import kernel
from ...runtime.search import Search
from ..arrays import lowest, whole
from ..tally import WORST, Tally, open_tally, out_of_time
from .plant import schedule_of

LOOK_AHEAD = 2.0  # in mean durations: a longer one lets weights count for more than due dates


def plant_rule(
    instance: WeightedTardiness,
    search: Search,
    *,
    first_pick: Literal["first", "last", "least-flexible", "most-flexible"] = "first",
) -> None:
    """Section 4 of Lee (2017): smallest d/w first. Jobs of weight 0 come last.

    Of machines that are free together, `first_pick` goes first: by number, or by the jobs that it may run.
    """
    numbers, choice = np.arange(instance.num_machines), instance.eligible.sum(axis=0)
    turns = {"first": numbers, "last": -numbers, "least-flexible": choice, "most-flexible": -choice}
    ratios = [
        Fraction(due, weight) if weight else math.inf
        for due, weight in zip(instance.due_dates.tolist(), instance.weights.tolist(), strict=True)
    ]
    order = np.array(sorted(range(instance.num_jobs), key=ratios.__getitem__))
    queues = [iter(order[allowed].tolist()) for allowed in instance.eligible[order].T]
    free = sorted((0, turn, machine) for machine, turn in enumerate(turns[first_pick].tolist()))
    placed: dict[int, int] = {}
    while free:
        time, turn, machine = heapq.heappop(free)
        job = next((job for job in queues[machine] if job not in placed), None)
        if job is not None:
            placed[job] = machine
            heapq.heappush(free, (time + instance.duration(job, 0, machine), turn, machine))
    search.count(1)
    steps = ((job, 0, machine) for job, machine in placed.items())
    search.offer(Schedule.from_assignments(instance, steps), "plant-rule")


def atc_f(
    instance: WeightedTardiness,
    search: Search,
    *,
    look_ahead: Annotated[float, Between(0.001, 1_000)] = LOOK_AHEAD,
    flexibility: Factor = 1.0,
) -> None:
    """Apparent tardiness cost, over the job's number of eligible machines to the power `flexibility`."""
    order, machines = dispatch_by_atc(instance, open_tally(search), look_ahead, flexibility)
    search.count(1)
    search.offer(schedule_of(instance, order, machines), "atc-f")


def dispatch_by_atc(
    instance: WeightedTardiness, tally: Tally, look_ahead: float, flexibility: float
) -> tuple[np.ndarray, np.ndarray]:
    """The order in which the jobs start, and each job's machine."""
    # Among machines that are free together, the one with the fewest jobs to choose from goes first.
    by_choice = np.argsort(instance.eligible.sum(axis=0), kind="stable")
    durations, eligible = instance.duration_matrix.T[by_choice], instance.eligible.T[by_choice]
    worth = np.log(np.maximum(instance.weights, 1e-300) / durations)
    worth -= flexibility * np.log(eligible.sum(axis=0))
    worth = np.ascontiguousarray(np.where(eligible, worth, -np.inf))
    horizon = look_ahead * np.where(eligible, durations, WORST).min(axis=0).mean()
    order, machines = np.argsort(instance.due_dates, kind="stable"), whole(instance.num_jobs)
    loads = whole(instance.num_machines)
    _dispatch(
        tally, worth, np.ascontiguousarray(durations), instance.due_dates, horizon, loads, order, machines
    )
    return order, by_choice[machines]


@kernel
def _dispatch(
    tally: Tally,
    worth: np.ndarray,
    durations: np.ndarray,
    due_dates: np.ndarray,
    horizon: float,
    loads: np.ndarray,
    order: np.ndarray,
    machines: np.ndarray,
) -> None:
    """Indices are compared by their logarithms. Out of time, a machine takes the first job that it can."""
    placed = 0
    while placed < len(order):
        machine, hurried = lowest(loads), out_of_time(tally)
        found, top = -1, -np.inf
        for place in range(placed, len(order)):
            job = order[place]
            slack = max(0, due_dates[job] - durations[machine, job] - loads[machine])
            index = worth[machine, job] - slack / horizon
            if index > top:
                found, top = place, index
                if hurried:
                    break
        if found < 0:
            loads[machine] = WORST
            continue
        order[placed], order[found] = order[found], order[placed]
        machines[order[placed]] = machine
        loads[machine] += durations[machine, order[placed]]
        placed += 1
