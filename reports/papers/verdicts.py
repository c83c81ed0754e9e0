"""A paper's claims with their verdicts. Those that rest on runs are judged by the study in hand."""

from collections.abc import Sequence
from typing import NamedTuple

import pandas as pd

from ...bench.statistics.significance import ALPHA
from ..parts import words
from ..parts.page import Group
from ..parts.table import Column, Table
from .rows import averaged, base_of, comparable, per_instance

REPRODUCED, NOT_REPRODUCED = "reproduced", "not reproduced from the text"
REFUTED, NOT_TESTABLE, NOT_RUN = "refuted", "not testable", "not run"
OUR_RIVALS = (
    "The paper only cites them. A comparison with versions that we wrote tests nothing that it claims."
)
_NOTE = (
    '"Not reproduced from the text" is about our implementation: the authors\' program may do more than they '
    'wrote down. Only a proof or a counterexample makes a claim "refuted".'
)


class Claim(NamedTuple):
    claim: str
    verdict: str
    evidence: str


def verdicts(*claims: Claim) -> Group:
    columns = [Column(field.capitalize(), field) for field in Claim._fields]
    return Group("Verdicts", [Table("verdicts", "The paper's claims", pd.DataFrame(claims), columns, _NOTE)])


def judged(claim: str, holds: bool, evidence: str) -> Claim:
    return Claim(claim, REPRODUCED if holds else NOT_REPRODUCED, evidence)


def not_run(claim: str) -> Claim:
    return Claim(claim, NOT_RUN, "This study has no runs for it.")


def beats(claim: str, runs: pd.DataFrame, winner: str, loser: str) -> Claim:
    """It holds if `winner` has the lower total, and is the better on significantly more instances."""
    from scipy.stats import binomtest

    pair = comparable(runs[runs["method"].isin([winner, loser])])
    if pair["method"].nunique() < 2:
        return not_run(claim)
    values = per_instance(pair, "objective")
    if ((pair["reference_kind"] == "optimum") & (pair["dvt"] == 0)).all():
        return Claim(
            claim, NOT_TESTABLE, f"Both are optimal on every instance ({len(values):,}), which is no test."
        )
    lead = values[loser] - values[winner]
    wins, losses = int((lead > 0).sum()), int((lead < 0).sum())
    p = binomtest(wins, wins + losses).pvalue if wins + losses else 1.0
    evidence = (
        f"{winner} is better than {loser} on {wins:,} of {len(lead):,} instances, and worse on {losses:,} "
        f"(sign test, p = {p:.2g}). {deviations(pair, [winner, loser])}"
    )
    return judged(claim, wins > losses and p < ALPHA and lead.sum() > 0, evidence)


def deviations(runs: pd.DataFrame, methods: Sequence[str]) -> str:
    row = averaged(per_instance(runs, "rpd"), per_instance(runs, "dvt"), base_of(runs, "reference"))
    figures = (
        f"{method} {' / '.join(words.percent(row[method + part]) for part in ('', ' median', ' totals'))}"
        for method in methods
    )
    against = "optimum" if (runs["reference_kind"] == "optimum").all() else "best known value"
    return f"Mean / median / total RPD from the {against}: {'; '.join(figures)}."
