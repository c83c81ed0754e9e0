"""What may settle a subproblem without a split: beams, sweeps, local search and dives.

None of them suits all instances, so each may waste only a share of the time. What succeeds is not counted.
"""

from collections import Counter, defaultdict
from collections.abc import Callable
from functools import cache, partial

import numpy as np

from ...instances import Schedule
from ...runtime.search import Search
from .diving import SWEPT_MACHINES, dive
from .relaxation import Relaxation
from .sweeps.course import Course
from .sweeps.sweep import Sweep
from .sweeps.widening import SOURCE, prove_by_sweeps

# A larger share settles more subproblems where its aid suits, and slows the tree where it does not.
_SHARES = {
    "forward beam": 0.05,
    "backward beam": 0.04,
    "forward": 0.2,
    "backward": 0.08,
    "dive": 0.15,
    "search": 0.1,
}
_FADING, _MOST_FAILURES = 0.75, 6  # of a share, for each failure in a row
_LONGEST = {"forward": 0.3, "backward": 0.12}  # sweeps of one subproblem, as a share of the time so far
_PATIENCE = 0.2  # seconds; what the tree solves sooner is not worth the aids' compilation
_BEAM_WIDTH = 500  # a wider beam seldom finds more than another one in a later subproblem
_MOST_ARCS = 4_000_000  # a course of more takes longer to lay out than a subproblem takes to solve
_SECONDS_TO_LINK = 2.0  # what a dive takes more where the direct arcs were too many for the tree

TakeUp = Callable[[Schedule, int], None]
_LaidOut = Callable[[], Course | None]


class Aids:
    def __init__(self, search: Search, take_up: TakeUp) -> None:
        self.search, self.take_up, self.chance = search, take_up, np.random.default_rng(search.seed)
        self.wasted: dict[str, float] = defaultdict(float)
        self.failures: Counter[str] = Counter()

    def improve(self, node: Relaxation) -> None:
        """Only look for a better schedule, so that the root sheds more arcs."""
        for direction in ("forward", "backward"):
            self._try(f"{direction} beam", node, partial(self._beam, node, self._course(node, direction)))

    def settle(self, node: Relaxation, rounded: Schedule | None) -> None:
        for direction in ("forward", "backward"):
            course = self._course(node, direction)
            self._try(f"{direction} beam", node, partial(self._beam, node, course))
            if direction == "forward" or not self.search.certifying:  # the verifier sweeps only forward
                self._try(direction, node, partial(self._sweep, node, course, _LONGEST[direction]))
        if rounded:
            self._try("search", node, partial(self.take_up, rounded, int(self.chance.integers(2**31))))
        if node.setting.network.counts.sum() > SWEPT_MACHINES:
            self._try(
                "dive",
                node,
                partial(dive, node, self.search, self.chance),
                _SECONDS_TO_LINK * (not node.direct),
            )

    def _try(self, aid: str, node: Relaxation, run: Callable[[], None], expected: float = 0.0) -> None:
        search = self.search
        began, cost, bound = search.seconds, search.cost, node.bound
        share = _SHARES[aid] * _FADING ** min(self.failures[aid], _MOST_FAILURES)
        if self._suits(node) and share * (began - _PATIENCE) > self.wasted[aid] + expected:
            run()
            left = (cost - node.bound) / (cost - bound) if search.cost == cost else 0.0
            self.wasted[aid] += (search.seconds - began) * left
            self.failures[aid] = self.failures[aid] + 1 if left == 1 else 0

    def _suits(self, node: Relaxation) -> bool:
        return node.bound < self.search.cost and not self.search.over and len(node.graph.tails) <= _MOST_ARCS

    def _course(self, node: Relaxation, direction: str) -> _LaidOut:
        return cache(partial(node.course, self.search, direction == "backward"))

    def _beam(self, node: Relaxation, laid_out: _LaidOut) -> None:
        if course := laid_out():
            nodes = (
                Sweep(course, self.search, _BEAM_WIDTH, caution=int(self.chance.integers(1, 3))).run().nodes
            )
            if nodes is not None:
                self.search.offer(node.schedule(nodes), SOURCE)

    def _sweep(self, node: Relaxation, laid_out: _LaidOut, share: float) -> None:
        if course := laid_out():
            prove_by_sweeps(node, course, self.search.part(share * self.search.seconds))
