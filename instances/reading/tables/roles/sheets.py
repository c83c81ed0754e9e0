"""Which sheet of a workbook holds the table."""

from ....errors import InputError, unknown
from ..cells.grid import Grid
from .headers import Vocabulary, key_of
from .table import header_position


def choose_sheet(grids: list[Grid], vocabulary: Vocabulary, wanted: str | None) -> Grid:
    """The sheet called `wanted`, or else the only one with the headers of `vocabulary`."""
    titles = [str(grid.sheet) for grid in grids]
    if wanted is not None and grids[0].sheet is not None:
        for keys in (titles, [key_of(title) for title in titles], [str(n + 1) for n in range(len(grids))]):
            if (key := wanted if keys is titles else key_of(wanted)) in keys:
                return grids[keys.index(key)]
        raise unknown("sheet", wanted, titles)
    for least in (2, 1):
        if found := [grid for grid in grids if _known_headers(grid, vocabulary) >= least]:
            grids = found
            break
    if len(grids) > 1:
        listed = " and ".join(repr(grid.sheet) for grid in grids[:10])
        raise InputError(f"the sheets {listed} could each hold the table: choose with --sheet")
    return grids[0]


def _known_headers(grid: Grid, vocabulary: Vocabulary) -> int:
    top = header_position(grid.rows, vocabulary)
    return 0 if top is None else vocabulary.count_roles(grid.rows[top].cells)
