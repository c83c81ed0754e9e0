"""Annealing under releases and setups. Each priced move is one evaluation.

Runs of jobs move as a whole, which keeps the setups inside them. Most moves are refused on a lower bound.
"""

import numpy as np

from ...runtime.compiled import inlined, kernel, u64
from ..chance import HOPELESS, below, uniform
from ..machine_lists.annealing import RUNS
from ..segments import exchange, position_at
from ..tally import Tally, improves, record, spent
from .timed_lists import TimedLists, cost_on, extended, extended_at_best, load, prefix, refresh, save

_WITHIN_ONE_IN = 3  # moves stay on their machine, if there are several
_SWAP_ONE_IN = 4  # of those exchange two runs that stand apart
_NEAR = 3  # positions around the same time on another machine: far partners seldom fit
# The lengths of runs that are drawn. Short ones fit more often; long ones move what short ones cannot.
_LENGTHS = np.array([1, 1, 1, 1, 1, 2, 2, 2, 3, 3, 4, 5, 6, 7, 9, 12])


@kernel
def anneal(
    lists: TimedLists,
    tally: Tally,
    solution: np.ndarray,
    steps: int,
    hot: float,
    cold: float,
    found: np.ndarray,
    best: np.ndarray,
) -> int:
    """Cool from `hot` to `cold`. Saves the final state in `found` and returns its cost."""
    size, machines = len(lists.weights), len(lists.sizes)
    cost = load(lists, solution[:size], solution[size:])
    if record(tally, cost):
        save(lists, best)
    spare = np.empty(size, np.int64)
    temperature, cooling = hot, (cold / hot) ** (1 / steps)
    for _ in range(steps):
        if spent(tally):
            break
        tally.evaluations += 1
        temperature *= cooling
        job = u64(below(tally, size))
        machine, position = lists.machine_of[job], lists.position_of[job]
        if machines == 1 or below(tally, _WITHIN_ONE_IN) == 0:
            cost += _try_within(lists, tally, machine, position, temperature, spare)
        else:
            cost += _try_between(lists, tally, machine, position, temperature, spare)
        if cost < tally.best and improves(tally, cost):
            save(lists, best)
    save(lists, found)
    return cost


@inlined
def _length(tally: Tally) -> int:
    return _LENGTHS[u64(below(tally, len(_LENGTHS)))]


@inlined
def _cuts(tally: Tally, position: int, size: int) -> tuple[int, int, int, int]:
    """Two runs `a:b` and `c:d`: the one at `position`, and all that it passes or a short one further off."""
    stop = min(size, position + _length(tally))
    target = 1 + below(tally, size)
    if below(tally, 2):
        target = position - _length(tally) if below(tally, 2) else stop + _length(tally)
        target = min(size, max(1, target))
    length = _length(tally) if below(tally, _SWAP_ONE_IN) == 0 else size
    if target < position:
        return target, min(position, target + length), position, stop
    return position, stop, max(stop, target - length), target


@inlined
def _allowance(tally: Tally, at_least: int, temperature: float) -> float:
    """The worsening that the Metropolis rule accepts this time, drawn before the move is priced in full."""
    return -temperature * np.log(1 - uniform(tally)) if at_least < HOPELESS * temperature else -1.0


@inlined
def _try_within(
    lists: TimedLists, tally: Tally, machine: int, position: int, temperature: float, spare: np.ndarray
) -> int:
    """Exchange two runs of one machine. Returns the change."""
    size, before = lists.sizes[u64(machine)], cost_on(lists, machine)
    a, b, c, d = _cuts(tally, position, size)
    if d <= c:
        return 0
    done = extended_at_best(lists, machine, prefix(lists, machine, a), c, d)
    done = extended_at_best(lists, machine, done, b, c)
    done = extended_at_best(lists, machine, done, a, b)
    at_least = extended_at_best(lists, machine, done, d, size)[2] - before
    allowance = _allowance(tally, at_least, temperature)
    if at_least > allowance:
        return 0
    done = prefix(lists, machine, a)
    for first, stop in ((c, d), (b, c), (a, b), (d, size)):
        done = extended(lists, machine, done, machine, first, stop)
        if done[2] - before > allowance:
            return 0
    count = 0
    for first, stop in ((c, d), (b, c), (a, b)):
        for place in range(first, stop):
            spare[count] = lists.jobs[machine, place]
            count += 1
    for place in range(count):
        lists.jobs[machine, a + place] = spare[place]
    refresh(lists, machine, a)
    return done[2] - before


@inlined
def _try_between(
    lists: TimedLists, tally: Tally, one: int, first: int, temperature: float, spare: np.ndarray
) -> int:
    """Exchange a run of jobs with a run, perhaps empty, on another machine; or exchange the two tails."""
    two = below(tally, len(lists.sizes) - 1)
    two += two >= one
    size_one, size_two = lists.sizes[one], lists.sizes[two]
    second = position_at(lists.ends[two], size_two, lists.starts[one, first] + 1)
    reach = _NEAR if below(tally, 2) else 1 if below(tally, 2) else size_two
    second += below(tally, 2 * reach + 1) - reach
    if second < 1 or second > size_two:
        return 0
    shape = below(tally, len(RUNS))
    stop_one, stop_two = min(size_one, first + RUNS[shape, 0]), min(size_two, second + RUNS[shape, 1])
    here = extended(lists, one, prefix(lists, one, first), two, second, stop_two)
    there = extended(lists, two, prefix(lists, two, second), one, first, stop_one)
    before = cost_on(lists, one) + cost_on(lists, two)
    at_least = extended_at_best(lists, one, here, stop_one, size_one)[2] - before
    at_least += extended_at_best(lists, two, there, stop_two, size_two)[2]
    allowance = _allowance(tally, at_least, temperature)
    if at_least > allowance:
        return 0
    change = extended(lists, one, here, one, stop_one, size_one)[2] - before
    change += extended(lists, two, there, two, stop_two, size_two)[2]
    if change > allowance:
        return 0
    exchange(lists.jobs, lists.sizes, one, first, stop_one, two, second, stop_two, spare)
    refresh(lists, one, first)
    refresh(lists, two, second)
    return change
