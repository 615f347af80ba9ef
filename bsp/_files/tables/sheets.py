"""Cells from a CSV file, a workbook or a program's rows, with no meaning given to them yet."""

import csv
import io
import operator
import os
import re
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice
from typing import Any

from ..._base.errors import Place, file_place, located, shown
from ..._base.garbage import collector_paused
from ..disk import read_bytes
from ..encodings import decode
from .headers import known_headers
from .workbooks.layout import NoValue, Position
from .workbooks.reading import is_workbook, worksheets

_FIGURE = re.compile(r"\s*\d[-\d.,:/ ]*\s*")
Line = tuple[int, list[Any]]
"""A row's number and its cells. A blank cell is None, and text has no spaces at its ends."""


@dataclass(frozen=True)
class Sheet:
    place: Place
    name: str
    """Of the file or the sheet; it may tell what the table holds."""
    lines: Iterator[Line]
    """Without the blank ones. Read lazily, so that too long a table is refused early."""
    delimiter: str = ""
    from_program: bool = False
    hidden: bool = False
    hidden_rows: Sequence[int] = ()
    """The numbers of the filled rows that are hidden or filtered out. They are among the lines."""
    copies: Mapping[Position, Position] = field(default_factory=dict)
    """For each cell that has its value from a merged range, the first cell of that range; from 0."""

    @property
    def point_is_usual(self) -> bool:
        """Whether the text `1.200` has a decimal point. A workbook's text may be from any country."""
        return self.from_program or self.delimiter == ","


def _cell(value: Any) -> Any:
    if isinstance(value, NoValue):
        return value
    if isinstance(value, str):
        return value.strip().strip("\u200b\ufeff") or None
    if not isinstance(value, Hashable):  # a list in a data frame
        return str(value)
    blank = type(value).__name__ in ("NAType", "NaTType") or (isinstance(value, float) and value != value)
    return None if blank else value


def _lines(rows: Iterable[Iterable[Any]], first: int = 1) -> Iterator[Line]:
    return _filled(enumerate(rows, first))


def _filled(rows: Iterable[tuple[int, Iterable[Any]]]) -> Iterator[Line]:
    for number, row in rows:
        cells = [_cell(value) for value in row]
        if any(cell is not None for cell in cells):
            yield number, cells


def delimiter_of(text: str) -> str:
    """The one that best splits a header, or else the most lines."""
    lines = [line[:20_000] for line in text[:200_000].split("\n") if line.strip()][:40]
    if stated := re.fullmatch(r'"?sep=([,;\t|])"?\s*', lines[0] if lines else ""):
        return stated[1]

    def score(delimiter: str) -> tuple[int, int]:
        rows = [row for line in lines if len(row := next(csv.reader([line], delimiter=delimiter))) > 1]
        return max((count for row in rows if (count := known_headers(row)) > 1), default=0), len(rows)

    return max("\t;|,", key=score)


def _swallows_rows(lines: list[str], delimiter: str) -> bool:
    """Whether a stray quote holds the lines of one record together, and not a cell of several lines."""
    cell = rf'(?: *+"(?:[^"]|"")*+" *+|(?! *")[^{delimiter}\n]*+)'
    if not re.fullmatch(rf"{cell}(?:[{delimiter}]{cell})*+\n?", "".join(lines)):
        return True
    # Two stray quotes pair up. The lines then have their numbers in the same columns.
    first, *others = ([bool(_FIGURE.fullmatch(each)) for each in line.split(delimiter)] for line in lines)
    return any(len(other) == len(first) and any(map(operator.and_, first, other)) for other in others)


def text_sheet(text: str, path: object) -> Sheet:
    delimiter = delimiter_of(text)

    def rows() -> Iterator[list[str]]:
        lines = list(io.StringIO(text))
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
        done = 0
        try:
            for row in reader:
                record = lines[done : reader.line_num]
                if any("\n" in cell for cell in row) and _swallows_rows(record, delimiter):
                    raise csv.Error
                done = reader.line_num
                yield row
        except csv.Error:
            error = file_place(path).error(f"line {done + 1}: a quote is not closed, or a cell is too long")
            error.row = done + 1
            raise error from None

    return Sheet(file_place(path), os.path.basename(str(path)), _lines(rows()), delimiter)


@collector_paused()
def workbook_sheets(data: bytes, path: object, only: str | None = None) -> list[Sheet]:
    """The visible sheets come first. A formula gives its saved value, or else a `NoValue`."""
    with located(file_place(path)):
        found = worksheets(data, only)
    return [
        Sheet(
            file_place(path)._replace(sheet=each.name),
            each.name,
            _filled((row + 1, cells) for row, cells in each.rows.items()),
            hidden=each.hidden,
            hidden_rows=[row + 1 for row in each.hidden_rows],
            copies=each.copies,
        )
        for each in sorted(found, key=lambda each: each.hidden)
    ]


def _program_lines(rows: Any, place: Place) -> Iterator[Line]:
    if hasattr(rows, "itertuples"):  # pandas; an index of names is a column like the others
        named = rows.index.name is not None or rows.index.dtype.kind not in "iu"
        return _lines(chain([[rows.index.name] * named + list(rows.columns)], rows.itertuples(named)), 0)
    if hasattr(rows, "iter_rows") and hasattr(rows, "columns"):  # Polars
        return _lines(chain([rows.columns], rows.iter_rows()), 0)
    if isinstance(rows, Mapping | bytes) or not isinstance(rows, Iterable):
        raise place.error(f"expected a path, a data frame or a list of rows, got {shown(rows)}")
    rows = [row._asdict() if hasattr(row, "_asdict") else row for row in islice(rows, 10**6)]
    if all(isinstance(row, Mapping) for row in rows):
        header = list(dict.fromkeys(key for row in rows for key in row))
        return _lines(chain([header], ([row.get(key) for key in header] for row in rows)), 0)
    for number, row in enumerate(rows, 1):
        if isinstance(row, str | Mapping) or not isinstance(row, Iterable):
            raise place.at(number).error(f"expected all mappings or all lists, got {shown(row)}")
    return _lines(rows)


def sheets_of(source: object, what: str, encoding: str | None) -> list[Sheet]:
    if not isinstance(source, str | os.PathLike):
        return [Sheet(Place(sheet=what), "", _program_lines(source, Place(sheet=what)), from_program=True)]
    with located(file_place(source)):
        data = read_bytes(source)
        if not is_workbook(data):
            return [text_sheet(decode(data, source, encoding), source)]
    return workbook_sheets(data, source)
