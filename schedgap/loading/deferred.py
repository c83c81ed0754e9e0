"""Imports that mypy and editors follow, but that cost nothing until their name is called."""

import ast
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from importlib import import_module
from importlib.util import resolve_name
from pathlib import Path
from typing import Any, ClassVar, TypeVar

Value = TypeVar("Value")


@dataclass(frozen=True)
class Deferred:
    """Stands for `name` in `module`.

    Attributes
    ----------
    importing
        What surrounds each import. The clock of the runs puts its pause here.
    """

    importing: ClassVar[Any] = nullcontext

    module: str
    name: str

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return resolved(self)(*arguments, **keywords)


def defer_imports(namespace: dict[str, Any]) -> None:
    """Bind each name that a module imports under `if TYPE_CHECKING:`. Call it with `globals()`."""
    for block in ast.parse(Path(namespace["__file__"]).read_bytes()).body:
        if isinstance(block, ast.If) and ast.unparse(block.test) == "TYPE_CHECKING":
            for line in block.body:
                assert isinstance(line, ast.ImportFrom)
                module = resolve_name("." * line.level + (line.module or ""), namespace["__package__"])
                namespace |= {each.asname or each.name: Deferred(module, each.name) for each in line.names}


def resolved(value: Value) -> Value:
    """What `value` stands for, if it is deferred."""
    if not isinstance(value, Deferred):
        return value
    pause: AbstractContextManager[None] = Deferred.importing()
    with pause:
        return getattr(import_module(value.module), value.name)
