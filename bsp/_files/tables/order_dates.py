"""When orders may start and are to end, and what it costs to be late or to skip them."""

import re
from collections.abc import Callable
from datetime import datetime, time
from typing import Any

from ..._base.calendar import Calendar, Moment, check_moment
from ..._base.errors import InputError
from ..._base.keywords import setting
from ..._base.names import as_name
from ..._base.notes import note
from .conversion import Conversion
from .dates import Dates, is_date, week_of
from .measured import MeasuredTable
from .numbers import Numbers
from .numeric_dates import numbers_as_dates
from .placeholders import blank_placeholders
from .table import Table
from .units import MOMENTS, words_of

_TIME_OF_DAY = re.compile(r"(\d\d?)(?::\d\d){1,2} ?[a-z]*|(\d\d?) ?h ?\d\d|(0\d)\.[0-5]\d", re.IGNORECASE)
_FIRST_YEAR = 1905  # a spreadsheet shows small numbers and times of day as dates before it


def read_terms(
    table: MeasuredTable, numbers: Numbers, conversion: Conversion, calendar: Calendar | None
) -> list[dict[str, Any]]:
    """These fields of each order. With a late cost, a table's only date is the due date."""

    def as_times(field: str) -> list[Any]:
        heading = words_of(as_name(table.heading(table.index[field])))
        if calendar and heading[-1:] in (["day"], ["week"]):
            cause = f"a number could name a {heading[-1]} of the calendar, or count from the start"
            example = f"{'release' if field == 'release' else 'due'} ({heading[-1]}s)"
            raise table.place(field).error(f"{cause}; write dates, or {example!r}")
        if calendar and calendar.start.time() != time():
            _refuse_times_of_day(table, field)
        return table.values(field, numbers, conversion)

    moments = (_read_moments(table, field, calendar, as_times) for field in MOMENTS)
    costs = (table.values(field, numbers, conversion) for field in ("late_cost", "skip_cost"))
    terms = []
    for deadline, due, release, late, skip in zip(*moments, *costs, strict=True):
        if (late is not None or table.settings.late_cost is not None) and "due" not in table.index:
            deadline, due = None, deadline
        late = None if due is None else late
        terms.append(
            {"deadline": deadline, "due": due, "release": release, "late_cost": late, "skip_cost": skip}
        )
    return terms


def _hour(cell: Any) -> int | None:
    """Of a cell that is written like a time of day."""
    if isinstance(cell, str) and (found := _TIME_OF_DAY.fullmatch(cell)):
        return int(found[1] or found[2] or found[3])
    return cell.hour if isinstance(cell, time) else None


def _refuse_times_of_day(table: MeasuredTable, field: str) -> None:
    """`14:00` counts from the start only under a unit, or beside a cell like `36:00`."""
    cells = table.cells(field)
    hours = {row: hour for row, hour in enumerate(map(_hour, cells)) if hour is not None}
    has_unit = table.unit(field) and ":" not in as_name(table.heading(table.index[field]))
    if hours and max(hours.values()) <= 24 and not has_unit:
        example = f"{'release' if field == 'release' else 'due'} (hours)"
        fix = f"write it like 2027-03-04 14:30, or head the column {example!r} if it counts from the start"
        raise table.place(field, min(hours)).error(f"{str(cells[min(hours)])!r} has no date; {fix}")


def _read_moments(
    table: Table, field: str, calendar: Calendar | None, as_times: Callable[[str], list[Moment | None]]
) -> list[Moment | None]:
    """None for an empty cell. `as_times` reads a column as amounts of time."""
    if field not in table.index:
        return [None] * len(table.lines)
    blank_placeholders(table, field, calendar)
    for (_, line), cell in zip(table.lines, numbers_as_dates(table, field, calendar), strict=True):
        if cell is not None:
            line[table.index[field]] = cell
    return _read_dates(table, field, calendar) if any(map(is_date, table.cells(field))) else as_times(field)


def _read_dates(table: Table, field: str, calendar: Calendar | None) -> list[Moment | None]:
    cells, usual = table.cells(field), "start" if field == "release" else "end"
    bare = usual if field == "release" else table.settings.bare_date
    if calendar is None:
        needs = f"{setting('start_date')}, when the machine is free, and {setting('time_unit')}"
        raise table.place(field, list(map(is_date, cells)).index(True)).error(f"a date needs {needs}")
    # A data frame cannot tell a bare date from midnight.
    midnight = all(c is None or (isinstance(c, datetime) and c.time() == time()) for c in cells)
    as_days = table.sheet.from_program and midnight
    if as_days and bare is None:
        fix = setting("bare_date", "start", "end")
        raise table.place(field).error(f"all are at midnight; give {fix} for the time of day meant")
    all_cells = (cell for each in MOMENTS for cell in table.cells(each))
    dates = Dates(all_cells, table.settings.date_order, calendar.start)
    if any((week := week_of(cell)) and not week.get("day") for cell in cells):
        meaning = "the start of its Monday" if bare == "start" else "the end of its Sunday"
        note(table.place(field), f"a week is an ISO week, and means {meaning}; see {setting('bare_date')}")

    def read(cell: Any) -> Moment | None:
        if cell is None:
            return None
        cell = cell.date() if as_days else cell
        moment = dates.as_given(cell, usual) if bare in (None, usual) else dates.read(cell, "start")
        if moment.year < _FIRST_YEAR <= calendar.start.year:
            raise InputError(f"{moment} looks like a number or a time of day that is shown as a date")
        check_moment(moment, calendar)
        return moment

    return table.column(field, read)
