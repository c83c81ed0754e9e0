"""`neh`: the longest jobs first, each inserted where the partial makespan is least (Nawaz et al. 1983)."""

import numpy as np

from ...instances import HybridFlowShop
from ...runtime.compiled import kernel
from ...runtime.search import Search
from ..arrays import move
from ..tally import WORST, Tally, open_tally, out_of_time
from .line import Line, dispatched_schedule, line_of, makespan


def neh(instance: HybridFlowShop, search: Search) -> None:
    """Each partial order is one evaluation. If the budget ends, the remaining jobs go last."""
    order, tally = np.argsort(-instance.durations.sum(axis=1), kind="stable"), open_tally(search)
    _insert_in_turn(line_of(instance), tally, order)
    search.count(max(1, tally.evaluations))
    search.offer(dispatched_schedule(instance, order), "neh")


@kernel
def _insert_in_turn(line: Line, tally: Tally, order: np.ndarray) -> None:
    for last in range(1, len(order)):
        position, best, shortest = last, last, WORST
        for target in range(last + 1):
            if tally.evaluations >= tally.limit or out_of_time(tally):
                break
            move(order, position, target)
            position, length = target, makespan(line, order[: last + 1])
            tally.evaluations += 1
            if length < shortest:
                best, shortest = target, length
        move(order, position, best)
