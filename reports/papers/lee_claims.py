"""What Lee (2017) claims."""

import pandas as pd

from .verdicts import (
    NOT_REPRODUCED,
    NOT_RUN,
    NOT_TESTABLE,
    OUR_RIVALS,
    REFUTED,
    REPRODUCED,
    Claim,
    beats,
    judged,
    not_run,
)

_EXAMPLE = "schedgap solve examples/metal-nuts.csv"


def claims(main: pd.DataFrame, small: pd.DataFrame) -> list[Claim]:
    return [
        Claim("The plant's rule gives 162 on Table 1", REPRODUCED, f"{_EXAMPLE} --method plant-rule"),
        Claim(
            "DEM obtains the optimum of small problems (section 8), taken for the paper's own 7 jobs",
            REFUTED,
            f"Its DEM gives 106 there, which it does not call optimal. The optimum is 92: {_EXAMPLE}",
        ),
        _optimal(small),
        _beats_the_rule(main),
        Claim("DEM beats GA, ACO and ATC-F (Tables 2, 3 and 5)", NOT_TESTABLE, OUR_RIVALS),
    ]


def best_runs(runs: pd.DataFrame) -> pd.DataFrame:
    return runs.sort_values("objective").drop_duplicates(["instance", "method"])


def _optimal(runs: pd.DataFrame) -> Claim:
    claim = "At 15 jobs, the best of DEM's runs is optimal (Table 6)"
    best = best_runs(runs[(runs["reference_kind"] == "optimum") & runs["objective"].notna()])
    hits = {str(method): own["dvt"] == 0 for method, own in best.groupby("method")}
    if "dem" not in hits:
        return not_run(claim)
    counts = (f"{method} on {own.sum():,} of {len(own):,} proven optima" for method, own in hits.items())
    return judged(claim, bool(hits["dem"].all()), f"{'; '.join(counts)}.")


def _beats_the_rule(runs: pd.DataFrame) -> Claim:
    claim = "DEM beats the plant's rule at every size (Table 2)"
    published, ours = (beats(claim, runs, method, "plant-rule") for method in ("dem", "dem-move"))
    if published.verdict in (NOT_RUN, NOT_TESTABLE):
        return published
    sizes = {jobs: beats(claim, part, "dem", "plant-rule").verdict for jobs, part in runs.groupby("jobs")}
    failed = [str(jobs) for jobs, verdict in sizes.items() if verdict == NOT_REPRODUCED]
    evidence = [f"Not at {', '.join(failed)} jobs."] * bool(failed) + [published.evidence]
    return judged(claim, not failed, " ".join(evidence + [ours.evidence] * (ours.verdict != NOT_RUN)))
