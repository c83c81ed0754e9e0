"""`exact` for Pm|EC|ΣwT."""

from typing import TYPE_CHECKING

from ...instances import WeightedTardiness
from ...loading.deferred import defer_imports
from ...models.time_indexed.network import parallel_network
from ...runtime.search import Search
from .time_indexed import solve_network

if TYPE_CHECKING:
    from ...heuristics.weighted_tardiness.landscape import landscape_of
    from ...models.weighted_tardiness.cpsat import cpsat
defer_imports(globals())


def exact(instance: WeightedTardiness, search: Search) -> None:
    solve_network(parallel_network(instance), search, landscape_of, cpsat)
