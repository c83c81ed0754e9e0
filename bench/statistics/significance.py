"""Friedman's test and ANOVA: whether the methods differ at all. A test that cannot be made says why."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import stats

from .ranking import instance_ranks

ALPHA = 0.05
FEWEST_INSTANCES = 6  # with five, even a clean sweep has p = 0.0625
TOO_FEW = "too few instances"
ALL_TIES = "all ties"


@dataclass(frozen=True)
class Finding:
    """A test's statistic, p-value and effect size or, in `obstacle`, why there are none."""

    statistic: float = np.nan
    p: float = np.nan
    effect: float = np.nan
    obstacle: str = ""


def friedman(values: pd.DataFrame) -> Finding:
    """Whether the methods (columns) differ at all, by their ranks on each instance (rows).

    The effect size is Kendall's W.
    """
    ranks = instance_ranks(values)
    if obstacle := _obstacle(ranks, fewest_methods=3):
        return Finding(obstacle=obstacle)
    outcome = stats.friedmanchisquare(*ranks.to_numpy().T)
    agreement = outcome.statistic / (len(ranks) * (len(ranks.columns) - 1))
    return Finding(float(outcome.statistic), float(outcome.pvalue), float(agreement))


def method_anova(values: pd.DataFrame) -> Finding:
    """The F test for the methods (columns), with the instances (rows) as blocks, and its partial η²."""
    if obstacle := _obstacle(instance_ranks(values), fewest_methods=2):
        return Finding(obstacle=obstacle)
    long = values.melt(var_name="method", ignore_index=False).reset_index(names="instance")
    row = anova(long, "value", ["method"], block="instance").iloc[0]
    if np.isnan(row["p"]):
        return Finding(obstacle="no residual variance")
    return Finding(row["f"], row["p"], row["effect"])


def anova(
    frame: pd.DataFrame, response: str, factors: Sequence[str], block: str | None = None
) -> pd.DataFrame:
    """The main effects of categorical `factors`: a row per factor, and a last one for the residual.

    The columns are `source`, `df`, `sum_of_squares`, `f`, `p` and `effect`, the partial η². The last three
    are NaN without residual variance. Each `block` must hold the same combinations of levels.
    """
    from statsmodels.formula.api import ols

    values = frame[response].astype(float)
    # Centring absorbs the blocks. A column for each of thousands of instances would not fit in memory.
    centred = values - (values.groupby(frame[block]).transform("mean") if block else values.mean())
    levels = {f"factor{place}": pd.factorize(frame[factor])[0] for place, factor in enumerate(factors)}
    data = pd.DataFrame({"response": centred.to_numpy(), **levels})

    def fit(without: str = "") -> tuple[float, int]:
        terms = ["1", *(f"C({name})" for name in levels if name != without)]
        model = ols(f"response ~ {' + '.join(terms)}", data).fit()
        return float(model.ssr), round(model.df_resid)

    residual, free = fit()
    error_df = free - (frame[block].nunique() - 1 if block else 0)
    testable = error_df > 0 and residual > 1e-12 * float((centred**2).sum())
    rows = []
    for factor, name in zip(factors, levels, strict=True):
        reduced, reduced_free = fit(without=name)
        squares, df = max(0.0, reduced - residual), reduced_free - free
        f = (squares / df) / (residual / error_df) if testable and df else np.nan
        rows.append((factor, df, squares, f, stats.f.sf(f, df, error_df), f * df / (f * df + error_df)))
    rows.append(("residual", error_df, residual, np.nan, np.nan, np.nan))
    return pd.DataFrame(rows, columns=["source", "df", "sum_of_squares", "f", "p", "effect"])


def _obstacle(ranks: pd.DataFrame, fewest_methods: int) -> str:
    if len(ranks.columns) < fewest_methods:
        return f"fewer than {fewest_methods} methods"
    differing = int((ranks.max(axis=1) > ranks.min(axis=1)).sum())
    return shortage(differing, len(ranks))


def shortage(differing: int, instances: int) -> str:
    """Why no test can be made on so few instances, or nothing."""
    if instances and not differing:
        return ALL_TIES
    if instances < FEWEST_INSTANCES:
        return TOO_FEW
    return f"{TOO_FEW} differ" if differing < FEWEST_INSTANCES else ""
