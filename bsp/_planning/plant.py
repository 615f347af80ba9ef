"""The public `Plant`."""

from collections.abc import Iterable, Mapping
from datetime import date, time
from typing import Any

from .._base.calendar import Moment
from .._base.errors import InputError, located, shown, unknown
from .._base.names import as_name, name_key
from .._base.result import Result, Row, Verdict
from .._kinds import AnyProblem, kind_of
from .._sequencing.model.problem import Problem
from .._sequencing.model.shifts import valid_shift
from .changeovers import listed_values, valid_changeover
from .compilation import compile_plant
from .data import PlantData
from .order_rows import order_rows
from .records import ANY, Downtime, Order, Product, ProductionLine

When = Moment | str
Lines = str | Iterable[str]


class Plant(PlantData):
    """A planner's plant: lines, products, changeover rules, orders, shifts and downtime.

    Build it with the `add_` methods, or with `bsp.read_plant` from tables. To change it, set the fields of
    its records, as in `plant.orders["A-1"].quantity = 500`, or delete them. `solve`, `check`, `save` and
    `write` take it as they take a problem.

    The plan begins at `start_date`, and its clocks change if it has a `time_zone` such as "Europe/Berlin".
    Durations, rates and costs of time are in `time_unit`. `initial_product` is for the lines that state none,
    and the other keywords are those of `bsp.read_tables`.
    """

    __slots__ = ()

    def add_line(
        self, name: str, *, initial_product: str | None = None, columns: Mapping[str, Any] | None = None
    ) -> None:
        """A line, and the product that it is set up for at the start, which may be added later."""
        with located(f"line {shown(name)}"):
            line = ProductionLine(name, initial_product=initial_product, columns=columns)  # type: ignore[arg-type]
            self._add("lines", line, check=False)

    def add_product(
        self,
        name: str,
        *,
        unit: str = "",
        rate: float | Mapping[str, float | None] | None = None,
        holding_cost: float = 0,
        holding_per: str = "quantity",
        stock: float = 0,
        lot_size: float = 0,
        attributes: Mapping[str, Any] | None = None,
    ) -> None:
        """A product. Its quantities, `stock` and `lot_size` are in its `unit`.

        `rate` is the quantity made in a unit of time: one number, or one for each line that can make it,
        where `"*"` is any other. `holding_cost` is for each unit of time in stock, and for each unit of
        an order's `quantity`, or of its `duration` if `holding_per` says so. Changeover rules may name
        the `attributes`, such as `{"colour": "white"}`.
        """
        fields: dict[str, Any] = {"unit": unit, "rate": rate, "stock": stock, "lot_size": lot_size}
        fields |= {"holding_cost": holding_cost, "holding_per": holding_per, "attributes": attributes}
        with located(f"product {shown(name)}"):
            self._add("products", Product(name, **fields))

    def add_changeover(
        self,
        before: object,
        after: object,
        time: float | None = None,
        cost: float | None = None,
        *,
        attribute: str | None = None,
        lines: Lines = (),
        columns: Mapping[str, Any] | None = None,
    ) -> None:
        """A rule for the changeover between two products, or between two values of their `attribute`.

        `"*"` is any other, and None for `before` is a line that is not set up. The rules of several
        attributes add up. An infinite `time` forbids the changeover.
        """
        with located(f"the changeover from {shown(before)} to {shown(after)}"):
            rule = valid_changeover(before, after, time, cost, attribute, lines, columns)
            if rule.time is None and rule.cost is None:
                raise InputError("needs a time or a cost")
            if rule.attribute:
                self._refuse_unknown_values(rule.attribute, rule[:2])
            self._add("changeovers", rule)

    def _refuse_unknown_values(self, attribute: str, values: Iterable[str | None]) -> None:
        """A wildcard would hide the slip."""
        attributes = [product.attributes for product in self.products.values()]
        if attribute not in (known := {name: None for each in attributes for name in each}):
            raise InputError(unknown("attribute", attribute, known))
        held = {name_key(value := each.get(attribute)): as_name(value) for each in attributes}
        for value in values:
            key = name_key(value)
            if value not in (None, ANY) and not any(key in listed_values(each, [key]) for each in held):
                raise InputError(f"{unknown(attribute, value, held.values())}; no product has it")

    def add_order(
        self,
        name: str,
        product: str,
        quantity: float | None = None,
        *,
        duration: float | Mapping[str, float] | None = None,
        release: When | None = None,
        due: When | None = None,
        deadline: When | None = None,
        late_cost: float | None = None,
        skip_cost: float | None = None,
        lines: Lines = (),
        columns: Mapping[str, Any] | None = None,
    ) -> None:
        """An order. It takes its `duration` if it has one, and else its `quantity` at the product's rate.
        The duration is one number, or one for each line that can make the order.

        It starts no sooner than `release`, ends by `deadline`, and costs `late_cost` for each unit of time
        after `due`. Each is a date and time, a whole day, or a time from the start. With a `skip_cost` it
        may be left out at that price. `columns` are your own, and go onto the run lists.
        """
        fields: dict[str, Any] = {"duration": duration, "release": release, "due": due, "deadline": deadline}
        fields |= {"late_cost": late_cost, "skip_cost": skip_cost, "lines": lines, "columns": columns}
        with located(f"order {shown(name)}"):
            self._add("orders", Order(name, product, quantity, **fields))

    def add_shift(
        self,
        days: str | date | Iterable[str | date],
        start: str | time,
        end: str | time,
        *,
        lines: Lines = (),
        name: str | None = None,
    ) -> None:
        """Working hours, such as `("Mon-Fri", "06:00", "14:00")`, which repeat for ever, or those of dates.

        An `end` at or before the `start` is on the next day. With no shifts at all, the lines never stop.
        """
        self._add("shifts", valid_shift((days, start, end, lines, name), "shift"))

    def add_downtime(
        self,
        start: When,
        end: When | None = None,
        *,
        lines: Lines = (),
        columns: Mapping[str, Any] | None = None,
    ) -> None:
        """A holiday or a repair. Days with no time count whole, and one alone needs no `end`."""
        with located("downtime"):
            self._add("downtime", Downtime(start, end, lines=lines, columns=columns))  # type: ignore[arg-type]

    def problem(self) -> Problem:
        """The problem of the plant as it is now. Its jobs are the orders that stock does not cover."""
        return compile_plant(self.copy())

    def by_order(self, plan: Result | Verdict) -> tuple[Row, ...]:
        """A row for each order, with what the plan does for it, in dates."""
        return order_rows(self.problem(), plan)


def as_problem(given: AnyProblem | Plant) -> AnyProblem:
    """Refuses anything else."""
    problem = given.problem() if isinstance(given, Plant) else given
    kind_of(problem)
    return problem
