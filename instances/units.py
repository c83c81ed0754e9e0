"""Exact numbers: user values become integers once, and results return in the user's units."""

import math
import numbers
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .errors import InputError
from .limits import MAX_DECIMALS, MAX_TICKS

Ints = NDArray[np.int64]
Exact = int | Fraction

_SECONDS_A_DAY = 86_400


@dataclass(frozen=True)
class Calendar:
    """Ties time 0 to a date, and one unit of time to a length."""

    start: datetime
    unit: timedelta


def time_of(moment: datetime, calendar: Calendar) -> Exact:
    """The time of a date, in the calendar's unit."""
    if (moment.tzinfo is None) != (calendar.start.tzinfo is None):
        raise InputError(
            f"of {moment} and the plan's start, {calendar.start}, only one has a time zone: "
            "give both one, as in --start 2026-03-02T08:00+01:00"
        )
    tick = timedelta(microseconds=1)
    time = Fraction((moment - calendar.start) // tick, calendar.unit // tick)
    return int(time) if time.denominator == 1 else time


def exact(value: Any, what: str, job: int | None = None) -> Exact:
    """`value` as an exact number; `what` names it in a refusal."""
    number: Exact
    if type(value) is int and -MAX_TICKS <= value <= MAX_TICKS:
        return value
    if isinstance(value, bool | np.bool_):
        raise InputError(f"{what} must be a number, not {value}", job)
    if isinstance(value, int | np.integer):
        number = int(value)
    elif isinstance(value, Fraction):
        number = value
    elif isinstance(value, Decimal | str | numbers.Real):
        number = _from_decimal(str(value), what, job)
    else:
        raise InputError(f"{what} must be a number, not {value!r:.40}", job)
    if not -MAX_TICKS <= number <= MAX_TICKS:
        raise InputError(f"{what} is beyond the limit of {MAX_TICKS:.0e}", job)
    return number


def _from_decimal(text: str, what: str, job: int | None) -> Exact:
    try:
        decimal = Decimal(text)
    except InvalidOperation:
        raise InputError(f"{what} must be a number, not {text!r:.40}", job) from None
    if not decimal.is_finite():
        raise InputError(f"{what} must be a finite number, not {text:.40}", job)
    if decimal.is_zero():
        return 0
    if decimal.adjusted() > math.log10(MAX_TICKS):
        raise InputError(f"{what} is {text:.40}, beyond the limit of {MAX_TICKS:.0e}", job)
    if decimal.adjusted() >= -MAX_DECIMALS and len(text) < 100:
        number = Fraction(decimal)
        if 10**MAX_DECIMALS % number.denominator == 0 and len(text) < 15:
            return int(number) if number.denominator == 1 else number
        # Spreadsheets compute in binary: 0.30000000000000004 stands for 0.3, and 0.333333333333333 for 1/3.
        guesses = (round(number, MAX_DECIMALS), number.limit_denominator(_SECONDS_A_DAY))
        for meant in sorted(guesses, key=lambda guess: abs(guess.numerator) > MAX_TICKS):
            if abs(meant - number) * 10**14 <= abs(number):
                return int(meant) if meant.denominator == 1 else meant
    raise InputError(f"{what} is {text:.40}, which has more than {MAX_DECIMALS} decimals: round it", job)


def common_scale(values: Iterable[Exact], what: str) -> int:
    """The smallest factor that makes all `values` whole."""
    scale = 1
    for denominator in {value.denominator for value in values}:
        scale = math.lcm(scale, denominator)
        if scale > 10**MAX_DECIMALS:
            raise InputError(f"the {what} have no common step above 1e-{MAX_DECIMALS}: round them")
    return scale


def scaled(values: Iterable[Exact], scale: int, what: str) -> Ints:
    """`values` times `scale`, as a read-only array."""
    whole = [int(value * scale) for value in values]
    if max(map(abs, whole), default=0) > MAX_TICKS:
        raise InputError(
            f"in steps of 1/{scale}, the {what} pass the limit of {MAX_TICKS:.0e}: use fewer decimals"
        )
    return read_only(np.array(whole, dtype=np.int64))


def read_only(array: Ints) -> Ints:
    array.flags.writeable = False
    return array


def unscaled(value: Exact, scale: int) -> int | float:
    """An internal integer in the user's units: an int where it is whole."""
    number = Fraction(value, scale)
    return int(number) if number.denominator == 1 else float(number)
