"""The suite's own question in words: up to which size was solving exactly the quicker?"""

import re
from typing import Any

import pandas as pd

from ..parts import words
from ..parts.page import Block, Text
from ..parts.table import Column, Table
from .analysis import Analysis

_ALIKE = 1.25  # the ratio up to which two times are given as one


def verdict(analysis: Analysis) -> str:
    """One short sentence."""
    sizes = analysis.race
    if sizes is None:
        return "No heuristic was timed against the exact methods."
    if sizes.empty:
        return "No exact method was timed against the heuristics."
    won, unbroken = list(sizes["size"][sizes["quicker"]]), int(sizes["quicker"].cummin().sum())
    if not won:
        return f"Solving exactly was not the quicker{', even' * (len(sizes) > 1)} at {sizes['size'].iloc[0]}."
    if len(won) == len(sizes) > 1:
        return f"Solving exactly was the quicker at every size, up to {won[-1]}."
    if not unbroken or len(sizes) == 1:
        return f"Solving exactly was the quicker {'only ' * (len(sizes) > 1)}at {words.joined(won)}."
    again = f", and again at {words.joined(won[unbroken:])}" if won[unbroken:] else ""
    return f"Solving exactly was the quicker up to {won[unbroken - 1]}{again}."


def evidence(analysis: Analysis) -> str:
    """The times on both sides of the turn, and how close the best heuristic came."""
    sizes = analysis.race
    if sizes is None:
        return ""
    turn = int(sizes["quicker"].cummin().sum())
    shown = sizes.iloc[max(0, turn - 1) : turn + 1]
    best: Any = analysis.ranking.set_index("method").loc[analysis.heuristic]
    alone = list(analysis.comparison.kinds.values()).count("heuristic") == 1
    name = analysis.heuristic if alone else f"The best heuristic, {analysis.heuristic},"
    seconds = list(shown["heuristic_seconds"]) or [best["seconds"]]
    if max(seconds) < _ALIKE * min(seconds):
        seconds = [sum(seconds) / len(seconds)]
    search = f"{name} ran {words.joined(map(words.duration, seconds))}{_quality(analysis, best)}."
    return f"{_solves(shown)}. {search}" if len(shown) else search


def race_text(analysis: Analysis) -> Text:
    unbroken = re.sub(r"(?<=\d) (?=m?s\b)", "\N{NO-BREAK SPACE}", evidence(analysis))
    return Text(unbroken, "finding", verdict(analysis))


def race_blocks(analysis: Analysis) -> list[Block]:
    if analysis.race is None or analysis.race.empty:
        return []
    columns = [
        Column("Size", "size"),
        analysis.method_column("Exact method", "exact"),
        Column("Proofs", ("proofs", "instances"), lambda some, all_: f"{some:,} of {all_:,}"),
        Column("Seconds", "exact_seconds", words.rounded),
        Column(f"Seconds of {analysis.heuristic}", "heuristic_seconds", words.rounded),
        Column("Its hit rate", "heuristic_hits", words.share),
        Column("Exact is quicker", "quicker", lambda won: "yes" if won else "no", lambda won: "good" * won),
    ]
    note = (
        "Solving exactly is the quicker if one method proved every optimum of that size, in less time on "
        "average than the best heuristic ran. A heuristic cannot tell that it is done, and may have had its "
        "result long before its budget ended: see the time to target."
    )
    return [Table(analysis.name("race"), "Exact against heuristic, by size", analysis.race, columns, note)]


def _solves(sizes: pd.DataFrame) -> str:
    clauses: dict[str, list[str]] = {}
    for row in sizes.to_dict("records"):
        some = f"{row['proofs']:,} of {row['instances']:,} at " * (row["proofs"] < row["instances"])
        clause = f"{some}{row['size']} in {words.duration(row['exact_seconds'])}"
        clauses.setdefault(row["exact"], []).append(clause)
    return words.joined(f"{method} proved {words.joined(own)}" for method, own in clauses.items())


def _quality(analysis: Analysis, row: Any) -> str:
    if analysis.comparison.measure == "rpd":
        rpd = words.rpd_interval(row["rpd"], row["rpd_to_bound"], "%")
        return f"; overall, its mean RPD is {rpd}{analysis.beside_mean(row)}"
    return "" if words.absent(row["dvt"]) else f"; overall, its mean DVT is {words.rounded(row['dvt'])}"
