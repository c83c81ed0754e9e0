"""How the methods approach the reference: convergence, time to target, and the performance profile."""

from collections.abc import Callable, Sequence
from typing import Literal

import numpy as np
import pandas as pd

from .comparison import Comparison

Trace = Sequence[tuple[float, int, float]]

_POINTS = 160
_SOONEST = 1e-5  # seconds; a logarithmic axis has no place for 0


class Progress:
    """Every improvement of the compared runs. Each curve is a frame with a column per method."""

    def __init__(self, comparison: Comparison, trace: Callable[[str], Trace]) -> None:
        self.comparison = comparison
        self.runs = comparison.runs_on(comparison.instances).reset_index(drop=True)
        # The stored result closes each trace, and stands for it if a method recorded none.
        ends = self.runs[["seconds", "evaluations", "objective"]].to_numpy()
        traces = [
            np.vstack([np.array(trace(run), dtype=float).reshape(-1, 3), end])
            for run, end in zip(self.runs["run"], ends, strict=True)
        ]
        steps = pd.DataFrame(np.concatenate(traces), columns=["seconds", "evaluations", "objective"])
        steps["row"] = np.repeat(self.runs.index, [len(each) for each in traces])
        steps["seconds"] = steps["seconds"].clip(lower=_SOONEST)
        steps["evaluations"] = steps["evaluations"].clip(lower=1)
        steps["objective"] = steps.groupby("row")["objective"].cummin()
        self.steps = steps.join(self.runs[["instance", "method", "reference", "weight"]], on="row")

    def convergence(self, clock: Literal["seconds", "evaluations"]) -> pd.DataFrame:
        """The mean RPD of the best schedule so far, over the instances whose reference is above 0.

        A method's curve starts once all its runs have a schedule, and ends with its longest run. Methods
        that count no evaluations have no curve on that clock.
        """
        uncounted = self.runs.loc[self.runs[clock].isna(), "method"]
        steps = self.steps[(self.steps["reference"] > 0) & ~self.steps["method"].isin(set(uncounted))]
        if steps.empty:
            return pd.DataFrame()
        rpd = 100 * (steps["objective"] - steps["reference"]) / steps["reference"]
        steps = steps.assign(gain=(rpd.groupby(steps["row"]).diff() * steps["weight"]).fillna(0), rpd=rpd)
        by_run = steps.groupby(["method", "row"])
        firsts, lasts = by_run[clock].first().groupby("method").max(), steps.groupby("method")[clock].max()
        grid = np.unique([*np.geomspace(firsts.min(), lasts.max(), _POINTS), *firsts, *lasts])
        curves = {}
        for method, own in steps.groupby("method"):
            final = own.groupby("row").last()
            # Counted back from the final value, so that a mean of 0 is exactly 0.
            still_to_come = _total_by(-own[clock], -own["gain"], -grid, strict=True)
            curve = ((final["rpd"] * final["weight"]).sum() + still_to_come) / final["weight"].sum()
            curves[method] = np.where((grid >= firsts[method]) & (grid <= lasts[method]), curve, np.nan)
        return pd.DataFrame(curves, index=grid)

    def time_to_target(self, rpd: float) -> pd.DataFrame:
        """The share of runs that were within `rpd` percent of the reference by each time."""
        steps = self.steps.dropna(subset="seconds")  # imported runs have none
        if steps.empty:
            return pd.DataFrame()
        reached = steps[100 * (steps["objective"] - steps["reference"]) <= rpd * steps["reference"].clip(0)]
        reached = reached.groupby("row").first()
        last = steps["seconds"].max()
        first = reached["seconds"].min() if len(reached) else last
        methods = [method for method in self.comparison.methods if method in set(steps["method"].unique())]
        return _shares(reached, "seconds", np.geomspace(first / 2, last, _POINTS), methods)


def performance_profile(comparison: Comparison) -> pd.DataFrame:
    """The share of instances on which a method's mean is within each percentage of the best method's.

    This is the usual performance profile, with the ratio τ given as 100 · (τ − 1). Where the best
    mean is 0 or negative, the methods above it are never within any percentage.
    """
    values = comparison.matrix("objective")
    best = values.min(axis=1)
    excess = (100 * values.sub(best, axis=0).div(best.where(best > 0), axis=0)).mask(
        values.eq(best, axis=0), 0
    )
    cells = excess.melt(value_name="excess").assign(weight=1 / len(values))
    cells = cells[np.isfinite(cells["excess"])]
    grid = np.unique([0, *cells["excess"]])
    if len(grid) > 2 * _POINTS:
        grid = np.unique([0, *np.quantile(grid, np.linspace(0, 1, 2 * _POINTS), method="nearest")])
    return _shares(cells, "excess", grid, comparison.methods)


def _shares(events: pd.DataFrame, column: str, grid: np.ndarray, methods: list[str]) -> pd.DataFrame:
    own = {method: events[events["method"] == method] for method in methods}
    shares = {method: _total_by(rows[column], rows["weight"], grid) for method, rows in own.items()}
    return pd.DataFrame(shares, index=grid)


def _total_by(places: pd.Series, amounts: pd.Series, grid: np.ndarray, strict: bool = False) -> np.ndarray:
    """For each point of `grid`, the sum of the amounts placed up to it or, if `strict`, before it."""
    order = np.argsort(places.to_numpy())
    totals = np.concatenate([[0], np.cumsum(amounts.to_numpy()[order])])
    return totals[np.searchsorted(places.to_numpy()[order], grid, side="left" if strict else "right")]
