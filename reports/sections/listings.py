"""The deviations of one problem in full: by instance, and run by run."""

from typing import Any

import numpy as np
import pandas as pd

from ..parts import words
from ..parts.table import Column, Table
from .analysis import INSTANCE_COLUMN, KIND_COLUMN, Analysis
from .ranking import INTERVALS
from .sizes import heat


def instance_table(analysis: Analysis) -> Table:
    comparison = analysis.comparison
    references = comparison.references
    parts = {
        "instance": references.index.to_series(),
        **{key: references[key] for key in ("reference", "reference_kind")},
    }
    columns = [INSTANCE_COLUMN, Column("Reference", "reference", words.number), KIND_COLUMN]
    cells = dict(list(comparison.cells.set_index("instance").groupby("method")))
    for method in [*analysis.ranked, *comparison.left_out, *comparison.elsewhere]:
        own = cells[method].reindex(references.index)
        state = np.select([own["runs"].isna(), own["unsolved"] > 0], ["not run", "unfinished"], "")
        keys = f"rpd {method}", f"rpd_to_bound {method}", f"state {method}"
        parts |= dict(zip(keys, (own["rpd"], own["rpd_to_bound"], pd.Series(state, own.index)), strict=True))
        columns.append(
            Column(
                method,
                keys,
                lambda low, high, state: state or words.rpd_interval(low, high),
                lambda low, _, state: "quiet" if state == "not run" else heat(low),
            )
        )
    note = "Means over the seeds. Unfinished: a run has no schedule, or an impossible value."
    if (references["reference_kind"] != "optimum").any():
        note += f" {INTERVALS}"
    return Table(analysis.name("rpd-by-instance"), "RPD (%) by instance", pd.DataFrame(parts), columns, note)


def run_table(analysis: Analysis) -> Table:
    def rpd(low: Any, high: Any, objective: Any) -> str:
        return words.NOTHING if objective is None else words.rpd_interval(low, high)

    columns = [
        INSTANCE_COLUMN,
        analysis.method_column(),
        Column("Seed", "seed"),
        Column(
            "Status",
            "status",
            mark=lambda status: "bad" if status in ("failed", "unknown", "impossible") else "",
        ),
        Column("Objective", "objective", words.number),
        Column("Reference", "reference", words.number),
        KIND_COLUMN,
        Column("DVT", "dvt", words.number),
        Column("RPD (%)", ("rpd", "rpd_to_bound", "objective"), rpd),
        Column("Seconds", "seconds", words.rounded),
        Column("Evaluations", "evaluations", words.number),
    ]
    keys = list(dict.fromkeys(key for column in columns for key in column.sources))
    return Table(analysis.name("runs"), "Runs", analysis.comparison.runs[keys], columns)
