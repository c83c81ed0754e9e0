"""How large the numbers of a CP-SAT model are."""

from collections.abc import Iterator
from typing import Any

from ortools.sat.python import cp_model

from .ranges import Magnitudes

# Per kind of constraint, its fields that hold linear expressions or numbers. Other kinds hold only indices.
_FIELDS = {
    "interval": ("start", "end", "size"),
    "cumulative": ("capacity", "demands"),
    "lin_max": ("target", "exprs"),
    "int_prod": ("target", "exprs"),
    "int_div": ("target", "exprs"),
    "int_mod": ("target", "exprs"),
    "all_diff": ("exprs",),
    "element": ("linear_index", "linear_target", "exprs"),
    "table": ("exprs", "values"),
    "automaton": ("exprs", "transition_label"),
    "reservoir": ("time_exprs", "level_changes", "min_level", "max_level"),
}
_NO_LIMIT = 2**62  # the open side of an inequality lies beyond


def magnitudes(model: cp_model.CpModel) -> Magnitudes:
    proto = model.proto
    reach = [max([1, *map(abs, variable.domain)]) for variable in proto.variables]

    def terms(linear: Any) -> Iterator[float]:
        for index, coefficient in zip(linear.vars, linear.coeffs, strict=True):
            yield abs(coefficient) * reach[max(index, ~index)]

    def numbers(field: Any) -> Iterator[float]:
        if isinstance(field, int):
            yield abs(field)
        elif hasattr(field, "coeffs"):
            yield abs(field.offset)
            yield from terms(field)
        else:
            for each in field:
                yield from numbers(each)

    def of_constraint(constraint: Any) -> Iterator[float]:
        if constraint.has_linear():
            yield from terms(constraint.linear)
            yield from (abs(side) for side in constraint.linear.domain if abs(side) < _NO_LIMIT)
        elif kind := next((kind for kind in _FIELDS if getattr(constraint, f"has_{kind}")()), None):
            yield from numbers([getattr(getattr(constraint, kind), field) for field in _FIELDS[kind]])

    largest = max((number for each in proto.constraints for number in of_constraint(each)), default=1)
    # Reading a field that the model lacks would add it.
    objectives = [
        name for name in ("objective", "floating_point_objective") if getattr(proto, f"has_{name}")()
    ]
    objective = max(numbers([getattr(proto, name) for name in objectives]), default=0)
    return Magnitudes(max(largest, max(reach, default=1)), objective)
