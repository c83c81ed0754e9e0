"""The layouts of the hybrid flow shop sets, and what the layouts of all shops share."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

from ...limits import MAX_JOBS, MAX_STAGES
from ..draft import Draft
from ..options import Options
from ..refusals import SettledError
from ..tables.instance.shop_durations import check_size
from .lines import Lines

OPEN_SHOP, FLOW_SHOP, JOB_SHOP = "open-shop", "hybrid-flow-shop", "job-shop"

_KINDS = {
    OPEN_SHOP: r"open[ _-]?shop|\bOSS?P\b",
    FLOW_SHOP: r"(?<!hybrid )(?<!flexible )flow[ _-]?shop|\bP?FSS?P\b",
    JOB_SHOP: r"job[ _-]?shop|\bJSS?P\b",
}
_FURTHER_RULES = re.compile(r"(?i)\b(no[ _-]?wait|no[ _-]?idle|blocking|distributed|preempt\w*)\b")


def stage_rows(lines: Lines, options: Options) -> list[Draft]:
    """Carlier and Néron: `jobs stages`, the machines per stage, then a row per stage."""
    jobs, stages = size(lines)
    machines = lines.row(stages, "the machines per stage", "stage")
    rows = lines.matrix(stages, jobs, "stage", "job")
    lines.end()
    return [shop_draft(FLOW_SHOP, zip(*rows, strict=True), machines, lines)]


def flow_job_rows(lines: Lines, options: Options) -> list[Draft]:
    """Naderi, Ruiz and Roshanaei: the jobs, the stages, the machines per stage, then a row per job."""
    jobs, stages = size(lines, two_lines=not (options.format and len(lines.peek()) == 2))
    machines = lines.row(stages, "the machines per stage", "stage")
    first = lines.position
    rows = lines.matrix(jobs, stages, "job", "stage")
    lines.end()
    return [shop_draft(FLOW_SHOP, rows, machines, lines, first)]


def size(lines: Lines, two_lines: bool = False) -> tuple[int, int]:
    if two_lines:
        jobs, stages = lines.jobs(), lines.counts(stages=MAX_STAGES)[0]
    else:
        jobs, stages = lines.counts(jobs=MAX_JOBS, stages=MAX_STAGES)
    check_size(jobs, stages)
    return jobs, stages


def captioned_kind(lines: Lines) -> str | None:
    """The one kind of shop that the text above the numbers names."""
    kinds = [kind for kind, words in _KINDS.items() if re.search(words, lines.captions, re.IGNORECASE)]
    return kinds[0] if len(kinds) == 1 else None


def shop_draft(
    problem: str, rows: Iterable[Sequence[Any]], machines: list[Any], lines: Lines, first: int | None = None
) -> Draft:
    """`rows` has a row per job; the first job's stands at the position `first`."""
    data = {"problem": problem, "stages": machines, "jobs": [{"durations": list(row)} for row in rows]}
    return Draft(data, None if first is None else lambda job: lines.place(first + job))


def classical_draft(
    problem: str, rows: Sequence[Sequence[Any]], lines: Lines, options: Options, first: int | None = None
) -> Draft:
    """A shop with one machine a stage."""
    draft = shop_draft(problem, rows, [1] * len(rows[0]), lines, first)
    draft.permutation_values = problem == FLOW_SHOP
    if rule := _FURTHER_RULES.search(lines.captions):
        if options.problem is None:
            raise SettledError(
                f"its caption says {rule[0]!r}, a rule that {problem} does not have; "
                f"to solve it without that rule, give --problem {problem}"
            )
        draft.assumptions.append(f"the caption's rule {rule[0]!r} is left out")
    if problem == FLOW_SHOP and "permutation" in lines.captions.lower():
        draft.assumptions.append(
            "the caption says 'permutation', but here jobs may pass each other between machines"
        )
    return draft
