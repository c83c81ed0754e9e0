"""`exact` for a user's problem."""

from typing import TYPE_CHECKING

from ...instances import Instance
from ...loading.deferred import defer_imports
from ...runtime.search import Search

if TYPE_CHECKING:
    from ...heuristics.random_key.ga import ga
    from ...heuristics.random_key.own_decoder import own_decoding
    from ...models.own.cpsat import cpsat
    from ...models.own.milp import milp

defer_imports(globals())

# A schedule that owes nothing to the model: it stands if the solver finds none, and can refute a false bound.
_SEARCH_SHARE, _SEARCH_EVALUATIONS = 0.1, 1_000
_CPSAT_SHARE = 0.6  # of the time that is left, where a Pyomo model follows


def exact(instance: Instance, search: Search) -> None:
    problem = instance.description
    if problem.decoder or problem.decoding:
        ga(own_decoding, instance, search.part(_SEARCH_SHARE * search.seconds_left, _SEARCH_EVALUATIONS))
    if problem.cpsat and not search.over:
        cpsat(instance, search.part(_CPSAT_SHARE * search.seconds_left) if problem.milp else search)
    if problem.milp and not search.over:
        milp(instance, search)
