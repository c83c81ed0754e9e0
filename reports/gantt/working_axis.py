"""A time axis that leaves out the closed hours, and marks where they were."""

import math
from collections.abc import Sequence
from datetime import datetime, timedelta
from itertools import pairwise
from typing import Any

from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from ...instances.units import time_of
from ..parts import words
from ..parts.palette import MUTED
from .timeline import Timeline

_MOST_DAYS = 200  # beyond them the lines of the pauses would hide the bars
_DATE_LABELS, _HOUR_LABELS = 13, 24  # as many as fit side by side
_MINUTES_APART = (1, 5, 15, 30, 60, 120, 240, 360)
_PAUSES: dict[str, tuple[timedelta, dict[str, Any]]] = {
    "days off": (timedelta(hours=24), {"linewidth": 2.2}),
    "closed": (timedelta(hours=3), {"linewidth": 0.8}),
    "break": (timedelta(), {"linewidth": 0.8, "linestyle": ":"}),
}

Spans = list[tuple[datetime, datetime]]


def draw_working_axis(
    panels: Sequence[Axes], timeline: Timeline, first: float, last: float
) -> dict[str, Any]:
    """Label the last panel's axis from `first` to `last`, in ticks. Return the legend of the pauses."""
    assert timeline.hours
    begins, ends = timeline.date(first, ending=False), timeline.date(last, ending=True)
    axis = panels[-1].xaxis
    year = f"{begins.year}" if begins.year == ends.year else f"{begins.year} to {ends.year}"
    axis.set_label_text(f"{year}; working hours only: {words.shortened(str(timeline.hours), 110)}")
    if (ends - begins).days > _MOST_DAYS:
        ticks = [first + (last - first) * step / (_DATE_LABELS - 3) for step in range(_DATE_LABELS - 2)]
        labels = [f"{timeline.date(tick, ending=False):%d %b %Y}" for tick in ticks]
        axis.set_ticks([timeline.position(tick) for tick in ticks], labels)
        return {}
    spans = list(timeline.hours.open_spans(begins, ends))
    _label(panels[-1], timeline, spans)
    legend = {}
    for (_, closes), (opens, _) in pairwise(spans):
        name = next(name for name, (least, _) in _PAUSES.items() if opens - closes >= least)
        if name != "break" or (ends - begins).days < 15:
            for axes in panels:  # behind the bars that have names in them
                layer = 0.9 if axes.texts else 1.5
                axes.axvline(_place(opens, timeline), color=MUTED, zorder=layer, **_PAUSES[name][1])
            legend[name] = Line2D([], [], color=MUTED, **_PAUSES[name][1])
    return legend


def _label(axes: Axes, timeline: Timeline, spans: Spans) -> None:
    """The date where each day's work begins, and hours between where there is room."""
    width = _place(spans[-1][1], timeline) - _place(spans[0][0], timeline)
    nights = (opens for (_, closes), (opens, _) in pairwise(spans) if opens - closes >= _PAUSES["closed"][0])
    openings, midnights = [spans[0][0], *nights], _every(timedelta(days=1), spans)
    days = _apart(openings, timeline, width / _DATE_LABELS, [])
    every_opening = len(days) == len(openings)
    days |= _apart(midnights, timeline, width / _DATE_LABELS, list(days))
    axes.set_xticks(list(days), [f"{moment:%H:%M\n%a %d %b}" for moment in days.values()], ha="left")
    worked = sum((closes - opens for opens, closes in spans), timedelta())
    steps = (timedelta(minutes=minutes) for minutes in _MINUTES_APART)
    step = next((step for step in steps if worked / step <= _HOUR_LABELS), None)
    if step and every_opening:
        hours = _apart(_every(step, spans), timeline, width / (_HOUR_LABELS + 2), list(days))
        axes.set_xticks(list(hours), [f"{moment:%H:%M}" for moment in hours.values()], minor=True, ha="left")
        axes.tick_params(axis="x", which="minor", labelcolor=MUTED, length=3.5, pad=3.5)


def _every(step: timedelta, spans: Spans) -> list[datetime]:
    """The working moments at whole multiples of `step` since midnight."""
    return [
        datetime.min + count * step
        for opens, closes in spans
        for count in range(-((datetime.min - opens) // step), -((datetime.min - closes) // step))
    ]


def _apart(
    moments: list[datetime], timeline: Timeline, gap: float, taken: list[float]
) -> dict[float, datetime]:
    """Those of `moments` whose labels clear each other and the places `taken`, by their place."""
    kept: dict[float, datetime] = {}
    previous = -math.inf
    for moment in moments:
        place = _place(moment, timeline)
        if place - previous >= gap and all(abs(place - other) >= gap for other in taken):
            kept[previous := place] = moment
    return kept


def _place(moment: datetime, timeline: Timeline) -> float:
    assert timeline.calendar
    return float(time_of(moment.replace(tzinfo=timeline.calendar.start.tzinfo), timeline.calendar))
