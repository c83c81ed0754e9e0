"""Wilcoxon's signed-rank test for each pair of methods. No third method has a say in a pair's own p."""

import math
from functools import lru_cache
from itertools import combinations

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import stats

from .ranking import denoised
from .significance import ALPHA, Finding, shortage

_MOST_ENUMERATED = 13
_COLUMNS = [
    *("first", "second", "quantity", "instances", "wins", "ties", "losses"),
    *("median_difference", "effect", "p", "obstacle"),
]


def instances_needed(methods: int) -> int:
    """With fewer instances, even a clean sweep is not significant after Holm's correction."""
    return math.floor(math.log2(2 * math.comb(methods, 2) / ALPHA)) + 1


def pairwise_wilcoxon(objectives: pd.DataFrame, rpd: pd.DataFrame | None = None) -> pd.DataFrame:
    """A two-sided test for each pair of methods (columns), on the instances (rows) where both have a value.

    The `quantity` is the RPD if both have one on all those instances, and else the objective. Tied instances
    are dropped. `effect` runs from −1 to 1, where `first` is lower throughout. `p_holm` is corrected for all
    pairs, including those that could not be tested. `better` names the method with the lower values where
    `p_holm` is below `ALPHA`.
    """
    from statsmodels.stats.multitest import multipletests

    values = {method: own.to_numpy(float) for method, own in objectives.items()}
    relative = {} if rpd is None else {method: own.to_numpy(float) for method, own in rpd.items()}
    rows = []
    for first, second in combinations(values, 2):
        shared = ~np.isnan(values[first] + values[second])
        defined = relative and not np.isnan(relative[first] + relative[second])[shared].any()
        quantity, tested = ("RPD", relative) if defined else ("objective", values)
        differences = _differences(tested[first][shared], tested[second][shared])
        test = _wilcoxon(differences)
        counts = [int(side.sum()) for side in (shared, differences < 0, differences == 0, differences > 0)]
        median = np.median(differences) if shared.any() else np.nan
        rows.append((first, second, quantity, *counts, median, test.effect, test.p, test.obstacle))
    pairs = pd.DataFrame(rows, columns=_COLUMNS)
    corrected = multipletests(pairs["p"].fillna(1), method="holm")[1] if rows else []
    pairs["p_holm"] = pd.Series(corrected, dtype=float).where(pairs["p"].notna())
    lower = pairs["first"].where(pairs["effect"] > 0, pairs["second"])
    return pairs.assign(better=lower.where(pairs["p_holm"] < ALPHA))


def _differences(first: NDArray[np.float64], second: NDArray[np.float64]) -> NDArray[np.float64]:
    """`first - second` to 7 digits: the noise of a subtraction must not break a tie between ranks."""
    differences = np.where(denoised(first) == denoised(second), 0, first - second)
    return differences.astype(np.float32).astype(float)


def _wilcoxon(differences: NDArray[np.float64]) -> Finding:
    """The statistic is the sum of the signed ranks, and the effect size the rank-biserial correlation."""
    untied = differences[differences != 0]
    if obstacle := shortage(len(untied), len(differences)):
        return Finding(obstacle=obstacle)
    signed_ranks = np.sign(untied) * stats.rankdata(np.abs(untied))
    statistic = float(signed_ranks.sum())
    effect = -statistic / float(np.abs(signed_ranks).sum()) + 0.0
    if len(untied) > _MOST_ENUMERATED:
        return Finding(statistic, float(stats.wilcoxon(untied).pvalue), effect)
    chance = _null_distribution(tuple(sorted(np.abs(signed_ranks))))
    return Finding(statistic, float(np.mean(np.abs(chance) >= abs(statistic))), effect)


@lru_cache(maxsize=256)
def _null_distribution(ranks: tuple[float, ...]) -> NDArray[np.float64]:
    """The statistic under every choice of signs. With tied ranks `wilcoxon` takes seconds a pair for this."""
    return stats.permutation_test(
        (ranks,), np.sum, permutation_type="samples", vectorized=True
    ).null_distribution
