"""The ranking as a table and as a chart."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ...bench.statistics.ranking import CONFIDENCE, FEWEST_FOR_INTERVAL
from ..parts import words
from ..parts.axes import deviation_scale
from ..parts.chart import Chart
from ..parts.table import Column, Table
from .analysis import Analysis

_DOTS = 60
_SHORT_NAME = 28
INTERVALS = (
    "Without a proof, an RPD is an interval: from the RPD against the best known value to the RPD against "
    "the lower bound; ≥ means that a bound is 0, negative or missing."
)
TOTALS = "The RPD of the totals is 100 · Σ DVT / Σ reference."


def deviation(rpd: Any) -> str:
    return words.UNDEFINED if words.absent(rpd) else words.rounded(rpd)


def ranking_table(analysis: Analysis) -> Table:
    comparison = analysis.comparison
    against = analysis.against(comparison.instances)
    frame = analysis.ranking.assign(instances=len(comparison.instances), against=against)
    frame["kind"] = frame["method"].map(comparison.kinds)
    missing = "too few instances" if len(comparison.with_rpd) < FEWEST_FOR_INTERVAL else "no spread"

    def confidence(low: Any, high: Any) -> str:
        return missing if words.absent(low) else f"[{words.rounded(low)}, {words.rounded(high)}]"

    undefined = Column("Undefined RPDs", "undefined", words.number, lambda count: "bad" if count else "")
    proofs = Column("Proofs", ("proofs", "kind"), lambda share, kind: words.share(share) * (kind == "exact"))
    columns = [
        analysis.method_column(),
        Column("Mean RPD (%)", ("rpd", "rpd_to_bound"), words.rpd_interval),
        Column("Median", "median_rpd", deviation),
        Column("Of totals", "rpd_of_totals", deviation),
        Column(f"{CONFIDENCE:.0%} CI", ("ci_low", "ci_high"), confidence, lambda *_: "quiet"),
        *([undefined] if frame["undefined"].any() else []),
        Column("Mean DVT", "dvt", words.rounded),
        Column("Hit rate", "hit_rate", words.share),
        *([proofs] if "exact" in set(frame["kind"]) else []),
        Column("Wins", "wins", words.number),
        Column("Shared firsts", "ties", words.number),
        Column("Mean rank", "mean_rank", words.rounded),
        Column("Seconds", "seconds", words.rounded),
    ]
    note = f"Against {against}. {TOTALS} "
    if (comparison.references.loc[comparison.instances, "reference_kind"] != "optimum").any():
        note += f"{INTERVALS} The other figures are those of the lower end. "
    note += (
        "A hit is a run that equals the reference. A win is an instance on which the method alone is best."
    )
    return Table(analysis.name("ranking"), "Ranking", frame, columns, note, page_size=40)


def needs_width(analysis: Analysis) -> bool:
    """Whether the ranking's chart is too tall, or its names too long, to stand beside another."""
    return analysis.drawn != analysis.ranked or max(map(len, analysis.ranked)) > _SHORT_NAME


def ranking_chart(analysis: Analysis) -> Chart:
    comparison, palette = analysis.comparison, analysis.palette
    values = comparison.matrix("rpd").loc[comparison.with_rpd]
    if len(values) > _DOTS:
        values = values.quantile(np.linspace(0, 1, _DOTS), interpolation="nearest")

    def draw(figure: Figure) -> None:
        table = analysis.ranking
        figure.set_figheight(max(2.2, 0.3 * len(table) + 0.9))
        axes = figure.subplots()
        scatter = np.random.default_rng(0).uniform(-0.22, 0.22, len(values))
        for place, row in enumerate(table.to_dict("records")):
            method, colour = row["method"], palette.colours[row["method"]]
            axes.plot(values[method], place + scatter, ".", color=colour, alpha=0.4, markeredgewidth=0, ms=7)
            axes.plot([row["ci_low"], row["ci_high"]], [place] * 2, color=colour, linewidth=2)
            if row["rpd_to_bound"] > row["rpd"]:
                axes.plot([row["rpd"], row["rpd_to_bound"]], [place] * 2, ":", color=colour, linewidth=1)
                axes.plot(row["rpd_to_bound"], place, "|", color=colour, markersize=11, markeredgewidth=1.6)
            axes.plot(row["rpd"], place, palette.marker(method), color=colour, markersize=9, mec="white")
        axes.set_yticks(range(len(table)), [words.shortened(method, 70) for method in table["method"]])
        axes.tick_params(axis="y", length=0)
        axes.set(ylim=(len(table) - 0.4, -0.6), xlabel="RPD (%)")
        axes.grid(axis="x")
        deviation_scale(axes.xaxis, [*values.to_numpy().ravel(), *table["ci_high"], *table["rpd_to_bound"]])

    dots = "instances" if len(comparison.with_rpd) <= _DOTS else "quantiles of the instances"
    note = f"Against {analysis.against(comparison.with_rpd)}. Mean and {CONFIDENCE:.0%} confidence interval; "
    note += f"dots are {dots}."
    if (analysis.ranking["rpd_to_bound"] > analysis.ranking["rpd"]).any():
        note += " The upright stroke is the mean against the lower bounds."
    return Chart(analysis.name("deviation"), "Deviation by method", draw, note, wide=needs_width(analysis))
