"""A schedule as a table, in the user's names, units and dates."""

import os
from datetime import datetime, timedelta
from fractions import Fraction
from pathlib import Path
from typing import Any

from ..problems.base import Instance
from ..schedule import Schedule, by_machine
from .atomic import write_text
from .tables import csv_text, in_one_cell, write_sheets

_MILLISECOND = timedelta(milliseconds=1)


def write_schedule(schedule: Schedule, path: str | os.PathLike[str], summary: dict[str, Any]) -> None:
    """Write XLSX, with `summary` on a second sheet, or else CSV. Both carry the instance's assumptions."""
    rows, assumptions = schedule_rows(schedule), schedule.instance.assumptions
    if Path(path).suffix.lower() == ".xlsx":
        facts = [*summary.items(), *(("assumption", text) for text in assumptions)]
        write_sheets({"schedule": rows, "result": [["result", "value"], *facts]}, path)
    else:
        if assumptions:  # as a column, since a comment line would break other programs' CSV readers
            cells = ["assumptions", in_one_cell(assumptions), *[None] * (len(rows) - 2)]
            rows = [[*row, cell] for row, cell in zip(rows, cells, strict=True)]
        text = csv_text(rows)
        write_text(text, path, "utf-8" if text.isascii() else "utf-8-sig")  # Excel needs the mark


def schedule_rows(schedule: Schedule) -> list[list[Any]]:
    """A header and a row per operation. With a calendar, the times are dates."""
    records = labelled_records(schedule)
    instance = schedule.instance
    due_dates = getattr(instance, "due_dates", None)
    for record, operation in zip(records, by_machine(schedule), strict=True):
        dated = "start_date" in record
        if dated:
            record["start"], record["end"] = record.pop("start_date"), record.pop("end_date")
        if due_dates is not None:
            due = int(due_dates[operation.job])
            record["due"] = (dated and _date(instance, due)) or instance.user_time(due)
            record["late_by"] = instance.user_time(max(0, operation.end - due))
            if hasattr(instance, "earliness_weights"):
                record["early_by"] = instance.user_time(max(0, due - operation.end))
    return [list(records[0]), *(list(record.values()) for record in records)]


def labelled_records(schedule: Schedule) -> list[dict[str, Any]]:
    """`Schedule.to_records`, with `stage_name`, `start_date` and `end_date` where the instance has them.

    The dates are left out unless every one of them is exact to the millisecond, as a spreadsheet holds it.
    """
    instance, records = schedule.instance, schedule.to_records()
    if names := instance.stage_names:
        for record in records:
            record["stage_name"] = names[record["stage"] - 1]
    dates = [(_date(instance, each.start), _date(instance, each.end)) for each in by_machine(schedule)]
    if all(start and end for start, end in dates):
        for record, (start, end) in zip(records, dates, strict=True):
            record["start_date"], record["end_date"] = start, end
    return records


def _date(instance: Instance, ticks: int) -> datetime | None:
    calendar = instance.calendar
    if calendar is None or calendar.unit % _MILLISECOND or calendar.start.microsecond % 1000:
        return None
    milliseconds = Fraction(ticks * (calendar.unit // _MILLISECOND), instance.time_scale)
    try:
        return calendar.start + int(milliseconds) * _MILLISECOND if milliseconds.denominator == 1 else None
    except OverflowError:
        return None
