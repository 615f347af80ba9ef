"""A plant from a planner's tables."""

from collections.abc import Callable

from ..._base.errors import located
from ..._base.keywords import setting
from ..._planning.data import CHOICES, PRICES
from ..._planning.documents import TABLE_SETTINGS
from ..._planning.plant import Plant
from ..._planning.records import ProductionLine
from .changeovers import Changeovers
from .columns.doubts import refuse_in_families, refuse_in_orders, refuse_misplaced
from .columns.lines import code_columns
from .conversion import Conversion
from .dates import read_start
from .downtime import read_downtime
from .families import Families
from .lines import LineNames
from .matrices import MatrixSheet
from .matrix_labels import with_labels
from .names import Names
from .orders import Orders
from .plant_tables import PlantTables
from .settings import Settings
from .shifts import read_shifts


def plant_of(tables: PlantTables) -> Plant:
    """Each table adds the names of its families and lines to those of the tables before it."""
    settings = tables.settings
    plant = _empty_plant(settings)
    tables.open()
    names, lines, conversion, calendar = Names(), LineNames(), Conversion(settings.time_unit), plant._calendar
    if line_table := tables.only("lines"):
        lines.read_table(line_table, code_columns(line_table))
    families = Families(tables.only("families"), tables.rates, names, lines, conversion)
    changeovers = Changeovers(names, lines, families.attributes(), conversion, settings)
    for each in tables.changeovers:
        if isinstance(each, MatrixSheet):
            changeovers.add_matrices(with_labels(each, names.names if families.table else [], tables.orders))
        else:
            changeovers.add_list(each)
    names.closed |= bool(tables.changeovers) and changeovers.names_every_family
    families.account_for_attributes(changeovers.used_attributes)
    lines.note_further()
    for table in tables.tables["shifts"]:
        plant.shifts, plant._shift_table = read_shifts(table, lines, calendar), table.sheet.place
    lines.note_further()
    for table in tables.tables["downtime"]:
        plant.downtime += read_downtime(table, lines, conversion, calendar)
        lines.note_further()
    refuse_in_orders(tables.orders, calendar)
    orders = Orders(tables.orders, tables.durations, names, lines, families, conversion, calendar)
    names.closed = True
    _add_lines(plant, tables, lines, lambda cell: families.named(cell, changeovers.sole_attribute))
    changeovers.account_for_columns()
    _account_for_columns(tables, changeovers, orders)
    conversion.settle_unstated()
    if not families.table:
        changeovers.refuse_misspelt(sorted(set(orders.family)))
    plant.changeovers = changeovers.rules
    plant.products = {name: families.product(i, name, orders.unit(i)) for i, name in enumerate(names.names)}
    orders.add_to(plant)
    return plant


def _empty_plant(settings: Settings) -> Plant:
    start = settings.start_date
    if start is not None:
        with located(setting("start_date")):
            start = read_start(start, settings.date_order)
    keywords = {key: getattr(settings, key) for key in ("time_zone", *CHOICES, *PRICES)}
    plant = Plant(start, settings.time_unit, **keywords)
    plant.table_settings = {key: value for key in TABLE_SETTINGS if (value := getattr(settings, key))}
    return plant


def _add_lines(plant: Plant, tables: PlantTables, lines: LineNames, product: Callable[[object], str]) -> None:
    """With the products that they are set up for."""
    if tables.settings.initial_family is not None:
        with located(setting("initial_family")):
            plant.initial_product = product(tables.settings.initial_family)
    idle_downtime = tables.tables["downtime"] and not plant.downtime  # even so, it is a plant
    plant.lines = {name: ProductionLine(name) for name in (lines.all if idle_downtime else lines.names)}
    if table := tables.only("lines"):
        first = table.column("initial_family", lambda cell: None if cell is None else product(cell))
        for line, name, own in zip(plant.lines.values(), first, table.own_cells(), strict=False):
            line.initial_product, line.columns = name, own


def _account_for_columns(tables: PlantTables, changeovers: Changeovers, orders: Orders) -> None:
    others = [*tables.tables["families"], *tables.tables["lines"]]
    has = [kind for kind in ("time", "cost") if changeovers.has(kind)] + ["initial"] * changeovers.has_initial
    refuse_misplaced(tables.orders, others, has)
    if families := tables.only("families"):
        refuse_in_families(families, orders.quantities())
    for table in (tables.orders, *others):
        table.note_unused(shown=table is tables.orders)
