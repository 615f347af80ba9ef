"""Unused columns that could change the plan. Each is refused, with the setting that would settle it."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from ...._base.calendar import Calendar, time_of
from ...._base.errors import InputError
from ...._base.keywords import column_setting, ignore_setting, setting
from ...._base.names import as_name, name_key
from ...._planning.data import PlantData
from ..dates import Dates, may_be_date
from ..headers import header_unit
from ..measured import MeasuredTable
from ..numbers import is_amount
from ..table import sample
from ..units import MOMENTS, term_of
from .topics import is_other_figure, speaks_of

_HOLDING_WORDS = "holding", "carrying", "storagecost", "stockcost", "inventorycost", "lagerkosten"
_SETUP_WORDS = "setup", "changeover", "cleaning", "rustzeit", "rustkosten", "startup"


def _unit_has(header: object, field: str, *kinds: str) -> bool:
    """Whether a header states a unit of that field, with each of these kinds."""
    try:
        unit = header_unit(header, field)
    except InputError:
        return False
    return all(term_of(unit, kind) for kind in kinds)


def _holds_numbers(cells: Iterable[Any]) -> bool:
    """Mostly, and not only zeros."""
    filled = [cell for cell in sample(cells) if name_key(cell) not in ("", "0", "-")]
    return 2 * sum(map(is_amount, filled)) > len(filled)


def _is_late_cost(header: object) -> bool:
    """`days late` reports on an order, and `penalty per day` prices it."""
    words = name_key(header).replace("_", " ")
    counts_time = _unit_has(header, "duration", "time") and not any(w in words for w in ("per", "/", "pro "))
    return speaks_of(header, "late cost") and not counts_time


def find_late_cost(orders: MeasuredTable) -> None:
    """A penalty for each unit of time can be nothing else."""
    found = [
        k
        for k in orders.unused()
        if _is_late_cost(header := orders.heading(k))
        and _unit_has(header, "late_cost", "time")
        and _holds_numbers(orders.cells_at(k))
    ]
    if len(found) == 1 and "late_cost" not in orders.index:
        orders.take("late_cost", found[0], "read as the late cost")


def find_rate(families: MeasuredTable) -> None:
    """For orders that need a rate, it is the only column with a unit such as kg/h."""
    found = [
        k
        for k in families.unused()
        if _unit_has(header := families.heading(k), "rate", "quantity", "time")
        and not speaks_of(header, "description", "figure")
    ]
    if len(found) == 1 and "rate" not in families.index:
        families.take("rate", found[0], "read as the rate")


def refuse_in_orders(orders: MeasuredTable, calendar: Calendar | None) -> None:
    for k in orders.unused():
        header, cells = orders.heading(k), orders.cells_at(k)
        if 2 * sum(map(may_be_date, filled := sample(cells))) > len(filled):
            _refuse_dates(orders, k, calendar)
        elif (
            "deadline" not in orders.index
            and speaks_of(header, "deadline")
            and not speaks_of(header, "description")
        ):
            raise orders.doubt(k, "could be the deadline, which no other column is", "deadline")
        elif _holds_numbers(cells):
            _refuse_numbers(orders, k)
        _refuse_routing(orders, k)


def _refuse_dates(orders: MeasuredTable, k: int, calendar: Calendar | None) -> None:
    header, cells = orders.heading(k), orders.cells_at(k)
    if speaks_of(header, "record date") and not speaks_of(header, "release", "deadline"):
        return
    starts = _times(orders, cells, calendar, "start")
    past = bool(starts and all(time is None or time <= 0 for time in starts))
    if speaks_of(header, "event") and not speaks_of(header, "release", "deadline") and (past or not calendar):
        return
    if "deadline" not in orders.index:
        fields = ["release"] * speaks_of(header, "release", "start")
        raise orders.doubt(k, "holds dates, and no column is known as the deadline", *fields, "deadline")
    if past or any(cells == orders.cells(field) for field in MOMENTS):
        return
    if speaks_of(header, "deadline") and not speaks_of(header, "release"):
        if not (orders.is_chosen("deadline") or _follows_deadlines(orders, cells, calendar)):
            cause = f"holds dates that could be the deadline, like {orders.named(orders.index['deadline'])}"
            raise orders.doubt(k, cause, "deadline")
        return
    if "release" not in orders.index:
        raise orders.doubt(k, "holds dates that could be when each order may start", "release")
    if speaks_of(header, "release") and not orders.is_chosen("release"):
        raise orders.doubt(
            k, f"could be the release, like {orders.named(orders.index['release'])}", "release"
        )


def _follows_deadlines(orders: MeasuredTable, cells: Sequence[Any], calendar: Calendar | None) -> bool:
    times, due = (_times(orders, each, calendar) for each in (cells, orders.cells("deadline")))
    if not (times and due):
        return False
    return all(a is None or (b is not None and a >= b) for a, b in zip(times, due, strict=True))


def _times(
    table: MeasuredTable, cells: Sequence[Any], calendar: Calendar | None, bare: str = "end"
) -> list[float | None] | None:
    """None if they cannot be read as dates."""
    dates = Dates([*cells, *table.cells("deadline")], table.settings.date_order)
    try:
        return [None if cell is None else time_of(dates.read(cell, bare), calendar) for cell in cells]
    except InputError:
        return None


def _refuse_numbers(orders: MeasuredTable, k: int) -> None:
    header = orders.heading(k)
    counts_goods = _unit_has(header, "quantity", "quantity") or any(
        word in name_key(header) for word in ("qty", "quantity", "stock")
    )
    if "release" not in orders.index and speaks_of(header, "release") and not counts_goods:
        if not speaks_of(header, "description"):
            raise orders.doubt(k, "could be when each order may start", "release")
    elif "late_cost" not in orders.index and "deadline" in orders.index:
        if (_is_late_cost(header) and not counts_goods) or _unit_has(header, "late_cost", "money", "time"):
            raise orders.doubt(k, "could be what it costs to be late for a unit of time", "late_cost")
    elif "deadline" not in orders.index and not (
        counts_goods or is_other_figure(header) or speaks_of(header, "description", "priority", "product")
    ):
        raise orders.doubt(k, "holds numbers, and no column is known as the deadline", "deadline")


def _refuse_routing(orders: MeasuredTable, k: int) -> None:
    """Rows that must follow each other would be planned as if they need not."""
    if not speaks_of(orders.heading(k), "predecessor", "step") or "order" not in orders.index:
        return
    names, cells = (list(map(name_key, each)) for each in (orders.cells("order"), orders.cells_at(k)))
    if speaks_of(orders.heading(k), "predecessor"):
        if set(names) & {part.strip() for cell in cells for part in cell.replace(";", ",").split(",")} - {""}:
            raise orders.doubt(k, "names orders that must come first, which bsp cannot keep to")
    elif len(set(names)) < len(set(zip(names, cells, strict=True))):
        raise orders.doubt(k, "gives an order several steps, whose sequence only a job shop keeps to")


def refuse_in_families(families: MeasuredTable, quantities: Mapping[str, Collection[float]]) -> None:
    """`quantities` are those of each family's orders, by the key of its name."""
    for k in families.unused():
        header = families.heading(k)
        if not _holds_numbers(families.cells_at(k)):
            continue
        if speaks_of(header, "least lot", "greatest lot"):
            _refuse_lot_limit(families, k, quantities)
        elif _is_late_cost(header):
            raise families.doubt(k, "could be a late cost, which is read only from the orders; move it there")
        elif _unit_has(header, "rate", "quantity", "time"):
            if "rate" not in families.index:
                raise families.doubt(k, "holds numbers, and no column is known as the rate", "rate")
        elif "holding_cost" not in families.index and _may_be_holding_cost(header):
            cause = "holds numbers, and no column is known as the holding_cost"
            raise families.doubt(k, cause, "holding_cost")


