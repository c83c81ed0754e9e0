"""A row per machine, with a bar per operation."""

from itertools import accumulate
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ...instances import Operation
from ..parts import words
from ..parts.palette import INK, MUTED
from .plan import Plan
from .shapes import OVERDUE, SETUP, STATES, add_shapes, label_rows, rectangles, state
from .timeline import Timeline

# Paul Tol's light scheme and three more. Labels tell jobs apart; colour only helps to follow one.
_JOB_COLOURS = (
    *("#8fbbe5", "#f2a083", "#eedd88", "#6fccb3", "#ffbbc8", "#aae3ff"),
    *("#c6d45c", "#c9b3e6", "#d5d5d5", "#d9b98c", "#b8e6c4"),
)
SPREAD = "#52606d"
_INCHES_A_LETTER = 0.068
_MOST_LABELS = 600
_MOST_TALL_ROWS = 10  # with room for the family under the name


def panel_height(plan: Plan) -> float:
    rows = _row_count(plan)
    if len(plan.marks.families) and rows <= _MOST_TALL_ROWS:
        return 0.5 * rows + 0.1
    if plan.fuzzy_ends:
        return min(0.46 * rows, max(4.2, 0.26 * rows), 9)
    return min(0.36 * rows + 0.15, max(2.8, 0.13 * rows), 8)


def draw_machines(axes: Axes, plan: Plan, timeline: Timeline, inches_a_tick: float) -> None:
    stages = plan.instance.stages
    first_rows = [0, *accumulate(stages)]
    rows = np.array([first_rows[each.stage] + each.machine for each in plan.operations])
    starts, ends = np.array([(each.start, each.end) for each in plan.operations], dtype=float).T
    top, bottom = rows - 0.4, rows + (0.12 if plan.fuzzy_ends else 0.4)
    colours = [_colour(plan, operation) for operation in plan.operations]
    widths = (ends - starts) * inches_a_tick
    add_shapes(
        axes,
        rectangles(timeline.position(starts), timeline.position(ends), top, bottom),
        [_tip(plan, operation, timeline) for operation in plan.operations],
        facecolors=colours,
        edgecolors="white",
        clip_on=False,
        in_layout=False,
        linewidths=np.minimum(widths * 8, 0.8).round(1),  # a full edge would hide a thin bar
    )
    if plan.setups:
        _draw_setups(axes, plan, timeline, rows)
    if plan.due_dates:
        overdue = np.maximum(starts, [float(plan.due_dates[each.job]) for each in plan.operations])
        stripes = rectangles(timeline.position(overdue), timeline.position(ends), bottom - 0.15, bottom)
        add_shapes(axes, stripes[overdue < ends], facecolors=OVERDUE, linewidths=0)
    if (bottom - top)[0] * panel_height(plan) / _row_count(plan) > 0.095:
        middles = zip(timeline.position((starts + ends) / 2), (top + bottom) / 2, strict=True)
        _name_bars(axes, plan, list(middles), widths)
    labels = [plan.machine_label(stage, each) for stage, size in enumerate(stages) for each in range(size)]
    if len(stages) > 1 and max(stages) > 1:
        for row in first_rows[1:-1]:
            axes.axhline(row - 0.5, color=MUTED, linewidth=0.4)
    if plan.fuzzy_ends:
        _draw_spread(axes, plan, timeline, rows)
        labels += ["", "Makespan"]
    elif not plan.due_dates:
        axes.axvline(timeline.position(plan.makespan), color=INK, linewidth=1, linestyle="--")
    label_rows(axes, labels, panel_height(plan))


