"""Deadlines that are numbers but stand for dates: 20270301, or a spreadsheet's serial number 46447."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime, timedelta
from numbers import Real
from typing import Any

from ..._base.calendar import SECONDS, Calendar
from ..._base.errors import Place
from ..._base.keywords import setting
from ..._base.notes import Risk, note
from .dates import compact_date, is_date
from .table import Table

_EPOCH = datetime(1899, 12, 30)
_SERIALS = 36_526, 58_441  # the years 2000 to 2059
_LONGEST_PLAN = 3 * 366 * SECONDS["days"]
_UNIT = re.compile(r"(?<![a-z])(s|secs?|seconds?|mins?|minutes?|h|hrs?|hours?|days|weeks)(?![a-z])")
_AS_TIMES = "if they are times, put their unit in the header, as in 'deadline (minutes)'"


def _number(cell: Any) -> float | None:
    if isinstance(cell, str):
        return float(cell.replace(",", ".")) if re.fullmatch(r"\d{1,14}([.,]\d+)?", cell) else None
    return float(cell) if isinstance(cell, Real) and 0 <= cell < 1e14 else None  # type: ignore[operator]


def _is_serial(number: float) -> bool:
    return _SERIALS[0] <= number < _SERIALS[1]


def _as_date(number: float | None) -> date | None:
    if number is None:
        return None
    if not _is_serial(number):
        return compact_date(str(int(number))) if number.is_integer() else None
    moment = _EPOCH + timedelta(seconds=round(number * SECONDS["days"]))
    return moment.date() if number.is_integer() else moment


def _is_near(day: date | None, calendar: Calendar) -> bool:
    return day is not None and -92 <= day.toordinal() - calendar.start.toordinal() <= 2 * 366


def _is_other_date(number: float, calendar: Calendar) -> bool:
    """Digits in an order that is not read, such as 270301, 01032027 or the week 202710."""
    digits = str(int(number)).zfill(8 if number >= 1e6 else 6)
    forms = ("%d%m%Y%u", "%m%d%Y%u") if number >= 1e6 else ("%y%m%d%u", "%d%m%y%u", "%m%d%y%u", "%G%V%u")
    for form in forms:
        with suppress(ValueError):
            if number >= 1e4 and _is_near(datetime.strptime(digits + "1", form), calendar):
                return True
    return False


def numbers_as_dates(table: Table, field: str, calendar: Calendar | None) -> list[Any]:
    """The column's cells, with dates for the numbers that can be nothing else."""
    cells, place = table.cells(field), table.place(field)
    header = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", str(table.header[table.index[field]])).lower()
    numbers = [number for number in map(_number, cells) if number is not None]
    if not numbers or _UNIT.search(header):
        return cells
    if calendar is None:
        _refuse_dates(numbers, header, table.settings.time_unit, place)
        return cells
    days = [_as_date(number) for number in numbers]
    if not any(map(is_date, cells)):
        if max(numbers) * SECONDS[calendar.unit] <= _LONGEST_PLAN:
            near = [k for k, day in enumerate(days) if _is_near(day, calendar)]
            if 2 * len(near) > len(days) and min(numbers) >= _SERIALS[0]:
                both = f"{numbers[near[0]]:.14g} could be the date {days[near[0]]}, or a time"
                raise place.error(f"{both}; write dates like 2027-03-04, or, {_AS_TIMES}")
            return cells
        if not all(days):
            for number, day in zip(numbers, days, strict=True):
                far = number * SECONDS[calendar.unit] > _LONGEST_PLAN
                if far and (_is_near(day, calendar) or _is_other_date(number, calendar)):
                    cause = f"{number:.14g} looks like a date; write all deadlines like 2027-03-04"
                    raise place.error(f"{cause}, or, {_AS_TIMES}")
            return cells
    if len({number.is_integer() for number in numbers if _is_serial(number)}) > 1 and not (
        table.settings.bare_date
    ):
        cause = "some serial dates have a time of day, so a whole one could be midnight or a bare date"
        raise place.error(f"{cause}; give {setting('bare_date', 'start', 'end')}")
    if days[0]:
        note(place, f"numbers are read as dates: {numbers[0]:.14g} is {days[0]}")
    return [_as_date(_number(cell)) or cell for cell in cells]


def _refuse_dates(numbers: Sequence[float], header: str, unit: str | None, place: Place) -> None:
    """With no calendar, only what plainly looks like dates is refused."""
    days = [day for day in map(_as_date, numbers) if day]
    if len(days) < len(numbers):
        return
    if any(map(_is_serial, numbers)) and unit not in ("hours", "days", "weeks"):
        if max(numbers) - min(numbers) > 366 or all(number % 10 == 0 for number in numbers):
            return
        if (unit or len(set(numbers)) == 1) and "date" not in header:
            note(
                place,
                f"read as times, though {numbers[0]:.14g} could be the serial number of {days[0]}",
                Risk.HIGH,
            )
            return
    needs = f"{setting('start_date')} and {setting('time_unit')}"
    cause = f"{numbers[0]:.14g} looks like the date {days[0]}, which needs {needs}"
    raise place.error(f"{cause}; {_AS_TIMES}")
