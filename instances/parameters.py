"""The keyword parameters of methods and generators: values are converted and checked by their annotations."""

import inspect
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Literal, get_args, get_origin

from .errors import InputError, unknown

_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


@dataclass(frozen=True)
class Between:
    """The closed range of a parameter: `Annotated[int, Between(1, 10)]`."""

    low: float
    high: float = math.inf


class Extension:
    """Marks a factor that only adds to an instance. The rest is drawn as without it, and so are the tags."""


Population = Annotated[int, Between(2, 10_000)]
Count = Annotated[int, Between(0, 10**9)]
Share = Annotated[float, Between(0, 1)]
Factor = Annotated[float, Between(0, 1_000)]


def keyword_parameters(function: Callable[..., Any]) -> dict[str, inspect.Parameter]:
    found = inspect.signature(function, eval_str=True).parameters
    return {name: each for name, each in found.items() if each.kind is each.KEYWORD_ONLY}


def checked_arguments(
    known: Mapping[str, inspect.Parameter], given: Mapping[str, Any], owner: str
) -> dict[str, Any]:
    """`given`, with text converted to each parameter's type and every range verified."""
    for name in given:
        if name not in known:
            raise unknown("parameter", name, known, f"of {owner}")
    return {
        name: _convert(value, known[name].annotation, f"the parameter {name} of {owner}")
        for name, value in given.items()
    }


def _convert(value: Any, annotation: Any, what: str) -> Any:
    if get_origin(annotation) is Literal:
        if value not in get_args(annotation):
            raise unknown("value", value, get_args(annotation), f"for {what}")
        return value
    kind, *ranges = get_args(annotation) if get_origin(annotation) is Annotated else (annotation,)
    if kind is bool:
        if str(value).lower() not in _TRUTH:
            raise InputError(f"{what} must be true or false, not {value!r}")
        return _TRUTH[str(value).lower()]
    if kind is str:
        return str(value)
    if kind not in (int, float):
        return value
    try:
        number = kind(str(value))
    except ValueError:
        raise InputError(f"{what} must be a {'whole ' * (kind is int)}number, not {value!r}") from None
    for limits in ranges:
        if isinstance(limits, Between) and not limits.low <= number <= limits.high:
            raise InputError(f"{what} must be between {limits.low:g} and {limits.high:g}, not {value}")
    return number
