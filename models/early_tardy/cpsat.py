"""`cpsat` for earliness and tardiness."""

from ...instances import EarlyTardy
from ...runtime.search import Search
from ..arc_flow.building import Formulation
from ..arc_flow.cpsat import solve_by_size
from ..time_indexed.network import single_network


def cpsat(instance: EarlyTardy, search: Search, *, formulation: Formulation = "auto") -> None:
    solve_by_size(single_network(instance), search, formulation)
