"""`exact` for Pm|Mj|ΣU."""

from typing import TYPE_CHECKING

from ...instances import TardyJobs
from ...loading.deferred import defer_imports
from ...models.tardy_jobs.pooled import prove_pooled_bound
from ...runtime.search import Search
from .parts import Turn, improve, run

if TYPE_CHECKING:
    from ...heuristics.tardy_jobs.landscape import FloorLandscape
    from ...models.tardy_jobs.cpsat import cpsat
    from ...models.tardy_jobs.linear import prove_linear_bound
    from ...models.tardy_jobs.packing import prove_packing_bound
defer_imports(globals())

# The paces are for each job. The turns grow, since the bound is mostly right long before the schedule is.
_FIRST_TURN = Turn(share=0.1, pace=1 / 500)
_SECOND_TURN = Turn(share=0.4, pace=1 / 100)
_THIRD_TURN = Turn(share=0.6, pace=1 / 100)
# Shares of the time that is left. A linear program that is cut short gives nothing.
_PACKING_SHARE, _LINEAR_SHARE = 0.25, 0.3


def exact(instance: TardyJobs, search: Search) -> None:
    jobs = instance.num_jobs
    prove_pooled_bound(instance, search)
    improve(FloorLandscape, search, _FIRST_TURN, jobs)
    run(prove_packing_bound, search, _PACKING_SHARE)
    improve(FloorLandscape, search, _SECOND_TURN, jobs, seed=1)
    run(prove_linear_bound, search, _LINEAR_SHARE)
    improve(FloorLandscape, search, _THIRD_TURN, jobs, seed=2)
    run(cpsat, search)
