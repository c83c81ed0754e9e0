"""Weighted tardiness for `em-plus`: job lists without earliness costs, started by the ATC rule."""

import numpy as np

from ...instances import WeightedTardiness
from ...instances.units import Ints
from ..machine_lists.landscape import ListLandscape
from ..machine_lists.lists import Jobs
from ..tally import Tally
from .rules import LOOK_AHEAD, dispatch_by_atc

_LOOK_AHEADS = 0.3, 4  # drawn for later particles: from due dates first to weights first
_FLEXIBILITY = 0.5  # how strongly jobs with few machines go first


class PlantLandscape(ListLandscape):
    def __init__(self, instance: WeightedTardiness, tally: Tally) -> None:
        durations = np.ascontiguousarray(np.where(instance.eligible, instance.duration_matrix, np.inf).T)
        due_dates, weights = instance.due_dates.astype(np.float64), instance.weights.astype(np.float64)
        super().__init__(instance, tally, Jobs(durations, due_dates, np.zeros(instance.num_jobs), weights))

    def construct(self, number: int) -> Ints:
        look_ahead = LOOK_AHEAD if number == 0 else self.rng.uniform(*_LOOK_AHEADS)
        order, machines = dispatch_by_atc(self.instance, self.tally, look_ahead, _FLEXIBILITY)
        return self._listed(order) if self.instance.unrelated else np.concatenate([order, machines])


LANDSCAPE = PlantLandscape
