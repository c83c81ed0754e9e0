"""Small shops in which queues and equal jobs matter, and the least idle time of a stage by brute force."""

from functools import cache
from itertools import permutations
from random import Random

import numpy as np

from schedgap import HybridFlowShop, OpenShop

from .enumeration import optimum
from .medium import optimum_by_stages, served

# The second stage has no slack, and the job that is there from 2 to 4 has no room for its 3.
NO_GAP_FITS = OpenShop([[3, 2]] * 3, [2, 1])


@cache
def narrow_line(seed):
    """Five jobs with releases and skipped stages, often with fewer machines upstream; and the optimum."""
    draws = Random(seed)
    longest, step = draws.choice([3, 9, 9, 10**11]), draws.choice([1, 1, 3])
    rows = [[draws.randint(1, longest) * (draws.random() < 0.9) for _ in range(3)] for _ in range(5)]
    releases = [draws.randint(0, longest) * draws.randrange(2) for _ in rows]
    stages = draws.choice([[1, 2, 2], [2, 2, 1], [1, 2, 1], [2, 2, 2], [2, 1, 3], [2, 3, 2]])
    shop = HybridFlowShop(np.multiply(rows, step), stages, np.multiply(releases, draws.choice([1, step])))
    return shop, optimum_by_stages(shop)


@cache
def equal_jobs_shop(seed):
    """An open shop of three equal jobs and sometimes a fourth of another kind; and the optimum."""
    draws = Random(seed)
    short, step = draws.randint(1, 3), draws.choice([1, 1, 3])
    rows = [[short + draws.randint(0, 2), short]] * 3 + [[draws.randint(0, 3), 0]] * draws.randrange(2)
    shop = OpenShop(np.multiply(rows, step), [2, 1])
    return shop, optimum(shop)


def least_idle(shop, window):
    """Of the last stage's machines from 0 to `window`, over every order at every stage."""
    arrivals, columns = {tuple(shop.releases.tolist())}, shop.durations.T.tolist()
    for machines, durations in zip(shop.stages, columns, strict=True):
        orders = list(permutations(np.flatnonzero(durations).tolist()))
        arrivals = {served(ready, order, machines, durations) for ready in arrivals for order in orders}
    busy = (
        sum(
            min(end, window) - min(end - length, window)
            for end, length in zip(ends, columns[-1], strict=True)
        )
        for ends in arrivals
    )
    return shop.stages[-1] * window - max(busy)


@cache
def filling_line(seed):
    """Four jobs that all visit the last stage, a window, and the least idle time there."""
    draws = Random(seed)
    rows = [[draws.randint(0, 6), draws.randint(0, 6), draws.randint(1, 7)] for _ in range(4)]
    stages = [draws.randint(1, 2), draws.randint(1, 2), draws.randint(1, 3)]
    shop, window = HybridFlowShop(rows, stages, [draws.randint(0, 3) for _ in rows]), draws.randint(4, 24)
    return shop, window, least_idle(shop, window)
