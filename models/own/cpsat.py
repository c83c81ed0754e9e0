"""`cpsat` for a user's problem."""

from ortools.sat.python import cp_model

from ...instances import InputError, Instance
from ...runtime.search import Search
from ..solvers.cpsat import optimise
from .claims import Claims, built

_SCALING_ERROR = 1e-7  # CP-SAT turns an objective with fractions into whole numbers


def cpsat(instance: Instance, search: Search) -> None:
    model, read = built(instance, "cpsat", cp_model.CpModel)
    fractions = model.proto.has_floating_point_objective()
    if not (fractions or model.proto.has_objective()) or (
        model.proto.floating_point_objective.maximize
        if fractions
        else model.proto.objective.scaling_factor < 0
    ):
        raise InputError(f"the CP-SAT model of {instance.problem} must minimise the objective")
    claims = Claims(search, "CP-SAT", _SCALING_ERROR * fractions)
    claims.conclude(optimise(model, search, lambda value: claims.offer(read(value)), claims.prove))
