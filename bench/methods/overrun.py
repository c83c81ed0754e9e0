"""Where a budget ends, and the mark of a run that went past it."""

from collections.abc import Sequence
from typing import Any, NamedTuple

LATE_SCHEDULE = "late schedule"  # the schedule that is scored came after the budget
RAN_ON = "ran on"  # the run ended after the budget, and is scored by what it had within it

# A method that stops when the time is up still has to hand in its schedule. More would favour a slow one.
_HAND_IN_SECONDS = 0.01
_HAND_IN_SHARE = 0.02
_LONGEST_HAND_IN = 0.25


class Limits(NamedTuple):
    """A run's budget; None where there is no such limit."""

    seconds: float | None
    evaluations: int | None

    def excess(self, seconds: float, evaluations: int | None) -> str | None:
        """How a moment of the run lies past the budget, if it does."""
        if self.evaluations is not None and (evaluations or 0) > self.evaluations:
            return f"{evaluations:,} evaluations, against a limit of {self.evaluations:,}"
        if self.seconds is not None:
            hand_in = min(_HAND_IN_SECONDS + _HAND_IN_SHARE * self.seconds, _LONGEST_HAND_IN)
            if seconds > self.seconds + hand_in:
                return f"{round(seconds, 3):g} s, against a limit of {self.seconds:g} s"
        return None

    def late_schedule(self, trace: Sequence[Sequence[Any]]) -> str | None:
        """The mark of a run whose last improvement, as (seconds, evaluations, cost), was too late."""
        excess = self.excess(*trace[-1][:2]) if trace else None
        return excess and f"{LATE_SCHEDULE}: it came after {excess}"

    def ran_on(self, seconds: float, evaluations: int | None) -> str | None:
        excess = self.excess(seconds, evaluations)
        return excess and f"{RAN_ON}: it ended after {excess}"
