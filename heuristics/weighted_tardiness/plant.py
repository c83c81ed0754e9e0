"""The instance as kernels see it, and the two ways from a job order to its cost."""

from typing import NamedTuple

import numpy as np

from ...instances import Schedule, WeightedTardiness
from ...runtime.compiled import inlined
from ..arrays import fill, whole
from ..eligibility import Choices, choices_of
from ..tally import WORST


class Plant(NamedTuple):
    durations: np.ndarray  # job × machine
    due_dates: np.ndarray
    weights: np.ndarray
    choices: Choices
    loads: np.ndarray  # work space


def plant_of(instance: WeightedTardiness) -> Plant:
    loads = whole(instance.num_machines)
    return Plant(instance.duration_matrix, instance.due_dates, instance.weights, choices_of(instance), loads)


def schedule_of(instance: WeightedTardiness, order: np.ndarray, machines: np.ndarray) -> Schedule:
    return Schedule.from_assignments(instance, ((job, 0, machines[job]) for job in order.tolist()))


@inlined
def append(plant: Plant, job: int, machine: int) -> int:
    """Put `job` last on `machine`, and return its cost."""
    plant.loads[machine] += plant.durations[job, machine]
    return plant.weights[job] * max(0, plant.loads[machine] - plant.due_dates[job])


@inlined
def tardiness(plant: Plant, order: np.ndarray, machines: np.ndarray) -> int:
    fill(plant.loads, 0)
    cost = 0
    for job in order:
        cost += append(plant, job, machines[job])
    return cost


@inlined
def quickest_machine(plant: Plant, job: int) -> int:
    found, earliest = 0, WORST
    for choice in range(plant.choices.counts[job]):
        machine = plant.choices.machines[job, choice]
        end = plant.loads[machine] + plant.durations[job, machine]
        found, earliest = (machine, end) if end < earliest else (found, earliest)
    return found
