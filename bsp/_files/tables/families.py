"""The table of families: costs, stock, attributes, and the rate on each line."""

import re
from collections.abc import Iterable, Sequence
from typing import Any, TypeVar

from ..._base.errors import Place
from ..._base.names import as_name, name_key
from ..._base.notes import Risk, note
from ..._planning.records import ANY, Product, on_lines
from .amounts import Amount
from .columns.by_line import ByLine
from .columns.doubts import refuse_in_families
from .columns.topics import speaks_of
from .conversion import Conversion
from .lines import LineNames
from .measured import MeasuredTable
from .names import Names
from .units import Term

T = TypeVar("T")


def _on_one_line(cell: Any) -> Any:
    """A cell may list values one under the other."""
    if not isinstance(cell, str) or "\n" not in cell:
        return cell
    return ", ".join(filter(None, (line.strip(" ,") for line in cell.splitlines())))


class Families:
    """Each mapping is by a family's position in `names`. Without a table they are empty."""

    def __init__(
        self,
        table: MeasuredTable | None,
        by_line: ByLine | None,
        names: Names,
        lines: LineNames,
        conversion: Conversion,
    ) -> None:
        self.table, self._names = table, names
        self.holding: dict[int, Amount] = {}
        self.stock: dict[int, Amount] = {}
        self.lot_size: dict[int, Amount] = {}
        self.counted: set[int] = set()
        """Those whose orders need a quantity even beside a duration."""
        self.on_no_line: dict[int, Place] = {}
        self._rates: dict[int, dict[str, Amount | None]] = {}
        self._attributes: dict[str, dict[int, Any]] = {}
        self._positions: list[int] = []
        if table is None:
            return
        self._positions = table.column("family", names.position)
        names.closed = True
        numbers = table.numbers("holding_cost", "rate", "stock", "lot_size")
        self._read_rates(table, lines, table.measures("rate", numbers, conversion))
        if by_line:
            self._read_by_line(by_line, lines, conversion)
        self.holding, self.stock, self.lot_size = (
            self._agreed(table, table.index.get(field, -1), table.measures(field, numbers, conversion))
            for field in ("holding_cost", "stock", "lot_size")
        )
        self.counted = {i for each in (self.stock, self.lot_size) for i in each if each[i].value}
        self.counted |= {i for i, cost in self.holding.items() if cost.quantity}
        for row, i in enumerate(self._positions) if "holding_cost" in table.index else ():
            if i not in self.holding:
                raise table.place("holding_cost", row).error("the cell is empty; write 0 for no cost")

    def _read_rates(self, table: MeasuredTable, lines: LineNames, rates: Sequence[Amount | None]) -> None:
        rows: dict[tuple[int, str], int] = {}
        listed = table.column("line", lines.listed)
        for row, i in enumerate(self._positions):
            for line in listed[row] or (ANY,):
                if (first := rows.setdefault((i, line), row)) != row:
                    where = f" for the line {line!r}" if line != ANY else ""
                    cause = f"already listed{where} in row {table.lines[first][0]}"
                    raise table.place("family", row).error(cause)
                self._rates.setdefault(i, {})[line] = rates[row]
        if listed and all(listed):  # no other line could make anything
            lines.closed = True

    def _read_by_line(self, by_line: ByLine, lines: LineNames, conversion: Conversion) -> None:
        table = by_line.table
        for row, (i, found) in enumerate(zip(self._positions, by_line.read(lines, conversion), strict=True)):
            self._rates[i] = dict.fromkeys(found, self._rates[i][ANY]) if by_line.marks else found
            if not found:
                self.on_no_line[i] = table.place("family", row)
        lines.closed = True
        for k, header in by_line.columns.values():
            if not (header or by_line.marks or any(table.units_read.get(k, ()))):
                if re.search(r"time|cycle|zeit|takt", table.sheet.name.casefold()):
                    raise table.column_fault(k, "needs a unit in its header, such as (min/kg) or (kg/h)")
                note(
                    table.sheet.place,
                    "the column for each line is read as a rate: a quantity for each unit of time",
                    Risk.HIGH,
                )

    def named(self, cell: Any, sole_attribute: str | None) -> str:
        """The family that a line is set up for. It may be given by a cell that only its row has.

        Where changeovers depend on one attribute alone, any family with that value of it will do.
        """
        for header, cells in self._attributes.items() if self._names.find(cell) is None else ():
            found = [i for i, each in cells.items() if name_key(each) == name_key(cell)]
            distinct = len(set(map(name_key, cells.values()))) == len(self._names.names)
            if found and (header == sole_attribute or (distinct and speaks_of(header, "product"))):
                return self._names.names[found[0]]
        return self._names.name(cell)

    def _agreed(self, table: MeasuredTable, column: int, values: Iterable[T | None]) -> dict[int, T]:
        """A family's value may stand in one of its rows, or be the same in several."""
        found: dict[int, tuple[T, int]] = {}
        for (row, _), i, value in zip(table.lines, self._positions, values, strict=True):
            if value is None:
                continue
            first, first_row = found.setdefault(i, (value, row))
            if first != value and name_key(first) != name_key(value):
                cause = f"differs from row {first_row}, but a family has one value for all lines"
                raise table.sheet.place.at(row, column, as_name(table.heading(column))).error(cause)
        return {i: value for i, (value, _) in found.items()}

    def rates(self, family: int, lines: Iterable[str]) -> list[Amount | None]:
        return list(on_lines(self._rates.get(family, {}), lines).values())

    def amounts(self, family: int) -> list[Amount]:
        """Those beside its rates that have a unit of quantity, stated or not."""
        costs = [cost for cost in [self.holding.get(family)] if cost and cost.quantity]
        return [*costs, *(each[family] for each in (self.stock, self.lot_size) if family in each)]

    def unit(self, family: int) -> Term | None:
        """The first that it states."""
        amounts = (*self._rates.get(family, {}).values(), *self.amounts(family))
        return next(
            (amount.quantity for amount in amounts if amount and amount.value and amount.quantity), None
        )

    def product(self, i: int, name: str, unit: Term | None) -> Product:
        """Counted in `unit`. The orders have refused what they need and cannot convert."""

        def counted(amount: Amount | None, power: int = 1) -> float | None:
            value = amount and amount.counted_in(unit, power)
            if amount and amount.quantity and unit and self.table and value is None:
                note(
                    self.table.sheet.place,
                    f"not used: what {name!r} has in {amount.quantity.name}, beside {unit.name}",
                    Risk.HIGH,
                )
            return value

        rates, cost = (
            {line: counted(rate) for line, rate in self._rates.get(i, {}).items()},
            self.holding.get(i),
        )
        return Product(
            name,
            unit=unit.name if unit else "",
            rate=rates if rates.keys() - {ANY} else rates.get(ANY),
            holding_cost=counted(cost, -1) or 0,
            holding_per="duration" if cost and not cost.quantity else "quantity",
            stock=counted(self.stock.get(i)) or 0,
            lot_size=counted(self.lot_size.get(i)) or 0,
            attributes={header: cells.get(i) for header, cells in self._attributes.items()},
        )

    def attributes(self) -> dict[str, dict[int, Any]]:
        """The cells of the columns that have no other meaning, by header."""
        for header, k in self._other_columns():
            assert self.table
            cells = zip(self._positions, map(_on_one_line, self.table.cells_at(k)), strict=True)
            self._attributes.setdefault(header, {i: cell for i, cell in cells if cell is not None})
        return self._attributes

    def _other_columns(self) -> list[tuple[str, int]]:
        table = self.table
        return [(name, k) for k in table.unused() if (name := as_name(table.heading(k)))] if table else []

    def account_for_attributes(self, used_attributes: Iterable[str]) -> None:
        if (table := self.table) is None:
            return
        used, seen = set(map(name_key, used_attributes)), set()
        for header, k in self._other_columns():
            if (key := name_key(header)) in used:
                if key in seen:
                    raise table.fault(f"two columns are headed {header!r}; rename one")
                seen.add(key)
                self._agreed(table, k, table.cells_at(k))
                table.uses[k] = "attribute"
        if not table.uses and len(table.index) == 1:
            refuse_in_families(table, {})
            table.require("holding_cost", "rate")
