"""Seeded instances on which the exact methods must branch, with optima that owe nothing to the package.

Their numbers are small, so ties are common and many schedules cost just one more than the optimum.
"""

import math
from functools import cache
from random import Random

import schedgap

from . import enumeration


def _numbers(draws, low, high, size):
    return [draws.randint(low, high) for _ in range(size)]


def _eligible(draws, jobs, machines):
    return [draws.sample(range(1, machines + 1), draws.randint(1, machines)) for _ in range(jobs)]


def weighted_tardiness(draws):
    """Identical machines, eligibility, or unrelated machines."""
    jobs, machines, kind = 9, draws.randint(2, 3), draws.randrange(3)
    durations = [_numbers(draws, 1, 9, machines) if kind == 2 else draws.randint(1, 12) for _ in range(jobs)]
    return schedgap.WeightedTardiness(
        durations,
        _numbers(draws, 2, 40 // machines, jobs),
        _numbers(draws, 1, 4, jobs),
        machines=machines,
        eligible=_eligible(draws, jobs, machines) if kind == 1 else None,
    )


def early_tardy(draws):
    durations, due_dates = _numbers(draws, 1, 9, 10), _numbers(draws, 12, 36, 10)
    return schedgap.EarlyTardy(durations, due_dates, _numbers(draws, 0, 3, 10), _numbers(draws, 0, 3, 10))


def tardy_jobs(draws):
    eligible = _eligible(draws, 9, 3) if draws.randrange(2) else None
    return schedgap.TardyJobs(_numbers(draws, 2, 7, 9), _numbers(draws, 3, 11, 9), machines=3, eligible=eligible)


def hybrid_flow_shop(draws):
    rows = [_numbers(draws, 0, 7, 3) for _ in range(4)]
    return schedgap.HybridFlowShop(rows, draws.sample([1, 2, 2], 3), _numbers(draws, 0, 3, 4))


def open_shop(draws):
    """Jobs and stages have like loads, which keeps the optimum above them. Half of the shops are fuzzy."""
    if draws.randrange(2):
        return schedgap.OpenShop([_numbers(draws, 3, 8, 3) for _ in range(3)])
    rows = [_numbers(draws, 2, 6, 2) for _ in range(3)]
    rows = [[(draws.randint(0, p), p, p + draws.randint(0, 6)) for p in row] for row in rows]
    return schedgap.OpenShop(rows, draws.choice([[1, 1], [1, 2], [2, 2]]))


_MAKERS = {
    "weighted-tardiness": weighted_tardiness,
    "early-tardy": early_tardy,
    "tardy-jobs": tardy_jobs,
    "hybrid-flow-shop": hybrid_flow_shop,
    "open-shop": open_shop,
}


@cache
def solved(kind, seed):
    """An instance and its optimum."""
    instance = _MAKERS[kind](Random(seed))
    return instance, optimum_by_subsets(instance) if instance.num_stages == 1 else enumeration.optimum(instance)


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
    jobs = [job for job in range(instance.num_jobs) if machine in instance.machines_for(job)]
    durations, job_cost = {job: instance.duration(job, 0, machine) for job in jobs}, _job_cost(instance)
    costs = [0]
    for subset in range(1, 1 << instance.num_jobs):
        members = [job for job in jobs if subset >> job & 1]
        end = sum(durations[job] for job in members)
        costs.append(min((costs[subset ^ 1 << job] + job_cost(job, end) for job in members), default=math.inf))
    return costs


def _job_cost(instance):
    due = instance.due_dates.tolist()
    if instance.problem == "tardy-jobs":
        return lambda job, end: int(end > due[job])
    if instance.problem == "early-tardy":
        early, tardy = instance.earliness_weights.tolist(), instance.tardiness_weights.tolist()
    else:
        early, tardy = [0] * len(due), instance.weights.tolist()
    return lambda job, end: tardy[job] * max(0, end - due[job]) + early[job] * max(0, due[job] - end)
