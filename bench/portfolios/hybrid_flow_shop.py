"""`exact` for the hybrid flow shop."""

from typing import TYPE_CHECKING

from ...instances import HybridFlowShop
from ...loading.deferred import defer_imports
from ...runtime.search import Search
from .parts import Turn, improve, run

if TYPE_CHECKING:
    from ...heuristics.hybrid_flow_shop.landscape import LineLandscape
    from ...models.hybrid_flow_shop.cpsat import cpsat
defer_imports(globals())

_LARGE = 300  # operations; beyond this, CP-SAT seldom improves on the local search
# The paces are for each operation.
_ONLY_TURN = Turn(share=0.7, pace=1 / 2)
_FIRST_TURN = Turn(share=0.1, pace=1 / 300)
_SECOND_TURN = Turn(share=0.1, pace=1 / 20)
_FIRST_TRY_SHARE = 0.1  # for CP-SAT: it proves easy shops at once, and is lost time on the others


def exact(instance: HybridFlowShop, search: Search) -> None:
    operations = instance.durations.size
    search.prove(instance.stage_bound(), "heads, loads and tails")
    if operations > _LARGE:
        improve(LineLandscape, search, _ONLY_TURN, operations)
    else:
        improve(LineLandscape, search, _FIRST_TURN, operations)
        run(cpsat, search, _FIRST_TRY_SHARE)
        improve(LineLandscape, search, _SECOND_TURN, operations, seed=1)
    run(cpsat, search)
