"""Weighted tardiness for `em-plus`: job lists without earliness costs, started by the ATC rule."""

import numpy as np

from ...instances import WeightedTardiness
from ...instances.units import Ints
from ..arrays import whole
from ..em_plus.landscape import Particle
from ..machine_lists.landscape import ListLandscape, MachineLandscape
from ..machine_lists.lists import Jobs
from ..tally import Tally
from .atc import USUAL, dispatch_by_atc
from .timed_annealing import anneal
from .timed_lists import timed_lists
from .timing import mean_setup

_LOOK_AHEADS = 0.3, 4  # drawn for later particles: from due dates first to weights first
_FLEXIBILITY = 0.5  # how strongly jobs with few machines go first


_STEPS_PER_JOB = 4_000
_HOTTEST, _MILDEST, _COLD = 0.2, 0.02, 0.005
_SETUP_SHARE = 0.25


class _StartedByAtc(MachineLandscape):
    def construct(self, number: int) -> Ints:
        look_aheads = USUAL._replace(slack=self.rng.uniform(*_LOOK_AHEADS)) if number else USUAL
        order, machines = dispatch_by_atc(self.instance, self.tally, look_aheads, _FLEXIBILITY)
        return self._listed(order) if self.instance.unrelated else np.concatenate([order, machines])


class PlantLandscape(_StartedByAtc, ListLandscape):
    def __init__(self, instance: WeightedTardiness, tally: Tally) -> None:
        durations = np.ascontiguousarray(np.where(instance.eligible, instance.duration_matrix, np.inf).T)
        due_dates, weights = instance.due_dates.astype(np.float64), instance.weights.astype(np.float64)
        super().__init__(instance, tally, Jobs(durations, due_dates, np.zeros(instance.num_jobs), weights))


class TimedLandscape(_StartedByAtc):
    """With releases or setups."""

    def __init__(self, instance: WeightedTardiness, tally: Tally) -> None:
        super().__init__(instance, tally)
        self.lists = timed_lists(instance)
        shortest = np.where(instance.eligible, instance.duration_matrix, np.inf).min(axis=1)
        self.job_unit = max(1.0, shortest.mean() * instance.weights.mean())
        self.setup = mean_setup(instance)

    def improve(self, solution: Ints) -> Particle:
        steps, found = self.affordable(_STEPS_PER_JOB * self.size), whole(2, self.size)
        # A setup delays all that follows, so it costs more where the last episode left much tardy weight.
        tardy_weight = self.lists.tardy_weights[np.arange(len(self.lists.sizes)), self.lists.sizes - 1].mean()
        unit = self.job_unit + _SETUP_SHARE * self.setup * tardy_weight
        hottest = max(_MILDEST, _HOTTEST * steps / (_STEPS_PER_JOB * self.size))
        hot = unit * _MILDEST * (hottest / _MILDEST) ** self.rng.random()
        cost = anneal(self.lists, self.tally, solution, steps, hot, unit * _COLD, found, self.best)
        return self._particle(found, cost)


def landscape_of(instance: WeightedTardiness, tally: Tally) -> MachineLandscape:
    timed = instance.has_releases or instance.has_setups
    return (TimedLandscape if timed else PlantLandscape)(instance, tally)
