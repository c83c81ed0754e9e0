"""The number of tardy jobs. Each rule limits how many jobs can be on time."""

from heapq import heappop, heappush
from math import gcd
from typing import Any

from ..instances import TardyJobs
from .untrusted import integer, integers, listed, require, within

MAX_PIECES = 1_000_000  # different durations × steps of time


def pooled_machine(instance: TardyJobs, proof: dict[str, Any], claim: int) -> None:
    """Moore and Hodgson's rule, on one machine that does the work of all."""
    machines, load, kept = int(instance.eligible.any(axis=0).sum()), 0, list[int]()
    for due, duration, _ in _possible_jobs(instance):
        heappush(kept, -duration)
        load += duration
        if load > machines * due:
            load -= -heappop(kept)  # the longest
    _conclude(instance, len(kept), claim)


def time_prices(instance: TardyJobs, proof: dict[str, Any], claim: int) -> None:
    """Each price is for a step of one machine's time up to some date. A job on time earns `scale`."""
    scale, rates = integer(proof.get("scale"), "the scale", 1), [0] * instance.num_machines
    prices = sorted(integers(row, "a price's numbers", 3, 0) for row in listed(proof.get("prices"), "prices"))
    total = sum(date * price for date, _, price in prices)
    for due, duration, job in reversed(_possible_jobs(instance)):
        while prices and prices[-1][0] >= due:
            _, machine, price = prices.pop()
            rates[integer(machine, "a machine", 0, len(rates) - 1)] += price
        total += max(0, scale - duration * min(rates[machine] for machine in instance.machines_for(job)))
    _conclude(instance, total // scale, claim)


def job_prices(instance: TardyJobs, proof: dict[str, Any], claim: int) -> None:
    """A job on time earns `scale` less its price, and every machine may run any job any number of times."""
    scale, jobs = integer(proof.get("scale"), "the scale", 1), _possible_jobs(instance)
    prices = integers(proof.get("prices"), "the prices", instance.num_jobs, 0)
    horizon, worth = jobs[-1][0] if jobs else 0, {duration: 0 for _, duration, _ in jobs}
    within(len(worth) * horizon, MAX_PIECES, "pieces")
    most_from = [0] * (horizon + 1)  # that one machine can earn from that time on
    for end in range(horizon, 0, -1):
        while jobs and jobs[-1][0] >= end:
            _, duration, job = jobs.pop()
            worth[duration] = max(worth[duration], scale - prices[job])
        for duration in (each for each in worth if each <= end):
            most_from[end - duration] = max(most_from[end - duration], worth[duration] + most_from[end])
    machines = int(instance.eligible.any(axis=0).sum())
    _conclude(instance, (sum(prices) + machines * most_from[0]) // scale, claim)


def _possible_jobs(instance: TardyJobs) -> list[tuple[int, int, int]]:
    """(due date, duration, job) by due date, of the jobs that can be on time, in their common step."""
    pairs = zip(instance.due_dates.tolist(), instance.durations.tolist(), strict=True)
    jobs = [(due, duration, job) for job, (due, duration) in enumerate(pairs) if duration <= due]
    step, work = gcd(*(duration for _, duration, _ in jobs)), sum(duration for _, duration, _ in jobs)
    return sorted((min(due, work) // step, duration // step, job) for due, duration, job in jobs)


def _conclude(instance: TardyJobs, on_time: int, claim: int) -> None:
    shown = max(0, instance.num_jobs - on_time)
    require(shown >= claim, f"it claims {claim} tardy jobs, but its proof shows only {shown}")
