"""`exact` for earliness and tardiness."""

from ...instances import EarlyTardy
from ...models.time_indexed.network import single_network
from ...runtime.search import Search
from .time_indexed import solve_network


def exact(instance: EarlyTardy, search: Search) -> None:
    solve_network(single_network(instance), search)
