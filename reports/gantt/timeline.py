"""An instance's integer times as positions on an axis and as text."""

from datetime import datetime, timedelta
from fractions import Fraction
from typing import Any

from ...instances import Instance
from ...instances.units import date_of
from ..parts import words


class Timeline:
    """Shows times as dates if the instance has a calendar and `times` fit in it, else as numbers.

    With working hours, the axis leaves out the closed ones.
    """

    def __init__(self, instance: Instance, times: list[int]) -> None:
        self.instance = instance
        self.calendar = instance.calendar
        try:
            sides = (True, False) if self.calendar and self.calendar.hours else (True,)
            dates = (
                [self.date(ticks, ending) for ticks in set(times) for ending in sides]
                if self.calendar
                else []
            )
        except OverflowError:
            self.calendar, dates = None, []
        if dates and not 10 < min(dates).year <= max(dates).year < 9000:  # the axis needs its margins
            self.calendar = None
        self.hours = self.calendar.hours if self.calendar else None
        self._pattern = "%Y-%m-%d"
        if self.hours:  # the weekday matters, and the axis has the year
            self._pattern = "%a %d %b" + " %Y" * ((max(dates) - min(dates)).days > 300)
        if any(date.hour or date.minute or date.second for date in dates):
            self._pattern += " %H:%M:%S" if any(date.second for date in dates) else " %H:%M"

    @property
    def unit(self) -> str:
        """The unit of time in words; empty if the input did not say."""
        return self.instance.calendar.unit_name if self.instance.calendar else ""

    def date(self, ticks: Any, ending: bool) -> datetime:
        assert self.calendar
        return date_of(Fraction(ticks) / self.instance.time_scale, self.calendar, ending).replace(tzinfo=None)

    def position(self, ticks: Any) -> Any:
        """The place on Matplotlib's axis of one time or of an array of them."""
        time = ticks / self.instance.time_scale
        if not self.calendar or self.hours:
            return time
        from matplotlib.dates import date2num

        return date2num(self.date(0, ending=False)) + time * (self.calendar.unit / timedelta(days=1))

    def start(self, ticks: int) -> str:
        return self.date(ticks, ending=False).strftime(self._pattern) if self.calendar else self.length(ticks)

    def end(self, ticks: int) -> str:
        """For due dates too: at the edge of a shift, it is the close."""
        return self.date(ticks, ending=True).strftime(self._pattern) if self.calendar else self.length(ticks)

    def length(self, ticks: int) -> str:
        return words.number(self.instance.user_time(ticks))
