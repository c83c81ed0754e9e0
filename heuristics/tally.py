"""What a compiled search carries along: its budget, its best cost and when each improvement came.

A kernel is a plain loop, `while not spent(tally)`, that calls `record` for each solution it evaluates.
About once a millisecond `spent` calls back into Python for the time, which is also when Ctrl-C is seen.
"""

import ctypes
import math
from typing import Any

import numpy as np
from llvmlite import binding
from numba import types

from ..instances import Schedule
from ..runtime.clock import clock
from ..runtime.compiled import kernel, lean
from ..runtime.search import Improvement, Search

Tally = Any  # one NumPy record of `_FIELDS`; compiled code gets it by reference

WORST = 2**62
_TRACE_LENGTH = 1024
_SECONDS_BETWEEN_LOOKS = 0.001
_LONGEST_STRIDE = 4096

_FIELDS = np.dtype(
    [
        ("evaluations", np.int64),
        ("limit", np.int64),
        ("best", np.int64),
        ("target", np.int64),  # a cost that nothing can beat: the search ends there
        ("random_state", np.uint64),
        ("opened", np.float64),
        ("deadline", np.float64),
        ("last_look", np.float64),
        ("stride", np.int64),
        ("countdown", np.int64),
        ("timed_out", np.int64),
        ("improvements", np.int64),
        ("trace_seconds", np.float64, _TRACE_LENGTH),
        ("trace_evaluations", np.int64, _TRACE_LENGTH),
        ("trace_costs", np.int64, _TRACE_LENGTH),
    ],
    align=True,
)


@ctypes.CFUNCTYPE(ctypes.c_double)
def _python_clock() -> float:
    return -clock.now() if clock.interrupted else clock.now()


# Called by name rather than by address, so that kernels can be cached.
binding.add_symbol("schedgap_clock", ctypes.cast(_python_clock, ctypes.c_void_p).value)
_signed_time: Any = types.ExternalFunction("schedgap_clock", types.float64())


def open_tally(search: Search, target: int = 0) -> Tally:
    """A tally with the limits and the seed of `search`. `target` is a valid lower bound."""
    tally = np.zeros(1, _FIELDS).view(np.recarray)[0]
    tally.limit = WORST if search.evaluation_limit is None else min(WORST, search.evaluation_limit)
    tally.best = WORST
    tally.target = max(target, search.bound)
    tally.random_state = np.random.SeedSequence(search.seed).generate_state(1, np.uint64)[0]
    tally.opened = clock.now()
    tally.deadline = search.deadline
    tally.last_look = -math.inf
    tally.stride = 1
    return tally


def progress(tally: Tally) -> float:
    """The share of the budget that is used. Evaluations decide where they are limited."""
    if tally.limit < WORST:
        return min(1.0, tally.evaluations / tally.limit)
    return min(1.0, (clock.now() - tally.opened) / max(1e-9, tally.deadline - tally.opened))


def close_tally(search: Search, tally: Tally, schedule: Schedule, source: str) -> None:
    """Hand in the best schedule. The checker must agree with the cost that the kernel recorded."""
    before, size = search.findings.evaluations, int(tally.improvements)
    trace = map(
        Improvement,
        (tally.trace_seconds[:size] - search.started).tolist(),
        (tally.trace_evaluations[:size] + before).tolist(),
        tally.trace_costs[:size].tolist(),
    )
    search.count(tally.evaluations)
    search.offer(schedule, source, claimed=int(tally.best), trace=trace)


@kernel
def is_spent(tally: Tally) -> bool:
    """`spent` for loops in Python. Their steps are long, so it always looks at the clock."""
    tally.countdown = 0
    return spent(tally)


@lean
def spent(tally: Tally) -> bool:
    """Whether to stop. Never before a first solution is recorded. Call it at least every few ms."""
    if tally.best == WORST:
        return False
    if tally.evaluations >= tally.limit or tally.best <= tally.target:
        return True
    return out_of_time(tally)


@lean
def out_of_time(tally: Tally) -> bool:
    """For long constructions, which must then finish in a hurry."""
    tally.countdown -= 1
    if tally.countdown <= 0:
        _look_at_clock(tally)
    return tally.timed_out != 0


@lean
def record(tally: Tally, cost: int) -> bool:
    """Count one evaluation, and say whether `cost` is the best so far: then keep its solution."""
    tally.evaluations += 1
    return improves(tally, cost)


@lean
def improves(tally: Tally, cost: int) -> bool:
    """`record` for a solution whose evaluation is already counted."""
    if cost >= tally.best:
        return False
    tally.best = cost
    if tally.improvements == _TRACE_LENGTH:
        _thin_trace(tally)
    tally.trace_seconds[tally.improvements] = abs(_signed_time())
    tally.trace_evaluations[tally.improvements] = tally.evaluations
    tally.trace_costs[tally.improvements] = cost
    tally.improvements += 1
    return True


@lean
def _look_at_clock(tally: Tally) -> None:
    now = _signed_time()
    if now < 0 or now >= tally.deadline:
        tally.timed_out = 1
    if now - tally.last_look < _SECONDS_BETWEEN_LOOKS / 2:
        tally.stride = min(2 * tally.stride, _LONGEST_STRIDE)
    elif now - tally.last_look > 2 * _SECONDS_BETWEEN_LOOKS:
        tally.stride = max(1, tally.stride // 8)
    tally.last_look = now
    tally.countdown = tally.stride


@lean
def _thin_trace(tally: Tally) -> None:
    tally.improvements = _TRACE_LENGTH // 2
    for kept in range(tally.improvements):
        tally.trace_seconds[kept] = tally.trace_seconds[2 * kept]
        tally.trace_evaluations[kept] = tally.trace_evaluations[2 * kept]
        tally.trace_costs[kept] = tally.trace_costs[2 * kept]
