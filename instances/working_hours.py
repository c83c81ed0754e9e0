"""A plant's working hours, as a clock that stands still while the plant is closed."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from functools import cached_property
from itertools import accumulate

Span = tuple[timedelta, timedelta]

DAY, WEEK = timedelta(days=1), timedelta(weeks=1)
_MONDAY = datetime.min


@dataclass(frozen=True)
class WorkingHours:
    """The shifts of every week, less those that begin on a holiday. Dates have no time zone here.

    Attributes
    ----------
    shifts
        Per weekday from Monday, the open spans since that day's midnight. A night's pass 24 hours.
    text
        The shifts as the user wrote them.
    """

    shifts: tuple[tuple[Span, ...], ...]
    holidays: tuple[date, ...] = ()
    text: str = field(default="", compare=False)

    @property
    def a_week(self) -> timedelta:
        """The working time of a week without holidays."""
        return self._week.total

    def worked(self, moment: datetime) -> timedelta:
        """What the clock shows at `moment`. Only differences between two of these have a meaning."""
        usual = self._usually_worked(moment - _MONDAY)
        return usual - self._lost.within(usual)

    def moment(self, worked: timedelta, ending: bool) -> datetime:
        """When the clock shows `worked`: where it stands still, the close if `ending`, else the opening."""
        weeks, rest = divmod(self._lost.skipping(worked, ending), self.a_week)
        if ending and not rest:
            weeks, rest = weeks - 1, self.a_week
        return _MONDAY + weeks * WEEK + self._week.reaching(rest, ending)

    def is_closed(self, moment: datetime) -> bool:
        """The moments of opening and of closing count as open."""
        worked = self.worked(moment)
        return self.moment(worked, ending=True) < moment < self.moment(worked, ending=False)

    def open_spans(self, first: datetime, last: datetime) -> Iterator[tuple[datetime, datetime]]:
        """Each stretch without a pause that has a part from `first` to `last`, cut to those."""
        days = (first.date() + (day - 2) * DAY for day in range((last.date() - first.date()).days + 3))
        for opens, closes in merged(span for day in days for span in self._held_on(day)):
            if _MONDAY + opens < last and _MONDAY + closes > first:
                yield max(first, _MONDAY + opens), min(last, _MONDAY + closes)

    def __str__(self) -> str:
        return self.text

    def _usually_worked(self, since_monday: timedelta) -> timedelta:
        weeks, rest = divmod(since_monday, WEEK)
        return weeks * self.a_week + self._week.within(rest)

    def _shifts_on(self, day: date) -> list[Span]:
        midnight = day - _MONDAY.date()
        return [(midnight + opens, midnight + closes) for opens, closes in self.shifts[day.weekday()]]

    def _held_on(self, day: date) -> list[Span]:
        return [] if day in self._holidays else self._shifts_on(day)

    @cached_property
    def _holidays(self) -> frozenset[date]:
        return frozenset(self.holidays)

    @cached_property
    def _week(self) -> "_Spans":
        spans = merged(span for day in range(7) for span in self._shifts_on(_MONDAY.date() + day * DAY))
        spans += [(opens - WEEK, closes - WEEK) for opens, closes in spans]  # Sunday's night ends on Monday
        return _Spans(without(merged(spans), [(-WEEK, timedelta()), (WEEK, 2 * WEEK)]))

    @cached_property
    def _lost(self) -> "_Spans":
        """What the holidays take, on the clock of a plant that has none."""
        lost = []
        for day in self.holidays:
            held = [span for step in (-1, 1) for span in self._held_on(day + step * DAY)]
            lost += without(self._shifts_on(day), held)
        return _Spans((self._usually_worked(opens), self._usually_worked(closes)) for opens, closes in lost)


def merged(spans: Iterable[Span]) -> list[Span]:
    """The same times in spans that are in order, and neither touch nor overlap."""
    result: list[Span] = []
    for opens, closes in sorted(spans):
        if result and opens <= result[-1][1]:
            result[-1] = (result[-1][0], max(closes, result[-1][1]))
        elif opens < closes:
            result.append((opens, closes))
    return result


def without(spans: Iterable[Span], gaps: Iterable[Span]) -> list[Span]:
    result = list(spans)
    for first, last in gaps:
        result = merged(
            part
            for opens, closes in result
            for part in ((opens, min(closes, first)), (max(opens, last), closes))
            if part[0] < part[1]
        )
    return result


class _Spans:
    """Spans on a time line, with the running total of their lengths."""

    def __init__(self, spans: Iterable[Span]) -> None:
        self.spans = merged(spans)
        self.starts = [opens for opens, _ in self.spans]
        self.before = list(accumulate((closes - opens for opens, closes in self.spans), initial=timedelta()))
        self.outside_before = [
            opens - before for opens, before in zip(self.starts, self.before, strict=False)
        ]
        self.total = self.before[-1]

    def within(self, time: timedelta) -> timedelta:
        """How much of the spans lies before `time`."""
        begun = bisect_right(self.starts, time)
        return self.before[begun] - (max(timedelta(), self.spans[begun - 1][1] - time) if begun else 0 * DAY)

    def reaching(self, inside: timedelta, earliest: bool) -> timedelta:
        """The time before which `inside` lies within the spans."""
        span = (bisect_left if earliest else bisect_right)(self.before, inside) - 1
        return self.starts[span] + inside - self.before[span]

    def skipping(self, outside: timedelta, earliest: bool) -> timedelta:
        """The time before which `outside` lies between the spans."""
        return (
            outside + self.before[(bisect_left if earliest else bisect_right)(self.outside_before, outside)]
        )
