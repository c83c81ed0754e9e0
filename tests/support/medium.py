"""Seeded instances on which the exact methods must branch, with optima that owe nothing to the package.

Their numbers are small, so ties are common and many schedules cost just one more than the optimum.
"""

import heapq
import math
from functools import cache
from itertools import permutations
from operator import le
from random import Random

import numpy as np

import schedgap

from . import enumeration


def _numbers(draws, low, high, size):
    return [draws.randint(low, high) for _ in range(size)]


def _eligible(draws, jobs, machines):
    return [draws.sample(range(1, machines + 1), draws.randint(1, machines)) for _ in range(jobs)]


def _step(draws):
    """Models divide by a step that all durations share, and must then round the other numbers safely."""
    return draws.choice([1, 1, 3])


def weighted_tardiness(draws):
    """Identical machines, eligibility, or unrelated machines."""
    jobs, machines, kind, step = 8, draws.randint(2, 3), draws.randrange(3), _step(draws)
    durations = [_numbers(draws, 1, 9, machines) if kind == 2 else draws.randint(1, 12) for _ in range(jobs)]
    return schedgap.WeightedTardiness(
        np.multiply(durations, step),
        _numbers(draws, 2, step * 36 // machines, jobs),
        _numbers(draws, 1, 4, jobs),
        machines=machines,
        eligible=_eligible(draws, jobs, machines) if kind == 1 else None,
    )


def _with(draws, releases, setups):
    """Setups are a matrix, or by family so that some jobs can change places. Long ones stand beside 0."""
    jobs, machines, kind = 7, draws.randint(1, 3), draws.randrange(3)
    durations = [_numbers(draws, 1, 7, machines) if kind == 2 else draws.randint(1, 7) for _ in range(jobs)]
    more = {"releases": _numbers(draws, 0, 18 // machines, jobs)} if releases else {}

    def times(size):
        return draws.choices([0, 1, 2, 4, 12], k=size)

    if setups and draws.randrange(2):
        more |= {"setups": [times(jobs) for _ in range(jobs)], "first_setups": times(jobs)}
    elif setups:
        table = {before: dict(zip("ab", times(2), strict=True)) for before in "ab"}
        more |= {"families": draws.choices("ab", k=jobs), "family_setups": table}
    return schedgap.WeightedTardiness(
        durations,
        _numbers(draws, 2, 30 // machines, jobs),
        _numbers(draws, 1, 4, jobs),
        machines=machines,
        eligible=_eligible(draws, jobs, machines) if kind == 1 else None,
        **more,
    )


def far_due_dates(draws):
    """Heavy weights, of which two belong to jobs that are due at nearly the latest time that is accepted."""
    due_dates = _numbers(draws, 10**12, 10**13, 2) + _numbers(draws, 2, 15, 5)
    weights = _numbers(draws, 10**11, 10**12, 7)
    return schedgap.WeightedTardiness(_numbers(draws, 1, 12, 7), due_dates, weights, machines=2)


def early_tardy(draws):
    jobs, step = 8, _step(draws)
    durations, due_dates = _numbers(draws, 1, 9, jobs), _numbers(draws, 10 * step, 30 * step, jobs)
    weights = _numbers(draws, 0, 3, jobs), _numbers(draws, 0, 3, jobs)
    return schedgap.EarlyTardy(np.multiply(durations, step), due_dates, *weights)


def tardy_jobs(draws):
    jobs, step = 8, _step(draws)
    durations, due_dates = _numbers(draws, 2, 7, jobs), _numbers(draws, 3 * step, 10 * step, jobs)
    eligible = _eligible(draws, jobs, 3) if draws.randrange(2) else None
    return schedgap.TardyJobs(np.multiply(durations, step), due_dates, machines=3, eligible=eligible)


def hybrid_flow_shop(draws):
    rows, step = [_numbers(draws, 0, 7, 3) for _ in range(5)], _step(draws)
    releases = np.multiply(_numbers(draws, 0, 3, 5), draws.choice([1, step]))
    return schedgap.HybridFlowShop(np.multiply(rows, step), draws.sample([1, 2, 2], 3), releases)


def open_shop(draws):
    """Fuzzy, since small crisp shops seldom take longer than their loads."""
    rows = [_numbers(draws, 3, 6, 2) for _ in range(3)]
    rows = [[(draws.randint(0, p), p, p + draws.randint(0, 6)) for p in row] for row in rows]
    return schedgap.OpenShop(np.multiply(rows, _step(draws)), draws.choice([[1, 1], [1, 2], [2, 2]]))


_MAKERS = {
    "weighted-tardiness": weighted_tardiness,
    "releases": lambda draws: _with(draws, releases=True, setups=False),
    "setups": lambda draws: _with(draws, releases=draws.randrange(2), setups=True),
    "far-due-dates": far_due_dates,
    "early-tardy": early_tardy,
    "tardy-jobs": tardy_jobs,
    "hybrid-flow-shop": hybrid_flow_shop,
    "open-shop": open_shop,
}


@cache
def solved(kind, seed):
    """An instance and its optimum."""
    instance = _MAKERS[kind](Random(seed))
    oracles = {"open-shop": enumeration.optimum, "hybrid-flow-shop": optimum_by_stages}
    return instance, oracles.get(kind, optimum_by_subsets)(instance)


def optimum_by_stages(shop):
    """Every order at every stage, from all the times at which the jobs can arrive there at best."""
    arrivals = {tuple(shop.release(job) * bool(shop.stages_of(job)) for job in range(shop.num_jobs))}
    for machines, durations in zip(shop.stages, shop.durations.T.tolist(), strict=True):
        orders = list(permutations(job for job, duration in enumerate(durations) if duration))
        reached = {served(ready, order, machines, durations) for ready in arrivals for order in orders}
        arrivals = []
        for ready in sorted(reached):
            if not any(all(map(le, other, ready)) for other in arrivals):
                arrivals.append(ready)
    return min(map(max, arrivals))


def served(ready, order, machines, durations):
    ready, free = list(ready), [0] * machines
    for job in order:
        ready[job] = max(ready[job], free[0]) + durations[job]
        heapq.heapreplace(free, ready[job])
    return tuple(ready)


def optimum_by_subsets(instance):
    """The best cost of each set of jobs on each machine, and then the best way to share the jobs out."""
    everything = (1 << instance.num_jobs) - 1
    first, *others = (_on_one_machine(instance, machine) for machine in range(instance.num_machines))

    @cache
    def shared(jobs, machines):
        if not machines:
            return first[jobs]
        return min(others[machines - 1][part] + shared(jobs ^ part, machines - 1) for part in _subsets(jobs))

    return shared(everything, len(others))


def _subsets(jobs):
    part = jobs
    while part:
        yield part
        part = (part - 1) & jobs
    yield 0


def _on_one_machine(instance, machine):
    """Per subset, the least cost with which it can leave the machine free at each time, after each job."""
    jobs = [job for job in range(instance.num_jobs) if machine in instance.machines_for(job)]
    job_cost, setup = _job_cost(instance), cache(instance.setup)
    states = [{(0, None): 0}] + [{} for _ in range(1, 1 << instance.num_jobs)]
    for subset, reached in enumerate(states):
        for job in (job for job in jobs if not subset >> job & 1):
            following, duration = states[subset | 1 << job], instance.duration(job, 0, machine)
            last = job if getattr(instance, "has_setups", False) else None
            for (free, previous), cost in reached.items():
                end = max(free + setup(previous, job), instance.release(job)) + duration
                following[end, last] = min(following.get((end, last), math.inf), cost + job_cost(job, end))
    return [min(reached.values(), default=math.inf) for reached in states]


def _job_cost(instance):
    due = instance.due_dates.tolist()
    if instance.problem == "tardy-jobs":
        return lambda job, end: int(end > due[job])
    if instance.problem == "early-tardy":
        early, tardy = instance.earliness_weights.tolist(), instance.tardiness_weights.tolist()
    else:
        early, tardy = [0] * len(due), instance.weights.tolist()
    return lambda job, end: tardy[job] * max(0, end - due[job]) + early[job] * max(0, due[job] - end)