def _draw_setups(axes: Axes, plan: Plan, timeline: Timeline, rows: Any) -> None:
    places = [place for place, operation in enumerate(plan.operations) if operation in plan.setups]
    operations = [plan.operations[place] for place in places]
    spans = [(each.start - plan.setups[each], each.start) for each in operations]
    tips = [
        f"Setup for job {plan.instance.job_names[each.job]}: {timeline.start(start)} to {timeline.end(end)}"
        for each, (start, end) in zip(operations, spans, strict=True)
    ]
    starts, ends = timeline.position(np.array(spans, dtype=float).T)
    bars = rectangles(starts, ends, rows[places] - 0.22, rows[places] + 0.22)
    add_shapes(axes, bars, tips, facecolors=SETUP, linewidths=0)


def _row_count(plan: Plan) -> int:
    return plan.instance.num_machines + (2 if plan.fuzzy_ends else 0)


def _colour(plan: Plan, operation: Operation) -> str:
    if plan.due_dates:
        return STATES[state(plan, operation)]
    return _JOB_COLOURS[operation.job % len(_JOB_COLOURS)]


def _tip(plan: Plan, operation: Operation, timeline: Timeline) -> str:
    job, stage, machine, start, end = operation
    tip = f"Job {plan.job_label(job)}, {plan.machine_label(stage, machine)}: "
    tip += f"{timeline.start(start)} to {timeline.end(end)}"
    if plan.releases:
        tip += f", released {timeline.start(plan.releases[job])}"
    if plan.due_dates:
        tip += f", due {timeline.end(plan.due_dates[job])}, {state(plan, operation)}"
    elif plan.fuzzy_ends:
        low, _, high = plan.fuzzy_ends[job, stage]
        tip += f", ends between {timeline.end(low)} and {timeline.end(high)}"
    return tip


def _name_bars(axes: Axes, plan: Plan, middles: list[Any], widths: Any) -> None:
    """Write each job's name in its bar where it fits, unless there are so many that they hide the bars."""
    size = 9 if np.median(widths) > 0.4 else 7
    names = [plan.instance.job_names[operation.job] for operation in plan.operations]
    rooms = ((widths - 0.02) / (_INCHES_A_LETTER * size / 8)).astype(int)
    fitting = [bar for bar, name in enumerate(names) if rooms[bar] >= min(len(name), 7)]
    style: dict[str, Any] = {"ha": "center", "va": "center_baseline", "fontsize": size, "in_layout": False}
    two_lines = len(plan.marks.families) > 0 and panel_height(plan) > 0.4 * _row_count(plan)
    for bar in fitting if len(fitting) <= _MOST_LABELS else ():
        x, y = middles[bar]
        family = plan.marks.families[plan.operations[bar].job] if two_lines else ""
        axes.text(x, y - 0.17 * two_lines, words.shortened(names[bar], rooms[bar]), **style)
        if family:
            axes.text(x, y + 0.1, words.shortened(family, rooms[bar] + 1), **style | {"fontsize": 7})


def _draw_spread(axes: Axes, plan: Plan, timeline: Timeline, rows: Any) -> None:
    """Under each bar the triangle of its end, and in the last rows that of the makespan."""
    ends = np.array([plan.fuzzy_ends[each.job, each.stage] for each in plan.operations], dtype=float)
    heights = rows[:, None] + np.array([0.46, 0.14, 0.46])
    corners = np.stack([timeline.position(ends), heights], axis=2)
    add_shapes(axes, corners, facecolors=SPREAD, edgecolors=SPREAD, linewidths=0.4, alpha=0.45)
    low, likely, high = plan.fuzzy_makespan
    base = _row_count(plan) - 0.6
    places = timeline.position(np.array([low, likely, high], dtype=float))
    axes.fill(places, [base, base - 1.6, base], facecolor=plan.colour, edgecolor=plan.colour, alpha=0.35)
    axes.axvline(timeline.position((low + 2 * likely + high) / 4), color=INK, linewidth=1, linestyle="--")
    axes.annotate(
        f"low {timeline.end(low)}, likely {timeline.end(likely)}, high {timeline.end(high)}",
        (places[0], base - 0.4),
        xytext=(-6, 0),
        textcoords="offset points",
        ha="right",
        va="center_baseline",
        in_layout=False,
    )