def _may_be_holding_cost(header: object) -> bool:
    if _unit_has(header, "holding_cost", "money", "time"):
        return True
    other_unit = _unit_has(header, "duration", "time") or _unit_has(header, "quantity", "quantity")
    per = any(word in name_key(header) for word in ("per", "/", "pro "))
    harmless = is_other_figure(header) or speaks_of(header, "description", "priority")
    return not harmless and (per or not other_unit)


def _refuse_lot_limit(families: MeasuredTable, k: int, quantities: Mapping[str, Collection[float]]) -> None:
    least, numbers = speaks_of(families.heading(k), "least lot"), families.numbers_at([k])
    for name, cell in zip(families.cells("family"), families.cells_at(k), strict=True):
        try:
            limit = numbers.read(cell)
        except InputError:
            continue
        if limit and any(
            each < limit if least else each > limit for each in quantities.get(name_key(name), ())
        ):
            what = "least lot that is above" if least else "greatest lot that is below"
            raise families.doubt(k, f"is a {what} an order of {as_name(name)!r}, and bsp cannot keep to it")


def refuse_misplaced(orders: MeasuredTable, others: Sequence[MeasuredTable], has: Collection[str]) -> None:
    """Numbers that belong in another table. The changeovers have those of time, cost and initial in `has`."""
    tables = [orders, *others]
    for table in tables:
        if not any("holding_cost" in each.index for each in tables):
            table.refuse_numbers_about(_HOLDING_WORDS, "the column 'holding_cost' of the families")
        if table is not orders and "initial" not in has:
            table.refuse_numbers_about(["initial", "startup"], "changeovers with an empty 'from'")
        if not ("time" in has and "cost" in has):
            table.refuse_numbers_about(_SETUP_WORDS, "the changeovers")


def refuse_infeasible(plant: PlantData, reason: str | None) -> None:
    """Tables with no plan may have a late cost among their unused numbers, and then they have a plan."""
    orders = plant.orders.values()
    source = next((order.source for order in orders if order.source), None)
    if source is None or plant.late_cost is not None or any(order.late_cost is not None for order in orders):
        return
    for header in dict.fromkeys(header for order in orders for header in order.columns):
        read = header in (each for _, each in source.columns.values())
        measured = _unit_has(header, "quantity", "quantity") or is_other_figure(header)
        described = speaks_of(header, "description", "product", "period") and not speaks_of(
            header, "per time"
        )
        if not (read or measured or described) and _holds_numbers(
            order.columns.get(header) for order in orders
        ):
            cause = f"no plan meets the deadlines, but the unused column {header!r} could be a late cost"
            fix = f"use it with {column_setting('late_cost', header)}, or give {ignore_setting(header)}"
            raise source.table.error(f"{cause}; {fix} or {setting('late_cost')}. {reason or ''}".strip())
