"""A schedule as a table: a row per operation, with its lateness or its spread."""

from typing import Any

import pandas as pd

from ...instances import Operation
from ...instances.schedule import by_machine
from ..parts import words
from ..parts.table import Column, Table
from .plan import Plan, timeline_of
from .shapes import state


def job_table(plan: Plan, page_size: int) -> Table:
    instance, timeline = plan.instance, timeline_of([plan])
    frame = pd.DataFrame([_row(plan, operation) for operation in by_machine(plan.schedule)])
    unit = f" ({timeline.unit})" if timeline.unit else ""
    columns = [
        Column("Job", "job"),
        Column("Machine", "machine"),
        Column("Family", "family"),
        Column("Release", "release", timeline.start),
        Column(f"Setup{unit}", "setup", timeline.length),
        Column("Start", "start", timeline.start),
        Column("End", "end", timeline.end),
        Column(f"Duration{unit}", "duration", timeline.length),
        Column("Low end", "low", timeline.end),
        Column("High end", "high", timeline.end),
        Column("Due", "due", timeline.end),
        Column(f"Lateness{unit}", "lateness", timeline.length, lambda late: "bad" if late > 0 else "quiet"),
        Column("Cost", "cost", lambda cost: words.number(instance.user_cost(cost))),
        Column("State", "state", mark=lambda state: "bad" if state == "tardy" else ""),
    ]
    note = "Lateness is the end minus the due date." if plan.due_dates else ""
    if plan.fuzzy_ends:
        note = "Start and end are the most likely times. The low and the high end keep the same orders."
    if timeline.hours:
        note += " Lengths of time count working hours only."
    if plan.setups:
        note += " The setup comes before the start."
    title = "Jobs by machine" if instance.num_stages == 1 else "Operations by machine"
    return Table("jobs", title, frame, [each for each in columns if each.keys in frame], note, page_size)


def _row(plan: Plan, operation: Operation) -> dict[str, Any]:
    job, stage, machine, start, end = operation
    instance = plan.instance
    row: dict[str, Any] = {"job": instance.job_names[job], "machine": plan.machine_label(stage, machine)}
    row |= {"start": start, "end": end, "duration": end - start}
    if len(plan.marks.families):
        row["family"] = plan.marks.families[job]
    if plan.releases:
        row["release"] = plan.releases[job]
    if plan.setups:
        row["setup"] = plan.setups.get(operation, 0)
    if plan.fuzzy_ends:
        row["low"], _, row["high"] = plan.fuzzy_ends[job, stage]
    if plan.due_dates:
        lateness = plan.lateness(operation)
        row |= {"due": plan.due_dates[job], "lateness": lateness, "state": state(plan, operation)}
        if len(plan.marks.late_costs):
            costs = plan.marks.late_costs if lateness > 0 else plan.marks.early_costs
            row["cost"] = int(costs[job]) * abs(lateness) if len(costs) else 0
    return row
