"""The columns that no reader took. One that looks like a constraint or a cost is refused, never dropped."""

import re
from collections.abc import Collection
from graphlib import CycleError, TopologicalSorter
from typing import Any

from ....problems.description import Problem
from ...options import Options
from ..cells.grid import as_text
from ..cells.numbers import is_blank
from ..roles.constraint_words import is_descriptive, sign_of
from ..roles.headers import Column
from ..roles.job_rows import job_column
from ..roles.table import Table
from .weights import WEIGHTS

# The roles that bind a plan, each with the name of what a problem may lack.
_BINDING = {
    "release": "release dates",
    "setup": "setup times",
    "first_setup": "setup times",
    "eligible": "eligible machines",
    "due": "due dates",
}
_SAYS_NOTHING = re.compile(r"(?i)0*([.,]0*)?|no|none|-|false|all|any|\[\]")
_MACHINE_NAMES = re.compile(r"(?i)((m|mc|machine)[ _-]?\d{1,4} ?)+")


def settle_leftovers(table: Table, options: Options, problem: Problem, machines: list[str]) -> None:
    named = job_column(table)
    jobs = list(map(as_text, table.cells(named) if named else range(1, len(table.rows) + 1)))
    for column in table.columns:
        ignore = f"--ignore {column.header or str(column.place + 1)!r}"
        if column.place in table.taken:
            if column.guessed:
                table.notice(f"column {column} is read as the {_words(column.role)}; {ignore} leaves it out")
        elif (row := first_telling_row(table, column)) is None:
            continue
        elif column.role in _BINDING:
            cause = f"{problem.name} has no {_BINDING[column.role]}; to plan without them, give {ignore}"
            raise table.fault(cause, row, column)
        elif _is_waived(column, problem, options):
            table.notice(f"column {column} is left out: as asked, {problem.name} is solved without it")
            table.taken.add(column.place)
        elif found := _looks_like(table, column, row, options, jobs, machines):
            cause, other_way = _cause(table, column, problem, *found)
            raise table.fault(f"{cause}: give {other_way}{ignore} to plan without it")
    table.name_unused_columns()


def first_telling_row(table: Table, column: Column) -> int | None:
    """The first whose cell is more than a blank, a 0 or a "no"."""
    cells = enumerate(table.cells(column))
    return next(
        (row for row, cell in cells if not (is_blank(cell) or _SAYS_NOTHING.fullmatch(as_text(cell)))), None
    )


def _cause(table: Table, column: Column, problem: Problem, what: str, role: str | None) -> tuple[str, str]:
    """With it, the option that would read the column."""
    header, cause = column.header or str(column.place + 1), f"column {column} looks like {what}"
    role = "weight" if role == "tardiness_weight" and role not in problem.fields else role
    if role in problem.fields:
        return cause, f"--column {role}={header!r} to read it so, or "
    is_wide = problem.machines == "stages" and not table.having("stage") + table.having("machine")
    as_stage = f"--column duration={header!r} if it is a stage, or "
    return f"{cause}, which {problem.name} does not have", as_stage if is_wide else ""


def _words(role: str | None) -> str:
    return {"release": "release date", "eligible": "eligible machines"}.get(
        str(role), str(role).replace("_", " ")
    )


def _is_waived(column: Column, problem: Problem, options: Options) -> bool:
    """Whether it has weights, and the user chose an objective without them."""
    if column.role not in WEIGHTS or column.guessed:
        return False
    rivals = {column.role, "weight"} if column.role == "tardiness_weight" else {column.role}
    return options.unit_weights or (options.problem is not None and rivals.isdisjoint(problem.fields))


def _looks_like(
    table: Table, column: Column, row: int, options: Options, jobs: list[str], machines: list[str]
) -> tuple[str, str | None] | None:
    """What a column seems to hold, and the role that could read it. Its cell in `row` says something."""
    if column.role in ("job", "family", "level") or is_descriptive(column.label):
        return None
    cells, known = table.cells(column), set(jobs)
    if _among(cells[row], known) and _names_other_jobs(cells, jobs):
        return "a precedence between jobs", None
    if len(machines) > 1 and _names_machines(cells, machines):
        return "the machines that a job may use", "eligible"
    if column.header in known and not column.header.isdigit():
        return "part of a matrix between jobs", None
    if (sign := sign_of(column.label) or sign_of(column.header)) is None:
        is_weight = column.role in WEIGHTS and column.label.lower() != "tardiness"  # that is a result
        return ("a cost", column.role) if is_weight else None
    if sign.role in options.columns:  # the user has put another column in its place
        return None
    if sign.role == "eligible" and len(machines) == len(set(map(str, cells))) == 1:
        return None
    return sign.what, sign.role


def _parts(cell: Any) -> list[str]:
    parts = (part.strip(" '\"") for part in re.split(r"[,;|/+&>\n]", as_text(cell).strip("[]{}()")))
    return [part for part in parts if not (is_blank(part) or _SAYS_NOTHING.fullmatch(part))]


def _among(cell: Any, known: Collection[str]) -> list[str] | None:
    """The names in `cell`, if all are `known`."""
    if (text := as_text(cell)) in known:
        return [text]
    names = [name for part in _parts(cell) for name in ([part] if part in known else part.split())]
    return names if all(name in known for name in names) else None


def _names_other_jobs(cells: list[Any], jobs: list[str]) -> bool:
    known = set(jobs)
    before: dict[str, list[str]] = {}
    for job, cell in zip(jobs, cells, strict=True):
        if (others := _among(cell, known)) is None:
            return False
        before.setdefault(job, []).extend(others)
    named = {other for job, others in before.items() for other in others if other != job}
    if not named or not all(job.isdigit() for job in known):
        return bool(named)
    # Any small number is a job's name. So it takes blanks or lists, more than a flag, and an order.
    if named == {"1"} or not any(is_blank(cell) or len(_among(cell, known) or ()) > 1 for cell in cells):
        return False
    try:
        TopologicalSorter(before).prepare()
    except CycleError:
        return False
    return True


def _names_machines(cells: list[Any], machines: list[str]) -> bool:
    """Plain numbers name machines only in lists."""
    if all(_MACHINE_NAMES.fullmatch(part) for cell in cells for part in _parts(cell)):
        return True
    if any(_among(cell, machines) is None for cell in cells):
        return False
    return not all(map(str.isdigit, machines)) or any(len(_among(cell, machines) or ()) > 1 for cell in cells)
