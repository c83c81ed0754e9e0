"""Solving exactly against searching, size by size: which gave its answer sooner."""

from typing import Any

import pandas as pd

from .comparison import Comparison

REFERENCE_SOLVE = "exact (reference)"
_COLUMNS = ["size", "instances", "exact", "proofs", "exact_seconds", "heuristic_seconds", "heuristic_hits"]


def best_heuristic(comparison: Comparison, ranking: pd.DataFrame) -> str | None:
    """The first of the ranking or, of several that are as good, the quickest."""
    rows = ranking[ranking["method"].map(comparison.kinds).eq("heuristic") & ranking["seconds"].notna()]
    if rows.empty:
        return None
    return str(rows[rows["mean_rank"] == rows["mean_rank"].iloc[0]].sort_values("seconds")["method"].iloc[0])


def reference_solves(comparison: Comparison) -> pd.DataFrame:
    """The solves behind the references, as rows of `cells`. None if `exact` is itself in the study."""
    references = comparison.references
    solves = references[references["seconds"].notna() & ("exact" not in comparison.kinds)]
    # Of equal claims, a reference names the solve's. A bound of 0 needs no source.
    hit = solves["source"] == "exact"
    bounded = (solves["bound_source"] == "exact") | (solves["reference"] == 0)
    proved = hit & bounded & (solves["reference_kind"] == "optimum")
    cells = solves[["seconds"]].assign(method=REFERENCE_SOLVE, hit=hit * 1.0, proved=proved * 1.0)
    return cells.reset_index()


def race(comparison: Comparison, heuristic: str) -> pd.DataFrame:
    """A row per size: the exact method with the most proofs there, then the least time, beside `heuristic`.

    Solving exactly is `quicker` if it proved every optimum, in less time on average than `heuristic` ran.
    """
    cells = comparison.cells[comparison.cells["finished"]]
    searches = cells[cells["method"] == heuristic].set_index("instance")
    solves = [cells[cells["method"].map(comparison.kinds) == "exact"], reference_solves(comparison)]
    references = comparison.references.loc[searches.index]
    unit = "machines" if references["jobs"].nunique() == 1 < references["machines"].nunique() else "jobs"
    rows: list[tuple[Any, ...]] = []
    for size, members in references.groupby(unit):
        names, own = members.index, searches.loc[members.index]
        entrants = [
            (-int((runs["proved"] == 1).sum()), runs["seconds"].mean(), method)
            for each in solves
            for method, runs in each[each["instance"].isin(names)].groupby("method")
            if runs["seconds"].count() == len(names)
        ]
        if entrants:
            proofs, seconds, method = min(entrants)
            label = f"{size:,} {unit[:-1] if size == 1 else unit}"
            rows.append((label, len(own), method, -proofs, seconds, own["seconds"].mean(), own["hit"].mean()))
    sizes = pd.DataFrame(rows, columns=_COLUMNS)
    sooner = sizes["exact_seconds"] < sizes["heuristic_seconds"]
    return sizes.assign(quicker=sooner & (sizes["proofs"] == sizes["instances"]))
