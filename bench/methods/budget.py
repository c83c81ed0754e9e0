"""What a user's own method is told about its limits, and how it counts its work."""

import math
import numbers
from typing import Any

from ...instances import InputError, Schedule, check
from ...instances.costs import rounded_up
from ...runtime.search import Improvement, Search
from .overrun import Limits

_SECONDS_BETWEEN_REPORTS = 0.1


class BudgetSpent(BaseException):
    """Ends a method that evaluates past its budget. `except Exception` in the method does not catch it."""


class Budget:
    """The limits of one run of `method(instance, budget, rng)`.

    Attributes
    ----------
    time_limit, evaluation_limit
        Seconds and evaluations; None where there is no such limit.
    evaluations
        How many have been counted.
    threads
        How many the method may use: 1, unless it is declared exact.
    """

    def __init__(self, search: Search, name: str) -> None:
        self.time_limit = None if search.deadline == math.inf else round(search.deadline - search.started, 6)
        self.evaluation_limit = search.evaluation_limit
        self.evaluations = 0
        self.threads = search.threads
        self._search = search
        self._name = name
        self._limits = Limits(self.time_limit, self.evaluation_limit)
        self._reported_at = 0.0

    @property
    def seconds(self) -> float:
        """The time used so far."""
        return self._search.seconds

    @property
    def seconds_left(self) -> float:
        """Infinite without a time limit, and 0 after Ctrl-C."""
        return self._search.seconds_left

    @property
    def evaluations_left(self) -> float:
        """Infinite without a limit on evaluations."""
        return math.inf if self.evaluation_limit is None else max(0, self.evaluation_limit - self.evaluations)

    @property
    def spent(self) -> bool:
        """Whether the method should stop."""
        return self.evaluations_left == 0 or self.seconds_left == 0

    def evaluate(self, schedule: Schedule) -> int | float:
        """Check `schedule`, count one evaluation and return its objective. The best one is kept.

        A call with no evaluation left ends the run, and so does one that finds the time is up. Past the
        budget, only a first schedule is kept.
        """
        if self.evaluations_left == 0 and self._search.findings.cost is not None:
            raise BudgetSpent
        late = self.seconds_left == 0
        self.count()
        objective = self._keep(schedule)
        if late:
            raise BudgetSpent
        return objective

    def count(self, evaluations: int = 1) -> None:
        """Count evaluations that the method made with its own code."""
        if evaluations < 0:
            raise InputError(f"cannot count {evaluations} evaluations")
        self.evaluations += int(evaluations)
        # A report is a sign of life, which a method that runs on past its budget does not get.
        if self.evaluations_left and self.seconds - self._reported_at > _SECONDS_BETWEEN_REPORTS:
            self._report()

    def prove(self, lower_bound: float) -> None:
        """Claim that no schedule has an objective below `lower_bound`. It is shown for exact methods."""
        self._prove(lower_bound, self.seconds)

    def _prove(self, lower_bound: float, seconds: float) -> None:
        if not isinstance(lower_bound, numbers.Real) or not math.isfinite(lower_bound):
            raise InputError(f"a lower bound must be a finite number, not {lower_bound!r:.40}")
        instance, whole = self._search.instance, isinstance(lower_bound, numbers.Integral)
        cost = (int(lower_bound) if whole else float(lower_bound)) * instance.cost_scale
        bound = rounded_up(instance, cost, 0 if whole else max(1e-6, 1e-14 * abs(cost)))
        known = self._search.findings.cost
        # A false bound is an error whenever it comes.
        if not self._limits.excess(seconds, self.evaluations) or (known is not None and bound > known):
            self._search.prove(bound, self._name)

    def _keep(self, schedule: Any, seconds: float | None = None) -> int | float:
        """Check a schedule that was given at `seconds`, by default now. A late one counts only as a first."""
        search, seconds = self._search, self.seconds if seconds is None else seconds
        verdict = check(search.instance, schedule)
        counts = not self._limits.excess(seconds, self.evaluations) or verdict.cost < search.bound
        if search.findings.cost is None or (verdict.cost < search.cost and counts):
            self._report()
            search.offer(schedule, self._name, trace=[Improvement(seconds, self.evaluations, verdict.cost)])
        return verdict.objective

    def _report(self) -> None:
        self._reported_at = self.seconds
        if news := self.evaluations - self._search.findings.evaluations:
            self._search.count(news)
