"""`lbh`: the load-balancing assignment with which Sun and Chen start their swarm."""

from typing import NamedTuple

import numpy as np

from ...instances import TardyJobs
from ...runtime.compiled import kernel, lean
from ...runtime.search import Search
from ..arrays import fill, whole
from ..chance import shuffle
from ..tally import Tally, open_tally
from .sequencing import Floor, floor_of, schedule_of


class SlackClasses(NamedTuple):
    """Classes A, B and C: the jobs from least to most slack, cut in thirds at `cuts`."""

    jobs: np.ndarray
    cuts: np.ndarray
    loads: np.ndarray  # work space


def lbh(instance: TardyJobs, search: Search) -> None:
    floor, machines = floor_of(instance), np.zeros(instance.num_jobs, np.int16)
    _balance(floor, open_tally(search), slack_classes(floor), machines)
    search.count(1)
    search.offer(schedule_of(instance, floor, machines), "lbh")


def slack_classes(floor: Floor) -> SlackClasses:
    jobs = np.argsort(floor.due_dates - floor.durations, kind="stable")
    return SlackClasses(jobs, np.arange(4) * len(jobs) // 3, whole(len(floor.loads)))


@kernel
def _balance(floor: Floor, tally: Tally, classes: SlackClasses, machines: np.ndarray) -> None:
    balance(floor, tally, classes, machines)


@lean
def balance(floor: Floor, tally: Tally, classes: SlackClasses, machines: np.ndarray) -> None:
    """A machine's load counts the jobs that it has, and those of this class that it could still get."""
    loads, (eligible, counts) = classes.loads, floor.choices
    fill(loads, 0)
    for number in range(3):
        jobs = classes.jobs[classes.cuts[number] : classes.cuts[number + 1]]
        shuffle(tally, jobs)
        for job in jobs:
            for machine in eligible[job][: counts[job]]:
                loads[machine] += floor.durations[job]
        for job in jobs:
            chosen = eligible[job, 0]
            for machine in eligible[job][: counts[job]]:
                chosen = machine if loads[machine] < loads[chosen] else chosen
            for machine in eligible[job][: counts[job]]:
                loads[machine] -= floor.durations[job] * (machine != chosen)
            machines[job] = chosen
