"""Plain text for the terminal."""

import inspect
import math
import re
import sys
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from typing import Any, Literal, get_args, get_origin

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def show(text: str = "") -> None:
    """Print, also on a terminal that lacks some of the characters."""
    encoding = sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, errors="backslashreplace").decode(encoding))


def aligned(rows: Iterable[Sequence[Any]], indent: str = "") -> str:
    """Rows in columns, with numbers to the right."""
    from rich.cells import cell_len

    rows = list(rows)
    columns = []
    for values in zip(*rows, strict=True):
        texts = [_text(value) for value in values]
        width = max(map(cell_len, texts))
        numeric = len(values) > 1 and all(isinstance(value, int | float) for value in values[1:])
        gaps = [" " * (width - cell_len(text)) for text in texts]
        columns.append([gap + text if numeric else text + gap for text, gap in zip(texts, gaps, strict=True)])
    return "\n".join(indent + "  ".join(cells).rstrip() for cells in zip(*columns, strict=True))


def _text(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, datetime):
        return value.isoformat(" ", "auto" if value.second or value.microsecond else "minutes")
    return f"{value:.12g}" if isinstance(value, float) else _CONTROL.sub(" ", str(value))


def parameter_table(parameters: Mapping[str, inspect.Parameter], indent: str) -> str:
    """Each parameter with its default and the values that it takes."""
    rows = [
        (name, "automatic" if each.default is None else str(each.default), _allowed(each.annotation))
        for name, each in parameters.items()
    ]
    return aligned(rows, indent)


def _allowed(annotation: Any) -> str:
    if get_origin(annotation) is Literal:
        return " or ".join(map(str, get_args(annotation)))
    for limits in getattr(annotation, "__metadata__", ()):
        if hasattr(limits, "low"):
            return f"from {limits.low:g}" + (f" to {limits.high:g}" if limits.high < math.inf else "")
    return "true or false" if annotation is bool else ""
