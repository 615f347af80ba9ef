"""Shifts, which repeat every week for ever or lie on given dates, and the breaks between them."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import Any

import numpy as np

from ..._base.calendar import SECONDS, Calendar, valid_moment
from ..._base.errors import InputError, located, shown
from ..._base.fields import Floats, Ints, label, listed, name_list, record
from ..._base.keywords import setting
from ..._base.records import fields_of
from ..._base.week import DAY, DAY_NAMES, length_of, time_of_day, weekdays
from .lines import MAX_BREAKS, Line, merged

MAX_SHIFTS = 100_000
_WEEK = 7 * DAY
_MOST_SPANS = 5_000_000  # that are worked out at once, for a plan that lies far ahead


@dataclass(frozen=True)
class Shift:
    """Working hours on some `lines`, or on all. An `end` at or before the `start` is on the next day."""

    days: tuple[int | date, ...]
    """On which it begins: days of every week, where Monday is 0, or dates."""
    start: time
    end: time
    lines: tuple[str, ...] = ()
    name: str | None = None

    @classmethod
    def between(
        cls, days: Iterable[int | date], start: int, end: int, lines: tuple[str, ...], name: str | None
    ) -> "Shift":
        """From times in seconds after midnight. A start at 24:00 is on the next day."""
        on = start // DAY
        days = {day + timedelta(on) if isinstance(day, date) else (day + on) % 7 for day in days}
        times = ((datetime.min + timedelta(seconds=each)).time() for each in (start, end))
        return cls(tuple(sorted(days, key=str)), next(times), next(times), lines, name)

    def __str__(self) -> str:
        return self.name or f"{self.start:%H:%M}-{self.end:%H:%M}"

    def to_record(self) -> dict[str, Any]:
        days = [str(day) if isinstance(day, date) else DAY_NAMES[day] for day in self.days]
        start, end = (
            each.isoformat("seconds" if each.second else "minutes") for each in (self.start, self.end)
        )
        found = {"days": days, "start": start, "end": end, "lines": list(self.lines), "name": self.name}
        return {key: value for key, value in found.items() if value}


def valid_shift(given: object, place: str) -> Shift:
    """From a Shift, a mapping with its fields, or a tuple like `("Mon-Fri", "06:00", "22:00")`."""
    keys = "days", "start", "end", "lines", "name"
    if isinstance(given, tuple | list) and 3 <= len(given) <= len(keys):
        given = dict(zip(keys, given, strict=False))
    entry = record(fields_of(given) if isinstance(given, Shift) else given, place, keys[:3], keys[3:])
    with located(place):
        days = [entry["days"]] if isinstance(entry["days"], str | date) else listed(entry["days"], "days")
        if not days:
            raise InputError("days: names no day")
        return Shift.between(
            [day for each in days for day in _days(each)],
            time_of_day(entry["start"]),
            time_of_day(entry["end"]),
            name_list(entry.get("lines"), "lines"),
            None if entry.get("name") is None else label(entry["name"], "name"),
        )


def _days(given: object) -> Iterable[int | date]:
    if type(given) is int and 0 <= given < 7:
        return [given]
    if isinstance(given, str) and (found := weekdays(given)):
        return found
    try:
        if type(day := valid_moment(given, "days")) is date:
            return [day]
    except InputError:
        pass
    raise InputError(f"days: {shown(given)} is not like 'Mon-Fri', 'Sat, Sun', 'daily' or 2027-03-04")


class WorkingHours:
    """The shifts of one line on a calendar. Its own arrays count seconds on the clock from midnight."""

    def __init__(self, shifts: Sequence[Shift], line: str, calendar: Calendar) -> None:
        self.shifts = [shift for shift in shifts if line in shift.lines or not shift.lines]
        self.calendar, start = calendar, calendar.start.replace(tzinfo=None)
        self._unit = SECONDS[calendar.unit]
        self._zero = (start - datetime.combine(start, time())).total_seconds()
        weekly, dated = [], []
        for k, shift in enumerate(self.shifts):
            begin = time_of_day(shift.start)
            end = begin + length_of(begin, time_of_day(shift.end))
            for day in shift.days:
                if isinstance(day, date):
                    dated.append(((at := (day - start.date()).days * DAY) + begin, at + end, k))
                else:
                    weekly.append(((at := (day - start.weekday()) % 7 * DAY) + begin, at + end, k))
        self._weekly, self._dated = (np.array(rows, float).reshape(-1, 3) for rows in (weekly, dated))
        stretches = np.diff(merged(self._repeated(3)[:, :2]))
        longest = float(stretches.max(initial=0))
        self.longest_stretch = math.inf if longest >= _WEEK else longest / self._unit
        """The longest time without a break that comes every week. It is infinite if work never stops."""
        self.is_weekly = bool(weekly) and not dated

    def _repeated(self, weeks: int) -> Floats:
        """From the week before the start on, as its last shift may still run."""
        steps = np.arange(-1, weeks if len(self._weekly) else 0)[:, None, None] * np.array([_WEEK, _WEEK, 0])
        rows: Floats = (self._weekly + steps).reshape(-1, 3)
        return rows

    def each_shift(self, until: float) -> tuple[Floats, Ints]:
        """Those worked until a little after that time: their spans in order, and places in `shifts`."""
        weeks = math.ceil(max(until * self._unit + self._zero, self._dated.max(initial=0)) / _WEEK) + 2
        if weeks * len(self._weekly) > _MOST_SPANS:
            raise InputError(f"the time {until:.15g} lies too far ahead to work out the shifts")
        rows = np.concatenate([self._dated, self._repeated(weeks)])
        rows = rows[np.lexsort((rows[:, 1], rows[:, 0]))]
        spans = self.calendar.elapsed(rows[:, :2] - self._zero)
        worked = spans[:, 0] < spans[:, 1]  # the clocks may skip a whole shift
        return spans[worked] / self._unit, rows[worked, 2].astype(np.int64)

    def _stretches(self, until: float) -> Floats:
        spans = merged(self.each_shift(until)[0])
        return spans[spans[:, 1] > 0]

    def breaks(self, until: float) -> Floats:
        """Pairs [from, to), up to the first that ends after that time."""
        if self.longest_stretch == math.inf:
            return np.zeros((0, 2))
        begins, ends = self._stretches(until).T
        closed = math.floor(max(until, ends.max(initial=0))) + 1.0  # after the last of dated shifts
        gaps = np.column_stack([np.append(0.0, ends), np.append(begins, closed)])
        gaps = gaps[: np.searchsorted(begins, max(until, 0), "right") + 1]
        return gaps[gaps[:, 0] < gaps[:, 1]]

    def surely_done(self, since: float, work: float, whole: float) -> float:
        """A time by which `work` is done, in any order. Its longest job that may not pause takes `whole`."""
        self._refuse_endless(whole)
        until = since + work
        while True:
            begins, ends = self._stretches(until).T
            length = ends - np.maximum(begins, since)
            fits = (length > 0) & (length >= whole * (1 - 1e-9))
            # A job that must wait for the next such stretch wastes less than its own duration, once.
            enough = (np.cumsum(length[fits] - whole) >= work) | (np.cumsum(length[fits]) >= 2 * work)
            if enough[:-1].any():  # the last stretch may go on
                return float(begins[fits][enough.argmax()])
            if len(ends) > MAX_BREAKS:
                return float(ends[-1])
            until = 2 * ends[-1]

    def _refuse_endless(self, whole: float) -> None:
        if not self.longest_stretch:
            end = self.calendar.text(self._stretches(0)[:, 1].max(initial=0))
            raise InputError(
                f"the shifts end at {end}, but an order with no deadline could run later;"
                " add weekly hours such as 'Mon-Fri', or give every order a deadline"
            )
        if whole * (1 - 1e-9) > self.longest_stretch:
            raise InputError(
                f"an order takes {whole:g} {self.calendar.unit}, but the longest weekly time without a break"
                f" is {self.longest_stretch:g}; split the order, or give {setting('over_breaks', 'pause')}"
            )

    def line_until(self, line: Line, until: float) -> Line:
        """The line with these breaks too."""
        return line._with_breaks(merged(np.concatenate([line._break_array, self.breaks(until)])))
