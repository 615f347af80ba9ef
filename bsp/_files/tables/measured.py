"""A table of orders, families or changeovers: its units, its totals, and the columns that go unused."""

import re
from collections.abc import Collection, Iterable
from copy import copy
from itertools import chain
from typing import Any, Self

from ..._base.errors import InputError, letters, located
from ..._base.keywords import column_setting, ignore_setting
from ..._base.names import as_name, name_key
from ..._base.notes import Risk, note
from .amounts import Amount, Amounts
from .columns.topics import is_other_figure
from .conversion import Conversion, joined, placed
from .dates import is_date
from .headers import Fields, header_key, header_unit
from .numbers import Numbers, is_amount
from .settings import Settings
from .sheets import Sheet
from .table import Table, candidates
from .totals import total_lines
from .units import MEASURES, MOMENTS, QUANTITIES, Unit, count, fits, is_unfixed, parse_unit, words_of

_UNIT_HEADERS = re.compile(
    r"(unitofmeasure(ment)?|uom|units?|(mengen)?einheit|unit[éeà]|unidade?|eenheid|单位|単位)$"
)
_CURRENCY_HEADERS = {"currency", "ccy", "währung", "waehrung", "devise", "moneda", "valuta"}


def _suits(cell: Any, field: str) -> bool:
    unit = parse_unit(cell, field) if isinstance(cell, str) else None
    return bool(unit and (fits(unit, field) or is_unfixed(unit)))


