"""Runs one method as a part of a portfolio."""

from ...runtime.clock import clock
from ...runtime.search import Search
from ..methods.registry import find_method


def run(search: Search, name: str, seconds: float | None = None, seed: int = 0) -> None:
    """Run the built-in method `name` on the shared search, unless that is over."""
    if not search.over:
        with clock.paused():
            method = find_method(name, search.instance.problem).load()
        method(search.instance, search.part(seconds, seed=search.seed + seed))


def improve(search: Search, share: float, most: float, seed: int = 0) -> None:
    """`em-plus` for a share of the time that is left, and at most `most` seconds."""
    run(search, "em-plus", min(most, share * search.seconds_left), seed)
