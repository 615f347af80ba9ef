"""Numbers as people write them: with a decimal point or comma, groups of thousands, or a currency sign."""

import re
from collections.abc import Iterable
from datetime import time, timedelta
from numbers import Number
from typing import Any

from ..._base.errors import InputError, shown
from ..._base.fields import signed
from ..._base.keywords import setting
from .units import SIGNS, parse_unit

_DRESS = re.compile(r"^[€$£¥]\s*|\s*[€$£¥]$|(?<=\d)[\s'\u2019](?=\d{3}(?!\d))")
_MARKS = {"point": (".", ","), "comma": (",", ".")}
_FORMS = {
    name: re.compile(
        rf"[-+]?(\d+|[1-9]\d{{0,2}}([{group}]\d{{3}})+|(?=[{mark}]\d))([{mark}]\d*)?([eE][-+]?\d+)?"
    )
    for name, (mark, group) in _MARKS.items()
}


_WITH_UNIT = re.compile(
    r"([^\d=+\-\u2212.,(]*)([-+\u2212]?[.,]?\d(?:[\d.,'\u2019\s]*\d)?(?:[eE][-+]?\d+)?)\s*(.*)"
)


def split_unit(cell: Any) -> tuple[Any, str]:
    """A cell's number, and the text of a unit before or after it."""
    if not isinstance(cell, str) or cell.isdecimal() or not (found := _WITH_UNIT.fullmatch(cell[:200])):
        return cell, ""
    before, after = found[1].strip(), found[3]
    # Only a currency stands before its number, and `2-3` or `<5` is no number with a unit.
    if (
        len(cell) > 200
        or not (before or after)
        or not re.fullmatch(rf"([^\W\d]|[/%{SIGNS}])[^<>+?~-]*|", after)
    ):
        return cell, ""
    if before and [term.kind for term in parse_unit(before, "cost") or ()] != ["money"]:
        return cell, ""
    return found[2], f"{before} {after}".strip()


def is_amount(cell: Any) -> bool:
    """Whether a cell could be a time, a cost or a quantity."""
    if not isinstance(cell, str):
        return isinstance(cell, Number | time | timedelta) and not isinstance(cell, bool)
    number, unit = split_unit(cell)
    clock = re.fullmatch(r"\d+(:\d\d){1,2}|\d+ ?h ?\d+ ?\w*", cell)
    return bool(clock or (_readings(number) and parse_unit(unit, "time") is not None))


def _readings(text: str) -> dict[str, float]:
    text = _DRESS.sub("", text).replace("\u2212", "-")
    return {
        name: float(text.replace(group, "").replace(mark, "."))
        for name, (mark, group) in _MARKS.items()
        if _FORMS[name].fullmatch(text)
    }


class Numbers:
    """Reads the numbers of one table. Without a stated decimal mark, its clear cells settle the others."""

    def __init__(self, cells: Iterable[Any], decimal: str | None, point_is_usual: bool) -> None:
        marked = {cell for cell in cells if isinstance(cell, str) and ("." in cell or "," in cell)}
        marked = {split_unit(cell)[0] for cell in marked}
        shown_marks = {next(iter(found)) for found in map(_readings, marked) if len(found) == 1}
        self._stated, self.mark = decimal, shown_marks.pop() if len(shown_marks) == 1 else None
        self._point_is_usual = point_is_usual

    def read(self, cell: Any) -> float:
        if isinstance(cell, str):
            cell = int(cell) if cell.isdecimal() and len(cell) < 20 else self._parse(cell)
        elif cell is None:
            raise InputError("the cell is empty")
        return signed(cell, "the value")

    def _parse(self, text: str) -> float:
        found = _readings(text)
        if not found or (self._stated and self._stated not in found):
            hint = f" with a decimal {self._stated}" if found else ""
            if text.startswith("="):
                hint = "; open and save the workbook, so that its formulas have values"
            raise InputError(f"{shown(text)} is not a number{hint}")
        if len(set(found.values())) == 1:
            return next(iter(found.values()))
        if mark := self._stated or self.mark or ("point" if self._point_is_usual and "." in text else None):
            return found[mark]
        choices = " or ".join(f"{value:g} ({setting('decimal', name)})" for name, value in found.items())
        raise InputError(f"{shown(text)} could be {choices}")
