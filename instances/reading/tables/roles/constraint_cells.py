"""The cells by which a column shows a constraint, whatever its header: names of other jobs or of machines."""

import re
from collections.abc import Collection, Iterator
from graphlib import CycleError, TopologicalSorter
from itertools import islice
from typing import Any

from ..cells.grid import as_text
from ..cells.numbers import is_blank

_SAYS_NOTHING = re.compile(r"(?i)0*([.,]0*)?|no|none|-|false|all|any|\[\]")
_MACHINE_NAME = re.compile(r"(m|mc|machine)[ _-]?\d{1,4}")
_CELLS_WEIGHED = 200


def telling_rows(cells: list[Any]) -> Iterator[int]:
    """Those whose cell is more than a blank, a 0 or a "no"."""
    return (
        row
        for row, cell in enumerate(cells)
        if not (is_blank(cell) or _SAYS_NOTHING.fullmatch(as_text(cell)))
    )


def names_other_jobs(cells: list[Any], jobs: list[str]) -> bool:
    """Most cells are enough, so that a typing error does not hide the column."""
    known = {job.casefold() for job in jobs}
    rows = list(islice(telling_rows(cells), _CELLS_WEIGHED))
    before = {row: names for row in rows if (names := _among(cells[row], known))}
    named = {name for row, names in before.items() for name in names if name != jobs[row].casefold()}
    if not named or not all(map(str.isdigit, named)):
        return bool(named) and 2 * len(before) >= len(rows)
    # Any small number is a job's name. So it takes blanks or lists, more than a flag, and an order.
    has_lists = any(len(names) > 1 for names in before.values())
    if len(before) < len(rows) or named == {"1"} or not (has_lists or any(map(is_blank, cells))):
        return False
    try:
        TopologicalSorter({jobs[row]: names for row, names in before.items()}).prepare()
    except CycleError:
        return False
    return True


def names_machines(cells: list[Any], machines: list[str]) -> bool:
    """Plain numbers name machines only in lists."""
    sample = [cells[row] for row in islice(telling_rows(cells), _CELLS_WEIGHED)]
    known = {name.casefold() for name in machines} | {str(place + 1) for place in range(len(machines))}
    known |= {name[0] for cell in sample for name in _MACHINE_NAME.finditer(as_text(cell).casefold())}
    lists = [names for cell in sample if (names := _among(cell, known))]
    if all(name.isdigit() for names in lists for name in names):
        return len(lists) == len(sample) and any(len(set(names)) > 1 for names in lists)
    return 2 * len(lists) >= len(sample)


def _among(cell: Any, known: Collection[str]) -> list[str] | None:
    """The names in `cell`, if all are `known`. A remark in brackets, as in "J1 (FS)", is skipped."""
    if (text := as_text(cell).casefold()) in known:
        return [text]
    text = re.sub(r"(?<=\w) ?\([^()]*\)", "", text).strip("[]{}()")
    parts = (part.strip(" '\"") for part in re.split(r"[,;|/+&→\n]|-?>| and ", text))
    names = [
        name for part in parts for name in ([part] if part in known else re.split(r"[\s-]+", part)) if name
    ]
    return names if all(name in known for name in names) else None
