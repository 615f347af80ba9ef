"""The layout of OpenDocument spreadsheets."""

import io
import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import product
from typing import Any
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from .formats import TIMED
from .layout import ERROR, UNCALCULATED, Layout, WithUnit

_TABLE, _OFFICE, _TEXT, _NUMBER = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{each}:1.0}}"
    for each in ("table", "office", "text", "datastyle")
)
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_WORD_AFTER = re.compile(r"[-\s€$£]*(\d[\d\s.,']*)((?:[^\W\d]|[€$£]?/)\D*3?\s*)")
_MIDNIGHT = re.compile(r"\d:\d\d|\s0?0[.h]00|12(\.00)?\sAM")
_Scales = set[tuple[str, float]]
"""Of each number format that divides its number: the text after it, and the divisor."""
_ERROR = re.compile(r"#[A-Z/0]+[!?]?|(Err|Fehler):\d+")


def ods_layouts(archive: ZipFile) -> Iterator[Layout]:
    layout, row = Layout(""), 0
    scales = _scales(fromstring(archive.read("styles.xml"))) if "styles.xml" in archive.namelist() else set()
    for event, element in iterparse(io.BytesIO(archive.read("content.xml")), ("start", "end")):
        if element.tag == _TABLE + "table" and event == "start":
            layout, row = Layout(element.get(_TABLE + "name", "")), 0
        elif element.tag == _TABLE + "table":
            yield layout
        elif element.tag == _TABLE + "table-row" and event == "end":
            rows = range(row, row + _count(element, "rows-repeated"))
            _add_rows(layout, element, rows, scales)
            row = rows.stop
            element.clear()
        elif element.tag == _OFFICE + "automatic-styles" and event == "end":
            scales |= _scales(element)


def _scales(styles: Element) -> _Scales:
    return {
        ("".join(style.itertext()).strip(), float(number.attrib[_NUMBER + "display-factor"]))
        for style in styles.iter(_NUMBER + "number-style")
        for number in style.iterfind(f"*[@{_NUMBER}display-factor]")
    }


def _shows(digits: str, value: float) -> bool:
    """Whether the digits are the value, rounded, with either decimal mark."""
    whole = int(re.sub(r"\D", "", digits))
    places = (len(digits.partition(mark)[2].strip()) for mark in ".,")
    return any(abs(abs(value) * 10**each - whole) <= 0.5 for each in places)


def _count(element: Element, what: str) -> int:
    if (count := int(element.get(f"{_TABLE}number-{what}", 1))) < 0:
        raise ValueError(f"{what} is negative")
    return count


def _add_rows(layout: Layout, element: Element, rows: range, scales: _Scales) -> None:
    columns, filled = range(0), False
    for cell in element:
        columns = range(columns.stop, columns.stop + _count(cell, "columns-repeated"))
        texts = ["".join(each.itertext()) for each in cell.iterfind(_TEXT + "p")]
        if not any(texts) and not any(key.startswith(_OFFICE) or "}formula" in key for key in cell.attrib):
            continue
        filled = True
        layout.include(rows.stop - 1, columns.stop - 1)
        if (span := (_count(cell, "rows-spanned"), _count(cell, "columns-spanned"))) != (1, 1):
            last = rows.start + span[0] - 1, columns.start + span[1] - 1
            layout.merged.append(((rows.start, columns.start), last))
        if (value := _value(cell, texts, scales)) is not None:
            layout.values.update(dict.fromkeys(product(rows, columns), value))
        # Midnight is saved as a bare date, so the text that is shown tells them apart.
        if (day := cell.get(_OFFICE + "date-value")) and _MIDNIGHT.search("".join(texts) or day):
            layout.formats.update(dict.fromkeys(product(rows, columns), TIMED))
    if filled and element.get(_TABLE + "visibility") in ("collapse", "filter"):
        layout.hidden_rows.update(rows)


def _value(cell: Element, texts: list[str], scales: _Scales) -> Any:
    """None where calamine's value stands."""
    text, typed = "\n".join(texts), _OFFICE + "value-type" in cell.attrib
    if _TABLE + "formula" in cell.attrib:
        if _ERROR.fullmatch(text) or "error" in cell.attrib.values():
            return ERROR
        if not texts and (not typed or float(cell.get(_OFFICE + "value", 0)) == 0):
            return UNCALCULATED
    if found := _DURATION.fullmatch(cell.get(_OFFICE + "time-value", "")):
        days, hours, minutes, seconds = (float(part or 0) for part in found.groups()[1:])
        length = timedelta(days, seconds, minutes=minutes, hours=hours) * (-1 if found[1] else 1)
        return (datetime.min + length).time() if length.days == 0 else length
    if cell.get(_OFFICE + "value-type") in ("float", "currency") and (found := _WORD_AFTER.fullmatch(text)):
        value, word = float(cell.get(_OFFICE + "value", 0)), found[2].strip()
        fitting = (scale for after, scale in scales if after == word and _shows(found[1], value / scale))
        return WithUnit(value, word, min(fitting, default=1))
    return None if typed else text or None
