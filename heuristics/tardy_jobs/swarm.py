"""A population of assignments, shared by `apso` and its two rivals."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ...instances import TardyJobs
from ...runtime.compiled import lean
from ...runtime.search import Search
from ..arrays import copy_into, whole
from ..eligibility import any_machine
from ..population import check_population
from ..tally import WORST, Tally, close_tally, open_tally, spent
from .sequencing import Floor, evaluate, schedule_of


class Swarm(NamedTuple):
    positions: np.ndarray
    own_best: np.ndarray
    own_costs: np.ndarray
    best: np.ndarray


def run(
    instance: TardyJobs,
    floor: Floor,
    search: Search,
    name: str,
    size: int,
    kernel: Callable[..., None],
    *settings: Any,
) -> None:
    """Call `kernel(floor, tally, swarm, *settings)` and hand in the best assignment."""
    check_population(size, instance.num_jobs)
    positions, tally = np.zeros((size, instance.num_jobs), np.int16), open_tally(search)
    swarm = Swarm(positions, positions.copy(), whole(size) + WORST, positions[0].copy())
    kernel(floor, tally, swarm, *settings)
    close_tally(search, tally, schedule_of(instance, floor, swarm.best), name)


@lean
def score(floor: Floor, tally: Tally, swarm: Swarm, particle: int) -> None:
    """Evaluate a particle, and update its own best and the swarm's."""
    cost = evaluate(floor, tally, swarm.positions[particle], swarm.best)
    if cost <= swarm.own_costs[particle]:
        swarm.own_costs[particle] = cost
        copy_into(swarm.own_best[particle], swarm.positions[particle])


@lean
def scatter(floor: Floor, tally: Tally, swarm: Swarm) -> None:
    for particle in range(len(swarm.positions)):
        if not spent(tally):
            for job in range(len(swarm.best)):
                swarm.positions[particle, job] = any_machine(tally, floor.choices, job)
            score(floor, tally, swarm, particle)
