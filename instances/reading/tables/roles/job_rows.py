"""The rows of a job table that are jobs, and their names."""

import re
from typing import Any

from ....limits import MAX_JOBS
from ..cells.grid import Row, as_text
from ..cells.numbers import meanings
from .headers import Column, key_of
from .table import Table, is_number
from .vocabulary import JOB_NAMES

TOTALS = {"total", "totals", "grandtotal", "sum", "summe", "gesamt", "average", "mean", "σ"}
_LONGEST_FOOTER = 10


def drop_footer(table: Table) -> None:
    """Leave out totals and notes below the last job, and say so."""
    for _ in range(min(len(table.rows) - 1, _LONGEST_FOOTER)):
        if (kind := _footer(table.rows)) is None:
            break
        table.notice(f"{table.place(-1)} is left out as {kind}: {table.rows[-1].filled[0]!r:.60}")
        table.rows.pop()
    if len(table.rows) > MAX_JOBS:
        raise table.fault(f"there are more rows than the limit of {MAX_JOBS:,}", MAX_JOBS)


def job_names(table: Table) -> list[str | None]:
    """From the job column, or else from a first column that has no header."""
    column = job_column(table)
    if column is None:
        return [None] * len(table.rows)
    names = [as_text(cell) for cell in table.cells(column)]
    if not any(names):
        return [None] * len(names)
    if "" in names:
        raise table.fault("the job has no name", names.index(""), column)
    marked = [row for row, name in enumerate(names) if name.startswith("#")]
    if 0 < len(marked) < len(names):
        table.notice(
            f"{table.place(marked[0])} is read as the job {names[marked[0]]!r:.40}, not as a comment"
        )
    return list(names)


def job_column(table: Table) -> Column | None:
    order = JOB_NAMES.split()

    def rank(column: Column) -> int:
        return order.index(key) if (key := key_of(column.label)) in order else len(order) // 2

    column = min(table.having("job"), key=rank, default=None)
    first = table.columns[0] if table.columns else None
    if column is None and first and first.place == 0 and not first.header:
        column = None if all(map(is_number, table.cells(first))) else first
    if column is not None:
        table.taken.add(column.place)
    return column


def _footer(rows: list[Row]) -> str | None:
    *_, before, last = rows[-2:]
    first = last.filled[0]
    if not isinstance(first, str) or is_number(first):
        return None
    if key_of(first) in TOTALS and (len(last.filled) < len(before.filled) or _has_sum(rows)):
        return "a total"
    apart = (
        isinstance(last.number, int) and isinstance(before.number, int) and last.number > before.number + 1
    )
    if len(last.filled) == 1 and (apart or re.search(r":|\s.+\s", first)):
        return "a note"
    return None


def _has_sum(rows: list[Row]) -> bool:
    for place, cell in enumerate(rows[-1].cells):
        above = sum(_roughly(row.cells[place]) for row in rows[:-1] if place < len(row.cells))
        if above and abs(above - _roughly(cell)) <= 1e-3 * abs(above):
            return True
    return False


def _roughly(cell: Any) -> float:
    return float(max(meanings(as_text(cell)).values(), default=0))
