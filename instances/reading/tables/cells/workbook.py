"""The sheets of an XLSX file as grids."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from ....errors import InputError
from ....limits import (
    MAX_CELLS,
    MAX_LINES,
    MAX_SHEET_ROWS,
    MAX_SHEETS,
    MAX_UNPACKED_BYTES,
    MAX_WORKBOOK_CELLS,
)
from .grid import Grid, filled_rows

_MOST_PARTS = 5_000
_MOST_OTHER_TAGS = 300_000  # styles, names and the like, which cost far more to load than cells
_UNCALCULATED = re.compile(rb"(?:</f>|<f [^<>]{0,200}/>)(?:<v ?/>|<v></v>)?</c>")
_NO_VALUE = "a formula that was never calculated"


def workbook_grids(content: bytes, sheet: str | None = None) -> list[Grid]:
    """The visible sheets that are not empty, and `sheet` even if it is hidden."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            uncalculated = _survey(archive)
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions
            return _load(content, sheet, uncalculated)
    except InputError:
        raise
    except Exception as error:  # openpyxl has no exception of its own for a damaged file
        raise InputError(f"not a readable XLSX file ({type(error).__name__}: {error!s:.100})") from None


def _survey(archive: zipfile.ZipFile) -> bool:
    """Hold the file to the limits before any of it is parsed. Say whether a formula lacks its value."""
    parts = archive.infolist()
    if len(parts) > _MOST_PARTS or sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES:
        raise InputError(f"unpacked, the workbook is beyond the limit of {MAX_UNPACKED_BYTES >> 20} MB")
    if not any(part.filename.startswith("xl/") and part.filename.endswith(".xml") for part in parts):
        raise InputError("this archive is not an XLSX workbook: save the table as .xlsx or CSV")
    cells = tags = other_tags = 0
    uncalculated = False
    for part in parts:
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InputError(f"{part.filename!r:.60} is packed in a way that XLSX does not allow")
        with archive.open(part) as file:
            xml = file.read(part.file_size + 1)  # with a size, since the declared one may be false
        if not xml[:100].lstrip(b"\xef\xbb\xbf \r\n\t").startswith(b"<"):
            continue
        if b"<!ENTITY" in xml:
            raise InputError(f"{part.filename!r:.60} declares XML entities, which XLSX does not allow")
        xml = xml.replace(b"<x:", b"<").replace(b"</x:", b"</")  # as some libraries write it
        tags += xml.count(b"<")
        if part.filename.endswith(("styles.xml", "workbook.xml", "[Content_Types].xml")):
            other_tags += xml.count(b"<")
        cells += xml.count(b"<c ") + xml.count(b"<c>") + xml.count(b"<si>") // 2
        if cells > MAX_WORKBOOK_CELLS or tags > 6 * MAX_WORKBOOK_CELLS or other_tags > _MOST_OTHER_TAGS:
            raise InputError(
                f"the workbook has more cells or styles than the limit of {MAX_WORKBOOK_CELLS:,} cells: "
                "save the table as CSV"
            )
        _check_rows(xml, part.filename)
        uncalculated = uncalculated or (b"<f" in xml and bool(_UNCALCULATED.search(xml)))
    return uncalculated


def _check_rows(xml: bytes, name: str) -> None:
    rows = xml.count(b"<row")
    if rows > MAX_LINES or (
        rows > MAX_SHEET_ROWS
        and sum(b"</v>" in row or b"</is>" in row for row in xml.split(b"<row")) > MAX_SHEET_ROWS
    ):
        raise InputError(f"{name!r:.60} has more rows than the limit of {MAX_SHEET_ROWS:,}")


def _load(content: bytes, wanted: str | None, uncalculated: bool) -> list[Grid]:
    from openpyxl import load_workbook

    def sheets(data_only: bool) -> list[Any]:
        book = load_workbook(io.BytesIO(content), read_only=True, data_only=data_only, keep_links=False)
        if len(book.worksheets) > MAX_SHEETS:
            raise InputError(f"there are more sheets than the limit of {MAX_SHEETS}")
        return [each for each in book.worksheets if each.sheet_state == "visible" or each.title == wanted]

    values = sheets(data_only=True)
    formulas = sheets(data_only=False) if uncalculated else [None] * len(values)
    grids = [
        Grid(filled_rows(_rows(sheet, twin)), sheet=sheet.title)
        for sheet, twin in zip(values, formulas, strict=True)
    ]
    if not any(grid.rows for grid in grids):
        raise InputError("the workbook is empty")
    return [grid for grid in grids if grid.rows]


def _rows(sheet: Any, with_formulas: Any) -> Iterator[tuple[int, Any]]:
    sheet.reset_dimensions()  # some programs declare too small a range
    rows = sheet.iter_rows(values_only=True)
    if with_formulas is not None:
        with_formulas.reset_dimensions()
        rows = map(_marked, sheet.iter_rows(), with_formulas.iter_rows())
    cells = 0
    for number, row in enumerate(rows, start=1):
        cells += len(row)
        if number > MAX_LINES or cells > MAX_CELLS:
            raise InputError(f"sheet {sheet.title!r} spans more cells than the limit of {MAX_CELLS:,}")
        if row:
            yield number, row


def _marked(values: Any, formulas: Any) -> list[Any]:
    """A formula without a stored value must not pass for a blank cell."""
    return [
        _NO_VALUE if cell.value is None and cell.data_type == "n" and twin.data_type == "f" else cell.value
        for cell, twin in zip(values, formulas, strict=True)
    ]
