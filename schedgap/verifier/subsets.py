"""The rule for tiny instances: dynamic programming over the sets of jobs, whatever their durations."""

from typing import Any

import numba
import numpy as np

from .plant import Plant
from .untrusted import PastLimit, require, within

MAX_JOBS, MAX_STEPS, MAX_LABELS = 22, 10**12, 20_000_000


def subsets(instance: Any, proof: dict[str, Any], claim: int) -> None:
    """The least cost of each set on one machine, on two, and so on, all capped at `claim`."""
    within(instance.num_jobs, MAX_JOBS, "jobs for dynamic programming")
    plant = Plant(instance)
    counts, best = [min(count, plant.size) for count in plant.counts], None
    within((sum(counts) - 1) * 3**plant.size, MAX_STEPS, "steps of dynamic programming")
    jobs = np.array([plant.releases, plant.due, plant.early, plant.tardy])
    for durations, count in zip(plant.durations, counts, strict=True):
        alone, labels = np.full(2**plant.size, claim), np.zeros((MAX_LABELS, 3), np.int64)
        _one_machine(durations.copy(), plant.setups(), plant.has_setups, jobs, labels, alone)
        for _ in range(count):
            best = alone if best is None else _one_more(best, alone, best.copy())
    require(best is not None and best[-1] >= claim, "there is a schedule below the claimed bound")


@numba.njit
def _one_machine(durations: Any, setups: Any, has_setups: bool, jobs: Any, labels: Any, least: Any) -> None:
    """A label is an order's end, cost and last job. It goes if a rival is as early and as cheap."""
    first, claim = np.full(len(least) + 1, 1), least[0]  # where the labels of each set begin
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
                        raise PastLimit("it passes the limit of labels in dynamic programming")
                    labels[place, 0], labels[place, 1], labels[place, 2] = end, cost, job
                    count, least[subset] = max(count, place + 1), min(least[subset], cost)
        first[subset + 1] = count


@numba.njit
def _one_more(best: Any, alone: Any, better: Any) -> Any:
    for subset in range(len(best)):
        lowest, part = best[subset], subset
        while part:
            lowest, part = min(lowest, alone[part] + best[subset ^ part]), (part - 1) & subset
        better[subset] = lowest
    return better
