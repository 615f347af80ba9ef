"""The orders, products, lines and downtime of a plant. Each checks its own fields when it is made."""

import math
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from datetime import date, datetime
from typing import Any, NamedTuple, TypeVar

import numpy as np

from .._base.calendar import Moment, valid_moment
from .._base.errors import InputError, Place, shown
from .._base.fields import choice, label, name_list, number

ANY = "*"
"""Any line, product or value that is not named otherwise."""
T = TypeVar("T")


class Source(NamedTuple):
    """The row of a table that a record was read from, so that a later error can name its cell."""

    row: Place
    columns: Mapping[str, tuple[int, str]]
    """The position and header of each field's column."""
    header_row: int | None = None

    def cell(self, field: str) -> Place:
        return self.row.at(self.row.row, *self.columns[field]) if field in self.columns else self.row

    def heading(self, field: str) -> Place:
        return self._replace(row=self.row.at(self.header_row)).cell(field)

    @property
    def table(self) -> Place:
        return self.row.at(None)


def optional(read: Callable[[Any, str], T], value: object, place: str) -> T | None:
    """A data frame's NaN is no value either."""
    return None if value is None or (isinstance(value, float) and value != value) else read(value, place)


def own_columns(given: object, place: str) -> dict[str, Any]:
    """The user's cells by header, as text, numbers and dates. Empty ones are left out."""
    if not isinstance(given, Mapping | None):
        raise InputError(f"{place}: expected a mapping from headers to values, got {shown(given)}")
    cells = {label(header, place): _plain_cell(cell) for header, cell in (given or {}).items()}
    return {header: cell for header, cell in cells.items() if cell is not None}


def own_headers(records: Iterable[Mapping[str, Any]], taken: Collection[str]) -> dict[str, str]:
    """For each of the user's headers, the one that it has beside columns that are `taken`."""
    headers = dict.fromkeys(header for record in records for header in record)
    return {header: f"{header} (own)" if header.casefold() in taken else header for header in headers}


def _plain_cell(cell: object) -> object:
    if type(cell) in (str, int, bool) or cell is None:
        return cell
    if isinstance(cell, np.number | np.bool_):
        return _plain_cell(cell.item())
    if isinstance(cell, float | date) and cell != cell:
        return None
    if isinstance(cell, date):
        return valid_moment(cell, "date")
    return float(cell) if isinstance(cell, float) and math.isfinite(cell) else str(cell)


def on_lines(by_line: Mapping[str, T], lines: Iterable[str]) -> dict[str, T]:
    """Those of the lines that have a value, their own or that of `ANY`."""
    return {line: by_line[key] for line in lines if (key := line if line in by_line else ANY) in by_line}


@dataclass(slots=True)
class Order:
    """See `Plant.add_order`."""

    name: str
    product: str
    quantity: float | None = None
    _: KW_ONLY
    duration: float | dict[str, float] | None = None
    release: Moment | None = None
    due: Moment | None = None
    deadline: Moment | None = None
    late_cost: float | None = None
    skip_cost: float | None = None
    lines: tuple[str, ...] = ()
    columns: dict[str, Any] = field(default_factory=dict)
    source: Source | None = field(default=None, compare=False, repr=False)

    def __post_init__(self) -> None:
        self.name, self.product = label(self.name, "name"), label(self.product, "product")
        if isinstance(self.duration, Mapping):
            self.duration = {
                label(k, "duration"): number(v, f"duration[{k!r}]") for k, v in self.duration.items()
            }
            if not self.duration:
                raise InputError("duration: names no line, so no line can make the order")
        else:
            self.duration = optional(number, self.duration, "duration")
        for key in ("quantity", "late_cost", "skip_cost"):
            setattr(self, key, optional(number, getattr(self, key), key))
        for key in ("release", "due", "deadline"):
            setattr(self, key, optional(valid_moment, getattr(self, key), key))
        self.lines, self.columns = name_list(self.lines, "lines"), own_columns(self.columns, "columns")
        if self.quantity is None and self.duration is None:
            raise InputError("needs a quantity or a duration")
        if self.late_cost and self.due is None:
            raise InputError("late_cost: needs a 'due', from which lateness is counted")

    def error(self, field: str, cause: str) -> InputError:
        if self.source:
            return self.source.cell(field).error(cause)
        return InputError(f"order {shown(self.name)}: {cause}")


@dataclass(slots=True)
class Product:
    """See `Plant.add_product`."""

    name: str
    _: KW_ONLY
    unit: str = ""
    rate: float | dict[str, float | None] | None = None
    holding_cost: float = 0.0
    holding_per: str = "quantity"
    stock: float = 0.0
    lot_size: float = 0.0
    attributes: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.name, self.unit = label(self.name, "name"), label(self.unit, "unit") if self.unit else ""
        if isinstance(self.rate, Mapping):
            self.rate = {label(k, "rate"): optional(number, v, f"rate[{k!r}]") for k, v in self.rate.items()}
            if not self.rate:
                raise InputError("rate: names no line, so no line can make the product")
        else:
            self.rate = optional(number, self.rate, "rate")
        for key in ("holding_cost", "stock", "lot_size"):
            setattr(self, key, optional(number, getattr(self, key), key) or 0.0)
        choice(self.holding_per, "holding_per", ("quantity", "duration"))
        self.attributes = own_columns(self.attributes, "attributes")

    def rates_on(self, lines: Iterable[str]) -> dict[str, float | None]:
        """Those of the lines that can make it, with its rate there."""
        return on_lines(self.rate if isinstance(self.rate, dict) else {ANY: self.rate}, lines)


@dataclass(slots=True)
class ProductionLine:
    """See `Plant.add_line`."""

    name: str
    _: KW_ONLY
    initial_product: str | None = None
    columns: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if label(self.name, "name") == ANY:
            raise InputError(f"name: {ANY!r} stands for any line")
        self.initial_product = optional(label, self.initial_product, "initial_product")
        self.columns = own_columns(self.columns, "columns")


@dataclass(slots=True)
class Downtime:
    """See `Plant.add_downtime`."""

    start: Moment
    end: Moment
    _: KW_ONLY
    lines: tuple[str, ...] = ()
    columns: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.start = valid_moment(self.start, "start")
        if self.end is None and (isinstance(self.start, datetime) or not isinstance(self.start, date)):
            raise InputError("end: is needed, unless the start is a whole day")
        self.end = self.start if self.end is None else valid_moment(self.end, "end")
        self.lines, self.columns = name_list(self.lines, "lines"), own_columns(self.columns, "columns")
