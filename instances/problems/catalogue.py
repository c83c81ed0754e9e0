"""Finds a problem's description by its name, or in a file of the user's."""

from __future__ import annotations

import sys
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...loading.user_files import is_code, loaded
from ..errors import InputError, unknown

if TYPE_CHECKING:
    from .description import Problem

_known: dict[str, Problem] = {}


def problems() -> dict[str, Problem]:
    """Ours, and then those that the user has described in this process."""
    # Our descriptions name models and heuristics, so they lie above this layer: the front door knows where.
    front_door = sys.modules[__name__.partition(".")[0]]
    return import_module(front_door._PROBLEMS).PROBLEMS | _known


def add(problem: Problem) -> None:
    """A later problem takes the name from an earlier one, as when a notebook's cell runs again."""
    if not (problem.built_in or problem.stored):
        _known[problem.name] = problem


def find(given: Any, folder: Path | None = None) -> Problem:
    """The problem for a description or a name.

    With a `folder` to start at, also for "file.py", "file.py:NAME" or "module:NAME". That runs the code,
    so give none for a name that comes from a data file.
    """
    from .description import Problem

    if isinstance(given, Problem):
        add(given)
        return given
    text, known = str(given).strip(), problems()
    if text in known or folder is None or not is_code(text):
        name = text if text in known else text.lower().replace("_", "-").replace(" ", "-")
        if name not in known:
            raise unknown("problem", given, known)
        return known[name]
    place, _, wanted = (text, "", "") if text.endswith(".py") else text.rpartition(":")
    try:
        with loaded(place, folder) as (module, home):
            found = {name: each for name, each in vars(module).items() if isinstance(each, Problem)}
    except ImportError as error:
        raise InputError(f"the problem {text!r} cannot be loaded: {error}") from error.__cause__
    for each in found.values():
        each.folder = None if each.built_in else str(home)
    if wanted:
        if not (chosen := [each for name, each in found.items() if wanted in (name, each.name)]):
            raise unknown("problem", wanted, found, f"in {place}")
        return find(chosen[0])
    own = {each: name for name, each in found.items() if not each.built_in}
    if not own:
        raise InputError(f"{place} describes no problem: assign a schedgap.Problem(...) to a name in it")
    if len(own) > 1:
        choices = " or ".join(f"{place}:{name}" for name in own.values())
        raise InputError(f"{place} describes several problems: name one, as {choices}")
    return find(next(iter(own)))
