"""Reads a schedule back from CSV, XLSX, JSON or the HTML page, also after it was edited by hand."""

import os
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..problems.base import Instance
from ..schedule import Schedule
from .files import decode, is_workbook, read_bytes
from .json_text import parse_json
from .options import Options, checked_options
from .places import placed
from .schedules import from_records
from .sources import text_format
from .tables.cells.delimited import delimited_grid
from .tables.cells.grid import Grid, as_text
from .tables.cells.workbook import workbook_grids
from .tables.roles.headers import key_of
from .tables.roles.job_rows import drop_footer, job_column
from .tables.roles.sheets import choose_sheet
from .tables.roles.table import to_table
from .tables.roles.values import Values
from .tables.roles.vocabulary import SCHEDULE

_EMBEDDED = re.compile(r"""<script\b[^<>]{0,200}\bid=["']?schedgap-result\b[^<>]{0,200}>""")
_SPELLING = ("encoding", "decimal", "date_order")


def read_schedule(instance: Instance, path: str | os.PathLike[str], **options: Any) -> Schedule:
    """The schedule in a file. Of the options of `read`, `encoding`, `decimal` and `date_order` apply."""
    with placed(path):
        chosen = checked_options({name: options.get(name) for name in _SPELLING})
        content = read_bytes(Path(path))
        if is_workbook(content):
            return _from_table(instance, workbook_grids(content), chosen, path)
        text = decode(content, chosen.encoding, path)
        if script := _EMBEDDED.search(text):
            return _from_json(instance, parse_json(text[script.end() :].partition("</script")[0]))
        if text.lstrip().startswith("<"):
            raise InputError("this page holds no schedule: it does not come from `schedgap solve --output`")
        if text_format(text, Path(path)) == "json":
            return _from_json(instance, parse_json(text))
        return _from_table(instance, [delimited_grid(text, None, SCHEDULE.count_roles)], chosen, path)


def _from_json(instance: Instance, data: Any) -> Schedule:
    if isinstance(data, Mapping):
        if data.get("problem", instance.problem) != instance.problem:
            raise InputError(
                f"its key 'problem' is {data['problem']!s:.40}, but the instance was read as "
                f"{instance.problem}: see --problem"
            )
        if data.get("schedule") is None:
            raise InputError("the key 'schedule' is missing or null")
        data = data["schedule"]
    return from_records(instance, data)


def _from_table(instance: Instance, grids: list[Grid], options: Options, source: object) -> Schedule:
    named = [grid for grid in grids if key_of(grid.sheet or "") == "schedule"]
    table = to_table(choose_sheet(named or grids, SCHEDULE, None), SCHEDULE, options, source)
    drop_footer(table)
    if calendar := instance.calendar:
        options = replace(options, start=calendar.start, time_unit=calendar.unit)
    names = {"job": job_column(table), "stage": next(iter(table.having("stage")), None)}
    names["machine"] = table.take("machine")
    times = {role: table.take(role) for role in ("start", "end")}
    if names["job"] is None or not any(times.values()):
        raise table.fault("a schedule needs the columns job, machine and start or end")
    values = Values(table, options, times.values())
    fields: dict[str, list[Any]] = {
        role: [as_text(cell) or None for cell in table.cells(column)]
        for role, column in names.items()
        if column
    }
    fields |= {role: values.moments(column) for role, column in times.items() if column}
    records = [dict(zip(fields, cells, strict=True)) for cells in zip(*fields.values(), strict=True)]
    return from_records(instance, records, [table.place(row) for row in range(len(records))])
