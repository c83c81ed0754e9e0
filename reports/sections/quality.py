"""Quality against time: every method of a problem as one point, exact or not."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from ...bench.statistics.race import REFERENCE_SOLVE, reference_solves
from ..parts import words
from ..parts.axes import deviation_scale, log_scale
from ..parts.chart import Chart, add_tips
from ..parts.labels import label_points
from ..parts.palette import INK
from .analysis import Analysis

KEY = "Circles are heuristics and squares are exact methods. Lower is closer, and further left is quicker."
_MEASURES = {
    "rpd": "Mean RPD (%)",
    "rpd_of_totals": "RPD of the totals (%)",
    "dvt": "Mean DVT",
    "mean_rank": "Mean rank",
}
_SOONEST = 1e-5  # seconds; a logarithmic axis has no place for 0


def quality_chart(analysis: Analysis, inches: tuple[float, float]) -> Chart | None:
    """None if there is no ranking."""
    comparison = analysis.comparison
    if not comparison.instances or analysis.ranking["seconds"].isna().all():
        return None
    # The first measure that covers every instance.
    complete = [key for key in _MEASURES if analysis.ranking[key].notna().all()]
    measure = next(key for key in complete if key != "rpd" or comparison.measure == "rpd")
    points = _points(analysis, measure)

    def draw(figure: Figure) -> None:
        figure.set_size_inches(inches)
        axes = figure.subplots()
        for exact, own in points.groupby("exact"):
            colours = [analysis.palette.colours.get(method, INK) for method in own["method"]]
            marks = axes.scatter(
                own["seconds"], own[measure], 52, colours, marker="s" if exact else "o", edgecolors="white"
            )
            marks.set(clip_on=False, zorder=3)
            add_tips(marks, [_tip(analysis, row, measure) for _, row in own.iterrows()])
        span = [points["seconds"].min() / 2.5, points["seconds"].max() * 4]
        log_scale(axes.xaxis, span)
        axes.xaxis.set_major_formatter(FuncFormatter(lambda seconds, _: words.duration(seconds)))
        deviation_scale(axes.yaxis, points[measure], crowded=0)
        axes.set(xlim=span, xlabel="Mean time of a run", ylabel=_MEASURES[measure])
        axes.grid()
        names = [words.shortened(method, round(5 * inches[0])) for method in points["method"]]
        label_points(axes, points[["seconds", measure]].to_numpy(), names, list(points["exact"]))

    note = f"{analysis.chart_note(comparison.instances)} {KEY}"
    if measure != "rpd":
        note += " The mean RPD is not shown, as it is undefined."
    if analysis.ranking["seconds"].isna().any():
        note += " Imported results are not drawn, as they were not timed here."
    title = f"{analysis.title}: quality against time"
    return Chart(analysis.name("quality-against-time"), title, draw, note, wide=True)


def _points(analysis: Analysis, measure: str) -> pd.DataFrame:
    """The solves behind the references are a point too, if they found every one of them."""
    comparison, ranking = analysis.comparison, analysis.ranking
    exact = ranking["method"].map(comparison.kinds) == "exact"
    rows = ranking.assign(exact=exact)[exact | ranking["method"].isin(analysis.drawn)].to_dict("records")
    solves = reference_solves(comparison).set_index("instance").reindex(comparison.instances)
    if measure != "mean_rank" and solves["hit"].eq(1).all():
        rows.append(
            {"method": REFERENCE_SOLVE, "exact": True, "seconds": solves["seconds"].mean(), measure: 0}
        )
    points = pd.DataFrame(rows).dropna(subset="seconds")
    return points.assign(seconds=np.maximum(points["seconds"], _SOONEST))


def _tip(analysis: Analysis, row: pd.Series, measure: str) -> str:
    value = f"{_MEASURES[measure]} {words.rounded(row[measure])}"
    beside = analysis.beside_mean(row) if measure == "rpd" else ""
    return f"{row['method']}: {words.duration(row['seconds'])}; {value}{beside}"
