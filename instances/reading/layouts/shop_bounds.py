"""Quick bounds on a shop's makespan, to weigh those in a file's header."""

import math
from itertools import accumulate
from typing import Any

import numpy as np

from .known_shops import Rows

# Operations placed in all passes. More would refute tighter bounds, and slow the reading of such files.
_PLACEMENTS = 10_000
_MOST_PASSES = 300


def open_shop_bound(by_machine: Rows) -> Any:
    """The work of the longest job or of the busiest machine."""
    return max(*map(sum, by_machine), *map(sum, zip(*by_machine, strict=True)))


def job_shop_bound(times: Rows, routes: Rows) -> Any:
    """The longest job, or a machine's work between its least head and its least tail."""
    visits: dict[int, list[tuple[Any, Any, Any]]] = {}
    for row, route in zip(times, routes, strict=True):
        total = sum(row)
        for machine, time, end in zip(route, row, accumulate(row), strict=True):
            visits.setdefault(machine, []).append((end - time, time, total - end))
    parts = (zip(*each, strict=True) for each in visits.values())
    return max(*map(sum, times), *(min(heads) + sum(work) + min(tails) for heads, work, tails in parts))


def open_shop_makespan(by_machine: Rows) -> float:
    """That of the best of some random list schedules, or infinity for a very large shop."""
    durations, rng = np.array(by_machine, dtype=float), np.random.default_rng(0)
    best, least = math.inf, open_shop_bound(by_machine)
    for turn in range(min(_MOST_PASSES, _PLACEMENTS // durations.size)):
        # Every other pass is dense; the rest may let a machine wait, as some optima must.
        delays = rng.random(durations.shape) * (durations.mean() if turn % 2 else 1e-9)
        job_free, machine_free = (np.zeros(size) for size in durations.shape)
        for _ in range(durations.size):
            starts = np.maximum.outer(job_free, machine_free)
            job, machine = divmod(int((starts + delays).argmin()), len(machine_free))
            job_free[job] = machine_free[machine] = starts[job, machine] + durations[job, machine]
            delays[job, machine] = math.inf
        best = min(best, round(float(job_free.max()), 9))
        if best <= least:
            break
    return best
