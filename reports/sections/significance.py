"""The statistical tests as tables."""

from typing import Any

import pandas as pd

from ...bench.statistics.pairs import instances_needed
from ...bench.statistics.significance import ALPHA, FEWEST_INSTANCES, method_anova
from ..parts import words
from ..parts.page import Block, Text
from ..parts.table import Column, Table
from .analysis import Analysis


def significance_blocks(analysis: Analysis) -> list[Block]:
    if len(analysis.ranked) < 2:
        return []
    if (most := int(analysis.pairs["instances"].max())) < FEWEST_INSTANCES:
        instances = words.counted(most, "instance")
        return [
            Text(f"Too few instances for a test: {instances}, where at least {FEWEST_INSTANCES} are needed.")
        ]
    return (
        [_overall(analysis), _pairwise(analysis)] if analysis.comparison.instances else [_pairwise(analysis)]
    )


def _overall(analysis: Analysis) -> Table:
    instances, methods = analysis.tested.shape
    measure = "RPD" if analysis.comparison.measure == "rpd" else "objective"
    freedom = f"{methods - 1} and {(methods - 1) * (instances - 1)}"
    tests = [
        ("Friedman (χ²)", "rank", f"{methods - 1}", "Kendall's W", analysis.friedman),
        ("ANOVA, instances as blocks (F)", measure, freedom, "partial η²", method_anova(analysis.tested)),
    ]
    keys = "test", "quantity", "df", "effect_measure"
    frame = pd.DataFrame([dict(zip(keys, texts, strict=True)) | vars(test) for *texts, test in tests])

    def verdict(obstacle: str, p: Any) -> str:
        if obstacle:
            return f"not tested: {obstacle}"
        return "the methods differ" if p < ALPHA else "no difference shown"

    columns = [
        Column("Test", "test"),
        Column("Quantity", "quantity"),
        Column("Degrees of freedom", "df"),
        Column("Statistic", "statistic", words.rounded),
        Column("p", "p", words.p_value),
        Column("Effect size", ("effect", "effect_measure"), _named_effect),
        Column("Outcome", ("obstacle", "p"), verdict),
    ]
    note = (
        f"On the means over the seeds, on {words.counted(instances, 'instance')}. Both effect sizes run from "
        "0 to 1. ANOVA assumes normal errors of equal variance, which deviations seldom have."
    )
    return Table(analysis.name("tests"), "Do the methods differ at all?", frame, columns, note)


def _named_effect(effect: Any, name: str) -> str:
    return words.NOTHING if effect is None else f"{name} = {effect:.2f}"


def _pairwise(analysis: Analysis) -> Table:
    def verdict(better: Any, obstacle: str) -> str:
        if obstacle:
            return f"not tested: {obstacle}"
        return "no difference shown" if better is None else f"{better} is better"

    columns = [
        analysis.method_column("Method", "first"),
        analysis.method_column("Rival", "second"),
        Column("Quantity", "quantity"),
        Column("Wins", "wins", words.number),
        Column("Ties", "ties", words.number),
        Column("Losses", "losses", words.number),
        Column("Median difference", "median_difference", words.rounded),
        Column("Effect size r", "effect", words.rounded),
        Column("p", "p", words.p_value),
        Column("p (Holm)", "p_holm", words.p_value),
        Column(
            "Outcome",
            ("better", "obstacle"),
            verdict,
            lambda better, _: "quiet" if better is None else "good",
        ),
    ]
    pairs = words.counted(len(analysis.pairs), "pair")
    note = (
        "On the means over the seeds, on the instances that both methods finished. The quantity is the "
        "objective if either has an undefined RPD there. The rank-biserial correlation r is 1 if the method "
        f"wins every untied instance, and −1 if its rival does. Two-sided, corrected for {pairs}, at the "
        f"level {ALPHA}. "
    )
    if analysis.pairs["instances"].max() < (needed := instances_needed(len(analysis.ranked))):
        note += f"No pair can reach that level with fewer than {needed} instances."
    else:
        note += "That no difference is shown does not mean that there is none."
    return Table(analysis.name("pairwise"), "Wilcoxon signed-rank tests", analysis.pairs, columns, note, 10)
