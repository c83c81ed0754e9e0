"""Setups. They need not obey the triangle inequality, so they hold between direct neighbours only."""

from itertools import permutations
from typing import Any

from .operations import Operations


def setups(operations: Operations) -> None:
    """N[j, k] = 1 if job k is the next after j on its machine, and F[k, r] = 1 if it is the first on r."""
    instance: Any = operations.instance
    model, fine, S, C, Z = operations.model, operations.fine, *(operations[name] for name in "SCZ")
    jobs, machines = range(instance.num_jobs), range(instance.num_machines)
    operations.longest_setup = {(k, 0): fine * int(instance.longest_setups[k]) for k in jobs}
    N = model.declare("N", permutations(jobs, 2), lambda plan, j, k: int(plan.previous[k, 0] == j))
    F = model.declare(
        "F",
        ((k, r) for k, _, r in Z),
        lambda plan, k, r: int(plan.previous[k, 0] is None and plan.machine[k, 0] == r),
    )

    def first(k: int) -> Any:
        return sum(F[k, r] for r in machines)

    def setup(j: int, k: int) -> Any:
        time = fine * instance.setup(j, k)
        return model.only_if(N[j, k], True, C[j, 0] + time, S[k, 0], model.H + time)

    def same_machine(j: int, k: int) -> Any:
        if not model.has_intervals:
            return N[j, k] <= operations["Y"][j, k, 0]
        return sum(r * (Z[j, 0, r] - Z[k, 0, r]) for r in machines) == 0, N[j, k]

    each = [(k,) for k in jobs]
    model.constrain("one_before", each, lambda k: first(k) + sum(N[j, k] for j in jobs if j != k) == 1)
    model.constrain("one_next", each if N else [], lambda j: sum(N[j, k] for k in jobs if k != j) <= 1)
    model.constrain("one_first", ((r,) for r in machines), lambda r: sum(F[k, r] for k in jobs) <= 1)
    model.constrain("first_is_on_machine", F, lambda k, r: F[k, r] <= Z[k, 0, r])
    model.constrain("next_is_on_machine", N, same_machine)
    model.constrain("first_setup", each, lambda k: S[k, 0] >= fine * instance.setup(None, k) * first(k))
    model.constrain("setup", N, setup)
