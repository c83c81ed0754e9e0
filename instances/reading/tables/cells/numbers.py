"""Numbers as people write them: with decimal commas, and with marks between the thousands."""

import re
from collections.abc import Callable, Iterable
from decimal import Decimal
from functools import cached_property
from typing import Any
from unicodedata import normalize

from ....errors import InputError
from ....limits import MAX_TICKS

_NOTHING = {"-", "–", "—", "n/a", "na", "none", "null"}
_CURRENCY = re.compile(r"^[$€£¥]\s*|\s*[$€£¥]$")
_EXPONENT = r"(?:[eE][-+]?[0-9]{1,4})?"


def _pattern(point: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9][0-9]{{0,2}}(?P<gap>[{group} '’])[0-9]{{3}}(?:(?P=gap)[0-9]{{3}})*"
    return re.compile(rf"[-+]?(?:(?:{grouped}|[0-9]+)(?:[{point}][0-9]*)?|[{point}][0-9]+){_EXPONENT}")


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def meanings(text: str) -> dict[str, Decimal]:
    """The number that `text` is under each decimal mark that fits it."""
    if not text.isascii() and any(sign.isdigit() and not sign.isdecimal() for sign in text[:101]):
        return {}  # 5² must not become 52
    text = _CURRENCY.sub("", " ".join(normalize("NFKC", text[:101]).split()).replace("−", "-"))
    return {
        mark: Decimal(re.sub(rf"[^-+0-9eE{mark}]", "", text).replace(",", "."))
        for mark, pattern in _PATTERNS.items()
        if len(text) <= 100 and pattern.fullmatch(text)
    }


def is_blank(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and cell.lower() in _NOTHING)


class Numbers:
    """Reads the numbers of one table.

    1,234 is settled by --decimal, or by another number such as 2,5 or 2.5 among `cells`. So is 1.234 in
    a file with semicolons or tabs, which may come from a country that writes thousands that way.
    """

    def __init__(
        self, cells: Callable[[], Iterable[Any]], decimal: str | None, delimiter: str | None
    ) -> None:
        self._cells, self._decimal = cells, decimal
        self._point_is_usual = delimiter not in (";", "\t")

    def read(self, cell: Any) -> Any:
        """The number in `cell`, or None if it is blank."""
        if not isinstance(cell, str):
            return cell
        if cell.isascii() and cell.isdigit() and len(cell) < 14:
            return int(cell)
        if is_blank(cell):
            return None
        found = meanings(cell)
        if not found:
            raise InputError(f"{cell!r:.40} is not a number")
        if min(number.copy_abs() for number in found.values()) > MAX_TICKS:
            raise InputError(f"{cell:.40} is beyond the limit of {MAX_TICKS:.0e}")
        if self._decimal:
            if self._decimal not in found:
                raise InputError(f"{cell!r} is not a number with --decimal {self._decimal!r}")
            return found[self._decimal]
        if len(set(found.values())) == 1:
            return next(iter(found.values()))
        if len(self._marks) == 1:
            return found[next(iter(self._marks))]
        if "." in cell and self._point_is_usual and not self._marks:
            return found["."]
        raise InputError(
            f"{cell!r} could be {found['.']} or {found[',']}: give --decimal point or --decimal comma"
        )

    @cached_property
    def _marks(self) -> set[str]:
        """The decimal marks that the table's unambiguous numbers use."""
        texts = {cell for cell in self._cells() if isinstance(cell, str) and not cell.isdigit()}
        return {next(iter(found)) for found in map(meanings, texts) if len(found) == 1}
