"""Solves a Pyomo model with HiGHS.

The matrix goes to highspy in one piece. Pyomo's own interfaces add it row by row, outside the time limit,
and cannot report a solution before the end, so a run that was stopped would lose it.
"""

import math
from collections.abc import Callable
from typing import Any

import highspy
import numpy as np
import pyomo.environ as pyo
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat

from ...runtime.search import Search
from .answer import Answer

_STATUS = highspy.HighsModelStatus
_FEASIBLE = 2  # HiGHS's code for a primal solution
_OPTIONS = {
    "output_flag": False,
    "mip_rel_gap": 0.0,  # the default calls a value optimal that is off by one in ten thousand
    "threads": 1,  # changing it between the solves of one process makes the later ones do nothing
}


def solve_with_highs(
    model: pyo.ConcreteModel,
    search: Search,
    on_solution: Callable[[], None],
    on_bound: Callable[[float], None] | None,
) -> Answer:
    """Minimise. The variables' values are the start, and hold each solution when `on_solution` is called.

    With `on_bound` the objective bounds the instance's cost, so the solve ends once `search` has its proof.
    """
    form = LinearStandardFormCompiler().write(model, format=StandardFormFormat.MIXED_STANDARD_FORM)
    variables = form.columns
    if not variables:
        on_solution()
        return Answer(True, float(form.c_offset[0]), True)
    highs, integer = highspy.Highs(), any(variable.is_integer() for variable in variables)
    # The linear relaxations here are so degenerate that the simplex method crawls.
    options = _OPTIONS | {"random_seed": search.seed % 2**31} | ({} if integer else {"solver": "ipm"})
    for option, value in options.items():
        _require(highs.setOptionValue(option, value), option)
    _require(highs.passModel(_linear_program(form)), "the model")
    if integer and all(variable.value is not None for variable in variables):
        start = highspy.HighsSolution()
        start.col_value = [variable.value for variable in variables]
        highs.setSolution(start)

    def load(values: Any) -> None:
        for variable, value in zip(variables, list(values), strict=True):
            variable.set_value(value, skip_validation=True)
        on_solution()

    def watch(event: Any) -> None:
        if on_bound:
            on_bound(event.data_out.mip_dual_bound)
        if search.seconds_left == 0 or (on_bound and search.proven):
            event.interrupt()

    highs.cbMipImprovingSolution.subscribe(lambda event: load(event.data_out.mip_solution))
    highs.cbMipInterrupt.subscribe(watch)
    highs.setOptionValue("time_limit", search.seconds_left)
    highs.run()
    info, status = highs.getInfo(), highs.getModelStatus()
    if found := info.primal_solution_status == _FEASIBLE:
        load(highs.getSolution().col_value)
    # Every model here has a solution, so any other status is numerical trouble, and no bound is believed.
    if integer and status in (_STATUS.kOptimal, _STATUS.kTimeLimit, _STATUS.kInterrupt):
        return Answer(found, info.mip_dual_bound, status == _STATUS.kOptimal)
    proven = status == _STATUS.kOptimal
    return Answer(found, info.objective_function_value if proven else -math.inf, proven)


def _linear_program(form: Any) -> highspy.HighsLp:
    program, matrix, kinds = highspy.HighsLp(), form.A.tocsc(), highspy.HighsVarType
    senses, sides = np.array([row.bound_type for row in form.rows]), np.array(form.rhs, dtype=np.float64)
    bounds = np.array([variable.bounds for variable in form.columns], dtype=np.float64)
    program.num_row_, program.num_col_ = matrix.shape
    program.col_cost_, program.offset_ = form.c.toarray()[0], float(form.c_offset[0])
    program.col_lower_ = np.where(np.isnan(bounds[:, 0]), -np.inf, bounds[:, 0])
    program.col_upper_ = np.where(np.isnan(bounds[:, 1]), np.inf, bounds[:, 1])
    program.row_lower_ = np.where(senses > 0, -np.inf, sides)
    program.row_upper_ = np.where(senses < 0, np.inf, sides)
    program.a_matrix_.start_, program.a_matrix_.index_ = matrix.indptr, matrix.indices
    program.a_matrix_.value_ = matrix.data
    program.integrality_ = [
        kinds.kInteger if each.is_integer() else kinds.kContinuous for each in form.columns
    ]
    return program


def _require(status: highspy.HighsStatus, what: str) -> None:
    if status == highspy.HighsStatus.kError:
        raise RuntimeError(f"HiGHS refuses {what}")
