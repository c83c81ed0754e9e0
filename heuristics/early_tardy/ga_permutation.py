"""`ga-permutation`: the rival of Chang, Chen and Fan (2009), after the GA in Chen's library OpenGA."""

from typing import NamedTuple

import numpy as np

from ...instances import EarlyTardy, Schedule
from ...instances.parameters import Population, Share
from ...runtime.compiled import kernel, lean
from ...runtime.search import Search
from ..arrays import copy_into, highest, move, whole
from ..chance import below, shuffle, tournament, uniform
from ..population import check_population
from ..tally import WORST, Tally, close_tally, open_tally, record, spent
from .decoder import SequenceKeys, cost_of_order, keys_of


class Pool(NamedTuple):
    orders: np.ndarray
    costs: np.ndarray


def ga_permutation(
    instance: EarlyTardy,
    search: Search,
    *,
    population: Population = 100,
    elite: Share = 0.2,
    crossover: Share = 0.8,
    mutation: Share = 0.3,
) -> None:
    """The share `elite` of each generation is drawn from an archive of as many best orders."""
    jobs, tally = instance.num_jobs, open_tally(search)
    check_population(population, jobs)
    members, archive = (
        Pool(np.tile(np.arange(jobs), (size, 1)), whole(size) + WORST)
        for size in (population, round(elite * population))
    )
    best = whole(jobs)
    _search(keys_of(instance), tally, members, archive, crossover, mutation, best)
    close_tally(search, tally, Schedule.from_sequence(instance, best.tolist()), "ga-permutation")


@kernel
def _search(
    data: SequenceKeys,
    tally: Tally,
    members: Pool,
    archive: Pool,
    crossover: float,
    mutation: float,
    best: np.ndarray,
) -> None:
    orders, parents = members.orders, np.empty(members.orders.shape, np.int64)
    for member in range(len(orders)):
        shuffle(tally, orders[member])
    while True:
        for member in range(len(orders)):
            if spent(tally):
                return
            cost = members.costs[member] = cost_of_order(data, orders[member])
            if record(tally, cost):
                copy_into(best, orders[member])
            _remember(archive, orders[member], cost)
        select(tally, members, archive, parents)
        for member in range(len(orders)):
            if uniform(tally) < crossover:
                other = (member + 1 + below(tally, len(orders) - 1)) % len(orders)
                cross(tally, orders[member], orders[other], data.order, data.spare)
        for member in range(len(orders)):
            if uniform(tally) < mutation:
                one, two = below(tally, len(best)), below(tally, len(best))
                move(orders[member], max(one, two), min(one, two))


@lean
def select(tally: Tally, members: Pool, archive: Pool, parents: np.ndarray) -> None:
    """Replace the members by draws from the archive, and by winners of binary tournaments."""
    elite = len(archive.costs)
    for member in range(len(parents)):
        copy_into(parents[member], members.orders[member])
    for member in range(elite):
        copy_into(members.orders[member], archive.orders[below(tally, elite)])
    for member in range(elite, len(parents)):
        copy_into(members.orders[member], parents[tournament(tally, members.costs)])


@lean
def cross(tally: Tally, one: np.ndarray, two: np.ndarray, kept: np.ndarray, inside: np.ndarray) -> None:
    """Between two cut points, each order rearranges its jobs as the other has them."""
    first, second = below(tally, len(one)), below(tally, len(one))
    start, stop = min(first, second), max(first, second) + 1
    copy_into(kept, one)
    rearrange(one, start, stop, two, inside)
    rearrange(two, start, stop, kept, inside)


@lean
def rearrange(order: np.ndarray, start: int, stop: int, model: np.ndarray, inside: np.ndarray) -> None:
    for position in range(len(order)):
        inside[order[position]] = start <= position < stop
    for job in model:
        if inside[job]:
            order[start] = job
            start += 1


@lean
def _remember(archive: Pool, order: np.ndarray, cost: int) -> None:
    if len(archive.costs):
        worst = highest(archive.costs)
        if cost < archive.costs[worst]:
            copy_into(archive.orders[worst], order)
            archive.costs[worst] = cost
