"""Branch and price: bound by column generation, remove arcs by reduced cost, and split what is left."""

import heapq
import itertools
from collections import defaultdict
from collections.abc import Callable

import numpy as np

from ...runtime.search import Search
from .branching import Split, any_split, promising_splits
from .network import Network
from .relaxation import Relaxation, first_relaxation

MOST_JOBS = 1_500
MOST_CELLS = 4_000_000
_ROOT_ROUNDS = 100
_TRIALS, _TRIAL_ROUNDS = 6, 20
# An ascent ends when the master is this close to the bound, as a share of the gap that is left.
_FIRST_PRECISION, _ROOT_PRECISION, _NODE_PRECISION, _TRIAL_PRECISION = 0.03, 0.01, 0.05, 0.1
_MOST_STORED_BYTES = 600_000_000


def within_reach(network: Network) -> bool:
    return len(network.due_dates) <= MOST_JOBS and network.cells <= MOST_CELLS


def branch_and_price(
    network: Network, search: Search, improve: Callable[[int], None] = lambda turn: None
) -> None:
    """Each subproblem looks only for schedules better than the best one, so its bound is capped by that.

    A better schedule removes more arcs, so `improve` gets a turn whenever the time used has tripled.
    """
    root = None if search.over else root_relaxation(network, search, marginal_costs(network, search))
    if root is None or search.over:
        return
    tree, turn = _Tree(root, search), 0
    while not search.over:
        tree.explore(until=3 * search.seconds)
        turn += 1
        improve(turn)


def marginal_costs(network: Network, search: Search) -> np.ndarray:
    """First prizes: what each job costs in the best schedule, with what it costs the jobs behind it."""
    assert search.best
    prizes = np.zeros(len(network.due_dates))
    pressure: dict[int, int] = defaultdict(int)
    for job, _, machine, start, end in sorted(search.best.operations, key=lambda operation: -operation.end):
        lateness = end - int(network.due_dates[job])
        slope = int(network.tardy[job] if lateness > 0 else -network.early[job])
        prizes[job] = slope * lateness + pressure[machine] * (end - start)
        pressure[machine] += slope
    return prizes


def root_relaxation(
    network: Network, search: Search, prizes: np.ndarray, label: str = ""
) -> Relaxation | None:
    root = first_relaxation(network, search, prizes)
    if root is None:
        return None
    for _ in range(60):
        precision = _ROOT_PRECISION if root.direct else _FIRST_PRECISION
        settled = root.ascend(search, precision, _ROOT_ROUNDS + 2 * len(prizes))
        search.prove(root.bound, label + "arc-" * root.direct + "time-indexed relaxation")
        if search.over:
            break
        shrunk = root.prune(search) < 0.9
        root.fit_box(search)
        if settled and (not shrunk if root.direct else not root.link()):
            break
    return root


class _Tree:
    """Best bound first. A few splits are tried briefly before one is chosen, and their gains remembered."""

    def __init__(self, root: Relaxation, search: Search) -> None:
        self.search, self.network = search, root.setting.network
        self.serial = itertools.count()
        self.open = [(root.bound, root.value, next(self.serial), root)]
        self.stored, self.nodes = root.bytes, 0
        self.gains: dict[tuple[int, bool], list[float]] = defaultdict(list)

    def explore(self, until: float) -> None:
        search = self.search
        while not search.over and search.seconds < until:
            for child in self._children(self._next()):
                if child.bound < search.cost:
                    heapq.heappush(self.open, (child.bound, child.value, next(self.serial), child))
                    self.stored += child.bytes
            self.nodes += 1
            search.prove(min(self.open[0][0], search.cost) if self.open else search.cost, "branch and price")
        search.note(nodes=self.nodes)

    def _next(self) -> Relaxation:
        """When memory runs short the newest subproblem goes first, which keeps the tree from growing."""
        if self.stored > _MOST_STORED_BYTES:
            node = self.open.pop(max(range(len(self.open)), key=lambda place: self.open[place][2]))[-1]
            heapq.heapify(self.open)
        else:
            node = heapq.heappop(self.open)[-1]
        self.stored -= node.bytes
        return node

    def _children(self, node: Relaxation) -> list[Relaxation]:
        search = self.search
        node.fit_box(search)
        for _ in range(3):
            node.ascend(search, _NODE_PRECISION, 500)
            if node.bound >= search.cost or search.over:
                return [node]
            if node.prune(search) > 0.7:
                break
        self._round(node)
        if node.bound >= search.cost:
            return []
        splits = self._ranked(promising_splits(node))
        if not splits:
            split = any_split(node.graph, len(self.network.due_dates))
            if split is None:
                self._offer_last(node)
                return []
            splits = [(1.0, split)]
        best, top = [], -1.0
        for spread, split in splits[:_TRIALS]:
            children = [node.without(side) for side in split.sides(node.graph)]
            for child in children:
                child.ascend(search, _TRIAL_PRECISION, _TRIAL_ROUNDS)
            gap = search.cost - node.value
            score = float(
                np.sqrt(
                    np.prod([min(1, max(0, child.value - node.value) / gap) + 1e-3 for child in children])
                )
            )
            self.gains[split[:2]].append(score / spread)
            if any(child.bound >= search.cost for child in children) or search.over:
                return children
            if score > top:
                best, top = children, score
        return best

    def _ranked(self, splits: list[tuple[float, Split]]) -> list[tuple[float, Split]]:
        means = {key: sum(gains) / len(gains) for key, gains in self.gains.items()}
        hope = max(means.values(), default=1.0)
        return sorted(splits, key=lambda each: -each[0] * means.get(each[1][:2], hope))

    def _round(self, node: Relaxation) -> None:
        """Each job at its mean end, on its main pool. If the master is whole, this is its schedule."""
        graph, (nodes, shares), jobs = node.graph, node.usage(), len(self.network.due_dates)
        by_pool = np.zeros((jobs, len(self.network.pools)))
        np.add.at(by_pool, (graph.jobs[nodes], graph.pools[nodes]), shares)
        if by_pool.sum(axis=1).min() > 0:
            ends = np.bincount(graph.jobs[nodes], shares * graph.ends[nodes]) / by_pool.sum(axis=1)
            placements = zip(by_pool.argmax(axis=1).tolist(), range(jobs), ends.tolist(), strict=True)
            self.search.offer(self.network.schedule(placements), "branch and price")

    def _offer_last(self, node: Relaxation) -> None:
        """No job has a choice left, so the subproblem holds this schedule or none."""
        graph, jobs = node.graph, len(self.network.due_dates)
        if np.count_nonzero(real := graph.jobs < jobs) == jobs:
            placements = zip(
                *(column[real].tolist() for column in (graph.pools, graph.jobs, graph.ends)), strict=True
            )
            self.search.offer(self.network.schedule(placements), "branch and price")
