"""All that a plant consists of, and the check that its parts fit together."""

from collections.abc import Collection, Iterable, Mapping
from copy import deepcopy
from dataclasses import KW_ONLY, dataclass, field, replace
from datetime import date, datetime, time
from typing import Any, Self
from zoneinfo import ZoneInfo

from .._base.calendar import SECONDS, Calendar, Moment, check_moment, time_of, valid_moment, written
from .._base.errors import InputError, Place, located, shown, unknown
from .._base.fields import choice, label, number
from .._base.keywords import setting
from .._base.time_zones import valid_zone
from .._sequencing.model.lines import ONE_LINE
from .._sequencing.model.problem import FAMILY_ORDERS
from .._sequencing.model.shifts import Shift, valid_shift
from .changeovers import Changeover
from .records import ANY, Downtime, Order, Product, ProductionLine, optional

CHOICES = {
    "combine": ("sum", "max"),
    "missing_changeover": ("zero", "reverse", "forbidden"),
    "over_breaks": ("pause", "never"),
    "idle": ("keep", "reset"),
    "family_order": FAMILY_ORDERS,
}
PRICES = "late_cost", "changeover_cost"
_RECORDS = {"lines": ProductionLine, "products": Product, "orders": Order, "downtime": Downtime}


@dataclass(slots=True, repr=False)
class PlantData:
    start_date: datetime | date | str | None = None
    time_unit: str | None = None
    _: KW_ONLY
    time_zone: str | None = None
    late_cost: float | None = None
    changeover_cost: float | None = None
    combine: str | None = None
    missing_changeover: str | None = None
    over_breaks: str | None = None
    idle: str | None = None
    family_order: str | None = None
    initial_product: str | None = None
    lines: dict[str, ProductionLine] = field(default_factory=dict)
    products: dict[str, Product] = field(default_factory=dict)
    changeovers: list[Changeover] = field(default_factory=list)
    orders: dict[str, Order] = field(default_factory=dict)
    shifts: list[Shift] = field(default_factory=list)
    downtime: list[Downtime] = field(default_factory=list)
    table_settings: dict[str, Any] = field(default_factory=dict)
    """How the user writes tables, such as their `decimal` mark. Edited plans are read likewise."""
    notes: tuple[str, ...] = field(default=(), compare=False)
    """What was guessed, converted or left unused when it was read."""
    _shift_table: Place | None = field(init=False, default=None, compare=False)

    def __post_init__(self) -> None:
        for key, known in {"time_unit": SECONDS, **CHOICES}.items():
            if (value := getattr(self, key)) is not None:
                choice(value, setting(key), known)
        for key in PRICES:
            setattr(self, key, optional(number, getattr(self, key), setting(key)))
        self.initial_product = optional(label, self.initial_product, "initial_product")
        if self.start_date is not None:
            if not isinstance(start := valid_moment(self.start_date, setting("start_date")), date):
                raise InputError(f"{setting('start_date')}: expected a date, got {shown(self.start_date)}")
            self.start_date = start if isinstance(start, datetime) else datetime.combine(start, time())
            if not self.time_unit:
                cause = "the unit of durations and changeover times"
                raise InputError(f"{setting('start_date')} needs {setting('time_unit')}: {cause}")
            if self.time_zone is None and isinstance(zone := self.start_date.tzinfo, ZoneInfo):
                self.time_zone = zone.key
        elif self.time_zone is not None:
            raise InputError(f"{setting('time_zone')} needs {setting('start_date')}, when the plan begins")
        self.time_zone = optional(valid_zone, self.time_zone, setting("time_zone"))

    @property
    def _calendar(self) -> Calendar | None:
        start, unit = self.start_date, self.time_unit
        return Calendar(start, unit, self.time_zone) if isinstance(start, datetime) and unit else None

    @property
    def _line_names(self) -> list[str]:
        """Where none is named, there is one."""
        return list(self.lines) or [ONE_LINE[0].name]

    @property
    def _initial_products(self) -> dict[str, str]:
        """Of the lines that have one."""
        stated = {name: line.initial_product for name, line in self.lines.items()}
        return {line: name for line in self._line_names if (name := stated.get(line) or self.initial_product)}

    def copy(self) -> Self:
        """A plant that can be changed apart from this one. All its fields are checked again."""
        other = replace(self, lines={}, products={}, orders={}, downtime=[])
        other.table_settings = deepcopy(self.table_settings)
        other._shift_table = self._shift_table
        for part, kind in _RECORDS.items():
            for key, record in self._entries(part):
                with located(f"{part}[{key!r}]"):
                    other._add(part, replace(_expect(record, kind)), check=False)
        other.shifts = [valid_shift(shift, f"shifts[{k}]") for k, shift in enumerate(self.shifts)]
        other.changeovers = list(self.changeovers)
        for k in (k for k, rule in enumerate(self.changeovers) if not isinstance(rule, Changeover)):
            with located(f"changeovers[{k}]"):
                _expect(self.changeovers[k], Changeover)
        return other

    def _entries(self, part: str) -> Iterable[tuple[object, Any]]:
        """Its records, each with its name or position."""
        records = getattr(self, part)
        return records.items() if isinstance(records, Mapping) else enumerate(records)

    def _add(self, part: str, record: Any, check: bool = True) -> None:
        records = getattr(self, part)
        if check:
            self._check(record)
        if isinstance(records, list):
            records.append(record)
        elif records.setdefault(record.name, record) is not record:
            raise InputError(f"{shown(record.name)} is among the {part} already")

    def _check_all(self) -> None:
        _known("product", [self.initial_product], self.products)
        for part in ("lines", "products", "changeovers", "orders", "shifts", "downtime"):
            for key, record in self._entries(part):
                try:
                    self._check(record)
                except InputError as error:
                    raise InputError(f"{part}[{key!r}]: {error}") from None

    def _check(self, record: object) -> None:
        """Refuse a record that names what the plant lacks."""
        match record:
            case Changeover(before, after, attribute=None):
                _known("product", (end for end in (before, after) if end != ANY), self.products)
            case Order():
                _known("product", [record.product], self.products)
                _known("line", record.duration if isinstance(record.duration, dict) else (), self._line_names)
                for moment in (record.release, record.due, record.deadline):
                    self._check_moment(moment)
            case ProductionLine():
                _known("product", [record.initial_product], self.products)
            case Product(rate=dict(rates)):
                _known("line", (line for line in rates if line != ANY), self._line_names)
            case Shift() if self._calendar is None:
                raise InputError(f"shifts need {setting('start_date')} and {setting('time_unit')}")
            case Downtime(start, end):
                self._check_moment(start)
                self._check_moment(end)
                if time_of(end, self._calendar, "end") <= time_of(start, self._calendar):
                    raise InputError("the downtime must end after it begins")
        if lines := getattr(record, "lines", ()):
            _known("line", lines, self._line_names)

    def _check_moment(self, moment: Moment | None) -> None:
        if not isinstance(moment, date):
            return
        check_moment(moment, calendar := self._calendar)
        offset = moment.utcoffset() if isinstance(moment, datetime) else None
        if offset is None or not calendar or not self.shifts or self.time_zone:
            return
        if offset != calendar.start.utcoffset():
            raise InputError(
                f"{moment} has another UTC offset than the start, {written(calendar.start)}, so the shifts"
                f" may be on either clock; give the plant's {setting('time_zone')}, such as Europe/Berlin"
            )

    def __repr__(self) -> str:
        lines = f"{len(self.lines)} lines, " * (len(self.lines) > 1)
        return f"<Plant: {lines}{len(self.products)} products, {len(self.orders)} orders>"


def _expect(record: Any, kind: type) -> Any:
    if not isinstance(record, kind):
        raise InputError(f"expected what the plant's add_ methods make, got {shown(record)}")
    return record


def _known(what: str, names: Iterable[str | None], known: Collection[str]) -> None:
    for name in names:
        if name is not None and name not in known:
            raise InputError(unknown(what, name, known))
