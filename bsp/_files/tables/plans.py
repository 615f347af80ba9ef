"""A plan as a table, and back from one that a planner has edited."""

from collections.abc import Mapping, Sequence
from datetime import timedelta
from itertools import dropwhile
from typing import Any

from ..._base.calendar import time_of
from ..._base.errors import InputError
from ..._base.keywords import setting
from ..._base.notes import note
from ..._base.result import columns_of
from ..._kinds import AnyProblem, kind_of, view_of
from ..._views.view import MOMENTS, View
from .dates import Dates, is_date
from .headers import header_key
from .settings import Settings
from .sheets import Sheet
from .spelling import NameReader, is_plain, quoted_names
from .table import Table

_MOST_ROWS = 200_000
_TIMES = "start", "end"


def plan_table(
    problem: AnyProblem,
    rows: Sequence[Mapping[str, Any]],
    skipped: Sequence[str] = (),
    whole_days: bool = False,
) -> list[list[Any]]:
    """The header and the rows. With a calendar the times are dates. Skipped jobs come last, without times.

    With `whole_days`, a date that was given as a day is that day, and not the moment at which it ends.
    """
    view = view_of(problem)
    columns = {key: cells for key, cells in columns_of(rows).items() if not key.endswith("_date")}
    columns = columns or dict.fromkeys(view.columns, ())
    last = list(dropwhile(lambda key: key != "setup_start", columns))  # scripts count the columns before it
    if calendar := view.calendar:
        times = {key: columns[key] for key in MOMENTS if key in columns}
        columns |= {key: view.cells(key if whole_days else "end", times[key]) for key in times}
        # Dates lose what is under a second, and a spreadsheet may drop their seconds too.
        pairs = (pair for key in _TIMES for pair in zip(times[key], columns[key], strict=True))
        # A workbook also drops the UTC offset, which tells apart the two hours of a clock change.
        if any(moment.second or calendar.time(moment.replace(tzinfo=None)) != time for time, moment in pairs):
            columns |= {f"exact_{key}": times[key] for key in _TIMES}
    if skipped and (orders := view.orders(skipped)):
        known = {key: orders[key] for key in (view.name_key, view.group_key)}
        count = len(known[view.name_key])
        columns = {key: [*cells, *known.get(key, [None] * count)] for key, cells in columns.items()}
        columns["skipped"] = [None] * len(rows) + ["yes"] * count
    for key in {view.name_key, view.group_key, *view.lane_keys} & columns.keys():
        if not all(is_plain(cell) for cell in set(columns[key]) if isinstance(cell, str)):
            quoted = quoted_names(kind_of(problem).names(problem).get(key, ()))
            columns[key] = [quoted.get(cell, cell) for cell in columns[key]]
    columns |= {key: columns.pop(key) for key in last}
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]


def table_rows(problem: AnyProblem, sheets: Sequence[Sheet], settings: Settings) -> list[Mapping[str, Any]]:
    kind, view = kind_of(problem), view_of(problem)
    needed, calendar = view.columns, view.calendar
    visible = [each for each in sheets if not each.hidden] or sheets
    sheet = next((each for each in visible if header_key(each.name) == "plan"), visible[0])
    fields = {key: key for key in (*needed, view.group_key, "exact_start", "exact_end")} | {
        "job": "job|order"
    }
    optional = _TIMES if kind.with_times else ()
    table = Table(sheet, fields, [key for key in needed if key not in optional], _MOST_ROWS, settings)
    names = kind.names(problem)
    readers = {key: NameReader(known, bool(sheet.delimiter)) for key, known in names.items()}
    if kind.with_times:
        timed = any(cell is not None for cell in table.cells("start") + table.cells("end"))
        _drop_skipped(table, view, set(names["job"]), readers["job"], timed)
        if not timed:
            keys = [key for key in names if key in table.index]
            cells = zip(*(table.column(key, readers[key]) for key in keys), strict=True)
            return [dict(zip(keys, values, strict=True)) for values in cells]
        for key in needed:
            table.require(key)
    numeric = [key for key in table.index if key not in names]
    numbers = table.numbers(*numeric)
    columns: dict[str, list[Any]]
    columns = {key: table.column(key, read) for key, read in readers.items() if key in table.index}
    dates = Dates(
        table.cells("start") + table.cells("end"), settings.date_order, calendar.start if calendar else None
    )

    def time(cell: Any) -> float:
        if not is_date(cell):
            return numbers.read(cell)
        if calendar is None:
            both = f"{setting('start_date')} and {setting('time_unit')}"
            raise InputError(f"a date needs the {both} with which the plan was made")
        return time_of(dates.read(cell, "start"), calendar)

    for key in (key for key in numeric if not key.startswith("exact_")):
        columns[key] = table.column(key, time if key in _TIMES else numbers.read)
        for line, exact in enumerate(table.amounts(f"exact_{key}", numbers) if calendar else ()):
            if calendar and exact is not None:
                moment, given = (calendar.moment(t).replace(tzinfo=None) for t in (exact, columns[key][line]))
                if given in (moment, moment - timedelta(seconds=moment.second)):
                    columns[key][line] = exact
    return [dict(zip(columns, values, strict=True)) for values in zip(*columns.values(), strict=True)]


def _drop_skipped(table: Table, view: View, known: set[str], read: NameReader, timed: bool) -> None:
    """Leave out the jobs that are not made. The checker says whether they may be.

    They have no times, and are marked as skipped or, on a plant, lack the times or line that others have.
    """
    marks = table.cells_at(next((k for k, c in enumerate(table.header) if header_key(c) == "skipped"), -1))
    columns = table.column("job", read), marks, *map(table.cells, ("start", "end", "line"))
    made = []
    for row, job, mark, start, end, line in zip(table.lines, *columns, strict=True):
        marked = mark is not None and str(mark).strip().lower() not in ("no", "n", "false", "0", "0.0")
        lacks = view.skips and (timed or ("line" in view.columns and line is None))
        if start is not None or end is not None or not (marked or (lacks and job in known)):
            made.append(row)
        elif job not in known:
            note(f"{table.sheet.place}: row {row[0]}", f"the skipped job {job!r} is not in the problem")
    table.lines = made
