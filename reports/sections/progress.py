"""Charts of convergence, time to target and the performance profile."""

from collections.abc import Callable
from typing import Literal

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from ...bench.statistics.curves import Progress, performance_profile
from ..parts import words
from ..parts.axes import deviation_scale, legend_below, log_scale
from ..parts.chart import Chart
from .analysis import Analysis

_NEAR = 1  # percent


def progress_charts(analysis: Analysis) -> list[Chart]:
    progress = Progress(analysis.comparison, analysis.study.trace)
    charts = [
        _profile(analysis) if len(analysis.ranked) > 1 else None,
        _convergence(analysis, progress, "seconds"),
        _convergence(analysis, progress, "evaluations"),
        _time_to_target(analysis, progress, 0),
        _time_to_target(analysis, progress, _NEAR) if analysis.comparison.with_rpd else None,
    ]
    return [chart for chart in charts if chart]


def _convergence(
    analysis: Analysis, progress: Progress, clock: Literal["seconds", "evaluations"]
) -> Chart | None:
    curves = progress.convergence(clock).filter(analysis.drawn)
    if curves.empty:
        return None

    def scales(axes: Axes) -> None:
        log_scale(axes.xaxis, curves.index)
        deviation_scale(axes.yaxis, curves)
        axes.set(xlabel=clock.capitalize(), ylabel="Mean RPD so far (%)")

    instances = analysis.comparison.instances
    references = analysis.comparison.references.loc[instances, "reference"]
    positive = list(references.index[references > 0])
    note = f"{analysis.chart_note(positive)} A line starts once all its runs have a schedule."
    if zeros := len(instances) - len(positive):
        note += f" Without the {words.counted(zeros, 'instance')} whose reference is 0, negative or missing."
    if clock == "evaluations":
        note += " An evaluation is not the same work in every method."
    title = "Convergence in time" if clock == "seconds" else "Convergence in evaluations"
    return Chart(analysis.name(f"convergence-{clock}"), title, _steps(analysis, curves, scales), note)


def _time_to_target(analysis: Analysis, progress: Progress, rpd: int) -> Chart | None:
    curves = progress.time_to_target(rpd).filter(analysis.drawn)
    if not curves.to_numpy().any():
        return None

    def scales(axes: Axes) -> None:
        log_scale(axes.xaxis, curves.index)
        _share_scale(axes, "Runs at the target")
        axes.set_xlabel("Seconds")

    target = f"within {rpd}% of the reference" if rpd else "the reference"
    note = f"{analysis.chart_note(analysis.comparison.instances)} Higher and further left is better."
    name = analysis.name(f"time-to-{rpd}-percent" if rpd else "time-to-reference")
    return Chart(name, f"Time to target: {target}", _steps(analysis, curves, scales), note)


def _profile(analysis: Analysis) -> Chart:
    curves = performance_profile(analysis.comparison)[analysis.drawn]
    curves.loc[1.05 * curves.index[-1] or 1] = curves.iloc[-1]

    def scales(axes: Axes) -> None:
        deviation_scale(axes.xaxis, curves.index)
        _share_scale(axes, "Instances")
        axes.set_xlabel("Within this much of the best method (%)")

    note = "Against the best of the compared methods on each instance, not the reference. Higher is better."
    if (analysis.comparison.matrix("objective").min(axis=1) <= 0).any():
        note += " No value is within a percentage of a best value of 0 or less, unless it equals it."
    return Chart(
        analysis.name("performance-profile"), "Performance profile", _steps(analysis, curves, scales), note
    )


def _share_scale(axes: Axes, label: str) -> None:
    axes.set(ylim=(-0.03, 1.03), ylabel=label)
    axes.yaxis.set_major_formatter(PercentFormatter(1))


def _steps(
    analysis: Analysis, curves: pd.DataFrame, scales: Callable[[Axes], None]
) -> Callable[[Figure], None]:
    def draw(figure: Figure) -> None:
        axes, lines = figure.subplots(), {}
        for place, method in enumerate(curves.columns):
            curve = curves[method].dropna()
            # Staggered markers show a line that another covers.
            last = len(curve) - 1
            spots = (np.arange(3) + (place + 0.5) / len(curves.columns)) / 3
            marked = [*(last * spots).astype(int), last] if last > len(curves) / 4 else [last]
            style = analysis.palette.line(method) | {"markevery": marked, "zorder": 2.4 - place / 1000}
            (lines[method],) = axes.step(curve.index, curve, where="post", **style)
        axes.grid()
        scales(axes)
        legend_below(figure, lines)

    return draw
