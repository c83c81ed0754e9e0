"""A schedule as a table, in the user's names, units and dates."""

import json
import os
from datetime import datetime, timedelta
from fractions import Fraction
from pathlib import Path
from typing import Any

from ..problems.base import Instance
from ..problems.description import marks_of
from ..schedule import Schedule, by_machine, setups_before
from ..units import date_of
from .atomic import write_text
from .tables import csv_text, in_one_cell, write_sheets

RESULT_SHEET, SOLVED_SHEET, RESULT_COLUMN = "result", "as solved", "result"

_MILLISECOND = timedelta(milliseconds=1)
_KEPT_IN_CSV = ("status", "objective", "read_with", "data_digests")
_MOST_ROWS_COPIED = 10_000  # nobody edits more by hand, and a copy doubles the time to write and read


def write_schedule(schedule: Schedule, path: str | os.PathLike[str], summary: dict[str, Any]) -> None:
    """Write XLSX, with `summary` on a second sheet, or else CSV. Both carry the instance's assumptions."""
    rows, assumptions = schedule_rows(schedule), schedule.instance.assumptions
    if Path(path).suffix.lower() == ".xlsx":
        calendar = schedule.instance.calendar
        unit = [("time_unit", calendar.unit_name)] if calendar else []
        facts = [*summary.items(), *unit, *(("assumption", text) for text in assumptions)]
        sheets: dict[str, Any] = {"schedule": rows, RESULT_SHEET: [["result", "value"], *facts]}
        if len(rows) <= _MOST_ROWS_COPIED:
            kept = [rows[0].index(name) for name in ("job", "stage", "machine", "start")]
            sheets[SOLVED_SHEET] = [[row[place] for place in kept] for row in rows]
        return write_sheets(sheets, path, hidden=SOLVED_SHEET)
    # As columns, since a comment line would break other programs' CSV readers.
    notes = {"assumptions": in_one_cell(assumptions)}
    if summary.get("read_with") or (summary.get("data_digests") and schedule.instance.calendar):
        notes[RESULT_COLUMN] = json.dumps({key: summary.get(key) for key in _KEPT_IN_CSV})
    for header, note in notes.items():
        if note:
            cells = [header, note, *[None] * (len(rows) - 2)]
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
            record["due"] = (dated and _date(instance, due, ending=True)) or instance.user_time(due)
            record["late_by"] = instance.user_time(max(0, operation.end - due))
            if hasattr(instance, "earliness_weights"):
                record["early_by"] = instance.user_time(max(0, due - operation.end))
    _add_preparation(records, schedule)
    return [list(records[0]), *(list(record.values()) for record in records)]


def _add_preparation(records: list[dict[str, Any]], schedule: Schedule) -> None:
    """The family, the release and the setup, where the instance has them. A setup ends as its job starts."""
    instance, setups = schedule.instance, setups_before(schedule)
    families, released = marks_of(instance).families, any(map(instance.release, range(instance.num_jobs)))
    for record, operation in zip(records, by_machine(schedule), strict=True):
        dated = isinstance(record["start"], datetime)
        starts = {"release": instance.release(operation.job)} if released and instance.num_stages == 1 else {}
        if len(families):
            record["family"] = families[operation.job]
        if setups.get(operation):
            starts["setup_start"] = operation.start - setups[operation]
        record |= {
            key: (dated and _date(instance, at)) or instance.user_time(at) for key, at in starts.items()
        }
        if setups:
            record.setdefault("setup_start", None)
            record["setup"] = instance.user_time(setups[operation])


def labelled_records(schedule: Schedule) -> list[dict[str, Any]]:
    """`Schedule.to_records`, with `stage_name`, `start_date` and `end_date` where the instance has them.

    The dates are left out unless every one of them is exact to the millisecond, as a spreadsheet holds it.
    """
    instance, records = schedule.instance, schedule.to_records()
    if names := instance.stage_names:
        for record in records:
            record["stage_name"] = names[record["stage"] - 1]
    dates = [
        (_date(instance, each.start), _date(instance, each.end, ending=True)) for each in by_machine(schedule)
    ]
    if all(start and end for start, end in dates):
        for record, (start, end) in zip(records, dates, strict=True):
            record["start_date"], record["end_date"] = start, end
    return records


def _date(instance: Instance, ticks: int, ending: bool = False) -> datetime | None:
    calendar = instance.calendar
    if calendar is None or calendar.unit % _MILLISECOND or calendar.start.microsecond % 1000:
        return None
    time = Fraction(ticks, instance.time_scale)
    try:
        return (
            date_of(time, calendar, ending)
            if (time * (calendar.unit // _MILLISECOND)).denominator == 1
            else None
        )
    except OverflowError:
        return None
