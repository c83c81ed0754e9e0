"""What the two assignment models share. Jobs that are on time may run in due date order on their machine."""

from collections.abc import Iterable, Iterator

import numpy as np

from ...instances import Schedule, TardyJobs
from ...instances.units import Ints


def in_steps(instance: TardyJobs) -> tuple[Ints, Ints]:
    """The smallest durations and due dates with which the same sets of jobs are on time."""
    possible = np.where(instance.durations <= instance.due_dates, instance.durations, 0)
    step = int(np.gcd.reduce(possible)) or 1
    return possible // step, np.minimum(instance.due_dates, possible.sum()) // step


def due_groups(instance: TardyJobs, machine: int) -> Iterator[tuple[int, list[int]]]:
    """Each due date in turn, in steps, with the jobs due then that could be on time on `machine`."""
    durations, due_dates = in_steps(instance)
    jobs = np.flatnonzero(instance.eligible[:, machine] & (durations > 0))
    jobs = jobs[np.argsort(due_dates[jobs], kind="stable")]
    dates, firsts = np.unique(due_dates[jobs], return_index=True)
    return zip(dates.tolist(), (group.tolist() for group in np.split(jobs, firsts)[1:]), strict=True)


def on_time(schedule: Schedule, instance: TardyJobs) -> set[tuple[int, int]]:
    return {
        (each.job, each.machine) for each in schedule.operations if each.end <= instance.due_dates[each.job]
    }


def schedule_of(instance: TardyJobs, chosen: Iterable[tuple[int, int]]) -> Schedule:
    """The `chosen` (job, machine) pairs by due date, and then the other jobs."""
    machines = dict(sorted(chosen, key=lambda pair: instance.due_dates[pair[0]]))
    for job, first_eligible in enumerate(instance.eligible.argmax(axis=1).tolist()):
        machines.setdefault(job, first_eligible)
    return Schedule.from_assignments(instance, ((job, 0, machine) for job, machine in machines.items()))