class MeasuredTable(Table):
    """A unit may stand in the header, in a row under it, in a column of units, or in the cell."""

    def __init__(
        self,
        sheet: Sheet,
        fields: Fields,
        required: tuple[str, ...],
        most: int,
        settings: Settings,
        open_fields: Collection[str] = (),
    ) -> None:
        super().__init__(sheet, fields, required, most, settings, open_fields)
        self.uses: dict[int, str] = {}
        """What the columns are read as that are no field."""
        self.reserved: set[int] = set()
        """Columns that do not count as unused for now."""
        self.unit_columns: dict[str, list[int]] = {}
        self.units_read: dict[int, set[Unit]] = {}
        """By column, the units in which its cells were read."""
        self._bare_headers: dict[int, str] = {}
        self._units_row = self._take_units_row()
        # The `from` of a changeover may be empty.
        self._skip_totals(tuple(field for field in required if field != "from" and field in self.index))
        for k in self.unused():
            for field in self._fields_with_units_in(k, fields):
                self.unit_columns.setdefault(field, []).append(k)

    @property
    def _measured(self) -> list[str]:
        return [field for field in self.index if field in MEASURES]

    def take(self, field: str, k: int, why: str = "") -> None:
        """Read a column as a field that its header does not name."""
        self.index[field] = k
        self.rivals.pop(field, None)
        if why:
            note(self.place(field), why, Risk.HIGH)

    def part(self, field: str, k: int, bare_header: str) -> Self:
        """This table with another column as the field. The header's unit is in `bare_header`."""
        self._bare_headers[k] = bare_header
        other = copy(self)
        other.index = self.index | {field: k}
        return other

    def _take_units_row(self) -> list[Any]:
        row = {
            field: cells[0] for field in self.index if (cells := self.cells(field)) and cells[0] is not None
        }
        texts = {field: row[field] for field in self._measured if field in row}
        if not all(
            isinstance(text, str) and not (is_amount(text) or is_date(text)) for text in texts.values()
        ):
            return []
        only_dashes = row and all(cell in ("-", "[-]", "(-)") for cell in row.values())
        if not only_dashes and not any(_suits(text, field) for field, text in texts.items()):
            return []
        number, cells = self.lines.pop(0)
        note(f"{self.sheet.place}: row {number}", "read as the units of the columns", Risk.LOW)
        return cells

    def _skip_totals(self, required: tuple[str, ...]) -> None:
        totals = set(total_lines(self, required))
        for row, cells in (self.lines[line] for line in sorted(totals)):
            text = ", ".join(as_name(cell)[:40] for cell in cells[:12] if cell is not None)
            note(f"{self.sheet.place}: row {row}", f"skipped as a total: {text}", form="total")
        self.lines = [each for line, each in enumerate(self.lines) if line not in totals]

    def _fields_with_units_in(self, k: int, fields: Fields) -> list[str]:
        key = header_key(self.heading(k))
        ending = _UNIT_HEADERS.search(key)
        if key in _CURRENCY_HEADERS:
            return [field for field in self._measured if "money" in MEASURES[field][0]]
        if ending is None:
            return []
        cells = set(map(as_name, self.cells_at(k))) - {""}
        if not cells or all(map(is_amount, cells)):
            return []
        able = [field for field in self._measured if not any(map(is_date, self.cells(field)[:5]))]
        stem = key[: ending.start()]
        if named := [field for field in candidates([stem], fields, self.settings) if field in able]:
            return named
        fitting = [field for field in able if any(_suits(cell, field) for cell in cells)]
        beside = [field for field in fitting or able if self.index[field] == k - 1 and field not in MOMENTS]
        if not stem and {"stock", "lot_size"} & set(fitting) and set(fitting) <= {"rate", *QUANTITIES}:
            return fitting  # the unit in which the family is counted
        if len(fitting) > 1 and not beside:
            cause = f"could be the unit of the {' or the '.join(fitting)}"
            raise self.column_fault(
                k, f"{cause}; head it '{fitting[0]} unit', or put the units in the headers"
            )
        return fitting if len(fitting) == 1 else beside if fitting or not stem else []

    def unit(self, field: str) -> Unit:
        """That of a whole column."""
        k = self.index[field]
        under = as_name(self._units_row[k]) if k < len(self._units_row) else ""
        with located(self.place(field)):
            unit = header_unit(self._bare_headers.get(k, self.heading(k)), field)
            return joined(unit, placed(under, field))

    def measures(self, field: str, numbers: Numbers, conversion: Conversion) -> list[Amount | None]:
        """Amounts that are not negative, and None for an empty cell."""
        if field not in self.index:
            return [None] * len(self.lines)
        general, amounts = self.unit(field), Amounts(field, numbers, conversion, self.place(field))
        columns = [map(as_name, self.cells_at(k)) for k in self.unit_columns.get(field, ())]
        beside = zip(*columns, strict=True)
        units: dict[tuple[str, ...], Unit] = {(): general}

        def read(cell: Any) -> Amount | None:
            texts = next(beside, ())
            if cell is None:
                return None
            if texts not in units:
                units[texts] = general
                for text in texts:
                    own = field in QUANTITIES and text.isalpha() and parse_unit(text, field) is None
                    units[texts] = joined(
                        units[texts], (count(name_key(text)),) if own else placed(text, field)
                    )
            return amounts.read(cell, units[texts])

        found = self.column(field, read)
        self.units_read[self.index[field]] = set(amounts.units)
        return found

    def values(self, field: str, numbers: Numbers, conversion: Conversion) -> list[float | None]:
        return [amount.value if amount else None for amount in self.measures(field, numbers, conversion)]

    def unused(self) -> list[int]:
        """The columns that hold something, and are neither read nor ignored on request."""
        used = {*self.index.values(), *self.uses, *self.reserved, *chain(*self.unit_columns.values())}
        return [k for k in self.filled() if k not in used and not self.is_ignored(k)]

    def filled(self) -> list[int]:
        width = max((len(cells) for _, cells in self.lines), default=0)
        return [
            k for k in range(width) if any(k < len(cells) and cells[k] is not None for _, cells in self.lines)
        ]

    def is_ignored(self, k: int) -> bool:
        return self.settings.ignores(self.heading(k) or letters(k))

    def own_cells(self) -> list[dict[str, Any]]:
        """For each row, its cells in the unused columns, by header."""
        headers: dict[str, int] = {}
        for k in self.unused():
            header = as_name(self.heading(k)) or f"column {letters(k)}"
            headers[f"{header} ({letters(k)})" if header in headers else header] = k
        return [
            {header: cells[k] for header, k in headers.items() if k < len(cells) and cells[k] is not None}
            for _, cells in self.lines
        ]

    def doubt(self, k: int, cause: str, *fields: str) -> InputError:
        """The refusal of a column that may matter, with the settings that make it a field or leave it out."""
        header = as_name(self.heading(k))
        options = " or ".join(column_setting(field, header) for field in fields)
        use = "" if not fields else f"use it with {options}, or " if header else "give it a header, or "
        return self.column_fault(
            k, f"{cause}; {use}give {ignore_setting(header or letters(k))}" + " to leave it out" * (not use)
        )

    def _with_numbers(self) -> list[int]:
        return [k for k in self.unused() if any(map(is_amount, self.cells_at(k)))]

    def refuse_numbers_for(self, *fields: str) -> None:
        """A field that is left out is zero, so no unused column may be it under another name."""
        missing = [field for field in fields if field not in self.index]
        for k in self._with_numbers() if missing else ():
            if not is_other_figure(self.heading(k)):
                cause = f"holds numbers, and no column is known as the {' or the '.join(missing)}"
                raise self.doubt(k, cause, *missing)

    def refuse_numbers_about(self, words: Iterable[str], where: str) -> None:
        """Numbers that belong in another table, and are zero without it."""
        for k in self.unused():
            header = "".join(words_of(as_name(self.heading(k))))
            if any(word in header for word in words) and k in self._with_numbers():
                raise self.doubt(
                    k, f"holds numbers, which are not read from this table; move them to {where}"
                )

    def note_unused(self, shown: bool = False) -> None:
        if unused := self.unused():
            note(
                self.sheet.place,
                f"not used: {', '.join(map(self.named, unused))}" + "; only shown on the run lists" * shown,
                form=f"unused in {self.sheet.place}",
            )
