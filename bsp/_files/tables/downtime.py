"""The table of downtime: holidays and maintenance, in which a line stands still."""

import re
from datetime import datetime, time, timedelta
from typing import Any

from ..._base.calendar import Calendar, Moment, check_moment, time_of
from ..._base.errors import InputError, shown
from ..._base.keywords import setting
from ..._base.notes import note
from ..._base.week import DAY, length_of, time_of_day
from ..._planning.records import Downtime
from .amounts import Amounts
from .conversion import Conversion
from .dates import Dates, is_date
from .headers import Fields, header_unit
from .lines import LINE, LineNames
from .measured import MeasuredTable
from .numeric_dates import numbers_as_dates
from .workbooks.layout import filled

DOWNTIME: Fields = {
    "from": "from|start,start date,start time,from date,from time,date from,begin,begins,starts|von,beginn",
    "to": "to|end,end date,end time,to date,to time,date to,until,ends,finish|bis,ende",
    "date": "date|day|datum",
} | LINE


def _is_clock(cell: Any) -> bool:
    return isinstance(cell, time) or (
        isinstance(cell, str) and bool(re.fullmatch(r"\d\d?(:\d\d)+.{0,5}", cell))
    )


def read_downtime(
    table: MeasuredTable, lines: LineNames, conversion: Conversion, calendar: Calendar | None
) -> list[Downtime]:
    """A row has two dates, two times from the start, or a `date` with two times of day."""
    columns, found = _Columns(table, conversion, calendar), []
    rows = zip(columns.read("from"), columns.read("to"), lines.of_rows(table), table.own_cells(), strict=True)
    for row, (start, end, on, own) in enumerate(rows):
        if (last := time_of(end, calendar, "end")) <= time_of(start, calendar):
            raise table.place("to", row).error("the downtime must end after it begins")
        if last <= 0:
            note(table.sheet.place, "not used: downtime that ends before the start")
        found.append(Downtime(start, end, lines=on, columns=own))
    table.note_unused()
    return found


class _Columns:
    def __init__(self, table: MeasuredTable, conversion: Conversion, calendar: Calendar | None) -> None:
        self.table, self.conversion, self.calendar = table, conversion, calendar
        if "date" not in table.index:
            self._settle_dates(table)
        cells = [cell for field in ("date", "from", "to") for cell in table.cells(field)]
        self._dates = Dates(cells, table.settings.date_order, calendar.start if calendar else None)

    def _settle_dates(self, table: MeasuredTable) -> None:
        """Numbers may stand for dates, and a data frame cannot tell a bare date from midnight."""
        for field in ("from", "to"):
            for (_, cells), cell in zip(
                table.lines, numbers_as_dates(table, field, self.calendar), strict=True
            ):
                if cell is not None:
                    cells[table.index[field]] = cell
        filled = [cell for cell in table.cells("from") + table.cells("to") if cell is not None]
        at_midnight = filled and all(isinstance(c, datetime) and c.time() == time() for c in filled)
        if not (table.sheet.from_program and at_midnight):
            return
        if table.settings.bare_date is None:
            fix = f"give {setting('bare_date', 'end')} if these days are included, or else 'start'"
            raise table.place("to").error(f"all are at midnight; {fix}")
        for _, cells in table.lines if table.settings.bare_date == "end" else ():
            for k in (table.index["from"], table.index["to"]):
                if k < len(cells) and cells[k] is not None:
                    cells[k] = cells[k].date()

    def read(self, field: str) -> list[Moment]:
        table = self.table
        rows = zip(table.cells("date"), table.cells("from"), table.cells("to"), strict=True)
        amounts = Amounts("time", table.numbers("from", "to"), self.conversion, table.place(field))

        def read(cell: Any) -> Moment:
            day, first, last = next(rows)
            if day is not None and not is_date(first):
                whole_day = first is None and last is None
                seconds = 0 if whole_day else time_of_day(filled(first))
                if field == "to":
                    seconds += DAY if whole_day else length_of(seconds, time_of_day(filled(last)))
                return self._checked(self._dates.read(day, "start") + timedelta(seconds=seconds))
            if cell is None and is_date(first) and self._is_bare(first):
                cell = first
            if is_date(cell):
                if self._is_bare(cell):
                    note(
                        table.sheet.place,
                        "a date with no time is a whole day: 'from' its start, 'to' its end",
                    )
                return self._checked(self._dates.as_given(cell, "start" if field == "from" else "end"))
            if _is_clock(cell):
                raise InputError(f"{shown(cell)} has no date; write it like 2027-03-04 14:30")
            if cell is not None and (is_date(first) or is_date(last)):
                raise InputError(f"{shown(cell)} is not a date like 2027-03-04 14:30, as the other end is")
            sign = 1
            if isinstance(cell, str) and cell.startswith("-"):
                sign, cell = -1, cell[1:]
            elif isinstance(cell, int | float) and cell < 0:
                sign, cell = -1, -cell
            return sign * amounts.read(cell, header_unit(table.header[table.index[field]], "time")).value

        return table.column(field, read)

    def _is_bare(self, cell: Any) -> bool:
        return not isinstance(self._dates.as_given(cell, "start"), datetime)

    def _checked(self, moment: Moment) -> Moment:
        check_moment(moment, self.calendar)
        return moment
