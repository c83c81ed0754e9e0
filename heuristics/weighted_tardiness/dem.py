"""`dem`: the discrete EM of Lee (2017), with the paper's equation numbers, and our `dem-move`.

The distances between particles are kept in a table. Only those of a particle that moved are measured
again, on narrow integers that the compiler vectorises.
"""

from typing import NamedTuple

import numpy as np

from ...instances import WeightedTardiness
from ...instances.parameters import Population, Share
from ...runtime.compiled import inlined, kernel, lean
from ...runtime.search import Search
from ..arrays import copy_into, highest, lowest, whole
from ..chance import uniform
from ..population import check_population
from ..tally import Tally, close_tally, open_tally, record, spent
from .particles import (
    LANES,
    MACHINE,
    ORDER,
    POSITION,
    attract,
    differ,
    distance,
    move_a_job,
    randomise,
    repel,
)
from .plant import Plant, plant_of, schedule_of, tardiness


class Swarm(NamedTuple):
    particles: np.ndarray
    costs: np.ndarray
    successors: np.ndarray  # the particles of the next iteration, where `moved`
    successor_costs: np.ndarray
    moved: np.ndarray
    charges: np.ndarray
    closeness: np.ndarray  # 1 / distance for each pair
    best: np.ndarray


def dem(instance: WeightedTardiness, search: Search, *, particles: Population = 80, pa0: Share = 0.8) -> None:
    """`pa0` is the chance that a particle follows the strongest force on it rather than the weakest."""
    _run(instance, search, particles, pa0, published=True)


def dem_move(
    instance: WeightedTardiness, search: Search, *, particles: Population = 80, pa0: Share = 0.8
) -> None:
    """`dem`, except that a repelled particle moves one job or swaps two."""
    _run(instance, search, particles, pa0, published=False)


def _run(instance: WeightedTardiness, search: Search, particles: int, pa0: float, published: bool) -> None:
    jobs = instance.num_jobs
    check_population(particles, jobs + particles)
    narrow = np.uint8 if max(jobs, instance.num_machines) <= 256 else np.uint32
    shape = (particles, 3, -(-jobs // LANES) * LANES)
    swarm = Swarm(
        particles=np.zeros(shape, narrow),
        costs=whole(particles),
        successors=np.zeros(shape, narrow),
        successor_costs=whole(particles),
        moved=np.ones(particles, np.bool_),
        charges=np.zeros(particles),
        closeness=np.zeros((particles, particles)),
        best=np.zeros(shape[1:], narrow),
    )
    tally = open_tally(search)
    _search(plant_of(instance), tally, swarm, pa0, published, np.zeros(jobs + 1, narrow))
    schedule = schedule_of(instance, swarm.best[ORDER, :jobs], swarm.best[MACHINE])
    close_tally(search, tally, schedule, "dem" if published else "dem-move")


@kernel
def _search(plant: Plant, tally: Tally, swarm: Swarm, pa0: float, published: bool, spare: np.ndarray) -> None:
    jobs, size = len(plant.weights), len(swarm.costs)
    for index in range(size):
        if not spent(tally):
            randomise(tally, plant.choices, swarm.successors[index])
            swarm.successor_costs[index] = _evaluate(plant, tally, swarm.successors[index], swarm.best)
    while not spent(tally):
        _advance(tally, swarm, jobs)
        charge(swarm.costs, swarm.charges)
        for index in range(size):
            if spent(tally):
                return
            other = partner(swarm.charges, swarm.closeness[index], index, uniform(tally) <= pa0)
            own, theirs, new = swarm.particles[index], swarm.particles[other], swarm.successors[index]
            if swarm.costs[other] < swarm.costs[index]:
                attract(tally, plant.choices, own, theirs, new, spare)
            elif published:
                repel(tally, plant.choices, own, theirs, new, spare)
            else:
                move_a_job(tally, plant.choices, own, new)
            swarm.successor_costs[index] = _evaluate(plant, tally, new, swarm.best)
            swarm.moved[index] = swarm.successor_costs[index] <= swarm.costs[index] and differ(own, new)


@lean
def charge(costs: np.ndarray, charges: np.ndarray) -> None:
    """Equation (3)."""
    best = costs[lowest(costs)]
    spread = max(1, costs[highest(costs)] - best)
    for index in range(len(costs)):
        charges[index] = np.exp(-(costs[index] - best) / spread)


@inlined
def partner(charges: np.ndarray, closeness: np.ndarray, index: int, strongest: bool) -> int:
    """Equations (4) and (6). The particle's own charge is a common factor of all forces on it."""
    sign = 1.0 if strongest else -1.0
    found, extreme = 0, -np.inf
    for other in range(len(charges)):
        force = sign * charges[other] * closeness[other]
        if force > extreme and other != index:
            found, extreme = other, force
    return found


@inlined
def _evaluate(plant: Plant, tally: Tally, particle: np.ndarray, best: np.ndarray) -> int:
    cost = tardiness(plant, particle[ORDER, : len(plant.weights)], particle[MACHINE])
    if record(tally, cost):
        copy_into(best[ORDER], particle[ORDER])
        copy_into(best[MACHINE], particle[MACHINE])
    return cost


@lean
def _advance(tally: Tally, swarm: Swarm, jobs: int) -> None:
    """Step 3b: the accepted moves take effect together."""
    particles, moved = swarm.particles, swarm.moved
    for index in range(len(moved)):
        if moved[index]:
            swarm.costs[index] = swarm.successor_costs[index]
            copy_into(particles[index, ORDER], swarm.successors[index, ORDER])
            copy_into(particles[index, MACHINE], swarm.successors[index, MACHINE])
            for position in range(jobs):
                particles[index, POSITION, particles[index, ORDER, position]] = position
    for index in range(len(moved)):
        if moved[index] and not spent(tally):
            for other in range(len(moved)):
                if other < index or not moved[other]:
                    apart = distance(particles[index], particles[other]) or 1.0
                    swarm.closeness[index, other] = swarm.closeness[other, index] = 1 / apart
