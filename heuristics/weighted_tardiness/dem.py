"""`dem`: the discrete EM of Lee (2017), with the paper's equation numbers.

The distances between particles are kept in a table. Only those of a particle that moved are measured
again, on narrow integers that the compiler vectorises.
"""

from typing import NamedTuple

import numpy as np

from ...instances import WeightedTardiness
from ...instances.parameters import Population, Share
from ...runtime.compiled import inlined, kernel, lean, u64
from ...runtime.search import Search
from ..arrays import copy_into, highest, lowest, whole
from ..chance import shuffle, uniform
from ..eligibility import Choices, any_machine, other_machine
from ..population import check_population
from ..tally import Tally, close_tally, open_tally, record, spent
from .plant import Plant, plant_of, schedule_of, tardiness

# The rows of a particle: its two segments, and the first one's inverse.
ORDER, MACHINE, POSITION = range(3)
_LANES = 32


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
    jobs = instance.num_jobs
    check_population(particles, jobs + particles)
    narrow = np.uint8 if max(jobs, instance.num_machines) <= 256 else np.uint32
    shape = (particles, 3, -(-jobs // _LANES) * _LANES)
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
    _search(plant_of(instance), tally, swarm, pa0, np.zeros(jobs + 1, narrow))
    close_tally(search, tally, schedule_of(instance, swarm.best[ORDER, :jobs], swarm.best[MACHINE]), "dem")


@kernel
def _search(plant: Plant, tally: Tally, swarm: Swarm, pa0: float, spare: np.ndarray) -> None:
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
            else:
                repel(tally, plant.choices, own, theirs, new, spare)
            swarm.successor_costs[index] = _evaluate(plant, tally, new, swarm.best)
            swarm.moved[index] = swarm.successor_costs[index] <= swarm.costs[index] and _differ(own, new)


@lean
def randomise(tally: Tally, choices: Choices, particle: np.ndarray) -> None:
    for job in range(len(choices.counts)):
        particle[ORDER, job] = job
        particle[MACHINE, job] = any_machine(tally, choices, job)
    shuffle(tally, particle[ORDER, : len(choices.counts)])


@lean
def charge(costs: np.ndarray, charges: np.ndarray) -> None:
    """Equation (3)."""
    best = costs[lowest(costs)]
    spread = max(1, costs[highest(costs)] - best)
    for index in range(len(costs)):
        charges[index] = np.exp(-(costs[index] - best) / spread)


@inlined
def distance(first: np.ndarray, second: np.ndarray) -> float:
    """The 1A2B distance, n − n_d: a job counts 1 on another machine, and 1/2 only at another position."""
    halves = 0
    for block in range(first.shape[1] // _LANES):
        in_block = np.uint8(0)
        for lane in range(_LANES):
            job = u64(block * _LANES + lane)
            elsewhere = first[MACHINE, job] != second[MACHINE, job]
            shifted = first[POSITION, job] != second[POSITION, job]
            in_block = np.uint8(in_block + np.uint8(elsewhere) + np.uint8(elsewhere | shifted))
        halves += int(in_block)
    return halves / 2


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
def attract(
    tally: Tally, choices: Choices, own: np.ndarray, theirs: np.ndarray, new: np.ndarray, free: np.ndarray
) -> None:
    """Figure 6: jobs on the same machine in both stay. The rest get a random one, in the other's order."""
    count = _disagreeing(own, theirs, len(choices.counts), free)
    copy_into(new[MACHINE], own[MACHINE])
    for entry in range(count):
        new[MACHINE, free[entry]] = any_machine(tally, choices, free[entry])
    taken = u64(0)
    for position in range(len(choices.counts)):
        job = own[ORDER, position]
        open_position, filler = own[MACHINE, job] != theirs[MACHINE, job], free[taken]
        new[ORDER, position] = filler if open_position else job
        taken += u64(open_position)


@inlined
def repel(
    tally: Tally, choices: Choices, own: np.ndarray, theirs: np.ndarray, new: np.ndarray, free: np.ndarray
) -> None:
    """Figure 7: the order stays. Jobs on different machines draw one that is not the other particle's."""
    copy_into(new[ORDER], own[ORDER])
    copy_into(new[MACHINE], own[MACHINE])
    for entry in range(_disagreeing(own, theirs, len(choices.counts), free)):
        job = free[entry]
        new[MACHINE, job] = other_machine(tally, choices, job, theirs[MACHINE, job])


@inlined
def _disagreeing(own: np.ndarray, theirs: np.ndarray, jobs: int, found: np.ndarray) -> int:
    """List the jobs whose machines differ, in the order of `theirs`. Branches would mispredict here."""
    count = u64(0)
    for position in range(jobs):
        job = found[count] = theirs[ORDER, position]
        count += u64(own[MACHINE, job] != theirs[MACHINE, job])
    return int(np.int64(count))


@inlined
def _evaluate(plant: Plant, tally: Tally, particle: np.ndarray, best: np.ndarray) -> int:
    cost = tardiness(plant, particle[ORDER, : len(plant.weights)], particle[MACHINE])
    if record(tally, cost):
        copy_into(best[ORDER], particle[ORDER])
        copy_into(best[MACHINE], particle[MACHINE])
    return cost


@inlined
def _differ(first: np.ndarray, second: np.ndarray) -> bool:
    differ = False
    for job in range(first.shape[1]):
        differ |= (first[ORDER, job] != second[ORDER, job]) | (first[MACHINE, job] != second[MACHINE, job])
    return differ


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
