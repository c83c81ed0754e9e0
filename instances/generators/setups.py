"""Random setups, between jobs or between families."""

from typing import Any

import numpy as np

from ..errors import InputError
from ..problems.setups import check_matrix_size
from .draws import Draws


def drawn_setups(draws: Draws, jobs: int, longest: int, families: int) -> dict[str, Any]:
    """Arguments of `WeightedTardiness`. Within a family there is no setup, and between two at least 1."""
    if not longest:
        if families:
            raise InputError("families differ only in their setups: give the factor longest_setup too")
        return {}
    if not families:
        check_matrix_size(jobs, "jobs")
        return {
            "setups": draws.between(0, longest, jobs, jobs),
            "first_setups": draws.between(0, longest, jobs),
        }
    names = [f"F{family + 1}" for family in range(families)]
    family_of = draws.between(0, families - 1, jobs)
    matrix = draws.between(1, longest, families, families)
    np.fill_diagonal(matrix, 0)
    rows = [dict(zip(names, row, strict=True)) for row in matrix.tolist()]
    return {
        "families": [names[family] for family in family_of],
        "family_setups": dict(zip(names, rows, strict=True)),
        "first_setups": draws.between(1, longest, families)[family_of],
    }
