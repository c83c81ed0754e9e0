"""The loops that must be compiled, and the rule for tiny instances that two of them serve."""

from typing import Any

import numba
import numpy as np

from .plant import Plant
from .untrusted import PastLimit, Refused, require

FAR = 2**61  # three numbers of this size add up without overflow
MAX_SUBSET_JOBS, MAX_SUBSET_STEPS, MAX_LABELS = 22, 10**12, 20_000_000


@numba.njit
def walk(tails: Any, heads: Any, jobs: Any, lengths: Any, through: Any, forward: bool) -> int:
    """The shortest walk in which no job comes again after one node, or `FAR` if that is less.

    It adds to `through` the shortest that leads to each arc. A node keeps its `best` length, the job
    `before` it on that walk, and the best with any `other` job there.
    """
    best, other, before = np.full(len(jobs), FAR), np.full(len(jobs), FAR), np.full(len(jobs), -1)
    best[0 if forward else -1] = 0
    for place in range(len(tails)):
        arc = place if forward else len(tails) - 1 - place
        tail, head = tails[arc], heads[arc]
        length = other[tail] if before[tail] == jobs[head] >= 0 else best[tail]
        through[arc] += length
        length += lengths[head]
        if length < -FAR:
            raise Refused("its duals are so large that a sum could overflow")
        if jobs[tail] != before[head]:
            other[head] = min(other[head], max(best[head], length))
        if length < best[head]:
            best[head], before[head] = length, jobs[tail]
    return best[-1]


def subsets(instance: Any, proof: dict[str, Any], claim: int) -> None:
    """The least cost of each set of jobs on one machine, on two, and so on, all capped at `claim`."""
    plant = Plant(instance)
    counts = [min(count, plant.size) for count in plant.counts]
    small = plant.size <= MAX_SUBSET_JOBS and (sum(counts) - 1) * 3**plant.size <= MAX_SUBSET_STEPS
    require(small, f"it passes the limit of {MAX_SUBSET_JOBS} jobs or {MAX_SUBSET_STEPS:,} steps", PastLimit)
    jobs, best = np.array([plant.releases, plant.due, plant.early, plant.tardy]), None
    for durations, count in zip(plant.durations, counts, strict=True):
        alone, labels = np.full(2**plant.size, claim), np.zeros((MAX_LABELS, 3), np.int64)
        _on_one_machine(durations.copy(), plant.setups(), plant.has_setups, jobs, labels, alone)
        for _ in range(count):
            best = alone if best is None else _with_one_more(best, alone)
    require(best is not None and best[-1] >= claim, "there is a schedule below the claimed bound")


@numba.njit
def _on_one_machine(
    durations: Any, setups: Any, has_setups: bool, jobs: Any, labels: Any, least: Any
) -> None:
    """A label is an order's end, cost and last job. One that is as early and as cheap replaces another."""
    first, claim = np.full(len(least) + 1, 1), least[0]
    first[0], least[0], labels[0, 2], count = 0, 0, -1, 1
    for subset in range(1, len(least)):
        for job in range(len(durations)):
            rest, rivals = subset ^ 1 << job, count if has_setups else first[subset]
            for old in range(first[rest], first[rest + 1] if rest < subset and durations[job] else 0):
                end = max(labels[old, 0] + setups[labels[old, 2], job], jobs[0, job]) + durations[job]
                late, place = end - jobs[1, job], count
                cost = labels[old, 1] + jobs[3, job] * max(late, 0) + jobs[2, job] * max(-late, 0)
                useful = cost < claim
                for rival in range(rivals, count):
                    useful &= end < labels[rival, 0] or cost < labels[rival, 1]
                    place = rival if end <= labels[rival, 0] and cost <= labels[rival, 1] else place
                if useful:
                    if place == len(labels):
                        raise PastLimit("it passes the limit of labels")
                    labels[place, 0], labels[place, 1], labels[place, 2] = end, cost, job
                    count, least[subset] = max(count, place + 1), min(least[subset], cost)
        first[subset + 1] = count


@numba.njit
def _with_one_more(best: Any, alone: Any) -> Any:
    better = np.full(len(best), 0)
    for subset in range(len(best)):
        lowest, part = best[subset], subset
        while part:
            lowest, part = min(lowest, alone[part] + best[subset ^ part]), (part - 1) & subset
        better[subset] = lowest
    return better
