"""`exact` for Pm|EC|ΣwT."""

from ...instances import WeightedTardiness
from ...models.time_indexed.network import parallel_network
from ...runtime.search import Search
from .time_indexed import solve_network


def exact(instance: WeightedTardiness, search: Search) -> None:
    solve_network(parallel_network(instance), search)
