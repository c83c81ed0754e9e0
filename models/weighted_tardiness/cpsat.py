"""`cpsat` for Pm|EC|ΣwT."""

from ...instances import WeightedTardiness
from ...runtime.search import Search
from ..arc_flow.building import Formulation
from ..arc_flow.cpsat import solve_by_size
from ..time_indexed.network import parallel_network


def cpsat(instance: WeightedTardiness, search: Search, *, formulation: Formulation = "auto") -> None:
    solve_by_size(parallel_network(instance), search, formulation)
