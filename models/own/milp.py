"""`milp` for a user's problem."""

from typing import Any

import pyomo.environ as pyo
from pyomo.repn import generate_standard_repn

from ...instances import InputError, Instance
from ...runtime.search import Search
from ..solvers.milp import HIGHS, optimise, write_model
from .claims import Claims, built

_SOLVER_ERROR = 1e-7


def milp(instance: Instance, search: Search, *, solver: str = HIGHS, export: str = "") -> None:
    """`solver` is any that Pyomo knows. `export` writes the model as .lp or .mps."""
    model, read = built(instance, "milp", pyo.ConcreteModel)
    objectives = list(model.component_data_objects(pyo.Objective, active=True))
    if len(objectives) != 1 or not objectives[0].is_minimizing():
        raise InputError(f"the Pyomo model of {instance.problem} needs one objective, and must minimise it")
    if export:
        write_model(model, export)
    search.note(solver=solver)
    claims = Claims(search, "Pyomo", _SOLVER_ERROR)
    step = float(claims.step or _finest_term(objectives[0], instance))
    claims.conclude(optimise(model, search, solver, lambda: claims.offer(read(_value)), claims.prove, step))


def _finest_term(objective: Any, instance: Instance) -> float:
    """A solver overlooks coefficients that are far below 1."""
    terms = generate_standard_repn(objective.expr)
    if not terms.is_linear():
        raise InputError(f"the objective of the Pyomo model of {instance.problem} must be linear")
    return min([1.0, *(abs(each) for each in terms.linear_coefs if each)])


def _value(expression: Any) -> int | float:
    """Times are whole, so a value that is whole up to the solver's tolerance is given as such."""
    value = pyo.value(expression, exception=False) or 0
    return round(value) if abs(value - round(value)) < 0.01 else value
