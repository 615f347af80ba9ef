"""The table of shifts."""

import re
from collections.abc import Collection
from datetime import date, time, timedelta
from typing import Any

from ..._base.calendar import Calendar
from ..._base.errors import InputError, shown
from ..._base.keywords import setting
from ..._base.names import as_name
from ..._base.notes import note
from ..._base.week import DAY, day_fraction, length_of, time_of_day, weekdays
from ..._sequencing.model.lines import MAX_BREAKS
from ..._sequencing.model.shifts import Shift
from .dates import Dates, is_date, week_of
from .headers import Fields, header_key
from .lines import LINE, LineNames
from .measured import MeasuredTable
from .workbooks.layout import filled

SHIFTS: Fields = {
    "days": "days|day,weekday,weekdays,day of week,days of week,working days,work days|date,dates|tage,tag",
    "from": "from|start,start time,from time,shift start,begin,begins,starts|von,beginn",
    "to": "to|end,end time,to time,shift end,until,ends,finish|bis,ende",
} | LINE
_NAME_HEADERS = "shift", "shiftname", "name", "schicht"
_RANGE = re.compile(r"\s+(?:-|to|bis)\s+|\s*(?:\u2013|\.\.)\s*")


def read_shifts(table: MeasuredTable, lines: LineNames, calendar: Calendar | None) -> list[Shift]:
    sheet, settings = table.sheet, table.settings
    if calendar is None:
        needs = f"{setting('start_date')}, when the plan begins, and {setting('time_unit')}"
        raise sheet.place.error(f"shifts need {needs}")
    if not table.lines:
        raise sheet.place.error("no shift is listed")
    texts = [cell for cell in table.cells("days") if isinstance(cell, str)]
    parts = [part.strip() for text in texts for each in _RANGE.split(text) for part in re.split("[,;]", each)]
    dates = Dates([*texts, *parts], settings.date_order, calendar.start)
    days = table.column("days", lambda cell: _days(cell, dates))
    fractions = any(map(day_fraction, table.cells("from") + table.cells("to")))
    if fractions:
        note(sheet.place, "numbers up to 1 are read as parts of a day: 0.25 is 06:00")
    begins, ends = (
        table.column(field, lambda cell: DAY if fractions and cell in (1, "1") else time_of_day(filled(cell)))
        for field in ("from", "to")
    )
    named = next((k for k in table.unused() if header_key(table.heading(k)) in _NAME_HEADERS), -1)
    table.uses[named] = "shift"
    names = [as_name(cell) or None for cell in table.cells_at(named)]
    shifts = list(map(Shift.between, days, begins, ends, lines.of_rows(table), names))
    since = calendar.start.toordinal() * DAY + time_of_day(calendar.start.time())
    for row, shift in enumerate(shifts):
        end = begins[row] % DAY + length_of(begins[row], ends[row])
        if isinstance(last := shift.days[-1], date) and last.toordinal() * DAY + end <= since:
            note(sheet.place, "not used: shifts that end before the start")
        if ends[row] == DAY - 60:
            note(table.place("to", row), "work stops for a minute at 23:59; for midnight, write 24:00")
    if len({isinstance(shift.days[0], date) for shift in shifts}) > 1:
        note(sheet.place, "dated shifts add to the weekly ones; to take hours away, list them as downtime")
    table.note_unused()
    return shifts


def _days(cell: Any, dates: Dates) -> Collection[int | date]:
    """Days of the week, or dates."""
    if isinstance(cell, str) and (found := weekdays(cell)):
        return found
    if cell is None:
        raise InputError("the cell is empty; for every day, write 'daily'")
    parts = [cell]
    if isinstance(cell, str) and all(map(is_date, listed := re.split(r"\s*[,;]\s*", cell))):
        parts = listed
    days: set[date] = set()
    for part in parts:
        ends = _RANGE.split(part) if isinstance(part, str) else [part]
        if len(ends) > 2 or not all(map(is_date, ends)):
            raise InputError(f"{shown(cell)} is not like 'Mon-Fri', 'Sat, Sun', 'daily' or 2027-03-04")
        first, last = dates.read(ends[0], "start"), dates.read(ends[-1], "start")
        if first.time() != time() or last.time() != time():
            raise InputError(f"{shown(cell)} has a time of day; put that under 'from' and 'to'")
        whole_week = (week := week_of(ends[-1])) is not None and not week.get("day")
        if not 0 <= (more := (last.date() - first.date()).days + 6 * whole_week) <= MAX_BREAKS:
            raise InputError(f"{shown(cell)} {'ends before it begins' if more < 0 else 'is too long'}")
        days.update(first.date() + timedelta(k) for k in range(more + 1))
    return days
