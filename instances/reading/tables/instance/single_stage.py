"""A table with a row per job and a due date: weighted tardiness, tardy jobs or early-tardy."""

import re
from typing import Any

from ....errors import InputError
from ....problems import catalogue
from ...draft import Draft, parallel_machines
from ...options import Options
from ..roles.headers import Column, key_of
from ..roles.job_rows import job_names
from ..roles.series import naturally, number_of, subject_of
from ..roles.table import Table
from ..roles.values import Values
from .eligibility import Eligible, eligible_column, listed_machines, marked_machines
from .machines import own_machines

_WEIGHTS = ("weight", "earliness_weight", "tardiness_weight")
_MASSES = {"kg", "g", "t", "lb", "lbs", "tons", "tonnes"}


def single_stage_draft(table: Table, sheet: Table | None, problem: str, options: Options) -> Draft:
    schema = catalogue.find(problem)
    machines = _machines(table, sheet, options) if schema.machines else None
    per_machine = _per_machine(table, machines, options) if schema.machines else {}
    unrelated = bool(per_machine) and "weight" in schema.fields and not _plain_durations(table, per_machine)
    durations = list(per_machine.values()) if unrelated else [table.need("duration")]
    table.taken.update(column.place for column in per_machine.values())
    due, weights = table.need("due"), _weight_columns(table, problem, options)
    values = Values(table, options, [*durations, due])

    fields: dict[str, list[Any]] = {"name": job_names(table)}
    if unrelated:
        fields |= _unrelated(values, per_machine)
    else:
        fields["duration"] = _required(table, durations[0], values.lengths(durations[0]), "duration")
    fields["due"] = _required(table, due, values.moments(due, due=True), "due date")
    fields |= {key: _weights(values, column) for key, column in weights.items()}
    refuse_releases(table, problem)
    data: dict[str, Any] = {"problem": problem}
    if schema.machines:
        fields |= _eligibility(values, {} if unrelated else per_machine, machines, fields.get("eligible"))
        data["machines"] = _named(table, machines, list(per_machine), fields.get("eligible"))
    data["jobs"] = [dict(zip(fields, job, strict=True)) for job in zip(*fields.values(), strict=True)]
    return Draft(data, table.place, unit=values.unit)


def refuse_releases(table: Table, problem: str) -> None:
    if column := table.take("release"):
        for row, cell in enumerate(table.cells(column)):
            if not re.fullmatch(r"0*([.,]0*)?|None", str(cell)):
                raise table.fault(
                    f"{problem} has no release dates; to plan without them, give --ignore {column.header!r}",
                    row,
                    column,
                )


def _machines(table: Table, sheet: Table | None, options: Options) -> list[dict[str, Any]] | None:
    machines = None
    for given, levels in (own_machines(table, sheet), (options.machines, options.levels)):
        if given is not None or levels is not None:
            machines = parallel_machines(machines, given, levels)
    return machines


def _names(machines: list[dict[str, Any]] | None) -> list[str]:
    return [str(machine["name"]) for machine in machines or () if "name" in machine]


def _per_machine(table: Table, machines: list[dict[str, Any]] | None, options: Options) -> dict[str, Column]:
    """The columns that each belong to one machine, by its name."""
    known = {key_of(name): name for name in _names(machines)}
    found: dict[str, Column] = {}
    for column in table.columns:
        subject = subject_of(column.label)
        if column.role in (None, "duration") and (key_of(subject) in known or number_of(subject) is not None):
            if (name := known.get(key_of(subject), subject)) in found:
                raise table.fault(f"the columns {found[name]} and {column} are for the same machine")
            found[name] = column
    if "duration" in options.columns and marked_machines(table, found) is None:
        return {}
    if known and set(found) == set(known.values()):
        return {name: found[name] for name in known.values()}
    return {name: found[name] for name in naturally(found)}


def _plain_durations(table: Table, per_machine: dict[str, Column]) -> bool:
    return any(column not in per_machine.values() for column in table.having("duration"))


def _unrelated(values: Values, columns: dict[str, Column]) -> dict[str, list[Any]]:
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


def _weight_columns(table: Table, problem: str, options: Options) -> dict[str, Column]:
    wanted = (
        [] if options.unit_weights else [key for key in _WEIGHTS if key in catalogue.find(problem).fields]
    )
    columns = {key: column for key in wanted if (column := table.take(key))}
    if wanted == ["weight"] and not columns and (column := table.take("tardiness_weight")):
        if key_of(column.label) != "tardiness":
            return {"weight": column}
        table.taken.discard(column.place)  # alone, that is a result and not a weight
    missing = [key for key in wanted if key not in columns]
    if len(wanted) > 1 and missing and (plain := table.having("weight")):
        raise table.fault(
            f"column {plain[0]} could weigh earliness, tardiness or both: give "
            + " and/or ".join(f"--column {key}={plain[0].header!r}" for key in missing)
        )
    for key in missing:
        table.notice(f"there is no column for the {key.replace('_', ' ')}, so it is 1 for every job")
    return columns


def _weights(values: Values, column: Column) -> list[Any]:
    weights, table, stand_in = values.numbers(column), values.table, values.options.blank_weight
    if column.note.lower() in _MASSES:
        table.notice(f"column {column} is taken as the cost of lateness; if it is a mass, --ignore it")
    if stand_in is None and None in weights:
        if any(weight is not None for weight in weights):
            raise table.fault(
                "the weight is blank, but other jobs have one: fill it in, or give --blank-weight 1 or 0",
                weights.index(None),
                column,
            )
        table.notice(f"column {column} is empty, so every weight is 1")
    return [stand_in if weight is None else weight for weight in weights]


def _required(table: Table, column: Column, values: list[Any], what: str) -> list[Any]:
    if None in values:
        raise table.fault(f"the {what} is blank or not a number", values.index(None), column)
    return values


def _eligibility(
    values: Values, marks: dict[str, Column], machines: list[dict[str, Any]] | None, eligible: Eligible | None
) -> dict[str, list[Any]]:
    table, fields = values.table, {}
    if marks and (eligible := marked_machines(table, marks)) is None:
        first = next(iter(marks.values()))
        raise table.fault(
            f"the columns {table.need('duration')} and {first} could each be the duration: "
            "choose with --column duration=HEADER, or --ignore one"
        )
    if column := eligible_column(table):
        if eligible is not None:
            raise table.fault(f"column {column} and the columns per machine both say where a job may run")
        eligible = listed_machines(table, column, set(_names(machines)))
    if eligible is not None:
        fields["eligible"] = eligible
    if (level := table.take("level")) and any(cell is not None for cell in table.cells(level)):
        fields["level"] = values.numbers(level)
        if not all("level" in machine for machine in machines or [{}]):
            raise table.fault(
                f"column {level} gives the jobs levels, but the machines have none: give --levels, "
                f"such as --levels 1,2,2, or --ignore {level.header!r}"
            )
        if column is None:
            _required(table, level, fields["level"], "level")
    return fields


def _named(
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
    if columns and (len(columns) != len(machines) or _names(machines) not in ([], columns)):
        raise table.fault(
            f"there are columns for the machines {', '.join(columns[:20])}, but the machines are "
            f"{', '.join(_names(machines)[:20]) or len(machines)}"
        )
    if _names(machines) or not names or (not columns and all(name.isdigit() for name in names)):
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
