"""A table of setups: a matrix with names on both sides, or a list with the columns from, to and time."""

import re
from dataclasses import dataclass, replace
from typing import Any

from ....errors import InputError
from ...options import Options
from ...time_units import UNITS, unit_name
from ..cells.grid import Grid, Row, as_text
from .headers import Column, key_of, words_of
from .table import Table, header_position, is_number, to_table
from .values import Values
from .vocabulary import CHANGEOVERS

_STARTS = re.compile(r"(machine)?(start|first|initial|idle|empty|none|begin|anfang)(job|state|setup)?|[-0]")
_BEFORE = re.compile(r"from|previous|prev|predecessor|von|de")
_AFTER = re.compile(r"to|next|successor|nach|à|a")
_HEADER_WITHIN = 20


@dataclass
class SetupMatrix:
    """`times` goes by the preceding name and then by the following one. A blank is None."""

    times: dict[str, dict[str, Any]]
    place: str

    @property
    def names(self) -> set[str]:
        """Those that stand on both sides."""
        return set(self.times) & {name for row in self.times.values() for name in row}

    def first_setups(self, used: set[str]) -> dict[str, Any] | None:
        """From a row such as "start", or else from such a column."""
        starts = [name for name in self.times if name not in used and is_start(name)]
        for name in self.times.keys() - self.names - used - set(starts):
            raise InputError(
                f"{self.place}: {name!r} has a row but no column; "
                "call the row for a machine's first job 'start'"
            )
        if starts:
            return self.times[starts[0]]
        columns = [name for name in next(iter(self.times.values())) if name not in used and is_start(name)]
        return {name: row.get(columns[0]) for name, row in self.times.items()} if columns else None


def is_start(name: str) -> bool:
    return bool(_STARTS.fullmatch(key_of(name)))


def has_setup_shape(grid: Grid) -> bool:
    return _is_list(grid) or _header_of(grid, whole=True) is not None


def read_setup_matrix(grid: Grid, jobs: Values, place: str) -> SetupMatrix:
    """The times come in the unit of `jobs`, the values of the job table."""
    options = replace(jobs.options, time_unit=jobs.unit, columns={}, ignore=[])
    if _is_list(grid):
        return SetupMatrix(
            _listed(to_table(grid, CHANGEOVERS, options, jobs.table.source), jobs, options), place
        )
    top = _header_of(grid, whole=False)
    if top is None:
        raise InputError(
            "no setups were found: give a matrix with the same names above its columns and before its rows, "
            "or the columns from, to and time"
            + f"; --ignore {grid.sheet!r} leaves the sheet out"
            * bool(grid.sheet)
        )
    header, side = grid.rows[top], _side(grid.rows[top + 1])
    rows = [
        row
        for row in grid.rows[top + 1 :]
        if len(row.filled) > 1 or _label(row, side) in map(as_text, header.cells)
    ]
    captions = [as_text(cell) for row in grid.rows[:top] for cell in row.filled]
    corner = " ".join(as_text(cell) for cell in header.cells[: side + 1])
    unit = _unit_in([corner, *captions, grid.sheet or ""])
    columns = [
        Column(spot, as_text(cell), as_text(cell), None, unit, "")
        for spot, cell in enumerate(header.cells)
        if spot > side and cell is not None
    ]
    table = Table(jobs.table.source, grid, header, columns, _without_diagonal(rows, columns, side), {})
    names = [_label(row, side) for row in rows]
    for labels in (names, [column.header for column in columns]):
        if twice := [name for name in set(labels) if labels.count(name) > 1 or not name]:
            raise table.fault(f"the name {twice[0]!r} is there twice" if twice[0] else "a row has no name")
    for spot, row in enumerate(rows):
        if any(cell is not None for cell in row.cells[len(header.cells) :]):
            raise table.fault("it has more cells than the header", spot)
    cells = _times(table, columns, jobs, options)
    by_column = {
        column.header: dict(zip(names, own, strict=True)) for column, own in zip(columns, cells, strict=True)
    }
    by_row = {name: {after: own[name] for after, own in by_column.items()} for name in names}
    first_word = next(
        (word for word in words_of(corner) if _BEFORE.fullmatch(word) or _AFTER.fullmatch(word)), ""
    )
    if _AFTER.fullmatch(first_word):
        return SetupMatrix(by_column, place)
    if not first_word and any(
        by_row[a].get(b) != by_row[b].get(a)
        for a in names
        for b in names
        if a in by_column and b in by_column
    ):
        table.notice(
            f"in {place}, a row is the job before the setup and a column the job after it; "
            "'to\\from' in its corner turns that round"
        )
    return SetupMatrix(by_row, place)


