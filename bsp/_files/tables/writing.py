"""Tables as CSV text and as workbooks, in which no name can act as a formula."""

import csv
import io
import re
import zipfile
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cache
from html import escape
from itertools import pairwise
from typing import Any, NamedTuple

from ..._base.errors import InputError, shown
from ..._base.fields import plain
from ..._base.words import printable

# A spreadsheet that parts a CSV file at semicolons begins a cell after each, whatever the quotes.
_CELL_START, _FORMULA = r"(?:^|(?<=;))", r"""(?=['"\s]*[-=+@\t\r])"""
_UNGUARDED, _GUARD = re.compile(_CELL_START + _FORMULA), re.compile(f"{_CELL_START}'{_FORMULA}")
_NOT_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
_EXCEL_ESCAPE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")
_MOST_CHARACTERS = 32_767  # in a workbook's cell
_MEASURED_ROWS = 500  # for a column's width
_WIDEST = 60
_PAGE_ROWS = 28  # that fit across a page of A4 or Letter, under the header

Rows = Sequence[Sequence[Any]]


class Formatted(NamedTuple):
    """A number with the format in which a workbook shows it."""

    value: float | None
    format: str


@dataclass(frozen=True)
class Worksheet:
    """The first row is the header. An explanation stands above it, with an empty row between."""

    rows: Rows
    explanation: str = ""
    formats: Mapping[str, str] = field(default_factory=dict)
    """Number formats, by header."""
    shaded: Collection[int] = ()
    """Positions in `rows`."""
    groups: Sequence[int] = ()
    """The positions in `rows` at which a new group begins. It has a line above it, and prints on one page."""
    narrow: bool = False
    """So that it prints large, dates have no year and headers may take two lines."""
    labelled: bool = False
    """Each row is a label and its value, which is set to the left and may wrap."""


def unguarded(text: str) -> str:
    return _GUARD.sub("", text)


def storable_text(text: str) -> str:
    """As a cell holds it: what no cell can hold, or what would end one, is spelt out."""
    return _NOT_XML.sub(lambda found: f"\\u{ord(found[0]):04x}", printable(text))


def _check_length(text: str, stored: str, most: int) -> None:
    if len(stored) > most:
        cause = f"{shown(text)} is beyond a cell's limit of {most:,} characters"
        raise InputError(f"{cause}; shorten it, or save as .json")


def csv_cell(text: str) -> str:
    """What a spreadsheet would run gets an apostrophe in front."""
    stored = _UNGUARDED.sub("'", storable_text(text))
    _check_length(text, stored, csv.field_size_limit())
    return stored


def csv_text(rows: Rows) -> str:
    text, cell = io.StringIO(), cache(csv_cell)
    writer = csv.writer(text, lineterminator="\r\n")
    writer.writerows(
        [cell(value) if isinstance(value, str) else plain(value) for value in row] for row in rows
    )
    return text.getvalue()


def workbook(sheets: Mapping[str, Worksheet | Rows]) -> bytes:
    """openpyxl writes all but the cells. It is slow at those, and keeps only 16 digits of a number."""
    from openpyxl import Workbook

    book, filled = Workbook(), {}
    book.remove(book.active)
    for k, (title, given) in enumerate(sheets.items(), 1):
        sheet = given if isinstance(given, Worksheet) else Worksheet(given)
        filled[f"xl/worksheets/sheet{k}.xml"] = _SheetWriter(book.create_sheet(title), sheet)
    cells = {name: writer.cells() for name, writer in filled.items()}  # the styles are known only now
    empty, data = io.BytesIO(), io.BytesIO()
    book.save(empty)
    with zipfile.ZipFile(empty) as parts, zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED, True, 3) as full:
        for name in parts.namelist():
            part = parts.read(name)
            if name in filled:
                part = re.sub(rb'(?<=<dimension ref=")[^"]*', filled[name].extent.encode(), part)
                before, after = re.split(rb"<sheetData ?/>|<sheetData></sheetData>", part)
                part = before + cells[name].encode() + after
            full.writestr(name, part)
    return data.getvalue()


