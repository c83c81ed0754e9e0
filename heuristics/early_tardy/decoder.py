"""Random keys order the jobs."""

from typing import NamedTuple

import numpy as np

from ...instances import EarlyTardy, Schedule
from ...runtime.compiled import implements
from ..arrays import whole
from ..random_key.decoding import Decoding, cost_of, order_by, order_of


class SequenceKeys(NamedTuple):
    durations: np.ndarray
    due_dates: np.ndarray
    early: np.ndarray
    tardy: np.ndarray
    order: np.ndarray
    spare: np.ndarray


def decoding(instance: EarlyTardy) -> Decoding:
    size, weights = instance.num_jobs, (instance.earliness_weights, instance.tardiness_weights)
    data = SequenceKeys(instance.durations, instance.due_dates, *weights, whole(size), whole(size))
    return Decoding(data, size, lambda keys: Schedule.from_sequence(instance, order_of(keys).tolist()))


@implements(cost_of, SequenceKeys)
def _cost(data: SequenceKeys, keys: np.ndarray) -> int:
    order_by(keys, data.order, data.spare)
    end = cost = 0
    for job in data.order:
        end += data.durations[job]
        lateness = end - data.due_dates[job]
        cost += max(data.tardy[job] * lateness, -data.early[job] * lateness)
    return cost
