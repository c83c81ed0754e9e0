"""`cpsat` for Pm|EC|ΣwT."""

from ...instances import WeightedTardiness
from ...runtime.search import Search
from ..time_indexed.intervals import solve_intervals
from ..time_indexed.network import parallel_network


def cpsat(instance: WeightedTardiness, search: Search) -> None:
    solve_intervals(parallel_network(instance), search)
