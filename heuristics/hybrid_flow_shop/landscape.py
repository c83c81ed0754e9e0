"""The hybrid flow shop for `em-plus`: anneal the order of entry first, and then the machine sequences.

A solution is the order of entry, whether the line is decoded backward, and every operation's start.
A small shop goes through the whole cooling in each episode. A large one goes through it once, in step
with the budget.
"""

import numpy as np

from ...instances import HybridFlowShop, Schedule
from ...instances.units import Ints
from ..arrays import whole
from ..em_plus.landscape import Particle
from ..em_plus.orders import OrderLandscape
from ..tally import Tally, is_spent, progress
from .line import dispatch, line_of, schedule_of
from .order_annealing import anneal_order
from .stage_annealing import anneal_stages, work_space

_SMALL = 160  # operations
_SLICES = 10  # temperatures in one episode of a small shop
_SMALL_SLICE_STEPS = 20  # per job
_SMALL_POPULATION = 6
_SLOPE_BLUR = 0.5, 1.5  # factors on the slopes: variety against a good start
_SLICE_WORK = 1_000_000  # operations decoded in one slice of a large shop
_STEPS_PER_SWEEP = 30  # decoded orders that take as long as one sweep over the stages
_ORDER_SHARE = 0.5  # of the budget, before the machine sequences have their turn
# In units of the mean duration.
_ORDER_HEAT, _STAGE_HEAT, _SMOOTHING = 0.05, 0.015, 0.3
_TOLERANCE = 10 * _ORDER_HEAT  # how much worse a slice may end and still be continued
_LAST_SMOOTHING = 0.1  # of the first: less is nearer the true makespan, and flatter
_WIDEST_EXPONENT = 1_000  # makespan / τ; half of it must fit the exponent of a float
_MOST_CELLS = 2_000_000  # machines × jobs in the tables of a stage


class LineLandscape(OrderLandscape):
    population = 2

    def __init__(self, instance: HybridFlowShop, tally: Tally) -> None:
        super().__init__(instance, tally)
        self.size = instance.num_jobs
        self.lines = line_of(instance), line_of(instance, backward=True)
        self.small = instance.durations.size <= _SMALL
        self.narrowed_at = 1.0 if self.small else _ORDER_SHARE
        self.population = _SMALL_POPULATION if self.small else self.population
        self.unit = instance.durations.sum() / np.count_nonzero(instance.durations)
        self.best = whole(instance.num_stages, self.size)
        roomy = self.lines[0].sizes.max() * self.size <= _MOST_CELLS
        self.work = work_space(self.lines[0]) if roomy else None

    def lower_bound(self) -> int:
        return self.instance.stage_bound()

    def construct(self, number: int) -> Ints:
        """Palmer's slope: jobs that are quick early and slow late go first, to fill and empty the line."""
        stages = self.instance.num_stages
        slope = self.instance.durations @ (np.arange(stages) - (stages - 1) / 2)
        keys = self.instance.releases - slope * self.rng.uniform(*_SLOPE_BLUR, self.size) / stages**2
        return np.concatenate([np.argsort(keys), [number % 2], self.best.ravel()])

    def complete(self, order: Ints, like: Ints) -> Ints:
        return np.concatenate([order, like[self.size :]])

    def perturb(self, solution: Ints) -> Ints:
        if not self.small:
            return solution  # the annealing goes on where it stopped
        turned = super().perturb(solution)
        turned[self.size] = self.rng.integers(2)
        return turned

    def tolerance(self) -> float:
        if self.small:
            return 0.0
        return np.inf if progress(self.tally) >= _ORDER_SHARE else _TOLERANCE * self.unit

    def improve(self, solution: Ints) -> Particle:
        solution = solution.copy()
        if self.small:
            phases, work = np.arange(_SLICES) / _SLICES, _SMALL_SLICE_STEPS * self.size * self.best.size
        else:
            phases, work = np.array([progress(self.tally)]), _SLICE_WORK
        steps = max(2, self.affordable(len(phases) * work // self.best.size) // len(phases))
        for phase in phases:
            if phase < _ORDER_SHARE or self.work is None or not solution[self.size + 1 :].any():
                score = self._reorder(solution, steps, max(0, 1 - phase / _ORDER_SHARE))
            else:
                score = self._resequence(solution, steps, (1 - phase) / (1 - _ORDER_SHARE))
            if is_spent(self.tally):
                break
        return Particle(solution, score)

    def best_schedule(self) -> Schedule:
        found = schedule_of(self.instance, self.best)
        shifted = found.left_shifted()  # a line decoded backward starts everything as late as it can
        return shifted if max(operation.end for operation in shifted.operations) == self.tally.best else found

    def _reorder(self, solution: Ints, steps: int, warmth: float) -> int:
        backward, before = int(solution[self.size]), self.tally.best
        step = -1 if backward else 1
        order = solution[: self.size][::step].copy()
        best = order.copy()
        heat = warmth * _ORDER_HEAT * self.unit
        score = anneal_order(self.lines[backward], self.tally, order, steps, heat, best)
        solution[: self.size] = order[::step]
        solution[self.size + 1 :] = self._starts(best, backward).ravel()
        if self.tally.best < before:
            self.best[:] = solution[self.size + 1 :].reshape(self.best.shape)
        return score

    def _starts(self, order: Ints, backward: int) -> Ints:
        line = self.lines[backward]
        ends = dispatch(line, order)
        return (ends[-1] + line.deliveries).max() - ends[::-1] if backward else ends - line.durations

    def _resequence(self, solution: Ints, steps: int, warmth: float) -> int:
        starts = solution[self.size + 1 :].reshape(self.best.shape)
        orders = np.argsort(starts, axis=1, kind="stable")
        smoothing = (_LAST_SMOOTHING + (1 - _LAST_SMOOTHING) * warmth) * _SMOOTHING
        tau = max(smoothing * self.unit, self.tally.best / _WIDEST_EXPONENT)
        sweeps, heat = max(1, steps // _STEPS_PER_SWEEP), warmth**2 * _STAGE_HEAT * self.unit
        assert self.work
        return anneal_stages(
            self.lines[0], self.tally, *self.work, starts, orders, sweeps, tau, heat, self.best
        )


LANDSCAPE = LineLandscape
