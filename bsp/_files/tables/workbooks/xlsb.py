"""The layout of .xlsb workbooks: the records of [MS-XLSB]."""

from collections.abc import Iterator
from struct import unpack_from
from zipfile import ZipFile

from .formats import style_codes
from .layout import ERROR, Layout
from .xlsx import part_names

_ROW, _FORMAT, _STYLE, _SHEET, _MERGED, _CELL_STYLES = 0, 44, 47, 156, 176, 617
_CELLS, _ERRORS = range(2, 12), (3, 11)


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0

    def number() -> int:
        """Seven bits a byte; the eighth says that more follow."""
        nonlocal at
        value = 0
        for shift in (0, 7, 14, 21):
            value, at = value | (data[at] & 0x7F) << shift, at + 1
            if data[at - 1] < 0x80:
                break
        return value

    while at < len(data):
        kind, size = number(), number()
        yield kind, data[at : at + size]
        at += size


def _text(record: bytes, at: int) -> str:
    return record[at + 4 : at + 4 + 2 * unpack_from("<I", record, at)[0]].decode("utf-16-le", "replace")


def _styles(styles: bytes) -> dict[int, str]:
    codes, formats = {}, list[int]()
    for kind, record in _records(styles):
        if kind == _FORMAT:
            codes[unpack_from("<H", record)[0]] = _text(record, 2)
        elif kind == _CELL_STYLES:  # the named styles come before these
            formats.clear()
        elif kind == _STYLE:
            formats.append(unpack_from("<H", record, 2)[0])
    return style_codes(formats, codes)


def xlsb_layouts(archive: ZipFile, main: str) -> Iterator[Layout]:
    parts = part_names(archive, main)
    codes = _styles(archive.read(parts["styles"])) if "styles" in parts else {}
    for kind, record in _records(archive.read(main)):
        if kind == _SHEET:
            link = _text(record, 8)
            yield _layout(_text(record, 12 + 2 * len(link)), archive.read(parts[link]), codes)


def _layout(name: str, data: bytes, codes: dict[int, str]) -> Layout:
    layout, row = Layout(name), 0
    for kind, record in _records(data):
        if kind == _ROW:
            (row,) = unpack_from("<I", record)
            if record[11] & 0x10:
                layout.hidden_rows.add(row)
        elif kind in _CELLS:
            column, style = unpack_from("<II", record)
            layout.include(row, column, codes.get(style & 0xFFFFFF))
            if kind in _ERRORS:
                layout.values[row, column] = ERROR
        elif kind == _MERGED:
            top, bottom, left, right = unpack_from("<4I", record)
            layout.merged.append(((top, left), (bottom, right)))
    return layout
