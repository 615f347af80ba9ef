"""The lines that a planner's tables name, and the table of lines."""

import re
from collections.abc import Iterable
from functools import cache
from itertools import count
from typing import Any

from ..._base.errors import InputError, Place, located, shown
from ..._base.names import as_name, name_key
from ..._base.notes import Risk, note
from ..._sequencing.model.lines import MAX_LINES, ONE_LINE
from .headers import LINE_HEADERS, Fields
from .measured import MeasuredTable
from .names import Names
from .table import Table
from .workbooks.layout import NoValue, filled

LINE: Fields = {"line": f"{LINE_HEADERS}|resource|work center,work centre"}
ALL_LINES = "*", "all", "all lines", "any"
SEPARATORS = re.compile(r"[,;|/+&]| or | and ")


class LineNames(Names):
    def __init__(self) -> None:
        super().__init__("line", "lines", MAX_LINES)
        self._further: dict[str, Place] = {}

    @property
    def all(self) -> list[str]:
        """Where no table names a line, there is one."""
        return self.names or [ONE_LINE[0].name]

    def position(self, cell: Any) -> int:
        if not any(map(str.isalnum, as_name(filled(cell)))):
            raise InputError(f"{shown(cell)} is not the name of a line; clear the cell")
        return super().position(cell)

    def listed(self, cell: Any) -> tuple[str, ...]:
        """The lines in a cell such as `East, West`. None is listed where all are meant."""
        if isinstance(cell, NoValue) or self.find(cell) is not None:
            return (self.name(cell),)
        if cell is None or as_name(cell).casefold() in ALL_LINES:
            return ()
        # A slash may be part of a name, so it separates only names that are known.
        parts = SEPARATORS.split(as_name(cell))
        if any(self.find(part) is None for part in parts):
            parts = re.split(r"[,;|]", as_name(cell))
        return tuple(dict.fromkeys(self.name(part) for part in parts if part.strip()))

    def of_rows(self, table: Table) -> list[tuple[str, ...]]:
        """The lines on which each row of changeovers, shifts or downtime holds."""
        rows, listed = count(), cache(self.listed)

        def read(cell: Any) -> tuple[str, ...]:
            row, known = next(rows), len(self.names)
            found = listed(cell if isinstance(cell, NoValue) else as_name(cell) or None)
            self._further |= {name: table.place("line", row) for name in self.names[known:]}
            return found

        return table.column("line", read)

    def note_further(self) -> None:
        """The lines that `of_rows` has added beside those of other tables. A slip of the pen would be one."""
        known = ", ".join(repr(name) for name in self.names if name not in self._further)
        for line, place in self._further.items() if known else ():
            note(place, f"{line!r} is taken as a further line, beside {known}", Risk.HIGH)
        self._further = {}

    def of_header(self, name: str, place: Place) -> str:
        with located(place):
            return self.name(name)

    def read_table(self, table: MeasuredTable, code_columns: Iterable[int]) -> None:
        """Other tables may name a line as one of the `code_columns` does."""
        for row, position in enumerate(table.column("line", self.position)):
            if position != row:
                raise table.place("line", row).error(f"already listed in row {table.lines[position][0]}")
        for k in code_columns:
            for position, cell in enumerate(table.cells_at(k)):
                self._position.setdefault(name_key(cell), position)
        self.closed = bool(self.names)

    def of_orders(self, table: MeasuredTable) -> list[tuple[str, ...]]:
        """The lines that each order allows."""
        known = list(self.names)
        found = table.column("line", self.listed)
        if known and (more := self.names[len(known) :]):
            listing = ", ".join(map(repr, more)), ", ".join(map(repr, known))
            note(table.place("line"), "taken as further lines: {}, beside {}".format(*listing), Risk.HIGH)
        return found
