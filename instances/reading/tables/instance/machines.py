"""The machines that a table comes with: in its settings, or on a second sheet."""

from typing import Any

from ....errors import InputError
from ...options import Options, as_list
from ..cells.grid import Grid, as_text
from ..roles.constraint_cells import telling_rows
from ..roles.constraint_words import sign_of
from ..roles.headers import key_of
from ..roles.table import Table, header_position, to_table
from ..roles.values import Values
from ..roles.vocabulary import JOBS, MACHINES

_TITLES = {"machines", "machine", "machinelist", "stages", "resources", "maschinen"}


def is_machine_sheet(grid: Grid) -> bool:
    if key_of(grid.sheet or "") in _TITLES:
        return True
    top = header_position(grid.rows, MACHINES)
    if top is None:
        return False
    roles = {JOBS.roles.get(key_of(as_text(cell))) for cell in grid.rows[top].filled}
    if not roles & {"machine", "stage"} or not roles <= {"machine", "stage", "machines", "level", None}:
        return False
    return MACHINES.count_roles(grid.rows[top].cells) > 1 or len(grid.rows[top].filled) == 1


def own_machines(table: Table, sheet: Table | None) -> tuple[list[Any] | None, list[Any] | None]:
    """The number or names of the parallel machines, and their levels."""
    machines, levels = (
        as_list(table.settings[key]) if key in table.settings else None for key in ("machines", "levels")
    )
    if sheet is None:
        return machines, levels
    if machines or levels:
        raise InputError(f"the machines are given twice: above the header, and on sheet {sheet.grid.sheet!r}")
    if (column := sheet.take("level")) is not None:
        levels = _filled(sheet, Values(sheet, Options(), []).numbers(column), "level")
    column = next(iter(sheet.having("machine")), None)
    if column is None and (count := sheet.take("machines")):
        machines = _filled(sheet, [as_text(cell) for cell in sheet.cells(count)], "machine")
    elif column is not None or levels is None:
        column = column or sheet.need("machine")
        names = _filled(sheet, [as_text(cell) for cell in sheet.cells(column)], "machine")
        sheet.taken.add(column.place)
        machines = [{"name": name} for name in names]
    _settle_leftovers(sheet)
    return machines, levels


def machines_per_stage(sheet: Table, stages: list[str]) -> list[Any]:
    """From a row per stage with its number of machines, or from a row per machine with its stage."""
    column, counts = sheet.need("stage"), sheet.take("machines")
    if counts is None:
        sheet.need("machine")
    sizes = [1] * len(sheet.rows) if counts is None else Values(sheet, Options(), []).numbers(counts)
    places = {str(place + 1): place for place in range(len(stages))}
    places |= {key_of(stage): place for place, stage in enumerate(stages)}
    found: dict[int, Any] = {}
    for row, (cell, size) in enumerate(
        zip(sheet.cells(column), _filled(sheet, sizes, "number"), strict=True)
    ):
        place = places.get(key_of(as_text(cell)))
        if place is None:
            raise sheet.fault(f"the jobs have no stage {cell!r:.40}, only {', '.join(stages)}", row)
        if counts is not None and place in found:
            raise sheet.fault(f"stage {stages[place]!r} is there twice", row)
        found[place] = found[place] + 1 if place in found else size
    if missing := [stage for place, stage in enumerate(stages) if place not in found]:
        raise sheet.fault(f"stage {missing[0]!r} has no machines")
    _settle_leftovers(sheet)
    return [found[place] for place in range(len(stages))]


def machine_table(grid: Grid, ignore: list[str], source: object) -> Table:
    return to_table(grid, MACHINES, Options(ignore=ignore), source)


def _settle_leftovers(sheet: Table) -> None:
    for column in sheet.columns:
        sign = None if column.place in sheet.taken or column.role else sign_of(column.label)
        if sign and not (sign.weak and sign.role == "eligible") and list(telling_rows(sheet.cells(column))):
            raise sheet.fault(
                f"column {column} looks like a limit or a cost of the machines, which is not supported: "
                f"give --ignore {column.header!r} to plan without it"
            )
    sheet.name_unused_columns()


def _filled(sheet: Table, values: list[Any], what: str) -> list[Any]:
    for row, value in enumerate(values):
        if value is None or value == "":
            raise sheet.fault(f"the {what} is blank", row)
    return values
