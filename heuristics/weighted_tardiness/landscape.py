"""Weighted tardiness for `em-plus`. Without releases and setups: job lists without earliness costs."""

import numpy as np

from ...instances import WeightedTardiness
from ..machine_lists.landscape import ListLandscape, MachineLandscape
from ..machine_lists.lists import Jobs
from ..tally import Tally
from .atc_start import StartedByAtc
from .timed.landscape import TimedLandscape


class PlantLandscape(StartedByAtc, ListLandscape):
    def __init__(self, instance: WeightedTardiness, tally: Tally) -> None:
        durations = np.ascontiguousarray(np.where(instance.eligible, instance.duration_matrix, np.inf).T)
        due_dates, weights = instance.due_dates.astype(np.float64), instance.weights.astype(np.float64)
        super().__init__(instance, tally, Jobs(durations, due_dates, np.zeros(instance.num_jobs), weights))


def landscape_of(instance: WeightedTardiness, tally: Tally) -> MachineLandscape:
    timed = instance.has_releases or instance.has_setups
    return (TimedLandscape if timed else PlantLandscape)(instance, tally)
