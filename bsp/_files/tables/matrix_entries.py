"""What the cells of a changeover matrix say: times, costs, both, or whether a changeover is allowed."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import Any

from ..._base.errors import InputError, Place, located
from ..._base.keywords import setting
from ..._base.names import as_name, name_key
from ..._base.notes import Risk, note
from ..._planning.changeovers import KINDS
from ..._planning.records import ANY
from .amounts import Amounts
from .conversion import Conversion
from .forbidden import is_allowed, meaning_of_yes, says_forbidden
from .matrices import Matrix, MatrixSheet
from .names import Names
from .numbers import Numbers
from .settings import Settings
from .totals import says_total

Entry = dict[str, float] | bool
"""Amounts by their kind, and none for a cell that is crossed out; or whether the changeover is allowed."""
Naming = Callable[[Any, bool, Place], str | None]
"""From a cell on an edge, whether it is a `from`, and its place, to what it names."""
_DASHES = "-", "\u2013", "\u2014"
_NO_VALUE = "x", "\u00d7", "n/a", "na", "n.a."


def is_word(cell: Any) -> bool:
    return isinstance(cell, str) and not cell.startswith("=") and not any(map(str.isdigit, cell))


def _parts(cell: Any) -> list[Any]:
    """A cell may hold both a time and a cost."""
    return re.split(r"\s*[/|]\s*", cell) if isinstance(cell, str) and not is_word(cell) else [cell]


class MatrixEntries:
    def __init__(
        self, given: MatrixSheet, matrix: Matrix, settings: Settings, conversion: Conversion
    ) -> None:
        self._given, self._matrix, self._settings = given, matrix, settings
        corner = given.at(matrix.lines[0][0], matrix.margin)
        entries = [_parts(cell) for _, cells in matrix.lines[1:] for cell in cells[matrix.margin + 1 :]]
        self._size = 2 if any(len(each) == 2 for each in entries) else 1
        self._transposed, self._yes_allows = matrix.from_is_on_top(), meaning_of_yes(matrix)
        self._kinds = self._stated_kinds() if self._yes_allows is None else []
        self._units = {kind: matrix.unit(kind) for kind in self._kinds}
        numbers = Numbers(chain.from_iterable(entries), settings.decimal, given.sheet.point_is_usual)
        self._amounts = {kind: Amounts(kind, numbers, conversion, corner) for kind in self._kinds}
        if self._transposed:
            note(corner, "read with 'from' along the top and 'to' down the side")
        if self._yes_allows is not None:
            word = "no" if self._yes_allows else "yes"
            note(corner, f"a changeover with {word!r} is forbidden, and the others are allowed", Risk.HIGH)
        given.holds.append(self._description())

    def _stated_kinds(self) -> list[str]:
        if kinds := self._matrix.kinds(self._size):
            return kinds
        if self._size == 2 or self._settings.matrix == "both":
            return list(KINDS)
        if not self._settings.matrix:
            cause = "does the matrix hold times or costs? Write 'time' or 'cost' in this corner"
            raise InputError(f"{cause}, or give {setting('matrix', *KINDS, 'both')}")
        return [self._settings.matrix]

    def _description(self) -> str:
        kinds = [
            f"{kind}s" + f" in {unit[0].name}" if unit else f"{kind}s" for kind, unit in self._units.items()
        ]
        way = "along the top" if self._transposed else "down the side"
        what = " and ".join(kinds) or "allowed changeovers"
        return f"Row {self._matrix.lines[0][0]} begins a matrix of {what}, with 'from' {way}."

    def read(self, naming: Naming, names: Names) -> Iterator[tuple[tuple[Any, Any], Place, Entry]]:
        """Each changeover that is listed, with its place."""
        at, margin, ((top, header), *body) = self._given.at, self._matrix.margin, self._matrix.lines
        on_both = set(map(name_key, header)) & {name_key(cells[margin]) for _, cells in body}

        def named(cells: Iterable[tuple[Any, int, int]], is_source: bool) -> Iterator[tuple[int, int, Any]]:
            """Each with its row and column. Totals are left out."""
            for cell, row, column in cells:
                strange = names.find(cell) is None and (names.closed or name_key(cell) not in on_both)
                if says_total(cell) and strange:
                    note(at(row, column), f"skipped as a total: {as_name(cell)}")
                    continue
                with located(at(row, column)):
                    name = naming(cell, is_source, at(row, column))
                yield row, column, name

        headed = {k for k, cell in enumerate(header) if k > margin and cell is not None}
        along = {
            k: name for _, k, name in named(((header[k], top, k) for k in sorted(headed)), self._transposed)
        }
        rows = dict(body)
        for row, _, side in named(
            ((cells[margin], row, margin) for row, cells in body), not self._transposed
        ):
            for k, cell in enumerate(rows[row][margin + 1 :], margin + 1):
                try:
                    if k not in headed and not self._is_unlisted(cell, on_diagonal=False):
                        raise InputError("no family heads this column")
                    entry = self._entry(cell, along[k] == side != ANY) if k in along else None
                except InputError as error:
                    raise at(row, k).error(error) from None
                if entry is not None:
                    yield (along[k], side) if self._transposed else (side, along[k]), at(row, k), entry

    def _entry(self, cell: Any, on_diagonal: bool) -> Entry | None:
        if self._yes_allows is not None:
            return None if on_diagonal or cell is None else is_allowed(cell, self._yes_allows)
        if self._is_unlisted(cell, on_diagonal):
            return {} if name_key(cell) in _NO_VALUE and not on_diagonal else None
        if says_forbidden(cell):
            return False
        if len(values := _parts(cell)) != self._size and values not in (["0"], [0]):
            raise InputError(f"expected {' / '.join(self._kinds)}, as in the other cells")
        given = zip(self._kinds, values * 2, strict=False)
        return {kind: self._amounts[kind].read(value, self._units[kind]).value for kind, value in given}

    def _is_unlisted(self, cell: Any, on_diagonal: bool) -> bool:
        if not is_word(cell):
            return cell is None
        no_value = cell.casefold() in _NO_VALUE and self._settings.missing_changeover != "zero"
        return on_diagonal or cell in _DASHES or no_value
