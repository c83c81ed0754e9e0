"""A population moved by attraction and repulsion, and its controls: the same kicked, and one solution."""

import math
from collections.abc import Callable, Sequence
from typing import Annotated, Any, Literal

from ...instances import Instance
from ...instances.parameters import Between
from ...instances.units import Ints
from ...runtime.search import Search
from ..tally import Tally, close_tally, is_spent, open_tally, progress
from .landscape import Landscape, Particle

LandscapeClass = Callable[[Any, Tally], Landscape]  # of one problem's instances
Move = Callable[[Landscape, Sequence[Particle], int], Ints | None]  # of the particle whose turn it is
Particles = Annotated[int, Between(0, 1_000)]

_TOO_CLOSE = 0.02  # nearer particles repel: a larger distance keeps variety, and delays convergence


def em_plus(
    landscape_class: LandscapeClass, instance: Instance, search: Search, *, particles: Particles = 0
) -> None:
    """Local search on a population that shrinks as the budget goes. `particles=0` takes the default."""
    landscape, tally = _open(landscape_class, instance, search)
    _evolve(landscape, particles, _force)
    close_tally(search, tally, landscape.best_schedule(), "em-plus")


def em_kicks(
    landscape_class: LandscapeClass,
    instance: Instance,
    search: Search,
    *,
    particles: Particles = 0,
    kicks: Literal["matched", "small"] = "matched",
) -> None:
    """`em-plus` without forces. A `matched` kick goes as far as the force would; a `small` one is `ils`'s."""
    landscape, tally = _open(landscape_class, instance, search)
    _evolve(landscape, particles, _matched_kick if kicks == "matched" else lambda *_: None)
    close_tally(search, tally, landscape.best_schedule(), "em-kicks")


def ils(landscape_class: LandscapeClass, instance: Instance, search: Search) -> None:
    """The local search of `em-plus` on one solution, with random kicks and no forces."""
    landscape, tally = _open(landscape_class, instance, search)
    current = landscape.improve(landscape.construct(0))
    while not is_spent(tally):
        moved = landscape.improve(landscape.perturb(current.solution))
        if moved.score <= current.score + landscape.tolerance():
            current = moved
    close_tally(search, tally, landscape.best_schedule(), "ils")


def _open(landscape_class: LandscapeClass, instance: Instance, search: Search) -> tuple[Landscape, Tally]:
    tally = open_tally(search)
    landscape = landscape_class(instance, tally)
    tally.target = max(int(tally.target), landscape.lower_bound())
    return landscape, tally


def _evolve(landscape: Landscape, particles: int, move: Move) -> None:
    """In turn each particle makes its move, or gets a small kick if it has none. An episode follows."""
    tally = landscape.tally
    swarm: list[Particle] = []
    while len(swarm) < (particles or landscape.population) and not is_spent(tally):
        swarm.append(landscape.improve(landscape.construct(len(swarm))))
    size, turn = len(swarm), 0
    while not is_spent(tally):
        if len(swarm) > max(1, math.ceil(size * (1 - progress(tally) / landscape.narrowed_at))):
            del swarm[max(range(len(swarm)), key=lambda place: swarm[place].score)]
        turn = (turn + 1) % len(swarm)
        if turn == 0:  # where kinds of episode take turns too, a particle must not always meet the same
            swarm = [swarm[place] for place in landscape.rng.permutation(len(swarm))]
        start = move(landscape, swarm, turn)
        moved = landscape.improve(landscape.perturb(swarm[turn].solution) if start is None else start)
        twin = landscape.distinct and any(each.score == moved.score for each in swarm)
        if moved.score <= swarm[turn].score + landscape.tolerance() and not twin:
            swarm[turn] = moved


def _force(landscape: Landscape, swarm: Sequence[Particle], turn: int) -> Ints | None:
    """Move one particle by the force of another: a better one attracts it, a near twin repels it."""
    if len(swarm) == 1:
        return None
    particle = swarm[turn]
    other = swarm[(turn + 1 + int(landscape.rng.integers(len(swarm) - 1))) % len(swarm)]
    strength = _charge(other, swarm) / (_charge(other, swarm) + _charge(particle, swarm))
    if landscape.distance(particle.solution, other.solution) < _TOO_CLOSE:
        return landscape.repel(particle.solution, other.solution, strength)
    if other.score < particle.score or landscape.selective:
        return landscape.attract(particle.solution, other.solution, strength)
    return None


def _matched_kick(landscape: Landscape, swarm: Sequence[Particle], turn: int) -> Ints | None:
    """Work the force out, at the same cost, and use only how far it goes."""
    forced = _force(landscape, swarm, turn)
    return None if forced is None else landscape.scatter(swarm[turn].solution, forced)


def _charge(particle: Particle, swarm: Sequence[Particle]) -> float:
    """Lee's equation (3)."""
    best, worst = min(each.score for each in swarm), max(each.score for each in swarm)
    return math.exp(-(particle.score - best) / ((worst - best) or 1))
