"""Finds a user's function, and packs it for a process that may not have its files."""

import ctypes
import inspect
import io
import marshal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from functools import partial, reduce
from importlib import import_module, invalidate_caches
from pathlib import Path
from types import CodeType, ModuleType
from typing import Annotated, Any, Literal, get_origin

import cloudpickle

from ...instances.errors import InputError, unknown
from ...loading.sources import is_users
from ...loading.value_digest import Description
from .own import OwnMethod


def own_method(target: str | Callable[..., Any], folder: Path) -> OwnMethod:
    """The method for a function, `module:function` or `file.py:function`. Paths start at `folder`."""
    if not isinstance(target, str):
        return _packed(target, _name_of(target), None)
    place, _, name = target.rpartition(":")
    path = folder / Path(place).expanduser() if place.endswith(".py") else None
    if path is not None and not path.is_file():
        raise InputError(f"the method {target!r}: there is no file {path}")
    home = (folder if path is None else path.parent).resolve()
    with _importing_from(home):
        try:
            module = import_module(place) if path is None else _run_file(path.resolve())
        except (Exception, SystemExit) as error:
            raise InputError(
                f"the method {target!r} cannot be loaded: {type(error).__name__}: {error}"
            ) from error
        try:
            function: Any = reduce(getattr, name.split("."), module)
        except AttributeError:
            names = [key for key, value in vars(module).items() if inspect.isfunction(value)]
            raise unknown("function", name, names, f"in {place}") from None
        return _packed(function, name, str(home))


def _name_of(function: Any) -> str:
    while isinstance(function, partial):
        function = function.func
    return getattr(function, "__name__", type(function).__name__)


@contextmanager
def _importing_from(folder: Path) -> Iterator[None]:
    """Forget the user's modules afterwards: they may be edited, and another folder may use their names."""
    before = set(sys.modules)
    sys.path.insert(0, str(folder))
    invalidate_caches()
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        sys.path.remove(str(folder))
        for name in set(sys.modules) - before:
            module = sys.modules[name]
            if is_users(module) and str(getattr(module, "__file__", "")).endswith(".py"):
                del sys.modules[name]


def _run_file(path: Path) -> ModuleType:
    module = ModuleType(f"{path.stem}_file" if path.stem in sys.modules else path.stem)
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    exec(compile(path.read_bytes(), path, "exec"), vars(module))
    return module


def _packed(function: Any, name: str, folder: str | None) -> OwnMethod:
    keywords = _keywords(function, name)
    description = Description(function)
    return OwnMethod(
        name,
        "heuristic",
        "your own function",
        f"{getattr(function, '__module__', '')}:{name}",
        digest=description.digest,
        pickled=_pickled(function, name, description.modules),
        folder=folder,
        keywords=keywords,
    )


def _pickled(function: Any, name: str, modules: list[ModuleType]) -> tuple[bytes, ...]:
    """The function with the code of the user's `modules` inside, and then with those modules by name."""
    theirs = cloudpickle.list_registry_pickle_by_value()
    ours = [each for each in modules if each.__name__ not in theirs and each.__name__ in sys.modules]
    forms, fault = [], None
    for by_value in (ours, []):
        for module in by_value:
            cloudpickle.register_pickle_by_value(module)
        try:
            _Pickler(file := io.BytesIO()).dump(function)
            forms.append(file.getvalue())
        except Exception as error:
            fault = error
        finally:
            for module in by_value:
                cloudpickle.unregister_pickle_by_value(module)
    if not forms:
        raise InputError(
            f"{name} cannot be sent to a worker process ({fault}): create that object inside the function, "
            "or move the function to a file and name it as file.py:function"
        ) from fault
    return tuple(dict.fromkeys(forms))


class _Pickler(cloudpickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, CodeType):  # cloudpickle drops the file's name, which a traceback needs
            return marshal.loads, (marshal.dumps(value),)
        if isinstance(value, ctypes.CDLL):
            raise TypeError("a C library belongs to one process")
        return super().reducer_override(value)


def _keywords(function: Any, name: str) -> tuple[inspect.Parameter, ...]:
    try:
        signature = inspect.signature(function)
        first = signature.bind_partial(None, None, None).arguments
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a function that takes (instance, budget, rng)") from None
    with suppress(Exception):
        signature = inspect.signature(function, eval_str=True)
    return tuple(
        _plain(each)
        for each in signature.parameters.values()
        if each.name not in first and each.kind not in (each.VAR_POSITIONAL, each.POSITIONAL_ONLY)
    )


def _plain(parameter: inspect.Parameter) -> inspect.Parameter:
    """Without the user's own types and values, which a worker need not know."""
    annotation = parameter.annotation
    if annotation not in (int, float, bool, str) and get_origin(annotation) not in (Annotated, Literal):
        annotation = str if isinstance(parameter.default, str) else parameter.empty
    default = parameter.empty if parameter.default is parameter.empty else None
    return parameter.replace(annotation=annotation, default=default)
