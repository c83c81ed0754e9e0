"""`exact` for the open shop."""

from typing import TYPE_CHECKING

import numpy as np

from ...instances import InputError, OpenShop
from ...loading.deferred import defer_imports
from ...models.open_shop.scenarios import prove_load_bounds, weighted_durations
from ...runtime.search import Search
from ..running.start import offer_start
from .parts import Turn, improve

if TYPE_CHECKING:
    from ...heuristics.open_shop.landscape import ShopLandscape
    from ...models.open_shop.cpsat import solve_with_bounds
defer_imports(globals())

_FIRST_TURN = Turn(share=0.1, pace=1 / 200)  # for each operation
_FUZZY_TURN = Turn(share=0.2, pace=1 / 2_000)  # for each pair of operations
_CRISP_SHARE = 0.1  # of the time left, for each crisp shop: a higher bound against less time for the proof


def exact(instance: OpenShop, search: Search) -> None:
    operations = instance.durations.size
    weights, scenarios = weighted_durations(instance)
    bounds = prove_load_bounds(instance, search)
    improve(ShopLandscape, search, _FIRST_TURN, operations)
    if len(scenarios) > 1:
        # A makespan is convex in the durations, so that of the expected durations is a bound.
        expected = sum(weight * durations for weight, durations in zip(weights, scenarios, strict=True))
        search.prove(_crisp_bound(instance, np.asarray(expected), search), "the crisp optimum")
        bounds = [
            max(known, _crisp_bound(instance, each, search))
            for known, each in zip(bounds, scenarios, strict=True)
        ]
        search.prove(int(np.dot(weights, bounds)), "the three crisp optima")
        improve(ShopLandscape, search, _FUZZY_TURN, operations**2, seed=1)
    if not search.over:
        solve_with_bounds(instance, search, bounds)


def _crisp_bound(shop: OpenShop, durations: np.ndarray, search: Search) -> int:
    """A lower bound on the makespan of the same shop with these durations, from a short solve of its own."""
    if search.over or not durations.any():
        return 0
    step = int(np.gcd.reduce(durations, axis=None))
    try:
        crisp = OpenShop(durations // step, shop.stages)
    except InputError:  # four times the durations can pass the limits
        return 0
    inner = Search(
        crisp, seed=search.seed, time_limit=_CRISP_SHARE * search.seconds_left, threads=search.threads
    )
    offer_start(crisp, inner)
    exact(crisp, inner)
    return inner.bound * step
