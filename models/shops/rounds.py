"""A stage's load comes in whole operations."""

import numpy as np


def busiest_machine(durations: np.ndarray, machines: int) -> int:
    """Its least work. Of the k·machines + 1 longest operations, some machine has k + 1."""
    work = np.append(0, np.sort(durations)[::-1].cumsum())
    taken = np.arange(0, len(durations), machines)
    return int((work[taken + 1] - work[taken - taken // machines]).max())
