"""The bound that any method's certificate has: it takes no search, and comes with its proof."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from ...instances import Instance
from ...loading.deferred import defer_imports
from ...runtime.proofs import Proved
from ...runtime.search import Search

if TYPE_CHECKING:
    from ...models.hybrid_flow_shop.loads import prove_stage_loads
    from ...models.open_shop.scenarios import prove_load_bounds
    from ...models.tardy_jobs.pooled import prove_pooled_bound
    from ...models.time_indexed.network import parallel_network, single_network
    from ...models.time_indexed.proofs import prove_each_job_alone
defer_imports(globals())

_PROVERS: dict[str, Callable[[Any, Search], object]] = {
    "weighted-tardiness": lambda instance, search: prove_each_job_alone(parallel_network(instance), search),
    "early-tardy": lambda instance, search: prove_each_job_alone(single_network(instance), search),
    "tardy-jobs": prove_pooled_bound,
    "open-shop": prove_load_bounds,
    "hybrid-flow-shop": prove_stage_loads,
}


def instant_proof(instance: Instance) -> Proved | None:
    """None where that bound is 0."""
    search = Search(instance, certifying=True)
    if prove := _PROVERS.get(instance.problem):
        prove(instance, search)
    search.hand_in_proof()
    return search.findings.proved
