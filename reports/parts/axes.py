"""Scales and legends that the charts share."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator, FuncFormatter, LogLocator, NullLocator

from . import words


def plain_ticks(axis: Axis) -> None:
    """Label ticks as 0.01 and 10,000, since powers of ten would need mathematical text."""
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.12f}".rstrip("0").rstrip(".")))
    axis.set_minor_locator(NullLocator())


def log_scale(axis: Axis, values: Any) -> None:
    axis.axes.set(**{f"{_letter(axis)}scale": "log"})
    narrow = np.max(values) < 100 * np.min(values)
    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if narrow else (1,), numticks=7))
    plain_ticks(axis)


def deviation_scale(axis: Axis, values: Any, crowded: float = 0.2) -> None:
    """A scale from 0 that turns logarithmic where the deviations differ by orders of magnitude.

    `crowded` is the share of the positive values that may be too close to 0 to tell apart.
    """
    finite = np.asarray(values, dtype=float).ravel()
    finite = finite[np.isfinite(finite)]
    positive = finite[finite > 0]
    top, bottom = positive.max(initial=0.0) or 1.0, finite.min(initial=0.0)
    letter = _letter(axis)
    if len(positive) and bottom == 0 and top > 25 * np.quantile(positive, crowded):
        last = math.ceil(math.log10(top))
        first = max(math.floor(math.log10(np.quantile(positive, crowded))), last - 5)
        getattr(axis.axes, f"set_{letter}scale")("symlog", linthresh=10.0**first, linscale=0.6)
        axis.set_major_locator(FixedLocator([0, *(10.0**power for power in range(first, last + 1))]))
        limits = (-0.15 * 10.0**first, top * 2)
    else:
        limits = (bottom - 0.03 * top, top * 1.06)
    axis.axes.set(**{f"{letter}lim": limits})
    plain_ticks(axis)


def legend_below(figure: Figure, handles: Mapping[str, Any]) -> None:
    """A legend under the chart, for which the figure grows."""
    labels: Sequence[str] = [words.shortened(label, 52) for label in handles]
    fitting = max(1, int(figure.get_figwidth() / (0.6 + 0.075 * max(map(len, labels)))))
    rows = math.ceil(len(labels) / fitting)
    figure.set_figheight(figure.get_figheight() + 0.2 * rows)
    legend = figure.legend(
        list(handles.values()),
        ["-"] * len(labels),
        loc="outside lower center",
        ncols=math.ceil(len(labels) / rows),
        columnspacing=1.2,
        handletextpad=0.5,
    )
    for line in legend.get_lines():
        line.set_markersize(max(4, line.get_markersize()))
    # Matplotlib would hide a label that starts with an underscore.
    for entry, label in zip(legend.get_texts(), labels, strict=True):
        entry.set_text(label)


def _letter(axis: Axis) -> str:
    return "x" if axis is axis.axes.xaxis else "y"
