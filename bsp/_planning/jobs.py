"""The jobs that a plant's orders stand for, once stock and lot sizes are counted."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from math import inf

from .._base.calendar import time_of
from .._base.keywords import setting
from .._base.names import some
from .._base.notes import Risk, note
from .._base.result import Conflict
from .._base.run import Run
from .._sequencing.model.parts import CoveredOrder, Job
from .._sequencing.model.shifts import WorkingHours
from .data import PlantData
from .netting import Netting, in_lots, net
from .records import Order, Product


@dataclass(slots=True)
class Work:
    """What is to be made for an order, and by when. Here a deadline may still lie before the start."""

    order: Order
    quantity: float | None
    duration: float | dict[str, float] | None
    rates: dict[str, float | None]
    """Of the lines that can make it."""
    release: float
    due: float | None
    deadline: float | None
    skip_cost: float | None
    covers: tuple["Work", ...] = ()
    """The orders that take of its lot."""

    @classmethod
    def of(cls, order: Order, plant: PlantData) -> "Work":
        lines = [line for line in plant._line_names if line in order.lines or not order.lines]
        if isinstance(order.duration, dict):
            lines = [line for line in lines if line in order.duration]
        rates, calendar = plant.products[order.product].rates_on(lines), plant._calendar
        due, deadline = (
            None if day is None else time_of(day, calendar, "end") for day in (order.due, order.deadline)
        )
        release = max(time_of(order.release or 0, calendar), 0)
        return cls(order, order.quantity, order.duration, rates, release, due, deadline, order.skip_cost)

    def resize(self, quantity: float) -> None:
        if self.quantity and quantity != self.quantity:
            if self.duration is not None:
                self.duration = {
                    line: time * quantity / self.quantity for line, time in self.durations.items()
                }
            self.quantity = quantity

    @property
    def date(self) -> float:
        return self.due if self.due is not None else self.deadline if self.deadline is not None else inf

    @property
    def durations(self) -> dict[str, float]:
        if isinstance(self.duration, dict):
            return {line: self.duration[line] for line in self.rates}
        if self.duration is not None:
            return dict.fromkeys(self.rates, self.duration)
        return {line: (self.quantity or 0) / rate for line, rate in self.rates.items() if rate}


@dataclass(frozen=True)
class Overdue:
    """Orders whose deadlines had passed before the start."""

    jobs: tuple[str, ...]
    reason: str

    def refute(self, run: Run) -> None:
        run.proved, run.reason = True, self.reason
        run.conflict = Conflict(jobs=self.jobs, shortfall=None, exact=False)


def costs_by_quantity(product: Product) -> bool:
    return bool(product.holding_cost) and product.holding_per == "quantity"


class Requirements:
    """`work` has the orders that are to be made, by name, and `jobs` their jobs in the same order.

    The optional orders that are `set_aside` neither take nor give anything in netting.
    """

    def __init__(self, plant: PlantData, set_aside: Collection[str] = ()) -> None:
        self._plant, self.set_aside = plant, frozenset(set_aside)
        self.contested: dict[str, float] = {}
        """The skip costs of the orders without which others might be netted differently."""
        self.work = {name: self._checked(Work.of(order, plant)) for name, order in plant.orders.items()}
        self._note_loose_dates()
        netted: dict[str, list[Work]] = {p.name: [] for p in plant.products.values() if p.stock or p.lot_size}
        for work in sorted(self.work.values(), key=lambda work: work.date):
            netted.get(work.order.product, []).append(work)
        self.netting = tuple(
            self._net(plant.products[name], works) for name, works in netted.items() if works
        )
        self.overdue = self._settle_overdue()
        self.jobs = list(map(self._job, self.work.values()))

    def _checked(self, work: Work) -> Work:
        """With its quantity, where that is needed."""
        order, plant = work.order, self._plant
        product = plant.products[order.product]
        if not work.rates:
            able = some(list(map(repr, product.rates_on(plant._line_names))))
            raise order.error("line", f"the families say that only {able} can make {product.name!r}")
        counted = costs_by_quantity(product) or product.stock or product.lot_size
        if work.duration is not None and (work.quantity is not None or not counted):
            return work
        rates = set(work.rates.values())
        durations = set(work.durations.values())
        if not all(rates) or (work.quantity is None and max(len(rates), len(durations)) > 1):
            what = "a holding cost per quantity" if costs_by_quantity(product) else "a stock or lot size"
            what = "a quantity needs" if work.duration is None else f"{what} needs a quantity, or"
            lacking = [line for line, rate in work.rates.items() if not rate]
            where = f" on {lacking[0]!r}" if lacking and plant.lines else ""
            cause = f"{what} {'a rate above zero' if lacking else 'one rate'} for {product.name!r}{where}"
            field = "quantity" if work.duration is None else "duration"
            raise order.error(field, cause + f", in {setting('families')}" * bool(order.source))
        if work.duration is not None:
            work.quantity = durations.pop() * (rates.pop() or 0)
        return work

    def _note_loose_dates(self) -> None:
        plant, orders = self._plant, self._plant.orders.values()
        free = [o for o in orders if o.due is not None and o.late_cost is None and plant.late_cost is None]
        undated = [order for order in orders if order.due is None and order.deadline is None]
        for found, text in (
            (
                free,
                f"no late cost, so being later than the due date costs nothing; see {setting('late_cost')}",
            ),
            (undated, "no date, so it may be made at any time"),
        ):
            sources, plural = [order.source for order in found if order.source], "s" * (len(found) > 1)
            if found and len(sources) == len(found):
                note(f"{sources[0].table}: row{plural} {some([each.row.row for each in sources])}", text)
            elif found:
                note(f"order{plural} {some([repr(order.name) for order in found])}", text)

    def _net(self, product: Product, works: list[Work]) -> Netting:
        """Change a product's orders, which come by date, to what is left to make."""
        self.contested |= _contested(product, works)
        by_name = {work.order.name: work for work in works}
        for name in self.set_aside & by_name.keys():
            work = by_name.pop(name)
            work.resize(in_lots(work.quantity or 0, product.lot_size))
        ordered = [(name, work.quantity or 0) for name, work in by_name.items()]
        netting = net(product.name, product.unit, product.stock, product.lot_size, ordered)
        note("netting", str(netting), Risk.LOW, form="netting")
        for work, order in zip(by_name.values(), netting.orders, strict=True):
            if order.is_covered:
                del self.work[order.order]
            else:
                work.resize(order.made)
            # Orders that take of this lot rely on it.
            work.covers = tuple(by_name[name] for name in order.covers)
            deadlines = (each.deadline for each in (work, *work.covers))
            work.deadline = min((each for each in deadlines if each is not None), default=None)
            if order.covers and work.skip_cost is not None:
                work.skip_cost = None
                note("netting", f"{order.order!r} may not be skipped, as its lot covers {order.covers[0]!r}")
        if optional := [
            each.order for each in netting.orders if each.from_stock and each.order in self.contested
        ]:
            cause = "although it may be skipped; the plan does not give that stock to later orders"
            note("netting", f"stock is set aside for {some(list(map(repr, optional)))}, {cause}", Risk.HIGH)
        return netting

    def _settle_overdue(self) -> Overdue | None:
        """No plan meets a deadline before the start, unless it skips the order."""
        if not (overdue := [work for work in self.work.values() if (work.deadline or 0) < 0]):
            return None
        source, calendar, late_cost = overdue[0].order.source, self._plant._calendar, setting("late_cost")
        place = source.heading("deadline") if source else "orders"
        for work in overdue:
            work.deadline = 0
        if optional := [repr(work.order.name) for work in overdue if work.skip_cost is not None]:
            note(place, f"overdue with no {late_cost}, and so to be skipped: {some(optional)}")
        if not (needed := [work.order.name for work in overdue if work.skip_cost is None]):
            return None
        note(
            place,
            f"before the start, and taken to be the start, for {some(list(map(repr, needed)))}",
            Risk.HIGH,
        )
        start = calendar.text(0) if calendar else "time 0"
        cause = f"Order {needed[0]!r} is overdue: its deadline is before the start, {start}"
        if needed[1:]:
            cause += f" (likewise {some(list(map(repr, needed[1:])))})"
        fix = f"Clear or move the deadline, as {late_cost} softens only the due date;"
        if source and "due" not in source.columns:
            fix = f"Give {late_cost} or a column 'late_cost' to plan it late,"
        return Overdue(tuple(needed), f"{cause}. {fix} or see {setting('start_date')}.")

    def _job(self, work: Work) -> Job:
        order, plant, durations = work.order, self._plant, work.durations
        product = plant.products[order.product]
        alike = len(durations) == len(plant._line_names) and len(set(durations.values())) == 1
        covers = [
            CoveredOrder(each.order.name, each.due, self._late_cost(each))
            for each in work.covers
            if each.due is not None and (work.deadline is None or each.due < work.deadline)
        ]
        return Job(
            order.product,
            next(iter(durations.values())) if alike else durations,
            work.deadline,
            product.holding_cost * (work.quantity or 0) if costs_by_quantity(product) else None,
            order.name,
            release=work.release,
            due=work.due,
            late_cost=self._late_cost(work),
            skip_cost=work.skip_cost,
            covers=tuple(covers),
        )

    def _late_cost(self, work: Work) -> float:
        late_cost = self._plant.late_cost if work.order.late_cost is None else work.order.late_cost
        return 0 if work.due is None else late_cost or 0


