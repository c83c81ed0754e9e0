"""A graph for each pool, whose walks from the first node to the last are what one machine can do."""

from typing import NamedTuple

import numpy as np

from .plant import Plant
from .untrusted import PastLimit, require

MAX_JOBS, MAX_CELLS, MAX_ARCS = 2_000, 10_000_000, 100_000_000
NO_JOB = -1  # at the source, the sink and the junctions; tables have a last entry for it


class Graph(NamedTuple):
    """Nodes are jobs with their ends. All arcs into a node come before all arcs out of it."""

    jobs: np.ndarray
    ends: np.ndarray
    costs: np.ndarray
    tails: np.ndarray
    heads: np.ndarray

    def only(self, arcs: np.ndarray) -> "Graph":
        tails, heads, used = self.tails[arcs], self.heads[arcs], np.zeros(len(self.jobs), bool)
        used[tails] = used[heads] = used[[0, -1]] = True
        number = used.cumsum(dtype=np.int32) - 1
        return Graph(self.jobs[used], self.ends[used], self.costs[used], number[tails], number[heads])


def horizons(plant: Plant) -> np.ndarray:
    """By pool and job, the latest end in the kept schedule."""
    eligible, counts = plant.durations > 0, np.array(plant.counts)
    times, latest = eligible * (plant.durations + plant.setups().max(axis=0)[:-1]), np.full(plant.size, 2**62)
    for pools in np.unique(np.vstack([eligible.T, np.eye(len(counts), dtype=bool)]), axis=0):
        longest, jobs = times[pools].max(axis=0), eligible[pools].all(axis=0)
        ends = (longest.sum() - longest + counts[pools] @ times[pools]) // counts[pools].sum()
        latest[jobs] = np.minimum(latest, plant.releases.max() + ends)[jobs]
    return eligible * ((eligible * latest).max(axis=1, keepdims=True) if plant.has_setups else latest)


def first_nodes(plant: Plant, claim: int) -> list[tuple[np.ndarray, np.ndarray]]:
    """For each pool, the ends and the jobs of its nodes."""
    require(plant.size <= MAX_JOBS, f"its graph passes the limit of {MAX_JOBS:,} jobs", PastLimit)
    latest, nodes = horizons(plant), []
    cells = sum(latest.max(axis=1).tolist()) * plant.size
    fits = cells <= MAX_CELLS and cells * plant.size * plant.has_setups <= MAX_ARCS
    require(fits, f"its graph passes the limit of {MAX_CELLS:,} nodes or {MAX_ARCS:,} arcs", PastLimit)
    for durations, last in zip(plant.durations, latest, strict=True):
        ends = np.arange(last.max() + 1)[:, None]
        can_start = np.isin(ends[:, 0], plant.releases[durations > 0]) | plant.has_setups
        for duration in durations[durations > 0]:
            can_start[duration:] |= can_start[:-duration].copy()
        starts = ends - durations
        usable = (durations > 0) & (starts >= plant.releases) & (ends <= last) & can_start[starts.clip(0)]
        nodes.append(np.nonzero(usable & (plant.costs(ends) < claim))[:2])
    return nodes


def linked(
    plant: Plant, nodes: list[tuple[np.ndarray, np.ndarray]], ranks: list[int], direct: bool
) -> list[Graph]:
    """Each job starts as early as its predecessor allows: another job if `direct`, and else a junction."""
    size, setups, releases = plant.size, plant.setups(), np.append(plant.releases, 0)
    real, rank = np.arange(size + 1) < size, np.argsort(np.argsort([*ranks, 0], kind="stable"))
    may_follow = real & ~np.eye(size + 1, dtype=bool) if direct else real ^ real[:, None]
    twins = real & real[:, None]  # may change places, and every setup stays as it is
    for job in range(size * plant.has_setups):
        differ = (setups != setups[job]) | (setups.T[job] != setups.T)
        differ[:, job] = differ[np.diag_indices(size + 1)] = False
        twins[job] &= ~differ.any(axis=1) & (setups[job] == setups[:, job])
    graphs, total = [], 0
    for pool, (ends, jobs) in enumerate(nodes):
        last, durations = ends.max(initial=0), np.append(plant.durations[pool], 0)
        exists = np.zeros((last + 2, size + 1), bool)
        exists[ends, jobs], exists[:-1, NO_JOB], exists[0, NO_JOB] = True, not direct, True
        (ends, jobs), number = np.nonzero(exists), exists.cumsum(dtype=np.int32).reshape(exists.shape) - 1
        costs, arcs = np.pad(plant.costs(np.arange(last + 1)[:, None]), ((0, 0), (0, 1))), []
        for some in np.array_split(np.arange(len(jobs)), 1 + len(jobs) * size // 10**6):
            row, two = np.divmod(np.flatnonzero(may_follow[jobs[some]]), size + 1)
            end = np.maximum(ends[some[row]] + setups[jobs[some[row]], two], releases[two]) + durations[two]
            found = exists[np.minimum(end, last + 1), two]
            tails, two, end = some[row[found]], two[found], end[found]
            one, start = jobs[tails], ends[tails] - durations[jobs[tails]]
            gain = (
                costs[ends[tails], one]
                + costs[end, two]
                - costs[start + durations[two], two]
                - costs[end, one]
            )
            kept = ~(twins[one, two] & (releases[two] <= start) & (gain + (rank[two] < rank[one]) > 0))
            arcs.append(np.array([tails[kept], number[end, two][kept]], np.int32))
            require(
                (total := total + kept.sum()) <= MAX_ARCS,
                f"it passes the limit of {MAX_ARCS:,} arcs",
                PastLimit,
            )
        final = np.flatnonzero(ends >= durations.sum() * plant.gapless)
        tails, heads = np.hstack([*arcs, np.array([final, np.full_like(final, len(jobs))], np.int32)])
        columns = np.where(jobs < size, jobs, NO_JOB), ends, costs[ends, jobs]
        graphs.append(Graph(*map(np.append, columns, (NO_JOB, 0, 0)), tails, heads))
    return graphs
