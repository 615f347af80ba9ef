"""The sheet `settings` of a workbook, which holds what flags would say."""

from dataclasses import fields, replace
from datetime import date
from typing import Any

from ..._base.errors import InputError, Place, letters, located, shown, unknown
from ..._base.names import as_name
from ..._base.notes import note
from ..._planning.data import PRICES
from .dates import compact_date, read_start
from .headers import header_key
from .numbers import Numbers
from .settings import Settings, column_choices
from .sheets import Sheet, sheets_of
from .table import limited
from .workbooks.layout import NoValue

FLAGS = {field.name: field.name.replace("_", " ").removesuffix("s") for field in fields(Settings)}
FLAGS["over_breaks"] = "over breaks"
_KEYS = {header_key(name): key for key, flag in FLAGS.items() for name in (key, flag)}
_HEADERS = "setting", "settings", "option", "parameter", "name", "key"
_REMARKS = "meaning", "explanation", "description", "comment", "note", "remark"
_Rows = dict[str, list[tuple[Place, Any]]]
"""For each setting, the places and values that the sheet has."""


def with_settings_sheet(sheets: list[Sheet], flags: Settings) -> tuple[list[Sheet], Settings]:
    """The other sheets, and the settings of the workbook where no flag overrides them."""
    found = [each for each in sheets if header_key(each.name) == "settings" and len(sheets) > 1]
    if not found:
        return sheets, flags
    if found[0].hidden:
        note(found[0].place, "hidden, but read")
    return [each for each in sheets if each is not found[0]], _with_sheet(found[0], flags)


def with_settings_file(source: Any, flags: Settings) -> Settings:
    """A table like that sheet, given apart. It overrides the sheet, and the flags override both."""
    if source is None:
        return flags
    sheets = sheets_of(source, "settings", None)
    return _with_sheet(
        next((each for each in sheets if header_key(each.name) == "settings"), sheets[0]), flags
    )


def _with_sheet(sheet: Sheet, flags: Settings) -> Settings:
    rows, settings = _rows(sheet), flags
    # The decimal mark and the order of dates come first, as other values are read with them.
    for key in sorted(rows, key=lambda key: key not in ("decimal", "date_order")):
        repeats = key in ("columns", "ignore_columns")
        for place, cell in rows[key] if repeats or getattr(flags, key) is None else ():
            with located(place):
                settings = replace(settings, **{key: _value(key, cell, settings)})
    chosen = flags.columns or {}  # for `line`, a flag overrides `orders.line` too
    columns = {
        k: v for k, v in (settings.columns or {}).items() if k in chosen or k.partition(".")[2] not in chosen
    }
    return replace(settings, columns=columns or None)


def _rows(sheet: Sheet) -> _Rows:
    rows: _Rows = {}
    remarks: set[int] = set()
    begun = False
    for row, cells in limited(sheet.lines, 1000, sheet.place):
        k, *others = (k for k, cell in enumerate(cells) if cell is not None)
        key, place = _KEYS.get(header_key(cells[k])), sheet.place.at(row)
        if not begun and not key:
            if not others:  # a title
                continue
            if begun := header_key(cells[k]) in _HEADERS:
                remarks = {each for each in others if header_key(cells[each]).removesuffix("s") in _REMARKS}
                continue
        begun = True
        if not key:
            raise place.error(f"{unknown('setting', as_name(cells[k]), FLAGS.values())}")
        if "(" in as_name(cells[k]) and key in PRICES:
            raise place.error(f"{shown(cells[k])}: give the cost for one time unit, and name no unit")
        for each in others:
            if each > k + 1 and each not in remarks:
                note(sheet.place, f"not used: column {letters(each)}")
        if k + 1 in others:
            if key in rows and key not in ("columns", "ignore_columns"):
                raise place.error(f"{FLAGS[key]!r} is set twice")
            rows.setdefault(key, []).append((place.at(row, k + 1), cells[k + 1]))
    return rows


def _value(key: str, cell: Any, settings: Settings) -> Any:
    if isinstance(cell, NoValue):
        raise InputError(cell.cause)
    text = as_name(cell)
    if key in PRICES:
        return Numbers([cell], settings.decimal, False).read(cell)
    if key == "start_date":
        cell = cell if isinstance(cell, date) else compact_date(text) or text
        return read_start(cell, settings.date_order)
    if key == "columns":
        return column_choices([text]) | dict(settings.columns or {})
    if key == "ignore_columns":
        return [*(settings.ignore_columns or ()), text]
    return text if key in ("initial_family", "time_zone") else text.casefold()
