"""CSV and TSV text as a grid."""

import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress

from ....errors import InputError
from ....limits import MAX_CELLS, MAX_LINES
from .grid import Grid, Row, filled_rows

_DELIMITERS = ("\t", ";", ",", "|")
_DECLARED = re.compile(r'\s*"?sep=([^"\n])"?[^\w\n]*\n', re.IGNORECASE)
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\u202a-\u202e]")
# How a program keeps a spreadsheet from changing a cell: '=1+1 and ="007".
_GUARD = re.compile(r"""'('*\s*[=+\-@].*)|="(.*)\"""", re.DOTALL)
_SAMPLE_LINES = 200
_SAMPLE_CHARACTERS = 200_000


def delimited_grid(text: str, delimiter: str | None, known_headers: Callable[[list[str]], int]) -> Grid:
    """Unless it is given or declared, the delimiter is the one that shows the most known headers."""
    if text.count("\n") > MAX_LINES:
        raise InputError(f"there are more lines than the limit of {MAX_LINES:,}")
    if not text.isascii():
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    if declared := _DECLARED.match(text):
        delimiter, text = delimiter or declared[1], "\n" * declared[0].count("\n") + text[declared.end() :]
    delimiter = delimiter or _likeliest(text, known_headers)
    if text.count(delimiter) > MAX_CELLS:
        raise InputError(f"there are more cells than the limit of {MAX_CELLS:,}")
    records = _records(text, delimiter)
    if "'" in text or '="' in text:
        records = ((line, [_unguarded(cell) for cell in cells]) for line, cells in records)
    return Grid(filled_rows(records, all_text=True), delimiter=delimiter)


def _records(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    lines: Iterator[str] = io.StringIO(text)
    if delimiter == " ":
        lines = (line.strip() + "\n" for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            # A quote that is never closed would swallow the rows below it.
            if reader.line_num > line and any(_holds_rows(cell, delimiter, len(cells)) for cell in cells):
                raise InputError(
                    f'row {line}: a quotation mark (") opens a cell that runs into the next rows'
                )
            if any(cells):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f'row {line}: a cell is too long or lacks its closing quote ("): {error}') from None


def _holds_rows(cell: str, delimiter: str, width: int) -> bool:
    below = [line for line in cell.split("\n")[1:] if re.search(r"\d", line)]
    return any(line.count(delimiter) >= max(1, width - 1) for line in below)


def _unguarded(cell: str) -> str:
    guard = _GUARD.fullmatch(cell) if cell[:1] in "'=" else None
    return cell if guard is None else guard[1] or guard[2]


def _likeliest(text: str, known_headers: Callable[[list[str]], int]) -> str:
    lines = [line for line in text[:_SAMPLE_CHARACTERS].split("\n") if line.strip()]
    sample = "\n".join(lines[:_SAMPLE_LINES])

    def evidence(delimiter: str) -> tuple[int, int]:
        rows: list[Row] = []
        with suppress(InputError):
            for record in _records(sample, delimiter):
                rows += filled_rows([record], all_text=True)
        rows = [row for row in rows if len(row.cells) > 1]
        widths = Counter(len(row.cells) for row in rows)
        roles = max((known_headers(row.cells) for row in rows), default=0)
        return roles if roles > 1 else 0, max(widths.values(), default=0)

    scores = {delimiter: evidence(delimiter) for delimiter in _DELIMITERS if delimiter in sample}
    best = max(scores, key=scores.__getitem__, default=",")
    roles, regular_rows = scores.get(best, (0, 0))
    return " " if not roles and 2 * regular_rows < evidence(" ")[1] else best