def _is_list(grid: Grid) -> bool:
    top = header_position(grid.rows, CHANGEOVERS)
    return top is not None and CHANGEOVERS.count_roles(grid.rows[top].cells) == 3


def _listed(table: Table, jobs: Values, options: Options) -> dict[str, dict[str, Any]]:
    before, after, column = (table.need(role) for role in ("before", "after", "setup"))
    (lengths,) = _times(table, [column], jobs, options)
    times: dict[str, dict[str, Any]] = {}
    for row, (first, second, time) in enumerate(
        zip(table.cells(before), table.cells(after), lengths, strict=True)
    ):
        if times.setdefault(as_text(first) or "start", {}).setdefault(as_text(second), time) != time:
            raise table.fault(f"an earlier row gives another setup from {first} to {second}", row)
    table.name_unused_columns()
    return times


def _times(table: Table, columns: list[Column], jobs: Values, options: Options) -> list[list[Any]]:
    table.taken.update(column.place for column in columns)
    values = Values(table, options, [replace(columns[0], header="setups")])
    cells = [values.lengths(column) for column in columns]
    if values.unit and not jobs.unit:
        raise table.fault(f"the setups are in {unit_name(values.unit)}: give the durations' --time-unit")
    bare = any(is_number(cell) for cell in table.cells(columns[-1]))
    if jobs.unit and not columns[0].unit and bare:
        table.notice(
            f"the setups name no unit, so they are in {unit_name(jobs.unit)}, as the durations are; "
            "a unit such as (min) in their first cell changes that"
        )
    return cells


def _header_of(grid: Grid, whole: bool) -> int | None:
    """The first row whose names come again before the rows below it: most of them, or all."""
    for top, row in enumerate(grid.rows[: min(_HEADER_WITHIN, len(grid.rows) - 1)]):
        side = _side(grid.rows[top + 1])
        above = {as_text(cell) for cell in row.cells[side + 1 :] if cell is not None}
        before = {_label(each, side) for each in grid.rows[top + 1 :]}
        others = {name for name in above - before if not is_start(name)}
        if len(above & before) > (1 if whole else len(others)) and not (whole and others):
            return top
    return None


def _side(row: Row) -> int:
    return next(place for place, cell in enumerate(row.cells) if cell is not None)


def _label(row: Row, side: int) -> str:
    return as_text(row.cells[side]) if side < len(row.cells) else ""


def _without_diagonal(rows: list[Row], columns: list[Column], side: int) -> list[Row]:
    """Matrices mark the diagonal in many ways."""
    places = {column.header: column.place for column in columns}

    def cleared(row: Row) -> Row:
        spot = places.get(_label(row, side), len(row.cells))
        if spot < len(row.cells) and not re.search(r"\d", str(row.cells[spot])):
            return Row(row.number, [*row.cells[:spot], None, *row.cells[spot + 1 :]])
        return row

    return list(map(cleared, rows))


def _unit_in(texts: list[str]) -> str | None:
    """A single letter counts only in brackets."""
    for text in texts:
        for word in words_of(text):
            if word in UNITS and (len(word) > 1 or re.search(rf"[(\[]{word}[)\]]", text)):
                return word
    return None
