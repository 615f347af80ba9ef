"""The table of orders, and the unit in which each family is counted."""

from contextlib import suppress

from ..._base.calendar import Calendar
from ..._base.errors import InputError, located
from ..._base.names import as_name, name_key
from ..._base.notes import Risk, note
from ..._planning.jobs import Work
from ..._planning.plant import Plant
from ..._planning.records import Order
from .amounts import Amount
from .columns.by_line import ByLine
from .conversion import Conversion, same_quantity
from .families import Families
from .lines import LineNames
from .measured import MeasuredTable
from .names import Names
from .order_dates import read_terms
from .order_names import distinct_names, note_status, note_unnamed
from .units import MOMENTS, Term


class Orders:
    """The lists have an entry a row of the table. Families are positions in `names`."""

    def __init__(
        self,
        table: MeasuredTable,
        by_line: ByLine | None,
        names: Names,
        lines: LineNames,
        families: Families,
        conversion: Conversion,
        calendar: Calendar | None,
    ) -> None:
        if not by_line or by_line.marks:
            table.require("duration", "quantity")
        if not table.lines:
            raise table.fault("there are no orders under the header")
        self._table, self._names, self._families = table, names, families
        numbers = table.numbers("duration", "quantity", "late_cost", "skip_cost", *MOMENTS)
        self.family = table.column("family", names.position)
        self._durations: list[float | dict[str, float] | None] = [
            *table.values("duration", numbers, conversion)
        ]
        self._lines = self._read_by_line(by_line, lines, conversion) if by_line else lines.of_orders(table)
        self._quantities: list[Amount | None] = [None] * len(self.family)
        if None in self._durations or families.counted:
            self._quantities = table.measures("quantity", numbers, conversion)
        elif "quantity" in table.index:
            note(table.place("quantity"), "not used, as every order has a duration")
            with suppress(InputError):  # then it is shown as it is written
                self._quantities = table.measures("quantity", numbers, conversion)
        self._terms = read_terms(table, numbers, conversion, calendar)
        self._units: dict[int, dict[Term | None, int]] = {}
        """The units that decide a family's jobs, each with the first row that needs it."""
        self._shown_units = {i: q.quantity for i, q in zip(self.family, self._quantities, strict=True) if q}
        for row in range(len(self.family)):
            self._gather_units(row, lines.all)
        self._check_units({each.quantity for each in self._quantities if each and each.quantity})
        note_status(table)
        note_unnamed(table)

    def _read_by_line(
        self, by_line: ByLine, lines: LineNames, conversion: Conversion
    ) -> list[tuple[str, ...]]:
        """Set the durations, and return the lines that each order may use."""
        table, rows = self._table, by_line.read(lines, conversion)
        for k, header in by_line.columns.values():
            timed = header or any(table.units_read.get(k, ())) or by_line.marks
            if not timed and "quantity" in table.index:
                raise table.doubt(
                    k,
                    "could hold durations, rates or quantities; if durations, head it with their unit",
                )
        for row, found in enumerate(rows):
            if not found:
                raise table.place("family", row).error("none of the columns for the lines lets it be made")
            if not by_line.marks:
                self._durations[row] = {line: amount.value for line, amount in found.items() if amount}
        return list(map(tuple, rows))

    def quantities(self) -> dict[str, list[float]]:
        """Those of the orders, as they are written, by the key of their family's name."""
        found: dict[str, list[float]] = {}
        for i, amount in zip(self.family, self._quantities, strict=True):
            if amount:
                found.setdefault(name_key(self._names.names[i]), []).append(amount.value)
        return found

    def _gather_units(self, row: int, lines: list[str]) -> None:
        i, duration, quantity = self.family[row], self._durations[row], self._quantities[row]
        if place := self._families.on_no_line.get(i):
            raise place.error("it has an order, but none of the columns for the lines lets it be made")
        if duration is None and quantity is None:
            field = "duration" if "duration" in self._table.index else "quantity"
            raise self._table.place(field, row).error("the cell is empty")
        if duration is None or i in self._families.counted:
            rates = self._families.rates(i, self._lines[row] or lines) if None in (duration, quantity) else []
            for amount in (quantity, *rates, *self._families.amounts(i)):
                if amount and amount.value:
                    self._units.setdefault(i, {}).setdefault(amount.quantity, row)

    def _check_units(self, in_column: set[Term]) -> None:
        table = self._table
        for i, rows in self._units.items():
            # Where a unit is left unsaid, it could be any that the other families are counted in.
            dimensions = {term.dimension for term in rows if term} if None in rows else set()
            terms = [*rows, *sorted(term for term in in_column if term.dimension in dimensions)]
            field = next(each for each in ("quantity", "duration", "family") if each in table.index)
            with located(table.place(field, max(rows.values()))):
                if not same_quantity(terms, self._names.names[i]):
                    stated = sorted({term.name for term in rows if term})
                    note(table.place(field), f"converted between {' and '.join(stated)}", Risk.LOW)

    def unit(self, family: int) -> Term | None:
        """That of its first order, where that states one."""
        if family in self._units:
            return next(filter(None, self._units[family]), None)
        return self._shown_units.get(family) or self._families.unit(family)

    def add_to(self, plant: Plant) -> None:
        """The plant has its products and lines."""
        table, orders, units = self._table, [], {i: self.unit(i) for i in set(self.family)}
        rows = zip(table.column("order", as_name), table.sources(), table.own_cells(), strict=True)
        for row, ((name, source, own), cell) in enumerate(zip(rows, table.cells("quantity"), strict=True)):
            amount, i = self._quantities[row], self.family[row]
            quantity = amount and amount.counted_in(units[i])
            if quantity is None and cell is not None:
                own[source.columns["quantity"][1]] = cell
            fields = {"duration": self._durations[row], "lines": self._lines[row], **self._terms[row]}
            name, product = name or f"row {source.row.row}", self._names.names[i]
            orders.append(Order(name, product, quantity, **fields, columns=own, source=source))

        def size(row: int) -> tuple[float, float]:
            work = Work.of(orders[row], plant)
            return work.date, min(work.durations.values(), default=0)

        for order, name in zip(orders, distinct_names(table, orders, size), strict=True):
            order.name, plant.orders[name] = name, order
