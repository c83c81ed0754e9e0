"""`milp` for Pm|EC|ΣwT: arc flow, or for long durations a compact model with big-M constraints."""

from ...instances import WeightedTardiness
from ...runtime.search import Search
from ..arc_flow.building import Formulation
from ..arc_flow.milp import solve_by_size
from ..solvers.milp import HIGHS
from ..time_indexed.network import parallel_network
from .compact import compact


def milp(
    instance: WeightedTardiness,
    search: Search,
    *,
    solver: str = HIGHS,
    formulation: Formulation = "auto",
    export: str = "",
) -> None:
    """`solver` is any name that Pyomo knows. `export` is a .lp or .mps file to write the model to."""
    solve_by_size(parallel_network(instance), search, compact, formulation, solver, export)
