"""Ties a description to its instance class, and says what is missing or wrong in either."""

from __future__ import annotations

import copy
import inspect
import numbers
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from ..errors import InputError
from . import catalogue
from .base import Instance

if TYPE_CHECKING:
    from .description import Problem

_PARAMETERS = {
    "objective": "instance, operations",
    "scale": "instance",
    "reader": "path",
    "generator": "draws",
    "decoder": "instance, keys",
    "keys": "instance",
    "quick_objective": "instance, keys",
    "milp": "instance",
    "cpsat": "instance",
    "marks": "instance",
}


def bind(problem: Problem) -> None:
    """Make `problem` the description of its class. A class that has another one gets a subclass."""
    if not problem.built_in:
        _check_pieces(problem)
        if vars(problem.instance).get("problem", problem.name) != problem.name:
            problem.instance = type(problem.instance.__name__, (problem.instance,), {"__module__": None})
        problem.instance.cost_scale = property(_cost_scale, _keep_cost_scale)
        named = getattr(problem.objective, "__name__", "").replace("_", " ").strip()
        problem.objective_name = problem.objective_name or (named if named[:1].isalpha() else "objective")
        problem.instance.problem, problem.instance.objective_name = problem.name, problem.objective_name
    problem.objective_name = problem.instance.objective_name
    problem.instance._description = problem


def adopted(instance: Any, problem: Problem, piece: str) -> Instance:
    """What the user's `piece` gave, as an instance of `problem`. It may be of the problem that it varies."""
    if isinstance(instance, Instance) and instance.description is problem:
        return instance
    if not isinstance(instance, Instance) or not issubclass(problem.instance, type(instance)):
        raise InputError(
            f"the {piece} of {problem.name} gave {instance!r:.60}, not a {problem.instance.__name__}"
        )
    twin = copy.copy(instance)
    twin.__class__, twin.published = problem.instance, ()
    vars(twin).pop("fingerprint", None)
    return twin


def _cost_scale(instance: Instance) -> int:
    if scale := instance.description.scale:
        return int(scale(instance))
    if instance.time_scale != 1 or vars(instance).get("cost_scale", 1) != 1:
        raise InputError(
            f"{instance.name} has decimals, which it holds as whole steps, so {instance.problem} needs a "
            "`scale` for its objective; for a time, scale=lambda instance: instance.time_scale"
        )
    return 1


def _keep_cost_scale(instance: Instance, scale: int) -> None:
    vars(instance)["cost_scale"] = scale


def _check_pieces(problem: Problem) -> None:
    name = problem.name
    if not isinstance(name, str) or not name.strip() or not name.isprintable():
        raise InputError(f"a problem's first argument is its name, such as 'job-shop', not {name!r:.40}")
    if name in (known := catalogue.problems()) and known[name].built_in:
        raise InputError(f"{name} is one of schedgap's problems: give yours another name")
    if not (isinstance(problem.instance, type) and Instance in problem.instance.__mro__[1:]):
        raise InputError(f"{name}: the instance class must be a subclass of schedgap.Instance")
    for piece, parameters in _PARAMETERS.items():
        if piece == "objective" or getattr(problem, piece) is not None:
            _check_function(getattr(problem, piece), f"{name}: `{piece}`", parameters)
    if not isinstance(problem.rules, list | tuple):
        raise InputError(f"{name}: `rules` must be a list of functions")
    for rule in problem.rules:
        _check_function(rule, f"{name}: each of the `rules`", "instance, operations")
    if problem.lowest is not None and not isinstance(problem.lowest, numbers.Real):
        raise InputError(f"{name}: `lowest` must be a number, not {problem.lowest!r:.40}")
    if problem.decoder is None and (problem.keys or problem.quick_objective) and not problem.decoding:
        raise InputError(f"{name}: `keys` and `quick_objective` go with a `decoder`, which is missing")
    if problem.machines not in (None, "machines", "stages"):
        raise InputError(f"{name}: `machines` must be 'machines' or 'stages', not {problem.machines!r:.40}")
    for piece in ("fields", "shared_fields"):
        if not isinstance(getattr(problem, piece), Mapping):
            raise InputError(f"{name}: `{piece}` must be a dictionary, such as {{'due': 'due_dates'}}")
        for argument in getattr(problem, piece).values():
            if isinstance(argument, str) and not takes(problem.instance, argument):
                raise InputError(f"{name}: `{piece}` names {argument!r}, which its class does not take")


def takes(function: Any, argument: str) -> bool:
    parameters = inspect.signature(function).parameters
    return argument in parameters or any(each.kind is each.VAR_KEYWORD for each in parameters.values())


def _check_function(function: Any, what: str, parameters: str) -> None:
    try:
        inspect.signature(function).bind_partial(*parameters.split(","))
    except (TypeError, ValueError):
        raise InputError(f"{what} must be a function of ({parameters}), not {function!r:.60}") from None
