"""A row per job in the order of the due dates, which shows by how much each is early or late."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..parts.palette import INK, MUTED
from .plan import Plan
from .shapes import OVERDUE, RELEASE, STATES, add_shapes, label_rows, rectangles, state
from .timeline import Timeline

_NAMED_JOBS = 60


def panel_height(plan: Plan) -> float:
    jobs = plan.instance.num_jobs
    return min(0.22 * jobs + 0.1, max(2.4, 0.13 * jobs)) if jobs <= _NAMED_JOBS else 3.0


def draw_due_dates(axes: Axes, plans: Sequence[Plan], timeline: Timeline) -> dict[str, Any]:
    """Draw the panel and return its legend. One plan gets bars; several get a marker at each end."""
    instance = plans[0].instance
    order = np.argsort(plans[0].due_dates, kind="stable")
    rows = np.arange(instance.num_jobs)
    due = timeline.position(np.array(plans[0].due_dates, dtype=float)[order])
    named = len(rows) <= _NAMED_JOBS
    legend: dict[str, Any] = {}
    for place, plan in enumerate(plans):
        by_job = sorted(plan.operations)
        operations = [by_job[job] for job in order]
        starts, ends = timeline.position(np.array([each[3:] for each in operations], dtype=float).T)
        if len(plans) == 1:
            colours = [STATES[state(plan, operation)] for operation in operations]
            bars = rectangles(starts, ends, rows - 0.36, rows + 0.36)
            add_shapes(axes, bars, facecolors=colours, edgecolors=colours, linewidths=0 if named else 0.8)
            stripes = rectangles(due, ends, rows + 0.16, rows + 0.36)[ends > due]
            add_shapes(axes, stripes, facecolors=OVERDUE, linewidths=0, alpha=1 if named else 0.7)
            continue
        if named:
            axes.hlines(rows, due, ends, color=MUTED, linewidth=0.5)
        size = (6.5 if place == 0 else 4) if named else 3 if len(rows) < 500 else 1.6
        (legend[f"end: {plan.label}"],) = axes.plot(
            ends,
            rows,
            "o",
            color=plan.colour,
            markerfacecolor="none" if place == 0 else plan.colour,
            markeredgewidth=0.9 if named else 0.4,
            markersize=size,
        )
    if releases := plans[0].releases:
        waiting = np.array(releases)[order] > 0
        dates = timeline.position(np.array(releases, dtype=float)[order])
        (legend["release"],) = axes.plot(
            dates[waiting], rows[waiting], ">", color=RELEASE, markersize=4.5 if named else 1.6, zorder=3
        )
    style: dict[str, Any] = {"marker": "D", "markersize": 4, "linestyle": ""} if named else {"linewidth": 1.1}
    (legend["due date"],) = axes.plot(due, rows, color=INK, zorder=3 if len(plans) == 1 else 1.9, **style)
    if named:
        label_rows(axes, [plans[0].job_label(job) for job in order], panel_height(plans[0]))
    else:
        axes.set(ylim=(len(rows) * 1.01, -0.01 * len(rows)), yticks=[], ylabel=f"{len(rows):,} jobs")
    axes.set_title("Jobs by due date")
    return legend
