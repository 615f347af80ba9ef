"""The layout of .xls workbooks: the records of [MS-XLS], in a compound file as in [MS-CFB]."""

from collections.abc import Iterator, Sequence
from struct import iter_unpack, unpack_from

from ...._base.errors import InputError
from .formats import style_codes
from .layout import ERROR, UNCALCULATED, Layout

_FORMULA, _END, _PASSWORD, _SHEET, _MANY_NUMBERS, _STYLE = 0x06, 0x0A, 0x2F, 0x85, 0xBD, 0xE0
_BOOL_OR_ERROR, _ROW, _FORMAT, _BEGIN, _CALCULATOR = 0x205, 0x208, 0x41E, 0x809, 0x1C1
_CELLS = {_FORMULA, _BOOL_OR_ERROR, 0xD6, 0xFD, 0x203, 0x204, 0x27E}
_NO_SECTOR = 0xFFFFFFFA  # and above
_LOCKED = "the workbook has a password; save a copy without one"


def _numbers(data: bytes) -> list[int]:
    return [number for (number,) in iter_unpack("<I", data)]


def _chain(data: bytes, size: int, following: Sequence[int], sector: int) -> bytes:
    parts: list[bytes] = []
    while sector < _NO_SECTOR:
        if len(parts) * size > len(data):
            raise ValueError("its sectors form a loop")
        parts.append(data[sector * size : (sector + 1) * size])
        sector = following[sector]
    return b"".join(parts)


def _workbook_stream(data: bytes) -> bytes:
    size = 4096 if data[30] == 12 else 512
    directory, _, small, small_table, _, more, count = unpack_from("<7I", data, 48)
    body, sectors = data[size:], _numbers(data[76:512])
    for _ in range(min(count, len(body) // size)):
        *listed, more = _numbers(body[more * size : (more + 1) * size])
        sectors += listed
    table = _numbers(b"".join(body[k * size : (k + 1) * size] for k in sectors[: len(body) // size]))
    entries = [
        (name[: max(length - 2, 0)].decode("utf-16-le", "replace").lower(), start, total)
        for name, length, start, total in iter_unpack("<64sH50xII4x", _chain(body, size, table, directory))
    ]
    for name, start, total in sorted(entries, key=lambda entry: entry[0] == "book"):
        if name == "encryptedpackage":
            raise InputError(_LOCKED)
        if name in ("workbook", "book"):
            if total >= small:
                return _chain(body, size, table, start)[:total]
            following = _numbers(_chain(body, size, table, small_table))
            return _chain(_chain(body, size, table, entries[0][1]), 64, following, start)[:total]
    raise ValueError("it holds no sheets")


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """Those of the part that begins there, without the charts inside it."""
    depth = 0
    while True:
        kind, size = unpack_from("<HH", stream, at)
        depth += (kind == _BEGIN) - (kind == _END)
        if depth <= 0:
            return
        if depth == 1:
            yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _text(flagged: bytes) -> str:
    return flagged[1:].decode("utf-16-le" if flagged[0] & 1 else "latin-1", "replace")


def xls_layouts(data: bytes) -> Iterator[Layout]:
    stream, codes, formats, sheets = _workbook_stream(data), {}, [], []
    unicode = unpack_from("<H", stream, 4)[0] >= 0x600  # since Excel 97
    calculated = False
    for kind, record in _records(stream, 0):
        calculated |= kind == _CALCULATOR
        if kind == _PASSWORD:
            raise InputError(_LOCKED)
        if kind == _FORMAT:
            codes[unpack_from("<H", record)[0]] = _text(record[4:] if unicode else b"\0" + record[3:])
        elif kind == _STYLE:
            formats.append(unpack_from("<H", record, 2)[0])
        elif kind == _SHEET:
            sheets.append((_text(b"\0" * (not unicode) + record[7:]), unpack_from("<I", record)[0]))
    for name, start in sheets:
        yield _layout(name, _records(stream, start), style_codes(formats, codes), calculated)


def _layout(
    name: str, records: Iterator[tuple[int, bytes]], codes: dict[int, str], calculated: bool
) -> Layout:
    layout, results = Layout(name), {}
    for kind, record in records:
        if kind == _ROW and record[12] & 0x20:
            layout.hidden_rows.add(unpack_from("<H", record)[0])
        elif kind in _CELLS or kind == _MANY_NUMBERS:
            row, first = unpack_from("<HH", record)
            offsets = range(4, len(record) - 2, 6) if kind == _MANY_NUMBERS else [4]
            for column, offset in enumerate(offsets, first):
                layout.include(row, column, codes.get(unpack_from("<H", record, offset)[0]))
            if kind == _FORMULA:  # 2 is an error, and 3 empty text
                results[row, first] = record[6] if record[12:14] == b"\xff\xff" else None
            if results.get((row, first)) == 2 or (kind == _BOOL_OR_ERROR and record[7]):
                layout.values[row, first] = ERROR
    if not calculated and set(results.values()) == {3}:  # as a program saves them that cannot calculate
        layout.values.update(dict.fromkeys(results, UNCALCULATED))
    return layout
