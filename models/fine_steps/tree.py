"""Branch and price on labels. A subproblem is priced, then enumerated if that is quick, and else split.

Each subproblem looks only for schedules that beat the incumbent, so its bound is capped by that cost.
"""

import heapq
import itertools
from collections.abc import Callable

import numpy as np

from ...runtime.search import Search
from ..time_indexed.branching import promising_splits
from ..time_indexed.network import Network
from ..time_indexed.proofs import Record, tree_proof
from ..time_indexed.root import marginal_costs
from ..time_indexed.rounding import rounded_schedule
from .ascent import ascend
from .closing import SOURCE as ENUMERATION
from .closing import Closing
from .columns import NO_PATHS
from .enumeration import MOST_JOBS
from .pricing import Pricing
from .subproblem import Subproblem
from .windows import first_windows

_SOURCE = "branch and price on labels"
_TIME_BETWEEN_TURNS = 3  # times the time used: earlier turns find a better incumbent sooner, or waste more
# More work at a node, and more and longer trials of its splits, give a smaller tree of dearer nodes.
_PRECISION, _ROUNDS = 0.1, 2_000
_TRIALS, _TRIAL_PRECISION, _TRIAL_ROUNDS = 4, 0.3, 60
_LEAST_SPREAD = 1 / 8  # of the best split's, for another to be tried
_LEAST_GAIN, _ENOUGH_GAIN = 0.01, 0.2  # of the gap in a child, and as the product of both
_CLOSING_SHARE = 0.3  # of the time so far, for all enumerations; more closes larger gaps, and splits later
_CLOSING_SECONDS = 0.1, 0.1  # for one attempt: a floor, and a share of the time so far


def branch_on_labels(
    network: Network, search: Search, improve: Callable[[int], None] = lambda turn: None
) -> None:
    """For tardiness costs. It ends early if the numbers or the labels do not fit."""
    duals = marginal_costs(network, search)
    pricing = Pricing(network, search.cost, duals)
    if search.over or not pricing.scale:
        return
    duals, windows = (duals * pricing.scale).astype(np.int64), first_windows(network, search.cost - 1)
    root = Subproblem(pricing, windows, duals, NO_PATHS, Record(0, np.append(duals, 0))).start_roughly()
    tree, turn, until = _Tree(root, search), 0, 0.0
    while tree.open and not search.over:
        tree.step()
        if search.seconds > until and tree.splits:
            turn += 1
            improve(turn)
            until = _TIME_BETWEEN_TURNS * search.seconds
    search.note(nodes=1 + tree.splits)


class _Tree:
    def __init__(self, root: Subproblem, search: Search) -> None:
        self.root, self.search, self.serials = root, search, itertools.count()
        self.open = [(0, 0.0, next(self.serials), root)]
        self.given_up = search.cost  # the least bound of a subproblem that could not be split
        self.splits, self.closing_seconds = 0, 0.0

    def step(self) -> None:
        """A subproblem is split only at its second turn, so that a weaker one gets its bound first."""
        search, node = self.search, heapq.heappop(self.open)[-1]
        if node.bound < search.cost:
            for child in self._children(node) if node.settled else self._priced(node):
                if child.bound < search.cost:
                    heapq.heappush(self.open, (child.bound, child.value, next(self.serials), child))
        bound = min(self.open[0][0] if self.open else search.cost, self.given_up, search.cost)
        proof = tree_proof(node.setting.network, node.setting.scale, self.root.record, bound)
        search.prove(bound, _SOURCE, lambda: proof() | {"rule": "labels"})

    def _priced(self, node: Subproblem) -> list[Subproblem]:
        search, cost = self.search, self.search.cost
        if not ascend(node, search, 0.0 if node.whole else _PRECISION, _ROUNDS):
            return self._give_up(node)
        if node.bound < search.cost and (schedule := rounded_schedule(node)):
            search.offer(schedule, _SOURCE)
        node.settled = search.cost == cost  # the precision was a share of a gap that has changed
        return [node]

    def _children(self, node: Subproblem) -> list[Subproblem]:
        """Subproblems that between them hold every schedule of `node` that beats the incumbent."""
        search, splits = self.search, sorted(promising_splits(node), reverse=True)[:_TRIALS]
        if not splits and not node.whole:
            node.whole, node.slack, node.settled = True, 0, False
            return self._priced(node)
        if not splits or self.closing_seconds <= _CLOSING_SHARE * search.seconds:
            self._close(node)
        if node.bound >= search.cost or search.over:
            return [node]
        if not splits:
            return self._give_up(node)
        splits, tried = [split for spread, split in splits if spread >= _LEAST_SPREAD * splits[0][0]], []
        for split in splits:
            children, gain = [node.side(split, above) for above in (False, True)], 1.0
            for child in children if len(splits) > 1 else ():
                ascend(child, search, _TRIAL_PRECISION, _TRIAL_ROUNDS, trial=True)
                gain *= _LEAST_GAIN + min(
                    1, max(0, child.value - node.value) / max(1, search.cost - node.value)
                )
            tried.append((gain, split, children))
            if gain > _ENOUGH_GAIN or search.over:
                break
        _, split, children = max(tried, key=lambda each: each[0])
        node.record.split(split, [child.record for child in children])
        self.splits += 1
        for child in children:
            child.settled = False
        return children

    def _close(self, node: Subproblem) -> None:
        """The verifier cannot replay an enumeration. So for a certificate it only bounds the whole tree."""
        search, started = self.search, self.search.seconds
        if node.priced and len(node.duals) <= MOST_JOBS and (node is self.root or not search.certifying):
            seconds = _CLOSING_SECONDS[0] + _CLOSING_SECONDS[1] * started
            bound = Closing(node.setting, node.windows, node.priced, search, seconds).raised(node.bound)
            if node is self.root:
                search.prove(bound, ENUMERATION)
            if not search.certifying:
                node.bound = max(node.bound, bound)
        self.closing_seconds += search.seconds - started

    def _give_up(self, node: Subproblem) -> list[Subproblem]:
        self.given_up = min(self.given_up, node.bound)
        return []
