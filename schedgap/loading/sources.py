"""A hash of the source code behind a method, so that stored runs go stale when that code changes."""

import ast
import hashlib
import os
import site
import sys
import sysconfig
from collections.abc import Iterable
from functools import cache, lru_cache
from importlib.machinery import ModuleSpec
from importlib.util import find_spec, resolve_name
from pathlib import Path
from types import ModuleType

_PACKAGE = Path(__file__).parents[1]
_ROOT = _PACKAGE if (_PACKAGE / "instances").is_dir() else _PACKAGE.parent  # installed, or a checkout
_OUR_FOLDERS = ("bench", "heuristics", "instances", "models")


def digest_of(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:24]


def is_users(module: ModuleType | None) -> bool:
    """Whether `module` is a script, a notebook or a file of the user's, rather than a library."""
    if module is None:
        return False
    name = getattr(module, "__name__", "")
    return name == "__main__" or is_users_file(name, vars(module).get("__file__"))


@cache
def built_in_digest(*modules: str) -> str:
    return modules_digest(modules, package="schedgap")


def modules_digest(modules: Iterable[str], package: str | None = None) -> str:
    """A hash of `modules` and of all that they import from `package` or, without one, from the user's files.

    The files are read, not imported, and imports inside functions count too.
    """
    sources: dict[str, bytes] = {}
    waiting, seen = list(modules), set()
    while waiting:
        name = waiting.pop()
        if name in seen:
            continue
        seen.add(name)
        spec = _followed(name, package)
        if spec is not None and spec.origin is not None:
            sources[name] = Path(spec.origin).read_bytes()
            if spec.origin.endswith(".py"):
                sources[name] = sources[name].replace(b"\r\n", b"\n")
                waiting.extend(_imports(sources[name], spec.parent or ""))
    return digest_of(sorted(sources.items()))


def _followed(name: str, package: str | None) -> ModuleSpec | None:
    parent = name.rpartition(".")[0]
    if package is not None and (name == package == "schedgap" or name.partition(".")[0] != package):
        return None
    # Looking inside a module that is no package would import it.
    if parent and parent != "schedgap":
        above = _followed(parent, package)
        if above is None or above.submodule_search_locations is None:
            return None
    try:
        spec = find_spec(name)
    except (ImportError, ValueError, AttributeError):
        return None
    if spec is None or (spec.origin is not None and not spec.has_location):
        return None
    place = spec.origin or next(iter(spec.submodule_search_locations or ()), None)
    return spec if package is not None or is_users_file(name, place) else None


@lru_cache(maxsize=1024)
def _imports(source: bytes, package: str) -> list[str]:
    names: list[str] = []
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and (package or not node.level):
            module = resolve_name("." * node.level + (node.module or ""), package)
            names += [module, *(f"{module}.{alias.name}" for alias in node.names)]
    return names


def is_users_file(module: str, path: str | None) -> bool:
    if (
        path is None
        or path.startswith("<frozen")
        or module.partition(".")[0] in ("schedgap", *sys.stdlib_module_names)
    ):
        return False
    return not str(path).startswith(_library_folders()) and "site-packages" not in Path(path).parts


@cache
def _library_folders() -> tuple[str, ...]:
    ours = (str(folder) + os.sep for folder in (_PACKAGE, *(_ROOT / name for name in _OUR_FOLDERS)))
    return (sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages(), *ours)
