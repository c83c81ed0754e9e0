"""`cpso`: our textbook version of a discrete swarm with a chaotic search around its best particle."""

import numpy as np

from ...instances import TardyJobs
from ...instances.parameters import Count, Population, Share
from ...runtime.compiled import kernel, lean
from ...runtime.search import Search
from ..arrays import copy_into
from ..chance import below, uniform
from ..eligibility import any_machine
from ..tally import Tally, spent
from .sequencing import Floor, evaluate, floor_of
from .swarm import Swarm, run, scatter, score

_CHAOTIC_JOBS = 3  # changed in one step: more reach further, and are seldom kept


def cpso(
    instance: TardyJobs,
    search: Search,
    *,
    particles: Population = 100,
    pull: Share = 0.2,
    chaos_steps: Count = 20,
) -> None:
    """`pull` is the chance that a job copies its machine from the particle's best, and from the swarm's."""
    run(instance, floor_of(instance), search, "cpso", particles, _search, pull, chaos_steps)


@kernel
def _search(floor: Floor, tally: Tally, swarm: Swarm, pull: float, chaos_steps: int) -> None:
    trial = np.empty(len(swarm.best), np.int16)
    scatter(floor, tally, swarm)
    while not spent(tally):
        for particle in range(len(swarm.positions)):
            if not spent(tally):
                fly(floor, tally, swarm.positions[particle], swarm.own_best[particle], swarm.best, pull)
                score(floor, tally, swarm, particle)
        chaotic_search(floor, tally, swarm.best, trial, chaos_steps)


@lean
def fly(
    floor: Floor, tally: Tally, position: np.ndarray, own: np.ndarray, best: np.ndarray, pull: float
) -> None:
    for job in range(len(position)):
        draw, stay, toward_own, toward_best = uniform(tally), position[job], own[job], best[job]
        position[job] = toward_best if draw < pull else toward_own if draw < 2 * pull else stay
    job = below(tally, len(position))
    position[job] = any_machine(tally, floor.choices, job)


@lean
def chaotic_search(floor: Floor, tally: Tally, best: np.ndarray, trial: np.ndarray, steps: int) -> None:
    """The logistic map chooses new machines for a few jobs. An outcome that is no worse is kept."""
    chaos = 0.01 + 0.98 * uniform(tally)
    for _ in range(steps):
        if spent(tally):
            return
        copy_into(trial, best)
        for _ in range(_CHAOTIC_JOBS):
            job, chaos = below(tally, len(trial)), 4 * chaos * (1 - chaos)
            count = floor.choices.counts[job]
            trial[job] = floor.choices.machines[job, min(count - 1, int(chaos * count))]
        if evaluate(floor, tally, trial, best) == tally.best:
            copy_into(best, trial)
