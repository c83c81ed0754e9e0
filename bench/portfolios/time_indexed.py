"""The portfolio that weighted tardiness and earliness/tardiness share."""

from ...models.time_indexed import large, subsets
from ...models.time_indexed.branch_and_price import branch_and_price, within_reach
from ...models.time_indexed.network import Network
from ...runtime.search import Search
from .parts import improve, run

_INSTANT = 3e7  # steps of the dynamic program
_STEPS_A_SECOND = 3e8


def solve_network(network: Network, search: Search) -> None:
    jobs, effort = len(network.due_dates), subsets.effort(network)
    search.prove(network.simple_bound(), "each job alone")
    if effort > _INSTANT:
        improve(search, 0.1, jobs**2 / 5_000)
    if search.over:
        return
    if effort <= _INSTANT or (not within_reach(network) and effort <= _STEPS_A_SECOND * search.seconds_left):
        subsets.solve_by_subsets(network, search)
        return
    if jobs > 100 or not within_reach(network):
        large.prove_linear_bound(network, search.part(0.1 * search.seconds_left))
    if within_reach(network):
        branch_and_price(network, search, lambda turn: improve(search, 0.15, search.seconds / 4, 1 + turn))
    elif not search.over:
        large.prove_rounded_bound(network, search.part(0.5 * search.seconds_left))
    improve(search, 0.3, jobs**2 / 500, seed=1)
    run(search, "cpsat")
