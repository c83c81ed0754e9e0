"""What a solver says, as far as it is believed."""

import math
from typing import NamedTuple


class Answer(NamedTuple):
    """Outside the solver's safe range only `found` is ever set.

    Attributes
    ----------
    bound
        The solver's own lower bound on the minimum, before any margin.
    proven, infeasible
        Whether it ended with a proof that its solution is optimal, or that there is none.
    """

    found: bool
    bound: float = -math.inf
    proven: bool = False
    infeasible: bool = False


def whole_bound(bound: float, step: int = 1) -> int:
    """A MILP solver's bound on a cost in whole steps from 0, rounded up after a margin for its tolerances."""
    steps = bound / step
    return step * max(0, math.ceil(steps - 1e-3 - 1e-7 * abs(steps))) if math.isfinite(bound) else 0
