"""Random numbers for kernels. The state is in the tally, so a seed means the same on every machine."""

import numpy as np

from ..runtime.compiled import lean
from .tally import Tally

HOPELESS = 12  # temperatures: a larger worsening has a chance under 1 in 100,000, and is spared the draw


@lean
def random_bits(tally: Tally) -> np.uint64:
    """SplitMix64 (Steele, Lea and Flood 2014)."""
    tally.random_state += np.uint64(0x9E3779B97F4A7C15)
    bits = tally.random_state
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@lean
def uniform(tally: Tally) -> float:
    """A number in [0, 1)."""
    return float(np.int64(random_bits(tally) >> np.uint64(11))) * 2.0**-53


@lean
def below(tally: Tally, limit: int) -> int:
    """A whole number in [0, limit), for a limit under 2³²."""
    return int(np.int64(((random_bits(tally) >> np.uint64(32)) * np.uint64(limit)) >> np.uint64(32)))


@lean
def shuffle(tally: Tally, values: np.ndarray) -> None:
    for last in range(len(values) - 1, 0, -1):
        other = below(tally, last + 1)
        values[last], values[other] = values[other], values[last]


@lean
def accepts(tally: Tally, worsening: float, temperature: float) -> bool:
    """The Metropolis rule."""
    if worsening <= 0:
        return True
    return worsening < HOPELESS * temperature and uniform(tally) < np.exp(-worsening / temperature)


@lean
def tournament(tally: Tally, costs: np.ndarray) -> int:
    """The better of two random members."""
    first, second = below(tally, len(costs)), below(tally, len(costs))
    return first if costs[first] <= costs[second] else second
