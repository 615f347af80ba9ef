"""The dates that business systems write where there is none, such as 9999-12-31."""

import re
from datetime import date
from functools import cache
from typing import Any

from ..._base.calendar import Calendar
from ..._base.notes import note
from .dates import possible_days
from .table import Table

# The first days of .NET, SQL Server, spreadsheets and Unix.
_FIRST_DAYS = {date.min, date(1753, 1, 1), date(1899, 12, 30), date(1900, 1, 1), date(1970, 1, 1)}
_ZEROS = re.compile(r"(0000-00-00|00[./]00[./]0000|00000000|00[./]01[./]1900|1/0/1900)( 00?:00(:00)?)?")
_LAST_NUMBERS = re.compile(r"(9999|2999|2099)1231|9999-?99-?99|2958465")  # the last is a serial number
_FRACTION = re.compile(r"(?<=:\d\d:\d\d)\.\d+")  # of a second
_FAR = 20  # years from the start, within which any date may be meant


def _kind(cell: Any, calendar: Calendar | None) -> str | None:
    """Whether a cell is the `first` or the `last` date of some system."""
    if _ZEROS.fullmatch(str(cell)):
        return "first"
    if calendar and _LAST_NUMBERS.fullmatch(str(cell)):
        return "last"
    for day in possible_days(_FRACTION.sub("", cell) if isinstance(cell, str) else cell):
        if calendar and abs(day.year - calendar.start.year) <= _FAR:
            return None
        if day.year >= 9000 or (day.year >= 2099 and (day.month, day.day) in ((12, 31), (1, 1))):
            return "last"
        if day in _FIRST_DAYS and not re.search(r"[ T](?!0?0:00|12:00:00 AM)\d\d?:", str(cell)):
            return "first"
    return None


def blank_placeholders(table: Table, field: str, calendar: Calendar | None) -> None:
    """Empty those cells of a column of the orders."""
    kind_of = cache(lambda cell: _kind(cell, calendar))
    for row, cell in enumerate(table.cells(field)):
        if not isinstance(cell, str | int | date) or not (kind := kind_of(cell)):
            continue
        if kind == "last" and field == "release":
            cause = f"{cell} could mean never, or no date; delete the order, or empty the cell"
            raise table.place(field, row).error(cause)
        note(table.place(field), f"{cell} is read as no date")
        table.lines[row][1][table.index[field]] = None
