"""Replays branch and price without a time grid: a subproblem is a window for each job's end on each pool."""

import heapq
from bisect import bisect_left
from itertools import pairwise
from typing import Any

import numba
import numpy as np

from .graphs import horizons, twins
from .plant import Plant
from .tree import FAR, whole_tree
from .untrusted import Refused, integer, integers, require, within

MAX_JOBS, MAX_LABELS = 200, 20_000_000


def labels(instance: Any, proof: dict[str, Any], claim: int) -> None:
    steps, plant = whole_tree(proof), Plant(instance, integer(proof.get("step"), "the time step", 1))
    within(size := plant.size, MAX_JOBS, "jobs with labels")
    ranks = integers(proof.get("ranks"), "the ranks", size)
    scale = integer(proof.get("scale"), "the scale", 1, FAR // 2 // claim)
    cheap = np.where(plant.tardy > 0, (plant.due + (claim - 1) // plant.tardy.clip(1)) // plant.step, FAR)
    latest = np.where(plant.durations > 0, np.minimum(horizons(plant), cheap), -1)
    waiting, costs = (
        [(plant.releases + plant.durations, latest)],
        (plant.step, plant.due.copy(), plant.tardy.copy()),
    )
    pools = [
        (row.copy(), plant.setups(), _bans(plant, row.tolist(), ranks, int(latest.max())))
        for row in plant.durations
    ]
    for place, step in enumerate(steps, 1):
        low, high = waiting.pop()
        match step:
            case ["close", given]:
                duals = integers(given, "the duals", size, -FAR // 2 // size, FAR // 2 // size)
                room = (claim - 1) * scale - sum(duals)
                for count, pool, first, last in zip(plant.counts, pools, low, high, strict=True):
                    shortest, made = _shortest(
                        *pool, first.copy(), last.copy(), *costs, scale, np.array(duals)
                    )
                    within(made, MAX_LABELS, "labels")
                    room -= count * shortest
                require(room < 0, f"the duals of step {place} do not give the claimed bound")
            case ["split", job, "end" | "pool" as by, limit]:
                own, limit = (
                    np.arange(size) == integer(job, "a job", 0, size - 1),
                    integer(limit, "a threshold"),
                )
                if by == "end":
                    waiting += [
                        (np.where(own, low.clip(min=limit + 1), low), high),
                        (low, np.where(own, high.clip(max=limit), high)),
                    ]
                else:
                    above = np.arange(len(pools))[:, None] > limit
                    waiting += [(low, np.where(own & (above == side), -1, high)) for side in (False, True)]
            case _:
                raise Refused(f"step {place} is of no known kind")


def _bans(plant: Plant, p: list[int], ranks: list[int], horizon: int) -> np.ndarray:
    """For i and then j, two ranges [from, to) of i's end in which they would be better off swapped."""
    bans, setups = np.full((plant.size + 1, plant.size, 4), horizon + 1), plant.setups().tolist()
    due, weights, releases = plant.due.tolist(), plant.tardy.tolist(), plant.releases.tolist()
    for i, j in np.argwhere(twins(plant)[:-1, :-1] & np.outer(np.sign(p), np.sign(p)).astype(bool)).tolist():

        def banned(end: int, i: int = i, j: int = j) -> bool:
            ends = end - p[i] + p[j], end + setups[i][j] + p[j], end, end + setups[i][j] + p[j]
            f = [
                weights[k] * max(0, c * plant.step - due[k]) for k, c in zip((j, i, i, j), ends, strict=True)
            ]
            return releases[j] <= end - p[i] and (f[0] + f[1], ranks[j], j) < (f[2] + f[3], ranks[i], i)

        one, two, later = due[i] // plant.step, due[j] // plant.step, setups[i][j] + p[j]
        kinks = 0, horizon, one, one - later, two - later, two + p[i] - p[j], releases[j] + p[i] - 1
        points = [
            (end, banned(end)) for end in sorted({max(0, kink + more) for kink in kinks for more in (0, 1)})
        ]
        turns = [
            a + bisect_left(range(a, b), True, key=lambda end: banned(end) == now)
            for (a, was), (b, now) in pairwise(points)
            if was != now
        ][:4]
        bans[i, j, : len(turns)] = turns
    return bans


@numba.njit
def _shortest(durations, setups, bans, low, high, step, due, weights, scale, duals):  # type: ignore[no-untyped-def]
    """The shortest walk, and the labels made. Each is an end, a length, a job and the job before it."""
    size, shortest, made, queue = len(duals), 0, 0, [(0, 0, len(duals), len(duals))]
    extended, (best, other, via) = np.full((size + 1, size), FAR), np.full((3, size), FAR)
    while queue and made <= MAX_LABELS:
        free, length, job, before = heapq.heappop(queue)
        shortest = min(shortest, length)
        if length < -FAR:
            raise Refused("its duals are so large that a sum could overflow")
        for then in range(size):
            if then in (job, before) or length >= extended[job, then]:
                continue
            extended[job, then], ready = length, free
            for ban in (0, 2):
                ready = (
                    bans[job, then, ban + 1]
                    if bans[job, then, ban] <= ready < bans[job, then, ban + 1]
                    else ready
                )
            end = max(ready + setups[job, then] + durations[then], low[then])
            if end > high[then] or (ready > free and ready > high[job]):
                continue
            longer = length + weights[then] * max(0, end * step - due[then]) * scale - duals[then]
            if longer >= (best[then] if via[then] == job else other[then]):
                continue
            if end == max(free + durations[then], low[then]):  # no label that is still to come ends sooner
                other[then] = other[then] if via[then] == job else max(best[then], longer)
                if longer < best[then]:
                    best[then], via[then] = longer, job
            heapq.heappush(queue, (end, longer, then, job))
            made += 1
    return shortest, made