class _SheetWriter:
    """Lays out an empty sheet of openpyxl's, and gives the XML of its cells."""

    def __init__(self, target: Any, sheet: Worksheet) -> None:
        from openpyxl.utils import get_column_letter
        from openpyxl.worksheet.pagebreak import Break

        self.target, self.sheet, self.top = target, sheet, 3 if sheet.explanation else 1
        self.letters = [get_column_letter(k + 1) for k in range(len(sheet.rows[0]))]
        self.extent = f"A1:{self.letters[-1]}{self.top + len(sheet.rows) - 1}"
        self.style = cache(self._style)
        target.freeze_panes = f"A{self.top + 1}"
        target.print_title_rows = f"1:{self.top}"
        target.oddFooter.center.text = "&A, page &P of &N"
        target.page_margins.left = target.page_margins.right = 0.4
        page = 1
        for first, after in pairwise([*sheet.groups, len(sheet.rows)]):
            if after - page > _PAGE_ROWS:
                target.row_breaks.append(Break(self.top + (page := first) - 1))
        target.sheet_properties.pageSetUpPr.fitToPage = True
        target.page_setup.orientation, target.page_setup.fitToHeight = "landscape", 0

    def _style(self, number_format: str, align: str | None, look: str, ruled: bool = False) -> int:
        from openpyxl.cell import Cell
        from openpyxl.styles import Alignment, Border, Font, PatternFill, Side

        cell = Cell(self.target)
        cell.number_format = number_format
        wraps = look != "explanation" and (self.sheet.labelled or (self.sheet.narrow and look == "header"))
        cell.alignment = Alignment(
            align, "top" if wraps else None, wrap_text=wraps, indent=int(align == "left")
        )
        cell.font = Font(name="Calibri", size=11, bold=look == "header", italic=look == "explanation")
        if colour := {"header": "FFD9E2F0", "shaded": "FFF0F0F0"}.get(look):
            cell.fill = PatternFill("solid", colour)
        if ruled:
            cell.border = Border(top=Side("thin"))
        return int(cell.style_id)

    def cells(self) -> str:
        columns = map(self._column, self.letters, zip(*self.sheet.rows, strict=True))
        # Not every spreadsheet fits a row's height to the text that wraps in it.
        lines = {self.top: 2} if self.sheet.narrow else {}
        for k, (_, value) in enumerate(self.sheet.rows if self.sheet.labelled else (), self.top):
            lines[k] = 1 + _width(value, "General") // (_WIDEST - 10)
        heights = {k: f' ht="{min(15 * count, 400)}" customHeight="1"' for k, count in lines.items()}
        rows = [
            f'<row r="{k}"{heights.get(k, "")}>{"".join(row)}</row>'
            for k, row in enumerate(zip(*columns, strict=True), self.top)
        ]
        if text := self.sheet.explanation:
            style = self.style("General", None, "explanation")
            rows.insert(0, f'<row r="1"><c r="A1" s="{style}"{_content(text)}</row>')
        return f"<sheetData>{''.join(rows)}</sheetData>"

    def _column(self, letter: str, values: Sequence[Any]) -> list[str]:
        sheet, kinds = self.sheet, set(map(type, values[1:])) - {type(None)}
        seconds = datetime in kinds and any(isinstance(each, datetime) and each.second for each in values)
        usual = sheet.formats.get(values[0], "General")
        day = "ddd d mmm" if sheet.narrow else "ddd yyyy-mm-dd"
        dated: dict[type, str] = {
            date: day,
            datetime: f"{day} hh:mm" + ":ss" * (seconds and not sheet.narrow),
        }
        if usual == "hh:mm":
            dated[datetime] = usual
        align = "left" if sheet.labelled or str in kinds or not kinds else "right"
        head = max(values[0].split(), key=len) if sheet.narrow else values[0]
        measured = (head, *values[1 :: len(values) // _MEASURED_ROWS + 1], values[-1])
        width = max(len(dated.get(type(each), "")) or _width(each, usual) for each in measured)
        self.target.column_dimensions[letter].width = min(width + (2 if sheet.narrow else 3), _WIDEST)

        @cache
        def rest(kind: type, value: Any, look: str, ruled: bool) -> str:
            value, form = value if kind is Formatted else (value, dated.get(kind, usual))
            return f'" s="{self.style(form, align, look, ruled)}"{_content(value)}'

        looks = ["header", *("shaded" * (k in sheet.shaded) for k in range(1, len(values)))]
        ruled = {self.top + k for k in sheet.groups}
        return [
            f'<c r="{letter}{k}{rest(value.__class__, value, look, k in ruled)}'
            if look or value is not None or k in ruled
            else ""
            for k, (value, look) in enumerate(zip(values, looks, strict=True), self.top)
        ]


def _width(value: Any, number_format: str) -> int:
    if isinstance(value, Formatted):
        value, number_format = value
    if isinstance(value, float):
        return len(f"{value:.10g}" if number_format == "General" else f"{value:,.2f}")
    text = "" if value is None else str(value)
    return len(text) + sum(c >= "\u2e80" for c in text)  # East Asian characters are twice as wide


def _content(value: Any) -> str:
    """A cell's XML from its last attributes on."""
    if value is None:
        return "/>"
    if isinstance(value, bool):
        return f' t="b"><v>{value:d}</v></c>'
    if isinstance(value, str):
        text = escape(workbook_cell(value), quote=False)
        return f' t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>'
    if isinstance(value, date):
        from openpyxl.utils.datetime import to_excel

        value = to_excel(value.replace(tzinfo=None) if isinstance(value, datetime) else value)
    return f"><v>{plain(float(value))!r}</v></c>" if abs(value) < float("inf") else "/>"


def workbook_cell(text: str) -> str:
    stored = _EXCEL_ESCAPE.sub("_x005F_", storable_text(text))
    _check_length(text, stored, _MOST_CHARACTERS)
    return stored
