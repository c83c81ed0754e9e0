"""Takes a user's model apart, and turns what its solver says into schedules and bounds."""

import math
from collections.abc import Callable
from typing import Any

from ...instances import InfeasibleScheduleError, InputError, Instance, Schedule, WrongClaimError
from ...instances.costs import rounded_up, step_of
from ...runtime.search import Search
from ..solvers.answer import Answer

# Without a `step`, values this close count as equal. A solver's own tolerances are near 1e-6.
_RELATIVE, _SMALLEST, _LARGEST = 1e-6, 1e-9, 1e-4
_SHARE_OF_A_STEP = 1e-3


def built(instance: Instance, piece: str, kind: type) -> tuple[Any, Callable[..., Schedule]]:
    """The model of the description's `piece`, and the function that reads its schedule."""
    answer = getattr(instance.description, piece)(instance)
    if not (isinstance(answer, tuple) and len(answer) == 2 and isinstance(answer[0], kind)):
        raise InputError(
            f"`{piece}` of {instance.problem} must return a {kind.__name__} and a function that reads "
            f"the schedule from it, not {answer!r:.60}"
        )
    if not callable(answer[1]):
        raise InputError(f"`{piece}` of {instance.problem} returns no function that reads the schedule")
    return answer


class Claims:
    """`error` is the solver's relative error in a bound."""

    def __init__(self, search: Search, solver: str, error: float) -> None:
        self.search, self.error = search, error
        self.source = f"the user's {solver} model"
        self.step = step_of(search.instance)

    def offer(self, schedule: Schedule) -> None:
        try:
            self.search.offer(schedule, self.source)
        except InfeasibleScheduleError as fault:
            raise InfeasibleScheduleError(
                f"{self.source} of {self.search.instance.problem}: {fault}"
            ) from None

    def prove(self, bound: float) -> None:
        if math.isfinite(bound):
            near = _tolerance(bound) if self.step is None else _SHARE_OF_A_STEP * float(self.step)
            safe = rounded_up(self.search.instance, bound, near + self.error * abs(bound))
            self.search.prove(safe, self.source)

    def conclude(self, answer: Answer) -> None:
        search, cost = self.search, self.search.findings.cost
        if answer.infeasible and cost is not None:
            raise WrongClaimError(
                f"{search.instance.name}: {self.source} is infeasible, but there is a checked schedule"
            )
        if answer.infeasible:
            raise InputError(f"{search.instance.name}: by {self.source}, it has no schedule")
        self.prove(answer.bound)
        if not answer.proven or cost is None or search.proven:
            return
        if self.step is None and abs(cost - answer.bound) <= _tolerance(cost):
            search.prove(cost, self.source)
            search.note(tolerance=_tolerance(cost) / search.instance.cost_scale)
        else:
            search.note(
                unproven=f"{self.source} has the optimum {answer.bound:.12g}, but the objective of the best "
                f"schedule is {cost:.12g}"
            )


def _tolerance(value: float) -> float:
    return min(_LARGEST, max(_SMALLEST, _RELATIVE * abs(value)))
