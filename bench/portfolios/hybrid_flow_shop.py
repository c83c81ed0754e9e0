"""`exact` for the hybrid flow shop."""

from typing import TYPE_CHECKING

from ...instances import HybridFlowShop
from ...loading.deferred import defer_imports
from ...models.hybrid_flow_shop.loads import prove_stage_loads
from ...runtime.search import Search
from .parts import Turn, improve, run

if TYPE_CHECKING:
    from ...heuristics.hybrid_flow_shop.landscape import LineLandscape
    from ...models.hybrid_flow_shop.cpsat import cpsat
    from ...models.hybrid_flow_shop.idle_ends import prove_idle_ends
defer_imports(globals())

_LARGE = 300  # operations; beyond this, CP-SAT seldom improves on the local search
# The paces are for each operation.
_GLANCE = Turn(share=0.01, pace=1 / 3_000)  # if it meets the instant bound, no other is needed
_MAIN_TURN = Turn(share=0.9, pace=1 / 2)
_FIRST_TURN = Turn(share=0.1, pace=1 / 300)
_SECOND_TURN = Turn(share=0.1, pace=1 / 20)
_FIRST_TRY_SHARE = 0.1  # for CP-SAT: it proves easy shops at once, and is lost time on the others
_IDLE_TURN = Turn(share=0.2, pace=1 / 100)  # for the search on idle time: the bound against the schedule


def exact(instance: HybridFlowShop, search: Search) -> None:
    operations = instance.durations.size
    prove_stage_loads(instance, search)
    if operations > _LARGE:
        improve(LineLandscape, search, _GLANCE, operations)
        _raise_bound(instance, search)
        improve(LineLandscape, search, _MAIN_TURN, operations, seed=1)
    else:
        improve(LineLandscape, search, _FIRST_TURN, operations)
        run(cpsat, search, _FIRST_TRY_SHARE)
        _raise_bound(instance, search)
        improve(LineLandscape, search, _SECOND_TURN, operations, seed=1)
    run(cpsat, search)


def _raise_bound(instance: HybridFlowShop, search: Search) -> None:
    seconds = min(_IDLE_TURN.pace * instance.durations.size, _IDLE_TURN.share * search.seconds_left)
    run(prove_idle_ends, search.part(seconds).replayable())
