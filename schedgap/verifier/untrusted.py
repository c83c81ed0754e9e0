"""Nothing from a certificate is used before it has passed one of these."""

import reprlib
from typing import Any

from ..instances import InputError

LARGEST = 2**62  # of any number in a certificate


class Refused(InputError):
    """A certificate does not hold. The message gives the reason."""


class PastLimit(Refused):
    """A certificate is too large to check. It may be true all the same."""


def require(condition: Any, reason: str, refusal: type[Refused] = Refused) -> None:
    if not condition:
        raise refusal(reason)


def within(amount: int, limit: int, what: str) -> None:
    if amount > limit:
        raise PastLimit(f"it passes the limit of {limit:,} {what}")


def integer(value: Any, what: str, low: int = -LARGEST, high: int = LARGEST) -> int:
    if type(value) is not int or not low <= value <= high:
        raise Refused(f"{what} must be a whole number from {low} to {high}, not {reprlib.repr(value)}")
    return value


def listed(value: Any, what: str, size: int | None = None) -> list[Any]:
    require(type(value) is list, f"{what} must be a list")
    require(size in (None, len(value)), f"{what} must have {size} entries, not {len(value)}")
    return value


def integers(
    values: Any, what: str, size: int | None = None, low: int = -LARGEST, high: int = LARGEST
) -> list[int]:
    """Python's own integers, which cannot overflow."""
    return [integer(value, f"each of {what}", low, high) for value in listed(values, what, size)]
