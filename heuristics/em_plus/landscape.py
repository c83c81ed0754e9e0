"""What `em-plus` and its controls need from a problem."""

from abc import ABC, abstractmethod
from typing import Any, NamedTuple

import numpy as np

from ...instances import Schedule
from ...instances.units import Ints
from ..tally import WORST, Tally, progress

# Entries that a move displaces. More leave a local optimum for good, and lose more of what was found.
KICK, _MORE_AT_FULL_REPULSION = 2, 4
_PROBE = 2_000  # steps of the first episode under a time limit


def repelled(strength: float) -> int:
    return KICK + round(_MORE_AT_FULL_REPULSION * strength)


class Particle(NamedTuple):
    """A solution in the problem's own encoding. `score` is its cost, or a finer measure that breaks ties."""

    solution: Ints
    score: float


class Landscape(ABC):
    """A problem's encoding, its local search, and its discrete attraction and repulsion.

    No method changes its arguments. Random choices come from `tally` or `rng`.  `improve` counts its
    evaluations there, stops when it is spent, and keeps the best solution that it ever recorded.

    Attributes
    ----------
    population
        The default number of particles.
    narrowed_at
        The population shrinks evenly, and would be empty at this share of the budget.
    distinct
        Whether a move is refused that ends at a score which a particle has already.
    selective
        Whether attraction takes over only what pays, so that a worse particle may attract too.
    """

    population = 4
    distinct = False
    selective = False
    narrowed_at = 1.0

    def __init__(self, instance: Any, tally: Tally) -> None:
        self.instance = instance
        self.tally = tally
        self.rng = np.random.default_rng(int(tally.random_state))

    @abstractmethod
    def construct(self, number: int) -> Ints:
        """A starting solution: the best rule for number 0, and varied ones after it."""

    @abstractmethod
    def improve(self, solution: Ints) -> Particle:
        """One episode of local search."""

    @abstractmethod
    def perturb(self, solution: Ints) -> Ints:
        """A small random kick."""

    @abstractmethod
    def distance(self, first: Ints, second: Ints) -> float:
        """From 0 for equal solutions to 1 for unrelated ones."""

    @abstractmethod
    def attract(self, solution: Ints, toward: Ints, strength: float) -> Ints:
        """Take over about the share `strength` of the features in which `toward` differs."""

    @abstractmethod
    def repel(self, solution: Ints, away_from: Ints, strength: float) -> Ints:
        """Change some features that both have; more as `strength` goes from 0 to 1."""

    @abstractmethod
    def scatter(self, solution: Ints, moved: Ints) -> Ints:
        """A blind kick that goes as far from `solution` as `moved` lies: the control for a force."""

    @abstractmethod
    def best_schedule(self) -> Schedule:
        """The schedule whose cost is `tally.best`."""

    def affordable(self, steps: int) -> int:
        """Shorten an episode until the budget pays for two per particle. A first short one shows the pace."""
        budget = int(self.tally.limit)
        if budget == WORST:
            if not self.tally.evaluations:
                return min(steps, _PROBE)
            budget = int(self.tally.evaluations / max(1e-9, progress(self.tally)))
        return max(2, min(steps, budget // (2 * self.population)))

    def tolerance(self) -> float:
        """How much worse a score may be and still replace the one that it came from."""
        return 0.0

    def lower_bound(self) -> int:
        """A cost at which the search may stop, because nothing can beat it."""
        return 0
