"""`exact` for Pm|Mj|ΣU."""

from ...instances import TardyJobs
from ...models.tardy_jobs.pooled import prove_pooled_bound
from ...runtime.clock import clock
from ...runtime.search import Search
from .parts import improve, run


def exact(instance: TardyJobs, search: Search) -> None:
    jobs = instance.num_jobs
    prove_pooled_bound(instance, search)
    improve(search, 0.1, jobs / 500)
    if not search.over:
        with clock.paused():
            from ...models.tardy_jobs.milp import prove_linear_bound
            from ...models.tardy_jobs.packing import prove_packing_bound
        prove_packing_bound(instance, search.part(0.25 * search.seconds_left))
    improve(search, 0.4, jobs / 100, seed=1)
    if not search.over:
        prove_linear_bound(instance, search.part(0.3 * search.seconds_left))
    improve(search, 0.6, jobs / 100, seed=2)
    run(search, "cpsat")
