"""The local search of `em-plus` from a given schedule, such as one that a relaxation suggests."""

import numpy as np

from ...instances import Schedule
from ...runtime.search import Search
from ..em_plus.search import LandscapeClass
from ..tally import close_tally, is_spent, open_tally


def polish(landscape_class: LandscapeClass, start: Schedule, search: Search) -> None:
    """For a landscape of job lists. Each episode sets out from `start`, so that its shape is not lost."""
    tally = open_tally(search)
    landscape = landscape_class(search.instance, tally)
    order = [each.job for each in sorted(start.operations, key=lambda each: each.start)]
    machines = [each.machine for each in sorted(start.operations, key=lambda each: each.job)]
    while not is_spent(tally):
        landscape.improve(np.array(order + machines))
    close_tally(search, tally, landscape.best_schedule(), "local search from the relaxation")
