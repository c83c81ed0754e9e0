"""Three averages of a method's deviations, since a reference near 0 can make the mean say anything."""

import numpy as np
import pandas as pd

_FEW = 0.2  # the share of the instances that counts as a few
_RULING = 0.8  # the share of the mean that they must make up
_NOTABLE = 2  # percentage points between the mean and the median, below which it matters to nobody


def averages(rpd: pd.DataFrame, dvt: pd.DataFrame, references: pd.Series) -> pd.DataFrame:
    """A row per method, from matrices with a row per instance and a column per method.

    `rpd` and `median_rpd` cover the instances on which every method has an RPD. `rpd_of_totals` is
    100 · Σ DVT / Σ reference over all of `dvt`, so it also covers references of 0.
    """
    defined, references = rpd.dropna(), references[dvt.index].astype(float)
    excess, total = dvt.sum(skipna=False, min_count=1), references.where(references >= 0).sum(skipna=False)
    of_totals = 100 * excess / total if total > 0 else excess.where((excess == 0) & (total == 0))
    return pd.DataFrame({"rpd": defined.mean(), "median_rpd": defined.median(), "rpd_of_totals": of_totals})


def ruling_instances(rpd: pd.Series) -> pd.Series:
    """The few instances that make up most of one method's mean RPD, with their shares of it. Often none."""
    if len(rpd) < 3 or not rpd.mean() > max(2 * rpd.median(), rpd.median() + _NOTABLE, 0):
        return rpd.iloc[:0]
    shares = rpd.sort_values(ascending=False) / rpd.clip(lower=0).sum()
    needed = int(np.argmax(shares.cumsum() >= _RULING)) + 1
    return shares.iloc[: needed if needed <= max(1, _FEW * len(rpd)) else 0]
