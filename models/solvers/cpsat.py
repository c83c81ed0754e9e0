"""Solves a CP-SAT model whose objective is the instance's cost."""

import math
from collections.abc import Callable
from typing import Any

from ortools.sat.python import cp_model

from ...instances import Schedule, WrongClaimError
from ...runtime.search import Search

Value = Callable[[Any], int]


def hinted(model: Any, low: int, high: int, hint: int) -> Any:
    """A new variable with its value in the starting schedule. CP-SAT uses a hint best when it is whole."""
    variable = model.new_int_var(int(low), int(high), "")
    model.add_hint(variable, int(min(high, max(low, hint))))
    return variable


def hinted_flag(model: Any, hint: bool) -> Any:
    flag = model.new_bool_var("")
    model.add_hint(flag, bool(hint))
    return flag


def add_machines(model: Any, intervals: list[Any], count: int) -> None:
    """At most `count` of the intervals run at once."""
    if count == 1:
        model.add_no_overlap(intervals)
    elif count < len(intervals):
        model.add_cumulative(intervals, [1] * len(intervals), count)


def without_lp(search: Search) -> dict[str, Any]:
    """For makespan models. With few threads, the default spends them on an LP that does not help."""
    if search.threads > 3:
        return {}
    if search.threads == 1:
        return {"linearization_level": 0}
    return {"subsolvers": ["no_lp", "quick_restart_no_lp"], "num_full_subsolvers": 2}


def minimise(model: Any, read: Callable[[Value], Schedule], search: Search, **parameters: Any) -> None:
    """Report every solution and bound to `search`. `read` builds a schedule from the variables' values."""
    solver, reporter = cp_model.CpSolver(), _Reporter(read, search)
    solver.parameters.num_workers = search.threads
    solver.parameters.random_seed = search.seed % 2**31
    solver.parameters.catch_sigint_signal = False
    solver.parameters.absolute_gap_limit = 0
    solver.parameters.max_time_in_seconds = search.seconds_left
    for name, value in parameters.items():
        if isinstance(value, list):
            getattr(solver.parameters, name).extend(value)
        else:
            setattr(solver.parameters, name, value)
    solver.best_bound_callback = lambda bound: reporter.guarded(solver, reporter.prove, bound)
    search.note(threads=search.threads)
    status = solver.solve(model, reporter)
    if reporter.error:
        raise reporter.error
    if status == cp_model.MODEL_INVALID:
        search.note(skipped=f"CP-SAT refuses the model: {model.validate()[:200]}")
    elif status == cp_model.INFEASIBLE:
        raise WrongClaimError(f"{search.instance.name}: CP-SAT calls a model infeasible that has a schedule")
    elif status != cp_model.UNKNOWN:
        search.offer(read(solver.value), "cpsat")
        reporter.prove(solver.best_objective_bound)


class _Reporter(cp_model.CpSolverSolutionCallback):
    def __init__(self, read: Callable[[Value], Schedule], search: Search) -> None:
        super().__init__()
        self.read, self.search = read, search
        self.error: Exception | None = None

    def on_solution_callback(self) -> None:
        self.guarded(self, lambda: self.search.offer(self.read(self.value), "cpsat"))

    def prove(self, bound: float) -> None:
        if math.isfinite(bound):
            self.search.prove(math.ceil(bound - 1e-6), "cpsat")

    def guarded(self, stoppable: Any, action: Callable[..., Any], *arguments: Any) -> None:
        """An exception cannot cross the solver's threads, so it is kept for later."""
        try:
            action(*arguments)
        except Exception as error:
            self.error = error
        if self.error or self.search.over:
            stoppable.stop_search()
