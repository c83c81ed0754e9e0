"""Numba decorators, with a cache that notices edits in other files and needs no writable install."""

import hashlib
import re
import sys
from collections.abc import Callable
from functools import cache, wraps
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import overload

from .clock import clock, pause_for_numba
from .folders import cache_folder
from .inner_functions import inner_function
from .kernel_cache import attach_cache

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_LEAN = _OPTIONS | {"_nrt": False}
_WITHOUT_KERNELS = ("schedgap.instances", "schedgap.loading", "schedgap.runtime")
_RELATIVE_IMPORT = re.compile(r"^from (\.+)([\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)

# As an index, an unsigned number spares compiled code the test for counting from the end.
u16: Callable[[Any], int] = cast(Any, np.uint16)
u32: Callable[[Any], int] = cast(Any, np.uint32)
u64: Callable[[Any], int] = cast(Any, np.uint64)

pause_for_numba()


def inner(function: Function) -> Function:
    """Compile a function that only other compiled code calls. It is cached as part of its callers."""
    return cast(Function, inner_function(function, **_OPTIONS))


def lean(function: Function) -> Function:
    """`inner` without reference counting: faster in hot loops, but it cannot allocate or return arrays."""
    return cast(Function, inner_function(function, **_LEAN))


def inlined(function: Function) -> Function:
    """`lean`, and copied into its callers: passing a tuple of arrays costs more than a short step."""
    return cast(Function, inner_function(function, forceinline=True, **_LEAN))


def summing(function: Function) -> Function:
    """`lean` for sums that may be vectorised: of whole numbers in floats, or where rounding is harmless."""
    fastmath = {"reassoc", "nnan", "nsz", "contract"}
    return cast(Function, inner_function(function, forceinline=True, fastmath=fastmath, **_LEAN))


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, on first use, and cache it on disk.

    The cache is keyed by the source of the function's module, of the module that defines the class of
    its first argument, and of all that these two import.
    """
    dispatchers: dict[type, Any] = {}

    @wraps(function)
    def call(*arguments: Any) -> Any:
        kind = type(arguments[0])
        if kind not in dispatchers:
            with clock.paused():
                dispatchers[kind] = _cached(function, kind.__module__)
        return dispatchers[kind](*arguments)

    return cast(Function, call)


def implements(generic: Callable[..., Any], data_class: type) -> Callable[[Function], Function]:
    """Make the decorated function what compiled code runs for `generic(data, ...)` on a `data_class`.

    `data_class` is a NamedTuple, defined in the same module as its implementations.
    """

    def register(function: Function) -> Function:
        def choose(data: Any, *_: Any) -> Any:
            return function if getattr(data, "instance_class", None) is data_class else None

        options: Any = {"error_model": "numpy", "_nrt": False}
        overload(generic, jit_options=options, strict=False)(choose)
        return function

    return register


def _cached(function: Callable[..., Any], data_module: str) -> Any:
    dispatcher = numba.njit(**_OPTIONS)(function)
    if folder := cache_folder():
        sources: dict[str, str] = {}
        for module in (function.__module__, data_module):
            _collect_sources(module, sources)
        key = repr((numba.__version__, function.__module__, sorted(sources.items())))
        attach_cache(dispatcher, folder / "kernels" / hashlib.sha256(key.encode()).hexdigest()[:16])
    return dispatcher


def _collect_sources(module: str, sources: dict[str, str]) -> None:
    """Add `module` and what it imports. The lower layers hold no compiled code and are left out."""
    path = getattr(sys.modules.get(module), "__file__", None)
    if module in sources or path is None or module.partition(".")[0] in ("numpy", "numba"):
        return
    if module.startswith(_WITHOUT_KERNELS) and module != __name__:
        return
    sources[module] = _read(path)
    package = str(sys.modules[module].__package__)
    for dots, target, names in _RELATIVE_IMPORT.findall(sources[module]):
        imported = ".".join(filter(None, [package.rsplit(".", len(dots) - 1)[0], target]))
        for candidate in (imported, *(f"{imported}.{name}" for name in re.findall(r"\w+", names))):
            _collect_sources(candidate, sources)


@cache
def _read(path: str) -> str:
    return Path(path).read_text(encoding="utf-8")
