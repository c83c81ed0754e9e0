"""Annealing on the order in which jobs enter the line. Each decoded order is one evaluation."""

import numpy as np

from ...runtime.compiled import inlined, kernel
from ..arrays import copy_into, move
from ..chance import accepts, below
from ..tally import WORST, Tally, record, spent
from .line import Line, makespan

_END, _NEAR = 12, 6  # positions
_AT_AN_END_ONE_IN = 4  # moves take a job that fills or empties the line


@kernel
def anneal_order(
    line: Line, tally: Tally, order: np.ndarray, steps: int, temperature: float, best: np.ndarray
) -> int:
    """Leaves the last state in `order` and the best one in `best`. Returns the last state's makespan."""
    trial = np.empty(len(order), np.int64)
    current = lowest = WORST
    for step in range(steps):
        copy_into(trial, order)
        if step:
            if spent(tally):
                break
            _change(tally, trial)
        cost = makespan(line, trial)
        record(tally, cost)
        if cost < lowest:
            lowest = cost
            copy_into(best, trial)
        if accepts(tally, cost - current, temperature):
            current = cost
            copy_into(order, trial)
    return current


@inlined
def _change(tally: Tally, order: np.ndarray) -> None:
    """Move a job or swap two. The jobs that fill and empty the line matter most, so they get more turns."""
    size = len(order)
    origin, target = below(tally, size), below(tally, size)
    if below(tally, _AT_AN_END_ONE_IN) == 0:
        origin = below(tally, min(size, _END))
        if below(tally, 2):
            origin = size - 1 - origin
    elif below(tally, 2):
        target = min(size - 1, max(0, origin + below(tally, 2 * _NEAR + 1) - _NEAR))
    if below(tally, 2):
        move(order, origin, target)
    else:
        order[origin], order[target] = order[target], order[origin]
