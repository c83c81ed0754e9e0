"""Jobs on classes of identical machines, with the latest time at which each need end.

Every dominance rule in this folder keeps one and the same optimal schedule: the one with the least sum of
end times and, among those, with equally long neighbours in the order of their numbers.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...instances import EarlyTardy, Instance, Schedule, WeightedTardiness
from ...instances.units import Ints

_MOST_COMPARISONS = 200_000_000  # for a horizon per set of eligible machines: a second, for a smaller graph


@dataclass(frozen=True)
class Network:
    """Times are in steps of `step` ticks; due dates and costs are in the instance's own integers.

    No job can end further from its due date than the instance's limits allow for, so no cost overflows.

    Attributes
    ----------
    pools
        The machines of each class.
    durations
        A row per class and a column per job; 0 where the job is not eligible.
    gapless
        Whether the one machine must work without a break until all is done.
    """

    instance: Instance
    pools: list[list[int]]
    durations: Ints
    step: int
    due_dates: Ints
    early: Ints
    tardy: Ints
    gapless: bool

    @cached_property
    def counts(self) -> Ints:
        return np.array([len(pool) for pool in self.pools])

    @cached_property
    def latest(self) -> Ints:
        """No job need end later: it could move to the end of the least loaded machine that may take it."""
        eligible = self.durations > 0
        alone = self.durations.sum(axis=1, keepdims=True) + (self.counts[:, None] - 1) * self.durations
        latest = np.where(eligible, alone // self.counts[:, None], np.iinfo(np.int64).max).min(axis=0)
        patterns, pattern_of = np.unique(eligible, axis=1, return_inverse=True)
        if patterns.shape[1] * eligible.size <= _MOST_COMPARISONS:
            for number, pattern in enumerate(patterns.T):
                jobs = pattern_of.ravel() == number
                durations, counts = self.durations[pattern], self.counts[pattern]
                longest = durations.max(axis=0)
                work = longest.sum() - longest[jobs] + counts @ durations[:, jobs]
                latest[jobs] = np.minimum(latest[jobs], work // counts.sum())
        return latest

    @property
    def cells(self) -> int:
        """The size of a table with an entry per class, job and time."""
        return int(((self.durations > 0) * self.latest).max(axis=1).sum()) * len(self.due_dates)

    def cost(self, jobs: Ints | int, ends: Ints | int) -> Ints:
        lateness = ends * self.step - self.due_dates[jobs]
        return np.maximum(self.tardy[jobs] * lateness, -self.early[jobs] * lateness)

    def simple_bound(self) -> int:
        """Each job alone: as early as it can end, and no later than it need."""
        shortest = np.where(self.durations > 0, self.durations, self.latest).min(axis=0)
        tardiness = np.maximum(0, shortest * self.step - self.due_dates)
        return int(
            self.tardy @ tardiness + self.early @ np.maximum(0, self.due_dates - self.latest * self.step)
        )

    def arcs(self, pool: int, most: int) -> tuple[Ints, Ints]:
        """The (job, end) pairs that a machine of `pool` can reach and that cost at most `most`, by end."""
        durations = self.durations[pool]
        jobs = np.flatnonzero(durations)
        ends = np.arange(self.latest[jobs].max(initial=0) + 1)[:, None]
        starts = ends - durations[jobs]
        usable = (
            (starts >= 0)
            & (ends <= self.latest[jobs])
            & _subset_sums(durations[jobs], len(ends))[starts.clip(0)]
        )
        usable[usable] = self.cost(jobs[np.nonzero(usable)[1]], np.nonzero(usable)[0]) <= most
        times, columns = np.nonzero(usable)
        return jobs[columns], times

    def placements(self, schedule: Schedule) -> list[tuple[int, int, int]]:
        """The (pool, job, end) of each operation."""
        pool_of = {machine: pool for pool, machines in enumerate(self.pools) for machine in machines}
        return [(pool_of[each.machine], each.job, each.end // self.step) for each in schedule.operations]

    def schedule(self, placements: Iterable[tuple[int, int, float]]) -> Schedule:
        """Jobs in the order of their starts, each on the machine of its pool that is free first."""
        loads = [dict.fromkeys(machines, 0) for machines in self.pools]
        steps = []
        for pool, job, _ in sorted(placements, key=lambda each: each[2] - self.durations[each[0], each[1]]):
            machine = min(loads[pool], key=loads[pool].__getitem__)
            loads[pool][machine] += self.durations[pool, job]
            steps.append((job, 0, machine))
        return Schedule.from_assignments(self.instance, steps)


def parallel_network(instance: WeightedTardiness) -> Network:
    pools: dict[bytes, list[int]] = {}
    durations = (instance.duration_matrix * instance.eligible).T
    for machine, row in enumerate(durations):
        if row.any():
            pools.setdefault(row.tobytes(), []).append(machine)
    rows = durations[[machines[0] for machines in pools.values()]]
    step, weights = int(np.gcd.reduce(rows, axis=None)), instance.weights
    # The limits accept any due date that cannot be missed, though its product with a weight may overflow.
    due_dates = np.minimum(instance.due_dates, rows.max(axis=0).sum())
    return Network(instance, list(pools.values()), rows // step, step, due_dates, 0 * weights, weights, False)


def single_network(instance: EarlyTardy) -> Network:
    step = int(np.gcd.reduce(instance.durations))
    weights = instance.earliness_weights, instance.tardiness_weights
    return Network(
        instance, [[0]], instance.durations[None] // step, step, instance.due_dates, *weights, True
    )


def _subset_sums(durations: Ints, size: int) -> np.ndarray:
    reachable = np.zeros(size, np.bool_)
    reachable[0] = True
    for duration in durations[durations < size]:
        reachable[duration:] |= reachable[:-duration].copy()
    return reachable
