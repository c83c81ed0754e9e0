"""Annealing on the machine sequences themselves, one stage at a time. It can reach every schedule.

The makespan is the longest path through the schedule, and most moves leave it unchanged. So the search
minimises a smooth stand-in, τ·log Σ exp(length / τ) over all paths.
As many priced exchanges as there are jobs count as one evaluation.
"""

import numpy as np

from ...runtime.compiled import inlined, kernel, lean
from ..arrays import copy_into, whole
from ..chance import accepts, below
from ..segments import exchange, position_at
from ..tally import Tally, improves, spent
from .line import Line
from .path_sums import (
    Stage,
    joined,
    put_back,
    refresh,
    replaced,
    run_through,
    take_up,
    total_weight,
    weigh_tails,
)
from .sequences import Sequences, assign, set_starts

_ROUNDS = 3  # evaluations at each stage in one sweep
_REACH = 2  # positions around the same time on the other machine: far partners seldom fit
_HOPELESS_GROWTH = 20  # times the sum: such a move is refused without its logarithm
# The exchanges that are drawn: how many jobs each machine gives. Short runs fit more often than long ones.
_TAIL = -1
_RUNS = np.array([*[(_TAIL, _TAIL)] * 4, *[(1, 0)] * 3, *[(1, 1)] * 6, *[(2, 1)] * 2, (2, 2)])


def work_space(line: Line) -> tuple[Stage, Sequences]:
    (stages, jobs), machines = line.durations.shape, line.sizes.max()
    vectors, tables = (np.zeros(jobs) for _ in range(3)), (np.zeros((machines, jobs + 1)) for _ in range(5))
    stage = Stage(whole(machines, jobs + 1), whole(machines), *vectors, *tables)
    return stage, Sequences(whole(stages, jobs), whole(stages, machines))


@kernel
def anneal_stages(
    line: Line,
    tally: Tally,
    stage: Stage,
    sequences: Sequences,
    starts: np.ndarray,
    orders: np.ndarray,
    sweeps: int,
    tau: float,
    temperature: float,
    best: np.ndarray,
) -> int:
    """Improve the schedule with the stage `orders`. Leaves the last one's `starts` and returns its makespan.

    `best` receives the starts of any schedule that beats the tally's best.
    """
    stages, jobs = line.durations.shape
    assign(line, sequences, orders, starts)
    length = set_starts(line, sequences, starts)
    if improves(tally, length):
        _copy_table(best, starts)
    factors, leaving, spare = np.empty((stages, jobs)), np.empty((stages, jobs)), np.empty(jobs, np.int64)
    for number in range(stages):
        for job in range(jobs):
            factors[number, job] = np.exp(line.durations[number, job] / tau)
    for _ in range(sweeps):
        # Both ends start at minus half the makespan, which keeps all weights within the range of a float.
        for job in range(jobs):
            stage.arriving[job] = np.exp((line.releases[job] - length / 2) / tau)
        weigh_tails(sequences, factors, np.exp(-length / 2 / tau), leaving)
        for number in range(stages):
            copy_into(stage.factors, factors[number])
            copy_into(stage.leaving, leaving[number])
            total = take_up(line, stage, sequences, number)
            for _ in range(_ROUNDS):
                if not spent(tally):
                    tally.evaluations += 1
                    for _ in range(jobs):
                        total = _try_exchange(line, tally, stage, number, total, temperature / tau, spare)
            put_back(stage, sequences, number)
        length = set_starts(line, sequences, starts)
        if improves(tally, length):
            _copy_table(best, starts)
        if spent(tally):
            break
    return length


@inlined
def _try_exchange(
    line: Line, tally: Tally, stage: Stage, number: int, total: float, temperature: float, spare: np.ndarray
) -> float:
    """Exchange two short runs or two tails between machines, or two neighbours on one. Returns the sum."""
    one, two = below(tally, line.sizes[number]), below(tally, line.sizes[number])
    size_one, size_two = stage.sizes[one], stage.sizes[two]
    if size_one == 0:
        return total
    first = below(tally, size_one)
    if one == two:
        if first + 1 == size_one:
            return total
        head, inside = run_through(stage, stage.heads[one, first], one, first + 1, first + 2)
        head, more = run_through(stage, head, one, first, first + 1)
        new = stage.before[one, first] + inside + more + head * stage.tails[one, first + 2]
        change = new + stage.after[one, first + 2] - stage.after[one, 0]
        if not _accepted(tally, change, total, temperature):
            return total
        stage.jobs[one, first], stage.jobs[one, first + 1] = (
            stage.jobs[one, first + 1],
            stage.jobs[one, first],
        )
        refresh(line, stage, number, one, first, first + 2)
        return total_weight(line, stage, number)
    second = (
        position_at(stage.clock[two], size_two, stage.clock[one, first]) + below(tally, 2 * _REACH) - _REACH
    )
    if second < 0 or second > size_two:
        return total
    shape = below(tally, len(_RUNS))
    if _RUNS[shape, 0] == _TAIL:
        stop_one, stop_two = size_one, size_two
        new = joined(stage, one, first, two, second) + joined(stage, two, second, one, first)
    else:
        stop_one = min(size_one, first + _RUNS[shape, 0])
        stop_two = min(size_two, second + _RUNS[shape, 1])
        new = replaced(stage, one, first, stop_one, two, second, stop_two)
        new += replaced(stage, two, second, stop_two, one, first, stop_one)
    if not _accepted(tally, new - stage.after[one, 0] - stage.after[two, 0], total, temperature):
        return total
    exchange(stage.jobs, stage.sizes, one, first, stop_one, two, second, stop_two, spare)
    refresh(line, stage, number, one, first, stage.sizes[one])
    refresh(line, stage, number, two, second, stage.sizes[two])
    return total_weight(line, stage, number)


@inlined
def _accepted(tally: Tally, change: float, total: float, temperature: float) -> bool:
    return change <= 0 or (
        change < _HOPELESS_GROWTH * total and accepts(tally, np.log1p(change / total), temperature)
    )


@lean
def _copy_table(target: np.ndarray, source: np.ndarray) -> None:
    for row in range(len(source)):
        copy_into(target[row], source[row])
