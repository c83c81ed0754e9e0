"""Recognises Taillard's instances by their numbers. His three kinds of shop share their layouts."""

from collections.abc import Sequence
from itertools import chain
from typing import Any

from ...generators.taillard import TAILLARD, Lehmer, taillard
from ...generators.taillard_seeds import FLOW_SHOP_SEEDS, JOB_SHOP_SEEDS

Rows = Sequence[Sequence[Any]]


def known_open_shop(by_job: Rows) -> str | None:
    """From a row per job, with a column per machine."""
    rows = list(map(list, by_job))
    names = (name for name, (size, *_) in TAILLARD.items() if size == len(rows) == len(rows[0]))
    return next((name for name in names if taillard(name).durations.tolist() == rows), None)


def known_flow_shop(by_machine: Rows) -> str | None:
    number = _drawn(by_machine, (len(by_machine[0]), len(by_machine)), FLOW_SHOP_SEEDS)
    return None if number is None else f"ta{number:03}"


def known_job_shop(by_job: Rows) -> str | None:
    """From a row per job, in the order of its route."""
    number = _drawn(by_job, (len(by_job), len(by_job[0])), JOB_SHOP_SEEDS)
    return None if number is None else f"ta{number:02}"


def _drawn(rows: Rows, size: tuple[int, int], seeds: dict[tuple[int, int], Any]) -> int | None:
    """The number of the instance whose generator gives `rows`."""
    listed = ((own_size, seed) for own_size, group in seeds.items() for seed in group)
    for number, (own_size, seed) in enumerate(listed, start=1):
        times = Lehmer(seed)
        if own_size == size and all(time == times.draw(1, 99) for time in chain.from_iterable(rows)):
            return number
    return None
