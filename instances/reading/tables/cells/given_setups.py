"""The value of the option `setups`: a path, or a matrix from Python or an experiment file."""

import os
from collections.abc import Mapping
from typing import Any

from ....errors import InputError
from .frames import frame_grid
from .grid import Grid, filled_rows


def to_setups(given: Any) -> str | Grid:
    if isinstance(given, str | os.PathLike):
        return os.fsdecode(given)
    if isinstance(given, Mapping) and all(isinstance(row, Mapping) for row in given.values()):
        rows = [(before, after, time) for before, row in given.items() for after, time in row.items()]
        return Grid(filled_rows(enumerate([("from", "to", "time"), *rows])), header_first=True)
    if not hasattr(given, "columns"):
        raise InputError(
            "setups must be a file, a DataFrame with names on both sides, or times as in "
            '{"red": {"white": 2}}, '
            f"not {given!r:.40}"
        )
    if given.index.name is None and set(map(str, given.columns)) <= set(map(str, given.index)):
        given = given.set_axis(given.index.astype(str))  # an index of numbers would be left out
    return frame_grid(given)
