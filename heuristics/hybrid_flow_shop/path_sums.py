"""Σ exp(length / τ) over all paths through a schedule, as running sums along the machines of one stage.

Every path crosses a stage on one machine, so the sum splits by machine and prices an exchange in constant
time.
"""

from typing import NamedTuple

import numpy as np

from ...runtime.compiled import inlined, lean, u64
from ..arrays import copy_into, fill
from .line import Line
from .sequences import Sequences


class Stage(NamedTuple):
    """The stage in hand. Weights are exp(length / τ), summed over paths.

    The tables have a row per machine, and a column per boundary between two of its jobs.
    """

    jobs: np.ndarray
    sizes: np.ndarray
    factors: np.ndarray  # per job: the weight of its duration here
    arriving: np.ndarray  # per job: the paths up to its arrival
    leaving: np.ndarray  # per job: the paths from its departure
    heads: np.ndarray  # the paths that reach the boundary on this machine
    tails: np.ndarray  # the paths that go on from it
    before: np.ndarray  # the whole paths that leave the machine before it
    after: np.ndarray  # the whole paths that join the machine after it
    clock: np.ndarray  # the work done before it, to find jobs that run at about the same time


@inlined
def run_through(stage: Stage, head: float, machine: int, first: int, stop: int) -> tuple[float, float]:
    """Continue the paths `head` through a run of jobs: those that go on, and the whole ones that leave."""
    left = 0.0
    for position in range(first, stop):
        job = u64(stage.jobs[machine, position])
        head = (head + stage.arriving[job]) * stage.factors[job]
        left += head * stage.leaving[job]
    return head, left


@inlined
def joined(stage: Stage, one: int, first: int, two: int, second: int) -> float:
    crossing = stage.heads[one, first] * stage.tails[two, second]
    return stage.before[one, first] + crossing + stage.after[two, second]


@inlined
def replaced(stage: Stage, machine: int, first: int, stop: int, donor: int, begin: int, finish: int) -> float:
    head, left = run_through(stage, stage.heads[machine, first], donor, begin, finish)
    return (
        stage.before[machine, first] + left + head * stage.tails[machine, stop] + stage.after[machine, stop]
    )


@inlined
def total_weight(line: Line, stage: Stage, number: int) -> float:
    total = 0.0
    for machine in range(line.sizes[number]):
        total += stage.after[machine, 0]
    return total


@lean
def refresh(line: Line, stage: Stage, number: int, machine: int, first: int, stop: int) -> None:
    """Update the running sums after the positions from `first` up to `stop` changed."""
    size = stage.sizes[machine]
    head, before, clock = (
        stage.heads[machine, first],
        stage.before[machine, first],
        stage.clock[machine, first],
    )
    for position in range(u64(first), u64(size)):
        job, boundary = u64(stage.jobs[machine, position]), position + u64(1)
        head = (head + stage.arriving[job]) * stage.factors[job]
        before += head * stage.leaving[job]
        clock += line.durations[number, job]
        stage.heads[machine, boundary], stage.before[machine, boundary] = head, before
        stage.clock[machine, boundary] = clock
    stage.tails[machine, size] = stage.after[machine, size] = 0.0
    tail, after = stage.tails[machine, stop], stage.after[machine, stop]
    for step in range(stop):
        position = u64(stop - 1 - step)
        job = u64(stage.jobs[machine, position])
        tail = (tail + stage.leaving[job]) * stage.factors[job]
        after += tail * stage.arriving[job]
        stage.tails[machine, position], stage.after[machine, position] = tail, after


@lean
def take_up(line: Line, stage: Stage, sequences: Sequences, number: int) -> float:
    place = 0
    for machine in range(line.sizes[number]):
        size = stage.sizes[machine] = sequences.sizes[number, machine]
        copy_into(stage.jobs[machine], sequences.jobs[number][place : place + size])
        refresh(line, stage, number, machine, 0, size)
        place += size
    fill(stage.sizes[line.sizes[number] :], 0)
    return total_weight(line, stage, number)


@lean
def put_back(stage: Stage, sequences: Sequences, number: int) -> None:
    """Store the stage's sequences, and pass its paths on to the next stage."""
    place = 0
    for machine in range(len(stage.sizes)):
        sequences.sizes[number, machine] = stage.sizes[machine]
        for position in range(stage.sizes[machine]):
            job = sequences.jobs[number, place] = stage.jobs[machine, position]
            stage.arriving[job] = stage.heads[machine, position + 1]
            place += 1


@lean
def weigh_tails(sequences: Sequences, factors: np.ndarray, last: float, leaving: np.ndarray) -> None:
    fill(leaving[-1], last)
    for number in range(len(leaving) - 1, 0, -1):
        copy_into(leaving[number - 1], leaving[number])
        place = 0
        for size in sequences.sizes[number]:
            tail = 0.0
            for position in range(place + size - 1, place - 1, -1):
                job = sequences.jobs[number, position]
                tail = leaving[number - 1, job] = (tail + leaving[number, job]) * factors[number, job]
            place += size
