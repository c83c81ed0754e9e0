"""Rows of cells, before anything is known about their meaning."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from ....errors import InputError
from ....limits import MAX_COLUMNS, MAX_ROWS


class Row(NamedTuple):
    """`number` is the one that the user sees. Text is trimmed, and a blank cell is None."""

    number: Any
    cells: list[Any]

    @property
    def filled(self) -> list[Any]:
        return [cell for cell in self.cells if cell is not None]


@dataclass
class Grid:
    """The rows that are not empty. `sheet` is set for a workbook, and `delimiter` for text."""

    rows: list[Row]
    sheet: str | None = None
    delimiter: str | None = None
    header_first: bool = False

    def place(self, row: Row) -> str:
        return f"row {row.number}" if self.sheet is None else f"sheet {self.sheet!r}, row {row.number}"


def filled_rows(numbered: Iterable[tuple[Any, Iterable[Any]]], all_text: bool = False) -> list[Row]:
    rows: list[Row] = []
    for number, raw in numbered:
        cells: list[Any] = list(map(str.strip if all_text else _trimmed, raw))
        if "" in cells:
            cells = [None if cell == "" else cell for cell in cells]
        if len(cells) > MAX_COLUMNS:
            if any(cell is not None for cell in cells[MAX_COLUMNS:]):
                raise InputError(f"row {number}: there are more columns than the limit of {MAX_COLUMNS:,}")
            del cells[MAX_COLUMNS:]
        if cells and (cells[0] is not None or cells.count(None) < len(cells)):
            rows.append(Row(number, cells))
        if len(rows) > MAX_ROWS:
            raise InputError(f"row {number}: there are more rows than the limit of {MAX_ROWS:,}")
    return rows


def _trimmed(cell: Any) -> Any:
    return cell.strip() if isinstance(cell, str) else cell


def as_text(cell: Any) -> str:
    """A cell as a name: 7.0, as pandas writes a whole number, is "7"."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    if isinstance(cell, str) and cell.endswith(".0") and cell[:-2].isdigit():
        return cell[:-2]
    return "" if cell is None else str(cell)
