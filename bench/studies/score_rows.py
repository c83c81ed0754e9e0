"""The rows of a study's two tables: a run's deviations, and an instance's reference."""

import math
from typing import Any

from ...instances import Instance
from ...instances.costs import Cost
from ...instances.writing.tables import in_one_cell
from .imported_scores import judged
from .importing import KEY_PREFIX as IMPORTED
from .overruns import overrun_of
from .record import Record
from .references import Claim, Reference, contradiction
from .roster import Entry
from .store import Store

_TEXT, _NUMBER, _WHOLE = "str", "float64", "int64"
RUN_COLUMNS = {
    **dict.fromkeys(("problem", "instance", "method"), _TEXT),
    "seed": _WHOLE,
    "status": _TEXT,
    **dict.fromkeys(("objective", "seconds", "evaluations", "reference"), _NUMBER),
    "reference_kind": _TEXT,
    **dict.fromkeys(("lower_bound", "dvt", "rpd", "rpd_to_bound", "method_bound"), _NUMBER),
    "error": "object",
    **dict.fromkeys(("jobs", "machines"), _WHOLE),
    **dict.fromkeys(("group", "run"), _TEXT),
    **dict.fromkeys(("assumptions", "overrun", "copy_of", "imported_from", "flag", "timed_on"), "object"),
    "evidence": _TEXT,
}


def rpd(cost: Cost, reference: Cost) -> float:
    """The relative percentage deviation. It is undefined from below 0, and from 0 unless the cost is 0."""
    if reference <= 0:
        return 0.0 if cost == reference == 0 else math.nan
    return 100 * (cost - reference) / reference


def run_row(
    store: Store, entry: Entry, record: Record, instance: Instance, known: Reference
) -> dict[str, Any]:
    # The bound of a user's method never enters the reference, so a false one costs only its run.
    if record.bound is not None and known.best and record.bound > known.best.cost:
        error = contradiction(instance, Claim(record.bound, entry.method), known.best)
        record = record._replace(status="failed", error=error, cost=None, bound=None)
    imported: dict[str, Any] = {}
    if record.key.startswith(IMPORTED):
        cost, imported = judged(store.run(record.key), instance, known)
        record = record._replace(cost=cost)
    row = {
        **_facts(instance, known),
        "method": entry.method,
        "seed": entry.seed,
        "status": record.status,
        "seconds": record.seconds,
        "evaluations": record.evaluations,
        "method_bound": None if record.bound is None else instance.user_cost(record.bound),
        "error": record.error,
        "group": entry.group,
        "overrun": overrun_of(store, record),
        "evidence": known.evidence,
    }
    if record.cost is not None:
        row["objective"] = record.cost / instance.cost_scale
    if record.cost is not None and known.claim.cost > -math.inf:
        row["dvt"] = (record.cost - known.claim.cost) / instance.cost_scale
        row["rpd"] = rpd(record.cost, known.claim.cost)
        row["rpd_to_bound"] = rpd(record.cost, known.bound.cost)
    return row | imported


def reference_row(instance: Instance, known: Reference) -> dict[str, Any]:
    best, solved = known.best, known.solve is not None and known.solve.status != "failed"
    return {
        **_facts(instance, known),
        "gap": math.nan if best is None else _gap(best.cost, known.bound.cost),
        "seconds": known.solve.seconds if known.solve and solved else math.nan,
        "source": known.claim.source,
        "bound_source": known.bound.source,
        "evidence": known.evidence,
        "certified_bound": math.nan if known.certified is None else known.certified / instance.cost_scale,
    }


def _gap(best: Cost, bound: Cost) -> float:
    return (
        0.0 if best == bound else 100 * (best - bound) / best if best > 0 and bound > -math.inf else math.nan
    )


def _in_units(instance: Instance, claim: Claim) -> float:
    return claim.cost / instance.cost_scale if claim.cost > -math.inf else math.nan


def _facts(instance: Instance, known: Reference) -> dict[str, Any]:
    return {
        "problem": instance.problem,
        "instance": instance.name,
        "jobs": instance.num_jobs,
        "machines": instance.num_machines,
        "reference": _in_units(instance, known.claim),
        "reference_kind": known.kind,
        "lower_bound": _in_units(instance, known.bound),
        "assumptions": in_one_cell(instance.assumptions),
    }
