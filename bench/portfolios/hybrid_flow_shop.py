"""`exact` for the hybrid flow shop."""

from ...instances import HybridFlowShop
from ...runtime.search import Search
from .parts import improve, run

_LARGE = 300  # operations; beyond this, CP-SAT seldom improves on the local search


def exact(instance: HybridFlowShop, search: Search) -> None:
    operations = instance.durations.size
    search.prove(instance.stage_bound(), "heads, loads and tails")
    if operations > _LARGE:
        improve(search, 0.7, operations / 2)
    else:
        improve(search, 0.1, operations / 300)
        run(search, "cpsat", 0.1 * search.seconds_left)
        improve(search, 0.1, operations / 20, seed=1)
    run(search, "cpsat")
