"""A DataFrame as a grid."""

from typing import Any

import numpy as np

from ....errors import InputError
from ....limits import MAX_CELLS, MAX_COLUMNS, MAX_JOBS
from .grid import Grid, Row, as_text, filled_rows


def frame_grid(frame: Any) -> Grid:
    """An index with a name, or with labels that are not numbers, becomes a column."""
    import pandas as pd

    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"expected a pandas DataFrame, not {type(frame).__name__}")
    if len(frame) > MAX_JOBS or frame.shape[1] > MAX_COLUMNS or frame.size > MAX_CELLS:
        raise InputError(
            f"{len(frame):,} rows × {frame.shape[1]:,} columns pass the limit of {MAX_JOBS:,} rows, "
            f"{MAX_COLUMNS:,} columns or {MAX_CELLS:,} cells"
        )
    levels = [frame.index.get_level_values(level) for level in range(frame.index.nlevels)]
    names = [_header(name) for name in frame.columns]
    kept = [
        level
        for level in levels
        if (level.dtype.kind not in "iuf" if level.name is None else _header(level.name) not in names)
    ]
    header = [_header(level.name) for level in kept] + names
    numbered = frame.set_axis(range(len(names)), axis="columns")
    columns = [_cells(values) for values in (*kept, *(numbered[place] for place in numbered))]
    body = filled_rows(zip(frame.index, zip(*columns, strict=True), strict=False))
    return Grid([Row("of the column names", header), *body], header_first=True)


def _header(name: Any) -> str | None:
    return " ".join(map(as_text, name if isinstance(name, tuple) else [name])).strip() or None


def _cells(values: Any) -> list[Any]:
    cells = values.tolist()
    if str(values.dtype).lower() in ("float32", "float16"):  # widened, 0.1 would be 0.10000000149
        narrow = np.dtype(str(values.dtype).lower())
        cells = [float(str(cell)) for cell in values.to_numpy(dtype=narrow, na_value=np.nan)]
    return [None if blank else _plain(cell) for cell, blank in zip(cells, values.isna(), strict=True)]


def _plain(cell: Any) -> Any:
    if type(cell) in (int, float, str):
        return cell
    if hasattr(cell, "to_pydatetime"):
        return cell.to_pydatetime(warn=False)
    if hasattr(cell, "to_pytimedelta"):
        return cell.to_pytimedelta()
    if isinstance(cell, np.ndarray | np.generic):
        return cell.tolist()
    return list(cell) if isinstance(cell, set | frozenset | tuple) else cell
