"""`ga`: a textbook generational algorithm, with the rates that Chang et al. (2009) give for theirs."""

from typing import Any

import numpy as np

from ...instances import Instance
from ...instances.parameters import Count, Population, Share
from ...runtime.compiled import kernel, lean, u64
from ...runtime.search import Search
from ..arrays import copy_into, lowest
from ..chance import below, random_bits, tournament, uniform
from ..tally import WORST, Tally, spent
from .decoding import Decoder, Swarm, evaluate, run, scatter


def ga(
    decoder: Decoder,
    instance: Instance,
    search: Search,
    *,
    population: Population = 100,
    crossover: Share = 0.8,
    mutation: Share = 0.3,
    iterations: Count = 0,
) -> None:
    """Binary tournaments, uniform crossover, one redrawn key, one elite. `iterations=0` sets no limit."""
    run(decoder, search, "ga", population, _search, crossover, mutation, iterations or WORST)


@kernel
def _search(
    data: Any, tally: Tally, swarm: Swarm, crossover: float, mutation: float, iterations: int
) -> None:
    parents, parent_costs = np.empty(swarm.keys.shape), np.empty(len(swarm.costs))
    scatter(data, tally, swarm)
    for _ in range(iterations):
        elite = lowest(swarm.costs)
        copy_into(parent_costs, swarm.costs)
        for member in range(len(parents)):
            copy_into(parents[member], swarm.keys[member])
        for member in range(len(parents)):
            if spent(tally):
                return
            if member != elite:
                child = swarm.keys[member]
                copy_into(child, parents[tournament(tally, parent_costs)])
                if uniform(tally) < crossover:
                    uniform_crossover(tally, child, parents[tournament(tally, parent_costs)])
                if uniform(tally) < mutation:
                    child[below(tally, len(child))] = uniform(tally)
                swarm.costs[member] = evaluate(data, tally, swarm, child)


@lean
def uniform_crossover(tally: Tally, keys: np.ndarray, mate: np.ndarray) -> None:
    for start in range(0, len(keys), 64):
        coins = random_bits(tally)
        for place in range(start, min(len(keys), start + 64)):
            own, theirs = keys[place], mate[place]
            keys[place] = theirs if (coins >> u64(place - start)) & u64(1) else own
