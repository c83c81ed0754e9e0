"""One or more schedules of an instance on one time axis."""

from collections.abc import Sequence
from typing import Any

from matplotlib import dates
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ..parts import words
from ..parts.axes import legend_below, plain_ticks
from ..parts.chart import Chart
from ..parts.palette import INK
from . import due_panel, machine_panel
from .plan import Plan, timeline_of
from .shapes import OVERDUE, SETUP, STATES, state
from .working_axis import draw_working_axis

_LABEL_INCHES = 1.3
# With more operations the bars become a picture, which keeps the file small. A report has many comparisons.
_MOST_SHAPES, _MOST_SHAPES_COMPARED = 3000, 600
# Where ticks are years, months, days, hours, minutes or seconds apart: a tick, the first tick of the next
# larger unit, and the caption of the axis.
_DATES = ["%Y", "%b", "%a %d %b", "%H:%M", "%H:%M", "%H:%M:%S"]
_FIRST_DATES = ["", "%b %Y", "%a %d %b", "%a %d %b", "%H:%M", "%H:%M:%S"]
_DATE_RANGE = ["", "%Y", "%Y", "%Y", "%d %b %Y", "%d %b %Y"]


def gantt_chart(name: str, title: str, plans: Sequence[Plan], note: str = "") -> Chart:
    first, last = _span(plans)
    if hidden := sum(not first <= due <= last for due in plans[0].due_dates):
        note += f" Off the time axis: {words.counted(hidden, 'due date')}."
    return Chart(name, title, lambda figure: _draw(figure, plans), note.strip(), wide=True)


def _span(plans: Sequence[Plan]) -> tuple[float, float]:
    """The times shown: all the work, and the due dates that are not so far off as to squeeze it."""
    end = max(max(plan.makespan, *plan.fuzzy_makespan, 0) for plan in plans)
    near = [due for due in plans[0].due_dates if -0.25 * end <= due <= 1.4 * end]
    return min([0, *near]), max([end, *near])


def _draw(figure: Figure, plans: Sequence[Plan]) -> None:
    timeline = timeline_of(plans)
    heights = [machine_panel.panel_height(plan) for plan in plans]
    if plans[0].due_dates:
        heights.append(due_panel.panel_height(plans[0]))
    figure.set_figheight(sum(heights) + 0.34 * len(heights) + 0.6)
    panels = figure.subplots(len(heights), sharex=True, squeeze=False, height_ratios=heights)[:, 0]
    first, last = _span(plans)
    inches_a_tick = (figure.get_figwidth() - _LABEL_INCHES) / float(last - first)
    for axes, plan in zip(panels, plans, strict=False):
        machine_panel.draw_machines(axes, plan, timeline, inches_a_tick)
        axes.set_title(words.shortened(plan.heading, 110))
    legend = _legend(plans)
    if any(plan.setups for plan in plans):
        legend["setup"] = Patch(color=SETUP)
    if plans[0].due_dates:
        legend |= due_panel.draw_due_dates(panels[-1], plans, timeline)
    for axes in panels:
        axes.grid(axis="x")
        axes.spines["left"].set_visible(False)
        if len(plans[0].operations) > (_MOST_SHAPES if len(plans) == 1 else _MOST_SHAPES_COMPARED):
            for shapes in (*axes.collections, *axes.lines):
                shapes.set_rasterized(True)
    margin = 0.008 * (last - first)
    panels[-1].set_xlim(timeline.position(first - margin), timeline.position(last + margin))
    if timeline.hours:
        legend |= draw_working_axis(list(panels), timeline, first, last)
    elif timeline.calendar:
        locator = dates.AutoDateLocator(minticks=4, maxticks=12)
        formatter = dates.ConciseDateFormatter(
            locator, formats=_DATES, zero_formats=_FIRST_DATES, offset_formats=_DATE_RANGE
        )
        panels[-1].xaxis.set(major_locator=locator, major_formatter=formatter)
    else:
        plain_ticks(panels[-1].xaxis)
        panels[-1].set_xlabel(f"Time ({timeline.unit})" if timeline.unit else "Time")
    legend_below(figure, legend)


def _legend(plans: Sequence[Plan]) -> dict[str, Any]:
    if plans[0].due_dates:
        seen = {state(plan, operation) for plan in plans for operation in plan.operations}
        legend: dict[str, Any] = {
            name: Patch(color=colour) for name, colour in STATES.items() if name in seen
        }
        if "tardy" in seen:
            legend["past its due date"] = Line2D([], [], color=OVERDUE, linewidth=3)
        return legend
    dashes = Line2D([], [], color=INK, linewidth=1, linestyle="--")
    if not plans[0].fuzzy_ends:
        return {"makespan": dashes}
    spread = Line2D([], [], color=machine_panel.SPREAD, marker="^", markersize=8, linestyle="", alpha=0.5)
    return {"low, likely and high end of the bar above": spread, "expected makespan": dashes}
