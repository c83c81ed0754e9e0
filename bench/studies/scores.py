"""Scores every stored run of a study against the reference of its instance."""

import json
import math
from collections import defaultdict
from typing import Any

import pandas as pd

from ...instances import Schedule
from ..scored import ScoredStudy
from .copies import originals
from .old_bounds import withdrawal_notes, withdrawn
from .record import Record, to_schedule
from .reference_notes import reference_notes
from .references import Reference, find_reference
from .roster import Roster
from .score_rows import RUN_COLUMNS, reference_row, run_row
from .store import Store


def score(store: Store, roster: Roster) -> ScoredStudy:
    """The runs of `roster` that `store` holds.

    Raises
    ------
    WrongClaimError
        If a checked schedule contradicts a bound of ours or a published one.
    """
    labels: dict[str, dict[str, str]] = defaultdict(dict)
    for entry in roster.entries:
        labels[entry.instance].setdefault(entry.key, entry.method)
    records: dict[str, Record] = {}
    references: dict[str, Reference] = {}
    doubted: dict[str, list[Record]] = {}
    for name, instance in roster.instances.items():
        briefs = {each.key: each for each in store.runs_on(instance.fingerprint)}
        heeded = (
            each for key, each in briefs.items() if each.source in roster.provers or key in labels[name]
        )
        doubted[name] = [run for each in heeded if (run := withdrawn(store, instance, each))]
        stored = list((briefs | {run.key: run for run in doubted[name]}).values())
        records.update((record.key, record) for record in stored)
        references[name] = find_reference(instance, stored, set(roster.provers), labels[name], store.details)
    entries = {str(place): each for place, each in enumerate(roster.entries) if each.key in records}
    original_of = originals(roster.instances)
    rows = [
        run_row(
            store, entry, records[entry.key], roster.instances[entry.instance], references[entry.instance]
        )
        | {"run": run, "copy_of": original_of.get(entry.instance)}
        for run, entry in entries.items()
    ]

    def schedule(name: str, key: str | None) -> Schedule | None:
        return None if key is None else to_schedule(roster.instances[name], store.run(key).schedule)

    def found(name: str, key: str | None) -> float:
        cost = None if key is None else records[key].cost
        return math.nan if cost is None else roster.instances[name].user_cost(cost)

    notes = [*withdrawal_notes(doubted), *reference_notes(store, roster, references)]
    return ScoredStudy(
        roster.title,
        pd.DataFrame(rows, columns=list(RUN_COLUMNS)).astype(RUN_COLUMNS),
        pd.DataFrame([reference_row(roster.instances[name], each) for name, each in references.items()]),
        roster.instances,
        schedule=lambda run: schedule(entries[run].instance, entries[run].key),
        trace=lambda run: list(map(tuple, json.loads(store.run(entries[run].key).trace or "[]"))),
        details=lambda run: store.details(records[entries[run].key]),
        reference_schedule=lambda name: schedule(name, references[name].best_run),
        best_found=lambda name: found(name, references[name].best_run),
        settings=roster.settings | {"notes": [*roster.settings["notes"], *notes]},
        environment=_merged({records[entry.key].environment for entry in entries.values()}),
        missing=len(roster.entries) - len(entries),
    )


def _merged(environments: set[str]) -> dict[str, Any]:
    """Where the runs come from several machines or versions, each fact lists them all."""
    facts: dict[str, dict[Any, None]] = defaultdict(dict)
    for environment in sorted(environments):
        for name, value in json.loads(environment).items():
            facts[name][value] = None
    return {
        name: next(iter(values)) if len(values) == 1 else ", ".join(map(str, values))
        for name, values in facts.items()
    }
