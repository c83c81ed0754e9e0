"""The suite's own question in words: up to which size was solving exactly the quicker?"""

from typing import Any

from ..parts import words
from ..parts.page import Block, Text
from ..parts.table import Column, Table
from .analysis import Analysis


def verdict(analysis: Analysis) -> str:
    """One short sentence."""
    sizes = analysis.race
    if sizes is None:
        return "No heuristic was timed against the exact methods."
    if sizes.empty:
        return "No exact method was timed against the heuristics."
    won, unbroken = list(sizes["size"][sizes["quicker"]]), int(sizes["quicker"].cummin().sum())
    if not won:
        where = "at" if len(sizes) == 1 else "at any size, from"
        return f"Solving exactly was not the quicker {where} {sizes['size'].iloc[0]}."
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
    shown = sizes.iloc[max(0, turn - 1) : turn + 1].to_dict("records")
    solves = "; ".join(f"{row['size']}: {_solve(row)}" for row in shown)
    best = analysis.ranking.set_index("method").loc[analysis.heuristic]
    seconds = dict.fromkeys(words.duration(row["heuristic_seconds"]) for row in shown)
    ran = f"ran for {words.joined(seconds or [words.duration(best['seconds'])])}"
    if analysis.comparison.measure == "rpd":
        rpd = words.rpd_interval(best["rpd"], best["rpd_to_bound"], "%")
        ran += f"; its mean RPD is {rpd}{analysis.beside_mean(best)}"
    elif not words.absent(best["dvt"]):
        ran += f"; its mean DVT is {words.rounded(best['dvt'])}"
    alone = list(analysis.comparison.kinds.values()).count("heuristic") == 1
    return f"{solves}{'. ' * bool(solves)}{'' if alone else 'The best heuristic, '}{analysis.heuristic}" + (
        f"{',' * (not alone)} {ran}."
    )


def race_text(analysis: Analysis) -> Text:
    return Text(evidence(analysis), "finding", verdict(analysis))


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


def _solve(row: dict[Any, Any]) -> str:
    seconds = words.duration(row["exact_seconds"])
    if row["proofs"] == row["instances"]:
        return f"{row['exact']} took {seconds} a proof"
    return f"{row['exact']} proved {row['proofs']:,} of {row['instances']:,} in {seconds}"
