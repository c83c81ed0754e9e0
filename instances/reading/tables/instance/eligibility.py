"""Which machines a job may use: from a column of names, or from a mark per machine."""

import re
from collections.abc import Collection
from typing import Any

from ..cells.grid import as_text
from ..cells.numbers import is_blank
from ..roles.headers import Column
from ..roles.table import Table

Eligible = list[list[str] | None]

_ALL = {"all", "any", "*"}
_MARKS = dict.fromkeys(("x", "1", "y", "yes", "true", "✓", "✔"), True) | dict.fromkeys(
    ("", "-", "0", "n", "no", "false"), False
)


def eligible_column(table: Table) -> Column | None:
    if column := table.take("eligible"):
        return column
    for column in table.having("machines") + table.having("machine"):
        cells = [as_text(cell) for cell in table.cells(column) if cell is not None]
        if column.role == "machines" and not all(cell.isdigit() for cell in cells):
            return table.take("machines")
        if cells:
            raise table.fault(
                f"does column {column} name the machines that each job may use? If so, give "
                f"--column eligible={column.header!r}; if not, --ignore {column.header!r}"
            )
    return None


def listed_machines(table: Table, column: Column, known: Collection[str]) -> Eligible:
    """None stands for all machines."""
    lists: Eligible = []
    cells = table.cells(column)
    for row, cell in enumerate(cells):
        text = as_text(cell)
        if text not in known and re.fullmatch(r"\d+\.\d+|\d{4}-\d\d-\d\d .*", text):
            raise table.fault(
                f"{text} looks like a list that a spreadsheet changed: write it as 1;3 or 1 3", row, column
            )
        if cell is None or (text.lower() in _ALL and text not in known):
            lists.append(None)
        else:
            lists.append([] if is_blank(cell) and text not in known else _names(cell, known))
    if None in cells and not table.having("level"):
        table.notice(f"a job with a blank in column {column} may use any machine")
    return lists


def marked_machines(table: Table, columns: dict[str, Column]) -> Eligible | None:
    """From a column per machine with x or 1 where the job may run. None if they hold anything else."""
    marks = [[_MARKS.get(as_text(cell).lower()) for cell in table.cells(each)] for each in columns.values()]
    if any(None in column for column in marks):
        return None
    return [
        [name for name, mark in zip(columns, row, strict=True) if mark] for row in zip(*marks, strict=True)
    ]


def _names(cell: Any, known: Collection[str]) -> list[str]:
    if isinstance(cell, list):
        return [as_text(name) for name in cell]
    text = as_text(cell)
    if text in known:
        return [text]
    parts = [part.strip().strip("'\"") for part in re.split(r"[,;|\n]", text.strip("[]{}"))]
    return [name for part in parts if part for name in ([part] if part in known else _words(part, known))]


def _words(text: str, known: Collection[str]) -> list[str]:
    """ "M1 M3" and "A/B" are two machines, and "Press 1" is one."""
    words = [word for word in re.split(r"[\s/+&]+", text) if word]
    shapes = {re.sub(r"\d+", "0", word) if len(word) > 1 or word.isdigit() else "a" for word in words}
    return words if len(shapes) == 1 or all(word in known for word in words) else [text]
