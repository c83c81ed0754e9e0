"""Distance, attraction and repulsion for solutions that begin with a permutation."""

from abc import abstractmethod

import numpy as np

from ...instances.units import Ints
from .landscape import KICK, Landscape, repelled

_THROW = 1 / 8  # of the order: how far a displaced entry typically flies


class OrderLandscape(Landscape):
    """The first `size` entries of a solution are an order; `complete` derives the rest from it."""

    size: int

    @abstractmethod
    def complete(self, order: Ints, like: Ints) -> Ints:
        """The solution for a changed `order`, keeping what still applies of the solution `like`."""

    def perturb(self, solution: Ints) -> Ints:
        return self._displace(solution, self.rng.integers(self.size, size=KICK))

    def distance(self, first: Ints, second: Ints) -> float:
        """Spearman's footrule, scaled so that two random orders are about 1 apart."""
        return min(1.0, 3 * float(np.abs(self._ranks(first) - self._ranks(second)).mean()) / self.size)

    def attract(self, solution: Ints, toward: Ints, strength: float) -> Ints:
        """The entries of one stretch of the order are rearranged as `toward` has them."""
        order, length = solution[: self.size].copy(), round(strength * self.size)
        start = self.rng.integers(self.size - length + 1)
        stretch = order[start : start + length]
        stretch[:] = stretch[np.argsort(self._ranks(toward)[stretch])]
        return self.complete(order, solution)

    def repel(self, solution: Ints, away_from: Ints, strength: float) -> Ints:
        """Some of the entries that stand closest to their place in `away_from` move elsewhere."""
        apart = np.abs(self._ranks(solution) - self._ranks(away_from)) + self.rng.random(self.size)
        return self._displace(solution, np.argsort(apart)[: repelled(strength)])

    def scatter(self, solution: Ints, moved: Ints) -> Ints:
        """The same rearrangement of places, mirrored and begun at a random one, so it meets other entries."""
        order, origins = solution[: self.size].copy(), self._ranks(solution)[moved[: self.size]]
        changed = np.flatnonzero(origins != np.arange(self.size))
        if len(changed):
            mirrored = changed[-1] - origins[changed[0] : changed[-1] + 1][::-1]
            start = self.rng.integers(self.size - len(mirrored) + 1)
            order[start : start + len(mirrored)] = order[start + mirrored]
        return self.complete(order, solution)

    def _ranks(self, solution: Ints) -> Ints:
        return np.argsort(solution[: self.size])

    def _displace(self, solution: Ints, entries: Ints) -> Ints:
        ranks = self._ranks(solution).astype(np.float64)
        ranks[entries] += self.rng.normal(0, max(2, self.size * _THROW), len(entries))
        return self.complete(np.argsort(ranks), solution)
