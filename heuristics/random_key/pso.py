"""`pso`: the textbook global-best swarm, with Clerc and Kennedy's constriction values."""

from typing import Any

import numpy as np

from ...instances import Instance
from ...instances.parameters import Count, Factor, Population, Share
from ...runtime.compiled import kernel, lean
from ...runtime.search import Search
from ..arrays import copy_into, fill
from ..chance import uniform
from ..tally import WORST, Tally, spent
from .decoding import Decoder, Swarm, clipped, evaluate, run, scatter

_TOP_SPEED = 0.25  # of a key's range: faster particles pile up at the bounds


def pso(
    decoder: Decoder,
    instance: Instance,
    search: Search,
    *,
    particles: Population = 40,
    inertia: Share = 0.729,
    acceleration: Factor = 1.494,
    iterations: Count = 0,
) -> None:
    """`iterations=0` sets no limit."""
    run(decoder, search, "pso", particles, _search, inertia, acceleration, iterations or WORST)


@kernel
def _search(
    data: Any, tally: Tally, swarm: Swarm, inertia: float, acceleration: float, iterations: int
) -> None:
    """`swarm` holds each particle's own best point."""
    positions, velocities = np.empty(swarm.keys.shape), np.empty(swarm.keys.shape)
    scatter(data, tally, swarm)
    for particle in range(len(positions)):
        copy_into(positions[particle], swarm.keys[particle])
        fill(velocities[particle], 0.0)
    for _ in range(iterations):
        for particle in range(len(positions)):
            if spent(tally):
                return
            position, own_best = positions[particle], swarm.keys[particle]
            fly(tally, position, velocities[particle], own_best, swarm.best, inertia, acceleration)
            cost = evaluate(data, tally, swarm, position)
            if cost <= swarm.costs[particle]:
                swarm.costs[particle] = cost
                copy_into(own_best, position)


@lean
def fly(
    tally: Tally,
    position: np.ndarray,
    velocity: np.ndarray,
    own_best: np.ndarray,
    best: np.ndarray,
    inertia: float,
    acceleration: float,
) -> None:
    for place in range(len(position)):
        pull = uniform(tally) * (own_best[place] - position[place])
        pull += uniform(tally) * (best[place] - position[place])
        velocity[place] = min(_TOP_SPEED, max(-_TOP_SPEED, inertia * velocity[place] + acceleration * pull))
        position[place] = clipped(position[place] + velocity[place])
