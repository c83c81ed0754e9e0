"""Functions that compiled code calls, without the parts that only a call from Python needs.

For each function Numba builds an entry from Python, which takes longer to compile than most bodies do.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numba
from numba.core.registry import CPUDispatcher


class _InnerFunction(CPUDispatcher):
    @cached_property
    def _with_entry(self) -> Any:
        return numba.jit(**self.targetoptions | {"no_cpython_wrapper": False})(self.py_func)

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        """Python, as in a test, gets a second compilation: calling this one would crash."""
        return self._with_entry(*arguments, **keywords)


def inner_function(function: Callable[..., Any], **options: Any) -> Any:
    """As `numba.njit(**options)(function)`."""
    if numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
        return function
    return _InnerFunction(function, {}, options | {"nopython": True, "no_cpython_wrapper": True})
