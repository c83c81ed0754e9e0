"""A row per method: its average deviations, hit rate, wins and mean rank."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy import stats

from .averages import averages
from .comparison import Comparison

CONFIDENCE = 0.95
FEWEST_FOR_INTERVAL = 3


def ranking(comparison: Comparison) -> pd.DataFrame:
    """The compared methods, best first: by mean RPD or, where an RPD is undefined, by mean rank.

    `rpd`, `median_rpd`, `rpd_to_bound`, `ci_low` and `ci_high` cover `comparison.with_rpd`, `optima` the
    instances with a proven optimum, and the other columns all compared instances. `undefined` counts the runs
    without an RPD, `wins` the instances on which the method alone was best, and `ties` those on which it
    shared first place.
    """
    rpd = comparison.matrix("rpd").loc[comparison.with_rpd]
    ranks = instance_ranks(comparison.matrix("objective"))
    first = ranks.eq(ranks.min(axis=1), axis=0)
    alone = first.sum(axis=1) == 1
    intervals = [confidence_interval(rpd[method]) for method in rpd]
    lows = np.array([low for low, _ in intervals])
    references, dvt, hits = comparison.references, comparison.matrix("dvt"), comparison.matrix("hit")
    proven = references.loc[comparison.instances, "reference_kind"] == "optimum"
    table = averages(rpd, dvt, references["reference"]).assign(
        rpd_to_bound=comparison.matrix("rpd_to_bound").loc[comparison.with_rpd].mean(skipna=False),
        # Where no run is better than its reference, the part of an interval below 0 is empty.
        ci_low=np.where(rpd.min() < 0, lows, np.maximum(lows, 0)),
        ci_high=[high for _, high in intervals],
        undefined=comparison.matrix("undefined").sum().astype(int),
        dvt=dvt.mean(skipna=False),
        hit_rate=hits.mean(),
        optima=hits[proven].mean(),
        proofs=comparison.matrix("proved").mean(),
        wins=first[alone].sum(),
        ties=first[~alone].sum(),
        mean_rank=ranks.mean(),
        seconds=comparison.matrix("seconds").mean(),
    )
    order = ["rpd", "mean_rank"] if comparison.measure == "rpd" else ["mean_rank", "dvt"]
    return table.sort_values(order, kind="stable").rename_axis("method").reset_index()


def instance_ranks(values: pd.DataFrame) -> pd.DataFrame:
    """Each method's rank on each instance, from 1 for the lowest; ties share their mean rank."""
    return pd.DataFrame(denoised(values), index=values.index, columns=values.columns).rank(axis=1)


def denoised(values: ArrayLike) -> NDArray[np.float64]:
    """`values` to about 14 digits, so that means which are equal on paper are equal here."""
    fraction, exponent = np.frexp(np.asarray(values, dtype=float))
    return np.ldexp(np.round(fraction * 2.0**46), exponent - 46)


def confidence_interval(values: ArrayLike) -> tuple[float, float]:
    """Student's interval for the mean; NaN for too few values, or for values without any spread."""
    sample = np.asarray(values, dtype=float)
    if len(sample) < FEWEST_FOR_INTERVAL or np.ptp(denoised(sample)) == 0:
        return np.nan, np.nan
    low, high = stats.t.interval(CONFIDENCE, len(sample) - 1, loc=sample.mean(), scale=stats.sem(sample))
    return float(low), float(high)
