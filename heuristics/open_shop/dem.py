"""`dem`: the discrete EM of the fuzzy open shop paper, section 4.2, with its equation numbers."""

from typing import Literal, NamedTuple

import numpy as np

from ...instances import OpenShop
from ...instances.parameters import Count, Population
from ...runtime.compiled import kernel, lean
from ...runtime.search import Search
from ..arrays import copy_into, fill, highest, lowest, whole
from ..chance import below, shuffle, uniform
from ..population import check_population
from ..tally import Tally, close_tally, open_tally, record, spent
from .crossovers import cross, eppx
from .decoder import non_delay_schedule
from .non_delay import Dispatcher, dispatcher_for, non_delay_cost
from .shop import Plan, Shop, empty_plan, shop_of


class Swarm(NamedTuple):
    lists: np.ndarray
    costs: np.ndarray
    best: np.ndarray
    child: np.ndarray  # this and the rest are work space
    force: np.ndarray
    chosen: np.ndarray
    used: np.ndarray
    draws: np.ndarray
    work: Dispatcher
    plan: Plan


def dem(
    instance: OpenShop,
    search: Search,
    *,
    population: Population = 20,
    local_steps: Count = 50,
    crossover: Literal["position", "linear-order"] = "position",
) -> None:
    shop = shop_of(instance)
    size = len(shop.job_of)
    check_population(population, size)
    rows = (whole(size) for _ in range(5))
    work = np.zeros(size), dispatcher_for(shop), empty_plan(shop)
    lists, tally = np.tile(np.arange(size), (population, 1)), open_tally(search)
    swarm = Swarm._make([lists, whole(population), *rows, *work])
    _search(shop, tally, swarm, local_steps, crossover == "position")
    close_tally(search, tally, non_delay_schedule(instance, swarm.best), "dem")


@kernel
def _search(shop: Shop, tally: Tally, swarm: Swarm, local_steps: int, scattered: bool) -> None:
    lists, costs = swarm.lists, swarm.costs
    for particle in range(len(costs)):
        if not spent(tally):
            shuffle(tally, lists[particle])
            costs[particle] = _evaluate(shop, tally, swarm, lists[particle])
    while not spent(tally):
        # Equal particles exert no force, so without one local step a converged swarm would never end.
        for _ in range(max(local_steps, int(costs[highest(costs)] == costs[lowest(costs)]))):
            if not spent(tally):
                local_step(shop, tally, swarm)
        for _ in range(len(costs)):
            one, two = roulette(tally, costs), roulette(tally, costs)
            if costs[one] != costs[two] and not spent(tally):
                worse, better = (one, two) if costs[one] > costs[two] else (two, one)
                attract(tally, swarm, lists[worse], lists[better], charge(costs, worse, better), scattered)
                copy_into(lists[worse], swarm.child)
                costs[worse] = _evaluate(shop, tally, swarm, lists[worse])


@lean
def roulette(tally: Tally, costs: np.ndarray) -> int:
    """A particle, with a chance in proportion to 1 / cost."""
    total = 0.0
    for cost in costs:
        total += 1 / cost
    total *= uniform(tally)
    for particle in range(len(costs)):
        total -= 1 / costs[particle]
        if total < 0:
            return particle
    return len(costs) - 1


@lean
def charge(costs: np.ndarray, worse: int, better: int) -> float:
    """Equation (24)."""
    return (costs[worse] - costs[better]) / (costs[highest(costs)] - costs[lowest(costs)])


@lean
def attract(
    tally: Tally, swarm: Swarm, own: np.ndarray, theirs: np.ndarray, strength: float, scattered: bool
) -> None:
    """Equation (25) gives the force by a crossover on L = ⌈q·n⌉ positions, and EPPX adds it."""
    size = len(own)
    length = int(np.ceil(strength * size))
    start = below(tally, size - length + 1)
    fill(swarm.chosen, 0)
    fill(swarm.chosen[start : start + length], 1)
    if scattered:
        shuffle(tally, swarm.chosen)
    cross(theirs, own, swarm.chosen, swarm.force, swarm.used)
    for position in range(size):
        swarm.draws[position] = uniform(tally)
    eppx(own, swarm.force, swarm.draws, strength, swarm.child, swarm.used)


@lean
def local_step(shop: Shop, tally: Tally, swarm: Swarm) -> None:
    """Section 4.2.3: swap two entries of the best list. The outcome may replace the best or the worst."""
    best, worst, child = lowest(swarm.costs), highest(swarm.costs), swarm.child
    copy_into(child, swarm.lists[best])
    one, two = below(tally, len(child)), below(tally, len(child))
    child[one], child[two] = child[two], child[one]
    cost = _evaluate(shop, tally, swarm, child)
    if cost < swarm.costs[worst]:
        replaced = best if cost < swarm.costs[best] else worst
        copy_into(swarm.lists[replaced], child)
        swarm.costs[replaced] = cost


@lean
def _evaluate(shop: Shop, tally: Tally, swarm: Swarm, priorities: np.ndarray) -> int:
    cost = non_delay_cost(shop, swarm.work, priorities, swarm.plan)
    if record(tally, cost):
        copy_into(swarm.best, priorities)
    return cost
