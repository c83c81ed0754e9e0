"""Names the problem of a file that is not one of ours. It is asked only about files that were refused."""

import re
from collections.abc import Callable
from typing import Any

from ..refusals import other_problem
from .lines import HEAD, is_row

Numbers = list[list[float]]

_CAPTIONS = {
    r"PRECEDENCE RELATIONS|RESOURCEAVAILABILITIES": "a project with limited resources (PSPLIB)",
    r"NODE_COORD_SECTION|EDGE_WEIGHT_TYPE": "a routing problem (TSPLIB)",
    r"<task times>|<cycle time>": "an assembly line to balance",
    r"(?m)^\s*Reldue\s*$": "a flow shop with due dates",
    r"(?m)^\s*Resources\s*\n\s*\d+\s*\n\s*R0": "parallel machines with a shared resource",
}
_LINES_WEIGHED = 5_000


def is_route(machines: list[Any]) -> bool:
    """Whether it has each machine once, counted from 0 or from 1."""
    return sorted(machines) in (list(range(first, first + len(machines))) for first in (1, 0))


def refuse_other_problems(text: str) -> None:
    """Raise if the captions or the shape of `text` are those of a well-known set."""
    for caption, what in _CAPTIONS.items():
        if re.search(caption, text[: 10 * HEAD]):
            raise other_problem(what) from None
    rows: Numbers = []
    for line in text.split("\n", _LINES_WEIGHED)[:_LINES_WEIGHED]:
        if is_row(bare := line.partition("#")[0].strip()):
            try:
                rows.append([float(word) for word in bare.split()])
            except ValueError:
                return
    if len(rows) < 2:
        return
    if re.search(r"(?m)^[ \t]*SSD[ \t]*$", text):
        what = "makespan on unrelated parallel machines" if len(rows[1]) == 1 else "a flow shop"
        raise other_problem(f"{what} with sequence-dependent setup times") from None
    for fits, what in _SHAPES:
        if fits(rows):
            raise other_problem(what) from None


def _is_flexible_job_shop(rows: Numbers) -> bool:
    """Per job: the number of operations, and for each the number of its (machine, time) pairs."""

    def is_job(row: list[float]) -> bool:
        place, operations = 1, 0
        while place < len(row) and row[place] in range(1, len(row)):
            place, operations = place + 1 + 2 * int(row[place]), operations + 1
        return place == len(row) and operations == row[0] > 0

    return len(rows[0]) in (2, 3) and len(rows) == rows[0][0] + 1 and all(map(is_job, rows[1:]))


def _is_job_shop(rows: Numbers) -> bool:
    """A matrix of times and one of machines, or pairs in which jobs skip or revisit machines."""
    if len(rows[0]) < 2:
        return False
    jobs, machines, body = rows[0][0], rows[0][1], rows[1:]
    if len(body) == 2 * jobs and all(len(row) == machines for row in body):
        halves = body[: len(body) // 2], body[len(body) // 2 :]
        return any(all(map(is_route, half)) and len(set(map(tuple, half))) > 1 for half in halves)
    return (
        len(body) == jobs
        and all(len(row) % 2 == 0 and all(0 <= each <= machines for each in row[::2]) for row in body)
        and max(map(len, body)) > machines
        and any(row[::2] != sorted(set(row[::2])) for row in body)
    )


def _is_distributed_flow_shop(rows: Numbers) -> bool:
    """`n m`, the number of factories, then pairs."""
    size, factories, *body = rows
    return (len(size), len(factories)) == (2, 1) and _is_matrix(body, size[0], 2 * size[1])


def _is_common_due_date(rows: Numbers) -> bool:
    """Biskup and Feldmann: the number of instances, then for each n and n rows `p alpha beta`."""
    starts = [place for place, row in enumerate(rows) if len(row) == 1][1:]
    if len(rows[0]) != 1 or starts[:1] != [1]:
        return False
    whole = len(starts) == rows[0][0] or len(starts) > 1  # only the top of a long file is weighed
    return whole and _is_matrix(rows[2 : [*starts, len(rows)][1]], rows[1][0], 3)


def _is_matrix(rows: Numbers, height: float, width: float) -> bool:
    return len(rows) == height and all(len(row) == width for row in rows)


_SHAPES: list[tuple[Callable[[Numbers], bool], str]] = [
    (_is_flexible_job_shop, "a flexible job shop"),
    (_is_job_shop, "a job shop"),
    (_is_distributed_flow_shop, "a distributed flow shop, with several factories"),
    (_is_common_due_date, "earliness and tardiness on one machine around a common due date"),
]
