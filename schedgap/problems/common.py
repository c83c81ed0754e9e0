"""What our descriptions have in common."""

from collections.abc import Callable
from functools import partial

from ..instances.problems.description import Algorithm, Field, Problem
from ..instances.problems.parallel import eligible_names

our_problem = partial(Problem, built_in=True, lowest=0, step=1)

DUE_DATES = {
    "duration": Field("durations", required=True, scale="time_scale"),
    "due": Field("due_dates", required=True, scale="time_scale"),
}
ELIGIBILITY = {"level": Field("job_levels"), "eligible": Field("eligible", values=eligible_names)}


def exact_methods(
    portfolio: Callable[..., None], milp: Callable[..., None], cpsat: Callable[..., None]
) -> list[Algorithm]:
    return [
        Algorithm("exact", portfolio, "the strongest portfolio: em-plus, bounds, a solver", "exact"),
        Algorithm("milp", milp, "a Pyomo model, solved by HiGHS or a solver you name", "exact"),
        Algorithm("cpsat", cpsat, "a CP-SAT model", "exact"),
    ]
