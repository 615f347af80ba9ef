"""What each sheet and column of a planner's tables was taken for, and that reading as settings."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

from ..._base.errors import InputError, Place, letters
from ..._base.keywords import setting
from ..._base.names import as_name
from ..._base.notes import by_risk, collected_notes
from ..._base.records import fields_of
from ..._planning.plant import Plant
from .dates import Dates, is_date
from .matrices import MatrixSheet
from .measured import MeasuredTable
from .numbers import Numbers
from .plant_tables import FIELDS, PlantTables
from .plants import tables_in
from .reader import plant_of
from .roles import role_of_file
from .settings import Settings
from .settings_sheet import FLAGS
from .sheets import sheets_of
from .units import MEASURES, MOMENTS, Unit


class ColumnReading(NamedTuple):
    column: str
    header: str
    read_as: str
    unit: str
    first_value: str


class SheetReading(NamedTuple):
    place: Place
    summary: str
    columns: list[ColumnReading]


@dataclass
class Inspection:
    """If the tables are refused, it has the `error`, and what was understood before it."""

    orders: Path
    others: dict[str, Any]
    tables: PlantTables | None = None
    plant: Plant | None = None
    error: InputError | None = None
    notes: Sequence[str] = ()
    sheets: list[SheetReading] = field(default_factory=list)

    def as_settings(self) -> list[list[Any]]:
        """The rows of a sheet of settings. The start date is left out, as it would be wrong next week."""
        assert self.tables
        given = fields_of(self.tables.settings) | {"start_date": None}
        given |= {key: given[key] or value for key, value in _conventions(self.tables).items()}
        columns, ignored = given.pop("columns") or {}, given.pop("ignore_columns") or ()
        read = _columns_read(self.tables)
        fields = {key.partition(".")[2] for key in read}
        columns = {key: header for key, header in columns.items() if key not in fields} | read
        return [
            ["setting", "value"],
            *([FLAGS[key], value] for key, value in given.items() if value is not None),
            *([FLAGS["columns"], f"{key}={header}"] for key, header in columns.items()),
            *([FLAGS["ignore_columns"], header] for header in ignored),
        ]


def inspect(files: Sequence[Path], others: Mapping[str, Any], settings: Settings) -> Inspection:
    """`files` come in any order, and `others` are those that have been given a role."""
    found = Inspection(*_by_role(files, others, settings))
    with collected_notes() as notes:
        try:
            _refuse_json(found.orders)
            found.tables = tables_in(
                sheets_of(found.orders, "orders", settings.encoding), found.others, settings
            )
            found.plant = plant_of(found.tables)
            found.plant.problem()
        except InputError as error:
            found.error = error
    found.notes = by_risk(notes)
    found.sheets = list(_sheets(found.tables, found.plant)) if found.tables else []
    return found


def _refuse_json(path: Path) -> None:
    if path.suffix.lower() == ".json":
        raise InputError(f"{path}: has no tables to inspect; give a workbook or CSV files")


def _by_role(
    files: Sequence[Path], given: Mapping[str, Any], settings: Settings
) -> tuple[Path, dict[str, Any]]:
    others = {role: paths for role, paths in given.items() if paths}
    if len(files) == 1:
        return files[0], others
    roles = {path: role_of_file(sheets_of(path, "", settings.encoding), settings) for path in files}
    unknown = [path for path in files if roles[path] is None]
    orders = next((path for path in files if roles[path] == "orders"), (unknown or files)[0])
    for path, role in roles.items():
        if path == orders:
            continue
        if role == "changeovers":
            others[role] = [*others.get(role, ()), path]
        elif role is None:
            raise InputError(f"{path}: what does it hold? Give it with a flag such as {setting('families')}")
        elif role == "orders" or role in others:
            raise InputError(f"{path}: this and {others.get(role, orders)} both hold the {role}")
        else:
            others[role] = path
    return orders, others


def _conventions(tables: PlantTables) -> dict[str, str | None]:
    """The order of dates and the decimal mark, if all the cells that show one agree."""
    texts = {
        cell
        for table in chain(*tables.tables.values())
        for k in {*table.index.values(), *table.units_read}
        for cell in table.cells_at(k)
        if isinstance(cell, str)
    }
    texts |= {
        cell
        for each in tables.changeovers
        if isinstance(each, MatrixSheet)
        for _, cells in each.lines
        for cell in cells
        if isinstance(cell, str)
    }
    return {"date_order": Dates(texts, None).order, "decimal": Numbers(texts, None, False).mark}


def _columns_read(tables: PlantTables) -> dict[str, str]:
    """Where several sheets have one role, only the headers on which they agree."""
    headers: dict[str, set[str]] = {}
    for role, each in tables.tables.items():
        for table in each:
            for name, k in table.index.items():
                if name in FIELDS[role] and list(table.index.values()).count(k) == 1:
                    headers.setdefault(f"{role}.{name}", set()).add(as_name(table.heading(k)))
    return {key: header for key, (header, *others) in headers.items() if header and not others}


def _sheets(tables: PlantTables, plant: Plant | None) -> Iterator[SheetReading]:
    for role, sheets in tables.sheets.items():
        opened = {table.sheet.place: table for table in tables.tables[role]}
        matrices = {each.sheet.place: each for each in tables.changeovers if isinstance(each, MatrixSheet)}
        for sheet in sheets:
            if table := opened.get(sheet.place):
                rows = f"{len(table.lines):,} row{'s' * (len(table.lines) != 1)}"
                columns = [_column(table, k, plant) for k in _shown_columns(table)]
                yield SheetReading(
                    sheet.place, f"the {role}, in {rows} under row {table.header_row}.", columns
                )
            else:
                holds = matrices[sheet.place].holds if sheet.place in matrices else []
                yield SheetReading(sheet.place, " ".join([f"the {role}.", *holds]), [])


def _shown_columns(table: MeasuredTable) -> list[int]:
    return sorted({*table.filled(), *(k for k, header in enumerate(table.header) if header is not None)})


def _column(table: MeasuredTable, k: int, plant: Plant | None) -> ColumnReading:
    fields = [name for name, at in table.index.items() if at == k]
    uses = [table.uses[k]] if k in table.uses else [name.replace("_", " ") for name in fields]
    uses += [f"unit of the {name.replace('_', ' ')}" for name, at in table.unit_columns.items() if k in at]
    if (
        "deadline" in fields
        and plant
        and "due" not in table.index
        and any(o.due is not None for o in plant.orders.values())
    ):
        uses = ["due date"]
    first = next((cell for cell in table.cells_at(k) if cell is not None), None)
    unused = "ignored" if table.is_ignored(k) else "empty" if first is None else "NOT USED"
    units = sorted(_unit_text(unit, fields, table.settings) for unit in table.units_read.get(k, ()))
    text = as_name(first)[:40]
    if isinstance(first, str) and is_date(first) and set(fields) & set(MOMENTS) and plant:
        cells = [cell for name in MOMENTS for cell in table.cells(name)]
        day = str(Dates(cells, table.settings.date_order).read(first, "start").date())
        text += f" (on {day})" * (day not in text)
    return ColumnReading(
        letters(k), as_name(table.heading(k)), ", ".join(uses) or unused, ", ".join(units), text
    )


def _unit_text(unit: Unit, fields: Sequence[str], settings: Settings) -> str:
    if not unit:
        timed = not fields or any("time" in MEASURES[name][0] for name in fields)
        return "none stated" + f"; time is in {settings.time_unit}" * bool(timed and settings.time_unit)
    above = [term.name for term in unit if term.power > 0]
    below = [term.name.removesuffix("s") for term in unit if term.power < 0]
    return " per ".join([" ".join(above), *below]).strip()
