"""What the two linear bounds share: their duals as whole prices, from which the bound follows exactly.

Any prices give a valid bound, so nothing rests on the accuracy of the solver that proposed them.
"""

import numpy as np
import pyomo.environ as pyo

from ...runtime.search import Search
from ..solvers.highs import solve_linear
from ..solvers.matrix import matrix_of

FINENESS = 2**20  # rounding all prices costs about this fraction of one job
_LP_SHARE = 0.9  # of the time that is left; an unfinished solve still has duals, and they must be evaluated


def row_duals(model: pyo.ConcreteModel, search: Search) -> np.ndarray:
    """In the order in which the constraints were added."""
    return solve_linear(matrix_of(model), search.part(_LP_SHARE * search.seconds_left))[1]


def rising_prices(duals: np.ndarray, scale: int) -> list[int]:
    """`duals` in whole parts of `scale`, mended where they fall or leave the range from 0 to 1."""
    return [min(scale, round(dual * scale)) for dual in np.maximum.accumulate(duals.clip(0, 1)).tolist()]
