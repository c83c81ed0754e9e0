"""A graph for each pool, whose walks from the first node to the last are what one machine can do."""

from typing import NamedTuple

import numba
import numpy as np

from .plant import Plant
from .untrusted import PastLimit, within

MAX_JOBS, MAX_CELLS, MAX_ARCS = 2_000, 10_000_000, 100_000_000
NO_JOB = -1  # at the source, the sink and the junctions; tables have a last entry for it
Nodes = tuple[np.ndarray, ...]  # a pool's ends and jobs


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

    def without(self, nodes: np.ndarray) -> "Graph":
        return self.only(~nodes[self.tails] & ~nodes[self.heads])


def horizons(plant: Plant) -> np.ndarray:
    """By pool and job, the latest end in the kept schedule."""
    eligible, counts = plant.durations > 0, np.array(plant.counts)
    times, latest = eligible * (plant.durations + plant.setups().max(axis=0)[:-1]), np.full(plant.size, 2**62)
    for pools in np.unique(np.vstack([eligible.T, np.eye(len(counts), dtype=bool)]), axis=0):
        longest, jobs = times[pools].max(axis=0), eligible[pools].all(axis=0)
        ends = (longest.sum() - longest + counts[pools] @ times[pools]) // counts[pools].sum()
        latest[jobs] = np.minimum(latest, plant.releases.max() + ends)[jobs]
    return eligible * ((eligible * latest).max(axis=1, keepdims=True) if plant.has_setups else latest)


def twins(plant: Plant) -> np.ndarray:
    """Whether two jobs can change places, and every setup stays as it is."""
    alike = (setups := plant.setups()) == setups.T
    for job in range(plant.size * plant.has_setups):
        differ = (setups != setups[job]) | (setups != setups[:, [job]]).T
        differ[:, job] = differ[np.diag_indices(plant.size + 1)] = False
        alike[job] &= ~differ.any(axis=1)
    return alike


def first_nodes(plant: Plant, claim: int) -> list[Nodes]:
    within(plant.size, MAX_JOBS, "jobs in a graph")
    latest, nodes = horizons(plant), []
    cells = sum(latest.max(axis=1).tolist()) * plant.size
    within(cells, MAX_CELLS, "nodes")
    within(cells * plant.size * plant.has_setups, MAX_ARCS, "arcs")
    for durations, last in zip(plant.durations, latest, strict=True):
        ends = np.arange(last.max() + 1)[:, None]
        can_start = np.isin(ends[:, 0], plant.releases[durations > 0]) | plant.has_setups
        for duration in durations[durations > 0]:
            can_start[duration:] |= can_start[:-duration].copy()
        starts = ends - durations
        usable = (durations > 0) & (starts >= plant.releases) & (ends <= last) & can_start[starts.clip(0)]
        nodes.append(np.nonzero(usable & (plant.costs(ends) < claim)))
    return nodes


def linked(plant: Plant, nodes: list[Nodes], ranks: np.ndarray, direct: bool) -> list[Graph]:
    """Job follows job if `direct`. If not, they meet at a junction for each time, which is no job."""
    graphs, size, setups, alike, left = [], plant.size, plant.setups(), twins(plant), MAX_ARCS
    for durations, (ends, jobs) in zip(plant.durations, nodes, strict=True):
        exists = np.zeros((ends.max(initial=0) + 1, size + 1), bool)
        exists[ends, jobs], exists[:, NO_JOB], exists[0, NO_JOB] = True, not direct, True
        (ends, jobs), number = np.nonzero(exists), exists * exists.cumsum().reshape(exists.shape) - 1
        jobs, costs = np.where(jobs < size, jobs, NO_JOB), plant.costs(np.arange(len(exists))[:, None])
        arcs = np.zeros((2, min(left, len(jobs) * size if direct else 2 * exists.size)), np.int32)
        by_job = np.pad([durations, plant.releases, ranks], ((0, 0), (0, 1)))
        count = _link(jobs, ends.copy(), number, costs, by_job, setups, alike, direct, arcs)
        final, left = np.flatnonzero(ends >= durations.sum() * plant.gapless), left - count
        arcs = np.hstack([arcs[:, :count], [final, np.full_like(final, len(jobs))]], dtype=np.int32)
        columns = jobs, ends, costs[ends, jobs] * (jobs != NO_JOB)
        graphs.append(Graph(*map(np.append, columns, (NO_JOB, 0, 0)), *arcs))  # with the sink
    return graphs


@numba.njit
def _link(jobs, ends, number, costs, by_job, setups, twins, direct, arcs):  # type: ignore[no-untyped-def]
    """The next job starts as early as it may. Its arc is left out if the two are better the other way."""
    durations, releases, ranks, count = by_job[0], by_job[1], by_job[2], 0
    for tail in range(len(jobs)):
        one, end = jobs[tail], ends[tail]
        for two in range(costs.shape[1]) if direct or one == NO_JOB else range(NO_JOB, 0):
            start, finish = end - durations[one], max(end + setups[one, two], releases[two]) + durations[two]
            if two == one or finish >= len(number) or number[finish, two] < 0:
                continue
            if NO_JOB not in (one, two) and twins[one, two] and releases[two] <= start:
                swapped = costs[start + durations[two], two] + costs[finish, one]
                if (swapped, ranks[two], two) < (costs[end, one] + costs[finish, two], ranks[one], one):
                    continue
            if count == arcs.shape[1]:
                raise PastLimit("its graph passes the limit of arcs")
            arcs[0, count], arcs[1, count], count = tail, number[finish, two], count + 1
    return count
