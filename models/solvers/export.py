"""Writes a Pyomo model as a file that HiGHS, GLPK and CBC all read alike."""

from pathlib import Path

import pyomo.environ as pyo

from ...instances import InputError


def write_model(model: pyo.ConcreteModel, path: str, cost_scale: int = 1) -> None:
    """The file's objective is the model's divided by `cost_scale`."""
    if (suffix := Path(path).suffix) not in (".lp", ".mps"):
        raise InputError(f"{path}: a model is exported as .lp or .mps")
    objective = next(model.component_data_objects(pyo.Objective, active=True))
    expression, options = objective.expr, {"symbolic_solver_labels": True}
    if suffix == ".mps":
        if not objective.is_minimizing():
            raise InputError(f"{path}: GLPK and CBC minimise any MPS file: negate the objective, or use .lp")
        options["skip_objective_sense"] = True  # GLPK rejects that section
    objective.expr = expression / cost_scale
    try:
        model.write(path, io_options=options)
    except OSError as error:
        raise InputError(f"{path}: cannot write the model: {error.strerror}") from None
    finally:
        objective.expr = expression
