"""The portfolio that weighted tardiness and earliness/tardiness share."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from ...instances import Schedule
from ...models.fine_steps.enumeration import MOST_JOBS as MOST_LISTED_JOBS
from ...models.fine_steps.gapless import prove_gapless
from ...models.fine_steps.tree import branch_on_labels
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
_FIRST_TURN = Turn(share=0.1, pace=1 / 10_000)  # for each pair of jobs
_FIRST_TURN_WITH_SETUPS = Turn(share=0.12, pace=1 / 500)  # the search is slower, and the graph much larger
_TURN_IN_TREE = Turn(share=0.15, pace=1 / 8)  # for each second used so far
_POLISHING = Turn(share=0.02, pace=1 / 25_000)  # for each pair of jobs
_LAST_TURN = Turn(share=0.3, pace=1 / 500)  # for each pair of jobs
_QUICK_ROOT = 100  # jobs; with more, the root may not end in time, so the weak linear bound goes first
_FINE_STEPS = 120  # a mean duration, in steps, from which labels are quicker than the grid
_LABELLED_IN_A_SECOND = 40  # jobs, up to a first good bound; that time grows as their cube
_MOST_JOBS_WITHOUT_GRID = 200  # with more, a single pricing takes too long
# Shares of the time that is left. More gives a higher bound, and leaves less for the schedule.
_LINEAR_SHARE, _ROUNDED_SHARE, _GAPLESS_SHARE = 0.1, 0.5, 0.7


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
    _prove(network, search, landscape)
    improve(landscape, search, _LAST_TURN, jobs**2, seed=1)
    run(cpsat, search)


def _prove(network: Network, search: Search, landscape: LandscapeClass) -> None:
    """On the grid or without one, whichever is quicker. A coarser grid gives a bound where both are slow."""
    jobs, on_grid = len(network.due_dates), within_reach(network)

    def take_turn(turn: int) -> None:
        improve(landscape, search, _TURN_IN_TREE, search.seconds, 1 + turn)

    def take_up(schedule: Schedule, turn: int) -> None:
        improve(landscape, search, _POLISHING, jobs**2, turn, schedule)

    long_waits = not on_grid and jobs <= _QUICK_ROOT  # for releases or setups
    fine = jobs <= _MOST_JOBS_WITHOUT_GRID and (network.shortest.mean() > _FINE_STEPS or long_waits)
    labels = fine and not network.gapless
    in_time = (jobs / _LABELLED_IN_A_SECOND) ** 3 <= search.seconds_left
    labels_first = labels and in_time and not search.certifying  # the verifier replays only grids
    if labels_first and not search.over:
        branch_on_labels(network, search, take_turn, take_up)
    if fine and network.gapless and not (on_grid and (search.certifying or jobs > MOST_LISTED_JOBS)):
        prove_gapless(network, search.part(_GAPLESS_SHARE * search.seconds_left))
    if on_grid:
        branch_and_price(network, search, take_turn, take_up)
    elif not search.over:
        large.prove_rounded_bound(network, search.part(_ROUNDED_SHARE * search.seconds_left))
    if labels and not labels_first and not search.over:
        branch_on_labels(network, search, take_turn, take_up)
