"""The layouts of the open shop and flow shop sets."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

from ...errors import InputError
from ...limits import MAX_JOBS, MAX_STAGES
from ...problems import fields
from ..draft import Draft
from ..options import Options
from ..tables.instance.shop_durations import check_size
from .lines import Lines, is_row

TIMES_CAPTION = re.compile(r"(?im)^[ \t]*(processing[ \t]+)?times[ \t]*:?[ \t]*$")
_MACHINES_CAPTION = re.compile(r"(?i)machines\s*:?")


def job_rows(lines: Lines, options: Options) -> list[Draft]:
    """Taillard and Brucker: `n m`, then a row per job."""
    jobs, stages = _size(lines)
    first = lines.position
    rows = lines.matrix(jobs, stages, "job", "stage")
    lines.end()
    return [_draft("open-shop", rows, [1] * stages, lines, first)]


def machine_rows(lines: Lines, options: Options) -> list[Draft]:
    """`n m`, then a row per machine."""
    jobs, stages = _size(lines)
    rows = lines.matrix(stages, jobs, "stage", "job")
    lines.end()
    return [_draft("open-shop", zip(*rows, strict=True), [1] * stages, lines)]


def times_and_machines(lines: Lines, options: Options) -> list[Draft]:
    """Taillard's own and OR-Library's: blocks of times, each with a block that says whose they are."""
    captions = [
        place for place, (_, line) in enumerate(lines.lines) if place and TIMES_CAPTION.fullmatch(line)
    ]
    if not captions:
        raise InputError("there is no line 'Times' or 'processing times :' below a line with the size")
    drafts = []
    for caption in captions:
        lines.position = caption - 1
        place, header = lines.place(caption - 1), lines.row(None, "the size")
        if len(header) < 2:
            raise InputError(f"{place}: expected the number of jobs and of machines")
        jobs = fields.count(header[0], f"{place}: the number of jobs", MAX_JOBS)
        stages = fields.count(header[1], f"{place}: the number of machines", MAX_STAGES)
        check_size(jobs, stages)
        lines.position += 1
        times = lines.matrix(jobs, stages, "job", "operation")
        if not _MACHINES_CAPTION.fullmatch(" ".join(lines.peek())):
            raise InputError(f"{lines.place(lines.position - 1)}: the line 'Machines' should come next")
        lines.position += 1
        rows = [_by_machine(row, lines, job) for job, row in enumerate(times)]
        if len(lines.peek()) > 1 and is_row(" ".join(lines.peek())) and lines.position + 1 not in captions:
            lines.end()
        drafts.append(_draft("open-shop", rows, [1] * stages, lines, caption + 1))
    return drafts


def stage_rows(lines: Lines, options: Options) -> list[Draft]:
    """Carlier and Néron: `jobs stages`, the machines per stage, then a row per stage."""
    jobs, stages = _size(lines)
    machines = lines.row(stages, "the machines per stage", "stage")
    rows = lines.matrix(stages, jobs, "stage", "job")
    lines.end()
    return [_draft("hybrid-flow-shop", zip(*rows, strict=True), machines, lines)]


def flow_job_rows(lines: Lines, options: Options) -> list[Draft]:
    """Naderi, Ruiz and Roshanaei: the jobs, the stages, the machines per stage, then a row per job."""
    if options.format and len(lines.peek()) == 2:
        jobs, stages = _size(lines)
    else:
        jobs, stages = lines.jobs(), lines.counts(stages=MAX_STAGES)[0]
        check_size(jobs, stages)
    machines = lines.row(stages, "the machines per stage", "stage")
    first = lines.position
    rows = lines.matrix(jobs, stages, "job", "stage")
    lines.end()
    return [_draft("hybrid-flow-shop", rows, machines, lines, first)]


def _size(lines: Lines) -> tuple[int, int]:
    jobs, stages = lines.counts(jobs=MAX_JOBS, stages=MAX_STAGES)
    check_size(jobs, stages)
    return jobs, stages


def _by_machine(times: list[Any], lines: Lines, job: int) -> list[Any]:
    route = lines.row(len(times), f"the machines of job {job + 1}", "operation")
    if sorted(route) not in (list(range(first, first + len(times))) for first in (1, 0)):
        raise InputError(f"{lines.place(lines.position - 1)}: job {job + 1} must visit each machine once")
    return [time for _, time in sorted(zip(route, times, strict=True))]


def _draft(
    problem: str, rows: Iterable[Sequence[Any]], machines: list[Any], lines: Lines, first: int | None = None
) -> Draft:
    data = {"problem": problem, "stages": machines, "jobs": [{"durations": list(row)} for row in rows]}
    return Draft(data, None if first is None else lambda job: lines.place(first + job))
