"""`exact` for earliness and tardiness."""

from typing import TYPE_CHECKING

from ...instances import EarlyTardy
from ...loading.deferred import defer_imports
from ...models.time_indexed.network import single_network
from ...runtime.search import Search
from .time_indexed import solve_network

if TYPE_CHECKING:
    from ...heuristics.early_tardy.landscape import SequenceLandscape
    from ...models.early_tardy.cpsat import cpsat
defer_imports(globals())


def exact(instance: EarlyTardy, search: Search) -> None:
    solve_network(single_network(instance), search, SequenceLandscape, cpsat)
