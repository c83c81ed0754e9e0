"""A list of jobs per machine under releases and setups, with running totals that bound a change at once.

A change is priced as a `Prefix` of the new list, which grows by runs of the present lists.
"""

from typing import NamedTuple

import numpy as np

from ...instances import WeightedTardiness
from ...runtime.compiled import inlined, lean, u64
from ..arrays import fill, whole
from ..tally import WORST
from .timing import NO_JOB, Timing, setup, start_after, timing_of

Prefix = tuple[int, int, int]  # its last job, when that ends, and the cost so far
FORBIDDEN = WORST // 4  # the cost of a job on a machine that may not run it; two can be added


class TimedLists(NamedTuple):
    """From `jobs` on, the tables have a row per machine. Position 0 stands for the empty machine."""

    timing: Timing
    durations: np.ndarray  # machine × job; 0 where the job is not eligible
    due_dates: np.ndarray
    weights: np.ndarray
    machine_of: np.ndarray
    position_of: np.ndarray
    sizes: np.ndarray  # counting position 0
    jobs: np.ndarray
    starts: np.ndarray
    ends: np.ndarray
    costs: np.ndarray  # this and the next two are totals up to and including the position
    tardy_weights: np.ndarray
    idle: np.ndarray


def timed_lists(instance: WeightedTardiness) -> TimedLists:
    jobs, machines = instance.eligible.shape
    durations = np.ascontiguousarray((instance.duration_matrix * instance.eligible).T)
    data = timing_of(instance), durations, instance.due_dates, instance.weights
    places = whole(jobs), whole(jobs), whole(machines) + 1, whole(machines, jobs + 1) + NO_JOB
    return TimedLists._make([*data, *places, *(whole(machines, jobs + 1) for _ in range(5))])


@inlined
def prefix(lists: TimedLists, machine: int, stop: int) -> Prefix:
    """The positions before `stop`, as they are."""
    place = u64(machine), u64(stop - 1)
    return lists.jobs[place], lists.ends[place], lists.costs[place]


@inlined
def cost_on(lists: TimedLists, machine: int) -> int:
    return lists.costs[u64(machine), u64(lists.sizes[u64(machine)] - 1)]


@inlined
def extended(lists: TimedLists, machine: int, done: Prefix, donor: int, first: int, stop: int) -> Prefix:
    """`done` on `machine`, followed by the donor's jobs from position `first` up to `stop`."""
    last, end, cost = done
    for position in range(u64(first), u64(stop)):
        job = lists.jobs[u64(donor), position]
        duration = lists.durations[u64(machine), u64(job)]
        if duration == 0:
            return last, end, FORBIDDEN
        last, end = job, start_after(lists.timing, last, end, job) + duration
        cost += lists.weights[u64(job)] * max(0, end - lists.due_dates[u64(job)])
    return last, end, cost


@inlined
def extended_at_best(lists: TimedLists, machine: int, done: Prefix, first: int, stop: int) -> Prefix:
    """Lower bounds on the end and the cost of `extended` by a run of the same machine, in constant time.

    No job of the run gains more time than its first, nor loses less than that minus the run's idle time.
    Tardiness is convex in the shift, so it lies above its tangent.
    """
    if first == stop:
        return done
    last, end, cost = done
    row = u64(machine)
    before, head, tail = (row, u64(first - 1)), (row, u64(first)), (row, u64(stop - 1))
    shift = start_after(lists.timing, last, end, lists.jobs[head]) - lists.starts[head]
    shift = min(shift, max(0, shift - (lists.idle[tail] - lists.idle[head])))
    slope = lists.tardy_weights[tail] - lists.tardy_weights[before]
    cost += max(0, lists.costs[tail] - lists.costs[before] + shift * slope)
    return lists.jobs[tail], lists.ends[tail] + shift, cost


@inlined
def refresh(lists: TimedLists, machine: int, first: int) -> None:
    """Bring the totals up to date from the position `first` on."""
    last, end, cost = prefix(lists, machine, first)
    tardy_weight, idle = lists.tardy_weights[machine, first - 1], lists.idle[machine, first - 1]
    for position in range(first, lists.sizes[machine]):
        place = u64(machine), u64(position)
        job = lists.jobs[place]
        ready = end + setup(lists.timing, last, job)
        start = max(ready, lists.timing.releases[u64(job)])
        last, end = job, start + lists.durations[u64(machine), u64(job)]
        lateness = end - lists.due_dates[u64(job)]
        weight = lists.weights[u64(job)] * (lateness > 0)
        cost, tardy_weight, idle = cost + weight * lateness, tardy_weight + weight, idle + start - ready
        lists.machine_of[u64(job)], lists.position_of[u64(job)] = machine, position
        lists.starts[place], lists.ends[place], lists.costs[place] = start, end, cost
        lists.tardy_weights[place], lists.idle[place] = tardy_weight, idle


@lean
def load(lists: TimedLists, order: np.ndarray, machines: np.ndarray) -> int:
    """Fill the lists and return the cost. A job whose machine is -1 gets the one that ends it first."""
    fill(lists.sizes, 1)
    for job in order:
        machine = machines[job] if machines[job] >= 0 else _quickest_machine(lists, job)
        lists.jobs[machine, lists.sizes[machine]] = job
        lists.sizes[machine] += 1
        refresh(lists, machine, lists.sizes[machine] - 1)
    cost = 0
    for machine in range(len(lists.sizes)):
        cost += cost_on(lists, machine)
    return cost


@inlined
def _quickest_machine(lists: TimedLists, job: int) -> int:
    found, earliest = 0, WORST
    for machine in range(len(lists.sizes)):
        last, free, _ = prefix(lists, machine, lists.sizes[machine])
        end = start_after(lists.timing, last, free, job) + lists.durations[machine, job]
        if lists.durations[machine, job] and end < earliest:
            found, earliest = machine, end
    return found


@lean
def save(lists: TimedLists, starts_and_machines: np.ndarray) -> None:
    for job in range(len(lists.weights)):
        starts_and_machines[0, job] = lists.starts[lists.machine_of[job], lists.position_of[job]]
        starts_and_machines[1, job] = lists.machine_of[job]
