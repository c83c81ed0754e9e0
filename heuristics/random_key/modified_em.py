"""`mem` and `hybrid-em` of Chang, Chen and Fan (2009). Their keys span [-1, 1]; the range has no effect."""

from collections.abc import Callable
from typing import Any, Literal, NamedTuple

import numpy as np

from ...instances import Instance
from ...instances.parameters import Count, Population
from ...runtime.compiled import kernel, lean
from ...runtime.search import Search
from ..arrays import copy_into, fill, highest, lowest
from ..chance import tournament, uniform
from ..tally import Tally, spent
from .decoding import Decoder, Swarm, clipped, evaluate, run, scatter
from .ga import uniform_crossover

Force = Literal["summed", "stepwise"]
Clip = Literal["moved", "all"]


class Settings(NamedTuple):
    local_steps: int
    hybrid: bool
    summed: bool
    clips_all: bool


def _method(name: str, hybrid: bool, usual_force: Force, usual_clip: Clip) -> Callable[..., None]:
    def method(
        decoder: Decoder,
        instance: Instance,
        search: Search,
        *,
        particles: Population = 50,
        local_steps: Count = 25,
        force: Force = usual_force,
        clip: Clip = usual_clip,
    ) -> None:
        """The forces are `summed` before a particle moves, or move it `stepwise` as Algorithm 5 is printed.

        `clip` brings keys back into their range: those of a particle just `moved` by force, or `all`.
        """
        settings = Settings(local_steps, hybrid, force == "summed", clip == "all")
        run(decoder, search, name, particles, _search, settings)

    return method


mem = _method("mem", hybrid=False, usual_force="stepwise", usual_clip="all")
hybrid_em = _method("hybrid-em", hybrid=True, usual_force="summed", usual_clip="moved")


@kernel
def _search(data: Any, tally: Tally, swarm: Swarm, settings: Settings) -> None:
    """Algorithm 1, or with `hybrid` Algorithm 2: particles better than the mean mate instead of moving."""
    keys, costs, trial = swarm.keys, swarm.costs, np.empty(len(swarm.best))
    scatter(data, tally, swarm)
    while not spent(tally):
        local_procedure(data, tally, swarm, settings.local_steps, trial)
        best, mean = lowest(costs), _mean(costs)
        spread = max(1, costs[highest(costs)] - costs[best])
        for particle in range(len(costs)):
            if particle == best or spent(tally):
                continue
            if settings.hybrid and costs[particle] < mean:
                uniform_crossover(tally, keys[particle], keys[tournament(tally, costs)])
            elif not settings.hybrid or costs[particle] > mean:
                if settings.summed:
                    move_by_total_force(swarm, particle, spread, trial)
                else:
                    add_forces(swarm, particle, spread, keys[particle])
                check_boundary(keys[particle])
        for particle in range(len(costs)):
            if not spent(tally):
                if settings.clips_all:
                    check_boundary(keys[particle])
                costs[particle] = evaluate(data, tally, swarm, keys[particle])


@lean
def local_procedure(data: Any, tally: Tally, swarm: Swarm, steps: int, trial: np.ndarray) -> None:
    """Algorithm 4: shake every key of the best particle; the outcome may replace the worst one."""
    for _ in range(steps):
        if spent(tally):
            return
        best, worst = swarm.keys[lowest(swarm.costs)], highest(swarm.costs)
        for place in range(len(trial)):
            trial[place] = best[place] + 2 * uniform(tally) - 1
        cost = evaluate(data, tally, swarm, trial)
        if cost < swarm.costs[worst]:
            copy_into(swarm.keys[worst], trial)
            swarm.costs[worst] = cost


@lean
def move_by_total_force(swarm: Swarm, particle: int, spread: int, force: np.ndarray) -> None:
    """The "total force" of sections 4.2 and 4.5: the particle holds still until all forces are known."""
    own = swarm.keys[particle]
    fill(force, 0.0)
    add_forces(swarm, particle, spread, force)
    for place in range(len(own)):
        own[place] += force[place]


@lean
def add_forces(swarm: Swarm, particle: int, spread: int, total: np.ndarray) -> None:
    """Equations (3) and (4). With the particle's own keys as `total`, this is Algorithm 5 as printed."""
    own = swarm.keys[particle]
    for other in range(len(swarm.costs)):
        charge, theirs = (swarm.costs[particle] - swarm.costs[other]) / spread, swarm.keys[other]
        for place in range(len(own)):
            total[place] += (theirs[place] - own[place]) * charge


@lean
def check_boundary(keys: np.ndarray) -> None:
    """Algorithm 6."""
    for place in range(len(keys)):
        keys[place] = clipped(keys[place])


@lean
def _mean(costs: np.ndarray) -> float:
    total = 0.0
    for cost in costs:
        total += cost
    return total / len(costs)