def _contested(product: Product, works: list[Work]) -> dict[str, float]:
    """Of a product's orders by date. Without lots only the stock is at stake, while some may be left."""
    if len(works) == 1 or sum(work.quantity or 0 for work in works) <= product.stock:
        return {}
    found, stock = {}, product.stock
    for work in works:
        if work.skip_cost is None:
            stock -= work.quantity or 0
        elif work.quantity and (product.lot_size or (stock > 0 and work is not works[-1])):
            found[work.order.name] = work.skip_cost
    return found


def on_lines_that_fit(jobs: list[Job], plant: PlantData) -> list[Job]:
    """Where no job may pause: without the lines on which one is longer than any shift, if it has another."""
    if plant.over_breaks != "never" or not plant.shifts or not (calendar := plant._calendar):
        return jobs
    hours = {line: WorkingHours(plant.shifts, line, calendar) for line in plant.lines}
    longest = {line: each.longest_stretch if each.is_weekly else inf for line, each in hours.items()}
    found = []
    for job in jobs:
        able = {line: time for line in longest if (time := job.duration_on(line)) is not None}
        fitting = {line: time for line, time in able.items() if time * (1 - 1e-9) <= longest[line]}
        found.append(replace(job, duration=fitting) if 0 < len(fitting) < len(able) else job)
    return found
