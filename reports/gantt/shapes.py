"""Bars, labelled rows and the colours that the panels share."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from ...instances import Operation
from ..parts import words
from ..parts.chart import add_tips
from .plan import Plan

STATES = {"early": "#b5d8f0", "on time": "#b5d8f0", "just in time": "#7fcdb4", "tardy": "#f6b26b"}
OVERDUE = "#a8380b"  # dark, so that tardy jobs stand out in grey too
SETUP, RELEASE = "#7b8794", "#117733"


def state(plan: Plan, operation: Operation) -> str:
    if (lateness := plan.lateness(operation)) > 0:
        return "tardy"
    return "on time" if not plan.earliness_costs else "early" if lateness else "just in time"


def add_shapes(axes: Axes, corners: Any, tips: Sequence[str] = (), **style: Any) -> None:
    shapes = PolyCollection(corners, **style)
    if tips:
        add_tips(shapes, tips)
    axes.add_collection(shapes, autolim=False)


def rectangles(left: Any, right: Any, top: Any, bottom: Any) -> Any:
    return np.stack([left, top, right, top, right, bottom, left, bottom], axis=1).reshape(-1, 4, 2)


def label_rows(axes: Axes, labels: Sequence[str], inches: float) -> None:
    """Name the rows from the top, or every few of them where they are too thin."""
    step = math.ceil(0.125 * len(labels) / inches)
    shown = [words.shortened(label, 22) for label in labels[::step]]
    axes.set_yticks(range(0, len(labels), step), shown, fontsize=9 if inches > 0.2 * len(labels) else 7.5)
    axes.tick_params(axis="y", length=0)
    axes.set_ylim(len(labels) - 0.5, -0.5)
