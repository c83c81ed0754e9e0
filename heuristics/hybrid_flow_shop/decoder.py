"""Random keys order the jobs at the first stage; later stages take them as they arrive."""

from typing import NamedTuple

import numpy as np

from ...instances import HybridFlowShop
from ...runtime.compiled import implements
from ..arrays import whole
from ..random_key.decoding import Decoding, cost_of, order_by, order_of
from .line import Line, dispatched_schedule, line_of, makespan


class LineKeys(NamedTuple):
    line: Line
    order: np.ndarray
    spare: np.ndarray


def decoding(instance: HybridFlowShop) -> Decoding:
    size = instance.num_jobs
    data = LineKeys(line_of(instance), whole(size), whole(size))
    return Decoding(data, size, lambda keys: dispatched_schedule(instance, order_of(keys)))


@implements(cost_of, LineKeys)
def _cost(data: LineKeys, keys: np.ndarray) -> int:
    order_by(keys, data.order, data.spare)
    return makespan(data.line, data.order)
