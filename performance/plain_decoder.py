"""The non-delay decoder as its paper prints it: the baseline for speed, and a check for the tests."""

import numpy as np
from numba import njit

from schedgap.heuristics.open_shop.shop import Plan, Shop


@njit
def plain_non_delay(shop: Shop, priorities: np.ndarray, plan: Plan) -> int:
    """At every step, look at all waiting operations and take the first that can start soonest."""
    waiting, makespan = priorities.copy(), 0
    job_free, machine_free = np.zeros_like(shop.job_free), np.zeros_like(shop.machine_free)
    first_free = shop.first_machine[:-1].copy()
    for step in range(len(waiting)):
        place, start = step, 2**62
        for other in range(step, len(waiting)):
            operation = waiting[other]
            earliest = max(
                job_free[shop.job_of[operation]], machine_free[first_free[shop.stage_of[operation]]]
            )
            if earliest < start:
                place, start = other, earliest
        operation = plan.order[step] = waiting[place]
        for other in range(place, step, -1):
            waiting[other] = waiting[other - 1]
        stage, end = shop.stage_of[operation], start + shop.durations[operation]
        plan.machines[operation] = first_free[stage]
        job_free[shop.job_of[operation]] = machine_free[first_free[stage]] = end
        low, high = shop.first_machine[stage], shop.first_machine[stage + 1]
        first_free[stage] = low + np.argmin(machine_free[low:high])
        makespan = max(makespan, end)
    return makespan
