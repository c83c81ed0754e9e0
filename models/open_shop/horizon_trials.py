"""For crisp shops with many equal jobs and few steps of time: tries horizons, from both sides."""

import numpy as np

from ...instances import OpenShop, Schedule
from ...runtime.search import Search
from ..shops.machines import common_step
from .prices import Market, refuting_prices
from .rerouting import starts_within
from .scenarios import prove_load_bounds


def lower_by_rerouting(shop: OpenShop, search: Search, sweeps: int) -> None:
    """Each horizon gets this many sweeps. The bound is the first, since it is often the optimum."""
    durations, step, unit = _in_steps(shop)
    low = horizon = -(-search.bound // unit)
    while horizon < search.cost // unit and not search.over:
        starts = starts_within(durations, shop.stages, horizon, sweeps, search)
        if starts is not None:
            times = ((*place, int(starts[*place]) * step) for place in np.argwhere(durations).tolist())
            search.offer(Schedule.from_starts(shop, times).left_shifted(), "rerouting")
        else:
            low = horizon + 1
        horizon = max(low, (low + search.cost // unit) // 2)


def raise_by_prices(shop: OpenShop, search: Search) -> None:
    """Tries the bound, where it mostly ends; then the horizon that would close the gap; then between them."""
    durations, _, unit = _in_steps(shop)
    low, high = -(-search.bound // unit), search.cost // unit - 1
    trials = [high, low]
    while low <= high and not search.over:
        horizon = trials.pop() if trials else (low + high) // 2
        market = Market(durations, shop.stages, horizon)
        if market.small and (prices := refuting_prices(market, search)):
            prove_load_bounds(shop, search, [prices])
            low = horizon + 1
        else:
            high = horizon - 1


def _in_steps(shop: OpenShop) -> tuple[np.ndarray, int, int]:
    """The durations, the step, and what a step of the makespan costs."""
    step = common_step(shop, [shop.durations])
    return shop.durations // step, step, step * shop.cost_scale // shop.time_scale
