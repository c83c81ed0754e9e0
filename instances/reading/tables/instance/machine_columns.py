"""The parallel machines of a table, and its columns that come one per machine."""

import re
from typing import Any

from ....errors import InputError
from ...draft import parallel_machines
from ...options import Options
from ..cells.numbers import is_blank
from ..roles.headers import Column, key_of
from ..roles.series import loose_subject, naturally, number_of, subject_of
from ..roles.table import Table, is_number
from ..roles.values import Values
from .eligibility import Eligible, marked_machines
from .machines import own_machines

_STAGE_WORD = re.compile(r"(?i)stage|step|op")


def given_machines(table: Table, sheet: Table | None, options: Options) -> list[dict[str, Any]] | None:
    machines = None
    for given, levels in (own_machines(table, sheet), (options.machines, options.levels)):
        if given is not None or levels is not None:
            machines = parallel_machines(machines, given, levels)
    return machines


def names_of(machines: list[dict[str, Any]] | None) -> list[str]:
    return [str(machine["name"]) for machine in machines or () if "name" in machine]


def per_machine_columns(
    table: Table, machines: list[dict[str, Any]] | None, options: Options
) -> dict[str, Column]:
    """The columns that each belong to one machine, by its name."""
    known = {key_of(name): name for name in names_of(machines)}
    found: dict[str, Column] = {}
    for column in table.columns:
        subject = loose_subject(column.label) or subject_of(column.label)
        if (
            column.place not in table.taken
            and column.role in (None, "duration")
            and (key_of(subject) in known or number_of(subject) is not None)
        ):
            if (name := known.get(key_of(subject), subject)) in found:
                raise table.fault(f"the columns {found[name]} and {column} are for the same machine")
            found[name] = column
    if "duration" in options.columns and marked_machines(table, found) is None:
        return {}
    if known and set(found) == set(known.values()):
        return {name: found[name] for name in known.values()}
    return {name: found[name] for name in naturally(found)}


def has_plain_durations(table: Table, per_machine: dict[str, Column]) -> bool:
    return any(column not in per_machine.values() for column in table.having("duration"))


def unrelated_fields(values: Values, columns: dict[str, Column]) -> dict[str, list[Any]]:
    """A blank means that the job cannot run on that machine."""
    rows = list(zip(*map(values.lengths, columns.values()), strict=True))
    if not any(None in row for row in rows):
        return {"duration": [list(row) for row in rows]}
    values.table.notice("a job cannot use a machine where its duration is blank")
    eligible = [[name for name, cell in zip(columns, row, strict=True) if cell is not None] for row in rows]
    stand_ins = [next((cell for cell in row if cell is not None), 1) for row in rows]
    durations = [
        [own if cell is None else cell for cell in row] for row, own in zip(rows, stand_ins, strict=True)
    ]
    return {"duration": durations, "eligible": eligible}


def weigh_stages(table: Table, columns: dict[str, Column]) -> None:
    """Without --problem, a duration for each machine could as well be one for each stage."""
    if len(columns) < 2:
        return
    names = ", ".join(map(str, list(columns.values())[:20]))
    shop = _as_flow_shop(table)
    if any(
        loose_subject(each.label)
        or (_STAGE_WORD.match(subject_of(each.label)) and number_of(name) is not None)
        for name, each in columns.items()
    ):
        raise table.fault(
            f"are the columns {names} stages, or parallel machines? If each job uses only one of them, give "
            f"--problem weighted-tardiness. If it passes them all, note that our shops have no due dates: "
            f"{shop}"
        )
    table.notice(
        f"the columns {names} are read as parallel machines, of which each job uses only one; "
        f"if they are stages that it passes in order, {shop}"
    )


def ask_about_spare_columns(table: Table) -> None:
    """Without a duration, several columns of numbers may be machines or stages with names of their own."""
    spare = [
        column
        for column in table.columns
        if column.role is None and column.header and column.place not in table.taken
        if all(is_number(cell) or is_blank(cell) for cell in table.cells(column))
    ]
    if len(spare) > 1 and not table.having("duration"):
        names = ",".join(subject_of(column.label) for column in spare[:20])
        raise table.fault(
            "no column is called the duration: name it with --column duration=HEADER. Or are there several, "
            f"for stages or for parallel machines? If each job uses only one, give --machines {names!r}. "
            f"If it passes them all, note that our shops have no due dates: {_as_flow_shop(table)}"
        )


def _as_flow_shop(table: Table) -> str:
    due = "".join(f" --ignore {column.header!r}" for column in table.having("due"))
    return f"--problem hybrid-flow-shop --machines 1{due} minimises the makespan of that flow shop"


def named_machines(
    table: Table, machines: list[dict[str, Any]] | None, columns: list[str], eligible: Eligible | None
) -> list[dict[str, Any]]:
    """The machines, with the names that the columns or the lists of eligible machines use."""
    names = columns or naturally({name for listed in eligible or () for name in listed or ()})
    if machines is None:
        if not names:
            raise InputError(
                "the table does not say which machines there are: give --machines N or --levels 1,2,2, "
                "or put a line such as '# machines: 3' above the header"
            )
        table.notice(f"the machines are the {len(names)} that the table names: {', '.join(names[:20])}")
        return [{"name": name} for name in names]
    if columns and (len(columns) != len(machines) or names_of(machines) not in ([], columns)):
        raise table.fault(
            f"there are columns for the machines {', '.join(columns[:20])}, but the machines are "
            f"{', '.join(names_of(machines)[:20]) or len(machines)}"
        )
    if names_of(machines) or not names or (not columns and all(name.isdigit() for name in names)):
        return machines
    if len(names) != len(machines):
        numbered = [f"{names[0].rstrip('0123456789')}{number + 1}" for number in range(len(machines))]
        if not set(names) <= set(numbered):
            raise table.fault(
                f"there are {len(machines)} machines, but the jobs list {len(names)} "
                f"({', '.join(names[:20])}): name them all, as in --machines A,B,C"
            )
        names = numbered
    return [machine | {"name": name} for machine, name in zip(machines, names, strict=True)]
