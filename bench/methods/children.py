"""Lets a user's method hand its functions to the processes that it starts.

`multiprocessing` pickles a function as its module and name. Those of a method arrive in the worker by value,
and are in no module there, so they go by their place among the parts of the method instead. A forked child
has the very same objects, and so a function sees the globals that the pool's initializer set.
"""

import os
import pickle
import sys
from collections.abc import Callable
from functools import reduce
from multiprocessing.reduction import ForkingPickler
from types import FunctionType
from typing import Any

import cloudpickle

from ...runtime.clock import clock

_parts: dict[bytes, list[Any]] = {}  # of the latest method only


def unpack(form: bytes) -> Callable[..., Any]:
    """The function in `form`, a pickle of it and of the list of the functions and classes inside it."""
    function, parts = pickle.loads(form)
    _parts.clear()
    _parts[form] = parts
    ForkingPickler.reducer_override = _reduce  # type: ignore[method-assign]
    return function


def _reduce(_: pickle.Pickler, value: Any) -> Any:
    if not isinstance(value, FunctionType | type) or _is_in_its_module(value):
        return NotImplemented
    for form, parts in _parts.items():
        for place, part in enumerate(parts):
            if part is value:
                return _part, (form, place)
    return pickle.loads, (cloudpickle.dumps(value),)


def _is_in_its_module(value: Any) -> bool:
    module = sys.modules.get(value.__module__)
    return (
        reduce(lambda home, name: getattr(home, name, None), value.__qualname__.split("."), module) is value
    )


def _part(form: bytes, place: int) -> Any:
    if form not in _parts:  # a child that was spawned, not forked
        unpack(form)
    return _parts[form][place]


def _leave_the_clock() -> None:
    """A child that compiles must not stop the clock of the run, nor write to the worker's pipe."""
    clock.on_pause = lambda paused: None


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_leave_the_clock)
