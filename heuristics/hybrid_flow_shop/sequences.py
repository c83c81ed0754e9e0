"""A schedule of the line as a sequence of jobs for each machine."""

from typing import NamedTuple

import numpy as np

from ...runtime.compiled import lean
from ..arrays import copy_into, fill, lowest
from .line import Line


class Sequences(NamedTuple):
    """Per stage, the jobs of one machine after those of another, and how many each machine has."""

    jobs: np.ndarray
    sizes: np.ndarray


@lean
def assign(line: Line, sequences: Sequences, orders: np.ndarray, machines: np.ndarray) -> None:
    """Each stage's jobs go, in its order, to the machine that is free first."""
    copy_into(line.ready, line.releases)
    for number in range(len(orders)):
        free = line.free[: line.sizes[number]]
        fill(free, 0)
        for job in orders[number]:
            machine = machines[number, job] = lowest(free) if line.durations[number, job] else -1
            if machine >= 0:
                free[machine] = line.ready[job] = (
                    max(free[machine], line.ready[job]) + line.durations[number, job]
                )
        place = 0
        for machine in range(len(free)):
            sequences.sizes[number, machine] = -place
            for job in orders[number]:
                if machines[number, job] == machine:
                    sequences.jobs[number, place] = job
                    place += 1
            sequences.sizes[number, machine] += place


@lean
def set_starts(line: Line, sequences: Sequences, starts: np.ndarray) -> int:
    copy_into(line.ready, line.releases)
    length = 0
    for number in range(len(starts)):
        copy_into(starts[number], line.ready[: starts.shape[1]])
        place = 0
        for size in sequences.sizes[number]:
            end = 0
            for job in sequences.jobs[number][place : place + size]:
                starts[number, job] = max(end, line.ready[job])
                end = line.ready[job] = starts[number, job] + line.durations[number, job]
            length, place = max(length, end), place + size
    return length
