"""The portfolio that weighted tardiness and earliness/tardiness share."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from ...models.time_indexed import large, subsets
from ...models.time_indexed.branch_and_price import branch_and_price
from ...models.time_indexed.network import Network
from ...models.time_indexed.proofs import prove_each_job_alone
from ...models.time_indexed.root import within_reach
from ...runtime.search import Search
from .parts import Turn, improve, run

if TYPE_CHECKING:
    from ...heuristics.em_plus.search import LandscapeClass

_INSTANT = 3e7  # steps of the dynamic program that are over before a search and a relaxation would be
_INSTANT_TWICE = 3e6  # the same for a certificate, whose replay takes those steps again
_STEPS_A_SECOND = 3e8  # its pace; guess too high, and it ends without any bound
_FIRST_TURN = Turn(share=0.1, pace=1 / 5_000)  # for each pair of jobs
_FIRST_TURN_WITH_SETUPS = Turn(share=0.12, pace=1 / 500)  # the search is slower, and the graph much larger
_TURN_IN_TREE = Turn(share=0.15, pace=1 / 4)  # for each second used so far
_LAST_TURN = Turn(share=0.3, pace=1 / 500)  # for each pair of jobs
_QUICK_ROOT = 100  # jobs; with more, the root may not end in time, so the weak linear bound goes first
# Shares of the time that is left. More gives a higher bound, and leaves less for the schedule.
_LINEAR_SHARE, _ROUNDED_SHARE = 0.1, 0.5


def solve_network(
    network: Network, search: Search, landscape: LandscapeClass, cpsat: Callable[[Any, Search], None]
) -> None:
    jobs, effort = len(network.due_dates), subsets.effort(network)
    prove_each_job_alone(network, search)
    instant = effort <= (_INSTANT_TWICE if search.certifying and within_reach(network) else _INSTANT)
    if not instant:
        improve(landscape, search, _FIRST_TURN_WITH_SETUPS if network.setups else _FIRST_TURN, jobs**2)
    if search.over:
        return
    if instant or (not within_reach(network) and effort <= _STEPS_A_SECOND * search.seconds_left):
        subsets.solve_by_subsets(network, search)
    if search.over:
        return
    if jobs > _QUICK_ROOT or network.setups or not within_reach(network):
        large.prove_linear_bound(network, search.part(_LINEAR_SHARE * search.seconds_left))
    if within_reach(network):
        branch_and_price(
            network, search, lambda turn: improve(landscape, search, _TURN_IN_TREE, search.seconds, 1 + turn)
        )
    elif not search.over:
        large.prove_rounded_bound(network, search.part(_ROUNDED_SHARE * search.seconds_left))
    improve(landscape, search, _LAST_TURN, jobs**2, seed=1)
    run(cpsat, search)
