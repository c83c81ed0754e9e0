"""`mem` and `hybrid-em` of Chang, Chen and Fan (2009). Their keys span [-1, 1]; the range has no effect."""

from typing import Any

import numpy as np

from ...instances import Instance
from ...instances.parameters import Count, Population
from ...runtime.compiled import kernel, lean
from ...runtime.search import Search
from ..arrays import copy_into, highest, lowest
from ..chance import tournament, uniform
from ..tally import Tally, spent
from .decoding import Decoder, Swarm, clipped, evaluate, run, scatter
from .ga import uniform_crossover


def mem(
    decoder: Decoder,
    instance: Instance,
    search: Search,
    *,
    particles: Population = 50,
    local_steps: Count = 25,
) -> None:
    run(decoder, search, "mem", particles, _search, local_steps, False)


def hybrid_em(
    decoder: Decoder,
    instance: Instance,
    search: Search,
    *,
    particles: Population = 50,
    local_steps: Count = 25,
) -> None:
    run(decoder, search, "hybrid-em", particles, _search, local_steps, True)


@kernel
def _search(data: Any, tally: Tally, swarm: Swarm, local_steps: int, hybrid: bool) -> None:
    """Algorithm 1, or with `hybrid` Algorithm 2: particles better than the mean mate instead of moving."""
    keys, costs, trial = swarm.keys, swarm.costs, np.empty(len(swarm.best))
    scatter(data, tally, swarm)
    while not spent(tally):
        local_procedure(data, tally, swarm, local_steps, trial)
        best, mean = lowest(costs), _mean(costs)
        spread = max(1, costs[highest(costs)] - costs[best])
        for particle in range(len(costs)):
            if particle == best or spent(tally):
                continue
            if hybrid and costs[particle] < mean:
                uniform_crossover(tally, keys[particle], keys[tournament(tally, costs)])
            elif not hybrid or costs[particle] > mean:
                move_by_forces(swarm, particle, spread)
        for particle in range(len(costs)):
            if not spent(tally):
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
def move_by_forces(swarm: Swarm, particle: int, spread: int) -> None:
    """Algorithm 5, with equations (3) and (4)."""
    own = swarm.keys[particle]
    for other in range(len(swarm.costs)):
        charge, theirs = (swarm.costs[particle] - swarm.costs[other]) / spread, swarm.keys[other]
        for place in range(len(own)):
            own[place] += (theirs[place] - own[place]) * charge
    check_boundary(own)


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
