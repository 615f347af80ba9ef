"""A column for each line, with a family's rate there, an order's duration, or a mark that it may use it."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from ...._base.names import as_name, name_key
from ..amounts import Amount
from ..conversion import Conversion
from ..headers import FAMILIES, ORDERS, bracketed
from ..lines import LineNames
from ..measured import MeasuredTable
from ..numbers import is_amount
from ..table import candidates
from ..units import fits, parse_unit
from .lines import LINE_NAME
from .topics import LINE_NOUNS, speaks_of, yes_or_no

_FILLERS = re.compile(rf"\b(?:on|at|for|{LINE_NOUNS})\b|[(\[]\s*[)\]]|[:,-]", re.IGNORECASE)
_NUMBERED = re.compile(rf"(?<![^\W_])(?:{LINE_NAME.pattern}|m-?\d\d?)(?![^\W_])", re.IGNORECASE)
_KINDS_OF_RATE = re.compile(r"\b(min|max|nom|norm|actual|target|plan|av|stand|std|design|net|gross|eff|theo)")
_OTHER_HEADERS = {
    "rate": "capacity,output,leistung,cadence,velocidad",
    "duration": "p,pt,proc time,dauer,zeit,durée,temps,duración,tiempo",
}
"""These are clear enough beside the name of a line."""
_CANNOT = "", "-", "\u2013", "\u2014", "n/a", "na", "n.a."


@dataclass
class ByLine:
    """`columns` has, for each line as its header spells it, the column and the rest of that header."""

    table: MeasuredTable
    field: str
    columns: dict[str, tuple[int, str]]
    marks: bool
    """The cells say only whether a line may be used."""

    def read(self, lines: LineNames, conversion: Conversion) -> list[dict[str, Amount | None]]:
        """For each row the lines that it may use, with its amount there unless the cells are marks."""
        rows: list[dict[str, Amount | None]] = [{} for _ in self.table.lines]
        numbers = self.table.numbers_at(k for k, _ in self.columns.values())
        for spelt, (k, header) in self.columns.items():
            part = self.table.part(self.field, k, header)
            line = lines.of_header(spelt, part.place(self.field))
            if self.marks:
                for row, cell in zip(rows, part.cells(self.field), strict=True):
                    row |= {line: None} if _mark(cell) else {}
                continue
            part.clear(self.field, lambda cell: name_key(cell) == "x" or _says_cannot(cell))
            for at, amount in enumerate(part.measures(self.field, numbers, conversion)):
                if amount and amount.value:
                    rows[at][line] = amount
                elif amount and self.field == "duration":
                    cause = "0 could mean no time, or that this line cannot make it; for that, clear the cell"
                    raise part.place(self.field, at).error(cause)
        return rows


def _says_cannot(cell: Any) -> bool:
    return name_key(cell) in _CANNOT or yes_or_no(cell) is False


def _mark(cell: Any) -> bool | None:
    if _says_cannot(cell) or name_key(cell) == "0":
        return False
    return True if name_key(cell) in ("1", "x") else yes_or_no(cell)


def _is_unit(text: str, field: str) -> bool:
    unit = parse_unit(text, field)
    return bool(unit and fits(unit, field) and (field != "rate" or len(unit) == 2))


def _split(header: str, field: str, known: Collection[str]) -> tuple[str, str] | None:
    """The line that a header names, and the rest of it."""
    # A name in brackets may be a unit: `A (h)` is not for the line H.
    in_brackets = set(map(name_key, bracketed(header)))
    for key in sorted(known, key=lambda key: (-len(key), key in in_brackets, key)):
        words = r"[\s_-]*".join(map(re.escape, re.split(r"[\s_-]+", key)))
        if found := re.search(rf"(?<![^\W_/])(?<!/){words}(?![^\W_])", header, re.IGNORECASE):
            return key, f"{header[: found.start()]} {header[found.end() :]}"
    if found := _NUMBERED.search(header):
        return found[0], f"{header[: found.start()]} {header[found.end() :]}"
    name = re.split(r"[(\[]", header)[0].strip()
    if field == "rate" and any(_is_unit(text, field) for text in bracketed(header)):
        line = re.sub(r"\b(rate|speed|output)\b", "", name.replace("_", " "), flags=re.IGNORECASE).strip()
        if line and not _KINDS_OF_RATE.search(line.casefold()) and not speaks_of(line, "description"):
            return line, header[len(name) :]
    return None


def find_by_line(table: MeasuredTable, field: str, known: Collection[str]) -> ByLine | None:
    """`field` is `rate` or `duration`, and `known` has the keys of the lines that other tables name."""
    headers = {field: f"{(FAMILIES | ORDERS)[field]}|{_OTHER_HEADERS[field]}"}
    held = table.rivals.get(field) or [k for k in [table.index.get(field)] if k is not None]
    columns: dict[str, tuple[int, str]] = {}
    for k in sorted({*table.unused(), *([] if table.is_chosen(field) else held)}):
        if split := _split(as_name(table.heading(k)), field, known):
            line, rest = split[0], as_name(_FILLERS.sub(" ", split[1].replace("_", " ")))
            if not rest or _is_unit(rest, field) or candidates([rest], headers, table.settings):
                if line in columns:
                    raise table.doubt(k, f"is for the same line as {table.named(columns[line][0])}")
                columns[line] = k, rest
            elif line in known and len(line) > 1 and any(map(is_amount, table.cells_at(k))):
                raise table.doubt(k, f"has numbers for one line, but only a {field} is read that way")
    positions = [k for k, _ in columns.values()]
    cells = {cell for k in positions for cell in table.cells_at(k)}
    marks = all(_mark(cell) is not None for cell in cells) and not any(rest for _, rest in columns.values())
    general = [k for k in held if k not in positions]
    if field == "duration" and not general and "quantity" not in table.index and any(map(is_amount, cells)):
        marks = False  # nothing else could say how long the orders take
    if len(columns) < 2 and (general or not columns.keys() & set(known)):
        return None
    if not (marks or any(map(is_amount, cells))):
        return None
    for other in [*([] if marks else general), *([table.index["line"]] if "line" in table.index else [])]:
        raise table.doubt(other, f"stands beside a column for each line, such as {table.named(positions[0])}")
    if not general:
        table.index.pop(field, None)
        table.rivals.pop(field, None)
    for line, (k, _) in columns.items():
        table.uses[k] = f"may use {line!r}" if marks else f"{field} on {line!r}"
    return ByLine(table, field, columns, marks)
