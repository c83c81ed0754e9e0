"""`cpsat` for earliness and tardiness."""

from ...instances import EarlyTardy
from ...runtime.search import Search
from ..time_indexed.intervals import solve_intervals
from ..time_indexed.network import single_network


def cpsat(instance: EarlyTardy, search: Search) -> None:
    solve_intervals(single_network(instance), search)
