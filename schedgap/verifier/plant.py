"""The due-date problems as the rules see them, and the two rules that need no search."""

from collections import Counter
from fractions import Fraction
from typing import Any

import numpy as np

from ..instances import EarlyTardy
from .untrusted import integer, integers, require


class Plant:
    """An instance on pools of equal machines, with its times rounded down to steps. No cost rises by that.

    `durations[pool, job]` is 0 where the job may not run. Without `setups`, a job's shortest one joins the
    job. The instance's own limits keep the sum of all times, and of all costs by then, below 2**53.
    """

    def __init__(self, instance: Any, step: int = 1, setups: bool = True) -> None:
        self.step, self.has_setups = step, setups and instance.has_setups
        if isinstance(instance, EarlyTardy):
            rows, releases = instance.durations[None], 0 * instance.durations
            self.gapless = not (rows % step).any()  # on a coarser grid, earliness is forgotten
            early, tardy = instance.earliness_weights * self.gapless, instance.tardiness_weights
        else:
            rows, releases = (instance.duration_matrix * instance.eligible).T, instance.releases
            self.gapless, early, tardy = False, 0 * instance.weights, instance.weights
        pools = Counter(tuple(row) for row in rows.tolist() if any(row))
        self.counts, rows = list(pools.values()), np.array(list(pools))
        if instance.has_setups and not setups:
            classes, never = instance.setup_class, instance.first_setups.max()
            between = np.where(np.diag(np.bincount(classes) == 1), never, instance.changeovers)
            least = np.minimum(instance.first_setups, between.min(axis=0)[classes] + instance.job_setups)
            rows, releases = (rows > 0) * (rows + least), np.maximum(releases - least, 0)
        kept = ((rows == 0) | (rows >= step)).all(axis=0)
        require(kept.all() if self.has_setups else kept.any(), "its step of time is too long for the jobs")
        due = instance.due_dates - np.where(rows > 0, rows % step, step).min(axis=0)
        self.durations, self.releases = rows[:, kept] // step, releases[kept] // step
        self.due, self.early, self.tardy, self.instance = due[kept], early[kept], tardy[kept], instance
        self.size = len(self.due)
        self.shortest = np.where(self.durations > 0, self.durations, self.durations.max()).min(axis=0)

    def setups(self) -> np.ndarray:
        """From job to job. The last row and column stand for no job."""
        given, table = self.instance, np.zeros((self.size + 1, self.size + 1), np.int64)
        if self.has_setups:
            between = given.changeovers[given.setup_class][:, given.setup_class]
            table[:-1, :-1] = between // self.step + given.job_setups // self.step
            table[-1, :-1] = given.first_setups // self.step
        np.fill_diagonal(table, 0)
        return table

    def costs(self, ends: np.ndarray) -> np.ndarray:
        late = ends * self.step - self.due
        return np.where(late > 0, self.tardy, -self.early) * late


def each_job_alone(instance: Any, proof: dict[str, Any], claim: int) -> None:
    plant = Plant(instance, setups=False)
    best_ends = np.maximum(plant.releases + plant.shortest, np.minimum(plant.due, plant.shortest.sum()))
    require(int(plant.costs(best_ends).sum()) >= claim, "each job alone does not give the claimed bound")


def linear_costs(instance: Any, proof: dict[str, Any], claim: int) -> None:
    plant, scale = Plant(instance, setups=False), integer(proof.get("scale"), "the scale", low=1)
    slopes, machines = integers(proof.get("slopes"), "the slopes", plant.size), sum(plant.counts)
    columns = (each.tolist() for each in (plant.shortest, plant.due, plant.early, plant.tardy))
    jobs = sorted(zip(slopes, *columns, strict=True), key=lambda job: Fraction(-job[0], job[1]))
    work = total = 0
    for slope, duration, due, early, tardy in jobs:
        require(-early * scale <= slope <= tardy * scale, "a slope is steeper than its job's cost")
        work += duration
        total += slope * (2 * work + (machines - 1) * duration - 2 * machines * due)
    require(total > (claim - 1) * 2 * machines * scale, "the slopes do not give the claimed bound")
