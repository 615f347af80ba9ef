"""All the tables of a plant, opened, and with each column's field settled before any is read."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import chain, islice

from ..._base.names import as_name, name_key
from ..._planning.records import ANY
from ..._sequencing.model.lines import MAX_BREAKS, MAX_LINES
from ..._sequencing.model.parts import MAX_FAMILIES, MAX_JOBS
from ..._sequencing.model.shifts import MAX_SHIFTS
from .changeovers import CHANGEOVER_RULES
from .columns.by_line import ByLine, find_by_line
from .columns.doubts import find_late_cost, find_rate
from .columns.lines import find_line_columns, refuse_untold_rows
from .columns.products import find_product_columns
from .downtime import DOWNTIME
from .headers import CHANGEOVERS, FAMILIES, LINES, ORDERS, Fields, header_key
from .matrices import MatrixSheet, find_matrices
from .measured import MeasuredTable
from .names import Names
from .roles import only_sheet
from .settings import Settings
from .sheets import Sheet
from .shifts import SHIFTS
from .table import HEAD, candidates, limited

FIELDS: dict[str, Fields] = {
    "orders": ORDERS,
    "families": FAMILIES,
    "changeovers": CHANGEOVER_RULES,
    "lines": LINES,
    "shifts": SHIFTS,
    "downtime": DOWNTIME,
}
# For each table: the fields that a full row has, the most rows, and the fields that values may settle.
_SHAPES: dict[str, tuple[tuple[str, ...], int, tuple[str, ...]]] = {
    "orders": (("family", "deadline"), MAX_JOBS, ("family", "deadline", "duration")),
    "families": (("family",), MAX_FAMILIES * MAX_LINES, ("family", "rate")),
    "changeovers": (("from", "to"), MAX_FAMILIES * (MAX_FAMILIES + 1), ()),
    "lines": (("line",), MAX_LINES, ("line",)),
    "shifts": (("days", "from", "to"), MAX_SHIFTS, ()),
    "downtime": (("from", "to"), MAX_BREAKS * MAX_LINES, ()),
}


class PlantTables:
    """After a refusal by `open`, it holds what was understood until then."""

    def __init__(self, sheets: Mapping[str, list[Sheet]], settings: Settings) -> None:
        self.sheets, self.settings = sheets, settings
        self.tables: dict[str, list[MeasuredTable]] = {role: [] for role in FIELDS}
        self.changeovers: list[MeasuredTable | MatrixSheet] = []
        self.rates: ByLine | None = None
        self.durations: ByLine | None = None

    def only(self, role: str) -> MeasuredTable | None:
        return next(iter(self.tables[role]), None)

    @property
    def orders(self) -> MeasuredTable:
        return self.tables["orders"][0]

    def open(self) -> None:
        for role in ("orders", "lines", "families"):
            if self.sheets[role]:
                self._table(only_sheet(self.sheets[role], role), role)
        self.changeovers += map(self._changeovers, self.sheets["changeovers"])
        for role in ("shifts", "downtime"):
            for sheet in self.sheets[role]:
                self._table(sheet, role)
        self._judge_columns()

    def _table(self, sheet: Sheet, role: str) -> MeasuredTable:
        required, most, open_fields = _SHAPES[role]
        table = MeasuredTable(sheet, FIELDS[role], required, most, self.settings.of_table(role), open_fields)
        self.tables[role].append(table)
        return table

    def _changeovers(self, sheet: Sheet) -> MeasuredTable | MatrixSheet:
        """A family along the top of a matrix may look like a header, as `H` does like hours."""
        head, settings = list(islice(sheet.lines, HEAD)), self.settings.of_table("changeovers")
        sheet = replace(sheet, lines=chain(head, sheet.lines))
        rows = []
        for k, (_, cells) in enumerate(head):
            side = {name_key(below[0]) for _, below in head[k + 1 :]}
            if len(set(map(as_name, cells)) - {""}) > 2:
                rows.append([cells[0], *(cell for cell in cells[1:] if name_key(cell) not in side)])
        headers = [found for cells in rows if len(found := candidates(cells, CHANGEOVERS, settings)) > 1]
        has_ends = any("from" in found or "to" in found for found in headers)
        if has_ends or (headers and not find_matrices(sheet, head, Names())):
            return self._table(sheet, "changeovers")
        return MatrixSheet(sheet, limited(sheet.lines, 2 * (MAX_FAMILIES + HEAD), sheet.place))

    def _judge_columns(self) -> None:
        orders, families, lists = self.orders, self.only("families"), self.tables["changeovers"]
        if families:
            self._reserve_attributes(families)
        calendars = [*self.tables["shifts"], *self.tables["downtime"]]
        lines = find_line_columns(self.only("lines"), orders, [*self.tables["families"], *lists], calendars)
        if families:
            self.rates = find_by_line(families, "rate", lines)
            lines |= set(map(name_key, self.rates.columns)) if self.rates else set()
            families.settle("rate", required=False)
        self.durations = find_by_line(orders, "duration", lines)
        orders.settle("duration", "deadline", required=False)
        if families:
            if not (self.rates or self.durations or "duration" in orders.index):
                find_rate(families)
            families.reserved.clear()
        for table in (orders, *self.tables["families"], *self.tables["lines"]):
            table.refuse_misspelt(k for k in range(len(table.header)) if k not in table.uses)
        find_product_columns(orders, families, self._names_in_changeovers())
        find_late_cost(orders)
        if families:
            refuse_untold_rows(families, ["family"], "a family")
        for table in lists:
            refuse_untold_rows(table, ["attribute", "from", "to"], "a changeover")

    def _reserve_attributes(self, families: MeasuredTable) -> None:
        """A column that changeover rules name is no line, whatever it holds."""
        headers = {header_key(families.heading(k)): k for k in families.unused()}
        for table in self.tables["changeovers"]:
            targets = set(map(name_key, table.cells("to"))) - {ANY}
            for k in table.unused() if "attribute" not in table.index else ():
                keys = set(map(header_key, set(table.cells_at(k)) - {None}))
                if keys <= headers.keys() - {""} and (
                    not targets
                    or any(
                        name_key(cell) in targets for key in keys for cell in families.cells_at(headers[key])
                    )
                ):
                    table.take("attribute", k, "read as the attribute, as it names columns of the families")
                    break
            named = set(map(header_key, set(table.cells("attribute"))))
            families.reserved |= {k for key, k in headers.items() if key and key in named}

    def _names_in_changeovers(self) -> set[str]:
        cells = set()
        for each in self.changeovers:
            cells |= (
                each.labels() if isinstance(each, MatrixSheet) else {*each.cells("from"), *each.cells("to")}
            )
        return set(map(name_key, cells))
