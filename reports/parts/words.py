"""Numbers, intervals and lists as a reader wants to see them."""

import math
import re
from collections.abc import Iterable
from typing import Any

NOTHING = "–"
UNDEFINED = "undefined"

_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


def absent(value: Any) -> bool:
    """Whether `value` is None or NaN."""
    return value is None or (isinstance(value, float) and math.isnan(value))


def text(value: Any) -> str:
    """Any value as text, without the control characters that XML and LaTeX refuse."""
    return NOTHING if absent(value) else _UNPRINTABLE.sub("\ufffd", str(value))


def shortened(name: str, length: int) -> str:
    """`name` on one line, cut in the middle, because generated names differ at both ends."""
    name = " ".join(text(name).split())
    return name if len(name) <= length else f"{name[: length // 2]}…{name[-((length - 1) // 2) :]}"


def number(value: Any) -> str:
    """An objective, a time or a count, in full."""
    if absent(value):
        return NOTHING
    if value == int(value):
        return f"{int(value):,}"
    decimals = min(9, max(2, 14 - len(str(int(value)))))  # past these, a float holds only noise
    return f"{value:,.{decimals}f}".rstrip("0").rstrip(".")


def rounded(value: Any) -> str:
    """A mean or a percentage. Only 0 is shown as 0, so that a near miss never looks like a hit."""
    if absent(value):
        return NOTHING
    if value == 0:
        return "0"
    if abs(value) < 0.1:
        return f"{value:.{1 - math.floor(math.log10(abs(value)))}f}"
    return f"{value:,.{2 if abs(value) < 10 else 1 if abs(value) < 1000 else 0}f}"


def percent(value: Any) -> str:
    return UNDEFINED if absent(value) else f"{rounded(value)}%"


def duration(seconds: float) -> str:
    """To two digits, in milliseconds below a tenth of a second."""
    value = float(f"{seconds:.2g}")
    return f"{number(1000 * value)} ms" if value < 0.1 else f"{number(value)} s"


def share(value: Any) -> str:
    """A fraction as a percentage. Only none and all are shown as 0% and 100%."""
    if absent(value):
        return NOTHING
    value = round(value, 12)
    return "<1%" if 0 < value < 0.01 else ">99%" if 0.99 < value < 1 else f"{value:.0%}"


def p_value(value: Any) -> str:
    if absent(value):
        return NOTHING
    return "< 0.001" if value < 0.001 else f"{value:.4f}" if 0.049 < value < 0.051 else f"{value:.3f}"


def rpd_interval(to_reference: Any, to_bound: Any, unit: str = "") -> str:
    """What is known of an RPD: one number with a proof, else its two ends, or the lower end alone."""
    if absent(to_reference):
        return UNDEFINED
    low = rounded(to_reference) + unit
    if absent(to_bound):
        return f"≥ {low}"
    return low if to_bound == to_reference else f"{low} to {rounded(to_bound)}{unit}"


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def joined(names: Iterable[str], last: str = "and") -> str:
    *others, final = names
    return f"{', '.join(others)} {last} {final}" if others else final
