"""The schedule that every exact method starts from. It is instant, and owes nothing to a search."""

from typing import Any

import numpy as np

from ...instances import Instance, Schedule
from ...runtime.search import Search


def offer_start(instance: Instance, search: Search) -> None:
    search.offer(Schedule.from_sequence(instance, _sequence(instance)), "the starting rule")


def _sequence(instance: Instance) -> list[Any]:
    """Earliest due date first. Where routes are free, the jobs rotate through the stages."""
    if instance.stages_in_order:
        return np.argsort(getattr(instance, "due_dates", np.zeros(instance.num_jobs)), kind="stable").tolist()
    visits = np.argwhere(instance.durations)
    turns = (visits[:, 1] - visits[:, 0]) % max(instance.durations.shape)
    return visits[np.argsort(turns, kind="stable")].tolist()
