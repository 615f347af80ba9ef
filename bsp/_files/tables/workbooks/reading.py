"""The cells of a workbook's sheets."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date, datetime, time
from typing import Any
from zipfile import ZipFile

from ...._base.errors import InputError
from ..headers import known_headers
from .formats import shows_time, with_unit
from .layout import MOST_CELLS, Layout, Position
from .ods import ods_layouts
from .xls import xls_layouts
from .xlsb import xlsb_layouts
from .xlsx import xlsx_layouts

_MOST_UNPACKED = 100_000_000  # bytes
_COMPOUND, _ZIP = b"\xd0\xcf\x11\xe0", b"PK\x03\x04"


@dataclass(frozen=True)
class Worksheet:
    name: str
    hidden: bool
    rows: dict[int, list[Any]]
    """The filled ones, by their index from 0. A blank cell is empty text."""
    hidden_rows: list[int]
    copies: dict[Position, Position]
    """For each cell that has its value from a merged range, the first cell of that range."""


def is_workbook(data: bytes) -> bool:
    return data.startswith((_COMPOUND, _ZIP))


@contextmanager
def _unpacking() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except BaseException as error:  # damage shows as any error, or as a panic of calamine's Rust code
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        cause = f"it is damaged, or another kind of file ({str(error)[:80]})"
        raise InputError(f"not a readable .xlsx, .xlsb, .xls or .ods workbook: {cause}") from None


def _plain_archive(data: bytes) -> bytes:
    """Some Windows programs write backslashes in the names of its parts."""
    with ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > _MOST_UNPACKED:
            raise InputError(f"unpacked, it is beyond the limit of {_MOST_UNPACKED // 10**6} MB")
        if not any("\\" in part.orig_filename for part in archive.infolist()):
            return data
        with ZipFile(mended := io.BytesIO(), "w") as copy:
            for part in archive.infolist():
                copy.writestr(part.filename.replace("\\", "/"), archive.read(part))
    return mended.getvalue()


def _layouts(data: bytes, only: str | None) -> list[Layout | None]:
    if data.startswith(_COMPOUND):
        return list(xls_layouts(data))
    with ZipFile(io.BytesIO(data)) as archive:
        for name in archive.namelist():
            if name.lower().endswith("workbook.xml"):
                return list(xlsx_layouts(archive, name, only))
            if name.lower().endswith("workbook.bin"):
                return list(xlsb_layouts(archive, name))
        if b"encryption-data" in archive.read("META-INF/manifest.xml"):
            raise InputError("the workbook has a password; save a copy without one")
        return list(ods_layouts(archive))


def worksheets(data: bytes, only: str | None = None) -> list[Worksheet]:
    """Where there is a visible sheet with the name `only`, the others may be left unread."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    found = []
    with _unpacking():
        data = _plain_archive(data) if data.startswith(_ZIP) else data
        layouts = _layouts(data, only)  # first, since calamine ends the process when it runs out of memory
        if sum(layout.height * layout.width for layout in layouts if layout) > 2 * MOST_CELLS:
            raise InputError(f"its sheets together are beyond the limit of {2 * MOST_CELLS:,} cells")
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        for about, layout in zip(book.sheets_metadata, layouts, strict=True):
            if layout and about.typ == SheetTypeEnum.WorkSheet:
                sheet = book.get_sheet_by_name(about.name)
                rows = _rows(sheet.to_python(skip_empty_area=False), layout)
                copies = _unmerge(rows, layout.merged or sheet.merged_cell_ranges or [])
                hidden = about.visible != SheetVisibleEnum.Visible
                hidden_rows = sorted(layout.hidden_rows & rows.keys())
                found.append(Worksheet(about.name, hidden, rows, hidden_rows, copies))
    if not found:
        raise InputError("the workbook has no sheet with cells")
    return found


def _rows(values: list[list[Any]], layout: Layout) -> dict[int, list[Any]]:
    rows = {row: cells for row, cells in enumerate(values) if cells.count("") < len(cells)}
    for row, cells in rows.items():
        cells += [""] * (layout.width - len(cells))
        for column, cell in enumerate(cells):
            if type(cell) is float and cell.is_integer() and abs(cell) < 1e15:
                cells[column] = int(cell)
            elif isinstance(cell, date) and (not isinstance(cell, datetime) or cell.time() == time()):
                midnight = datetime.combine(cell, time())
                timed = shows_time(layout.formats.get((row, column), ""))
                cells[column] = midnight if timed else midnight.date()
    for (row, column), code in layout.formats.items():
        if row in rows and type(number := rows[row][column]) in (int, float):
            rows[row][column] = with_unit(number, code)
    for (row, column), value in layout.values.items():
        if row not in rows:
            rows[row] = [""] * layout.width
        rows[row][column] = value
    return dict(sorted(rows.items()))


def _unmerge(rows: dict[int, list[Any]], merged: list[tuple[Position, Position]]) -> dict[Position, Position]:
    """Give a merged value to each row that has cells of its own, and a number to each such column too.

    Text does not spread sideways, nor a header downwards.
    """
    if not merged:
        return {}
    end = max(rows, default=0)
    covered = {
        (row, column): (top, left)
        for (top, left), (bottom, right) in merged
        if top in rows and left < len(rows[top])
        for row in range(top, min(bottom, end) + 1)
        if row in rows
        for column in range(left, min(right + 1, len(rows[row])))
        if (row, column) != (top, left)
    }
    for row, column in covered:  # some programs keep a value there, which nobody sees
        rows[row][column] = ""
    own_rows = {row for row, cells in rows.items() if cells.count("") < len(cells)}
    own_columns = {column for cells in rows.values() for column, cell in enumerate(cells) if cell != ""}
    headers = {top for top in {top for top, _ in covered.values()} if known_headers(rows[top]) > 1}
    copies = {}
    for (row, column), (top, left) in covered.items():
        value = rows[top][left]
        spreads = column == left or (column in own_columns and not isinstance(value, str | date))
        if spreads and row in own_rows and value != "" and not (top in headers and known_headers([value])):
            rows[row][column], copies[row, column] = value, (top, left)
    return copies
