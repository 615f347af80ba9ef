"""From a plant to its problem."""

from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from .._base.calendar import time_of
from .._base.errors import InputError, located
from .._base.fields import MAX_NUMBER, Floats
from .._base.garbage import collector_paused
from .._base.keywords import setting
from .._base.names import some
from .._base.notes import collected_notes, note, with_notes
from .._base.records import set_fields
from .._base.result import Result, Row, Verdict, columns_of, tidy
from .._base.run import Run
from .._sequencing.lines.prove.passes import prove
from .._sequencing.model.lines import Line
from .._sequencing.model.parts import START, Family, Job
from .._sequencing.model.problem import Problem
from .changeovers import INITIAL
from .data import PlantData
from .jobs import Requirements, on_lines_that_fit
from .records import ANY
from .rule_book import RuleBook
from .setups import line_setups
from .view import PlantView

Checked = TypeVar("Checked", Result, Verdict)

# Reading a plant must stay quick. Work is counted and not timed, so that a plant always gives one problem.
_TRIAL_WORK, _MOST_TRIALS = 0.2, 10


@collector_paused()
def compile_plant(plant: PlantData) -> Problem:
    """The plant must have been checked by `copy`, and may not be changed afterwards."""
    plant._check_all()
    by_date = compiled(plant)
    contested = by_date.origin.requirements.contested  # type: ignore[attr-defined]
    if not contested or not _has_no_plan(by_date):
        return by_date
    with suppress(InputError):  # a job that may be skipped does not go with every setting
        return _with_orders_set_aside(plant, sorted(contested, key=contested.get, reverse=True)) or by_date
    return by_date


def compiled(plant: PlantData, set_aside: Collection[str] = ()) -> Problem:
    with collected_notes() as notes:
        if set_aside:
            names = some([repr(name) for name in plant.orders if name in set_aside])
            note("netting", f"there is no plan if all orders are netted by date, so it leaves out {names}")
        return with_notes(Compilation(plant, set_aside).problem(), (*plant.notes, *notes))


def _with_orders_set_aside(plant: PlantData, contested: list[str]) -> Problem | None:
    """First all of them are. Then each in turn comes back, unless that is seen to leave no plan."""
    set_aside = set(contested)
    if _has_no_plan(problem := compiled(plant, set_aside)):
        return None
    for name in contested[:_MOST_TRIALS]:
        if (fewer := set_aside - {name}) and not _has_no_plan(trial := compiled(plant, fewer)):
            set_aside, problem = fewer, trial
    return problem


def _has_no_plan(problem: Problem) -> bool:
    """As far as a short search proves it."""
    if refutation(problem):
        return True
    if all(job.deadline is None for job in problem.jobs):
        return False
    run = Run(work_limit=_TRIAL_WORK)
    with suppress(InputError):  # its times cannot be counted, which the solve will say
        prove(problem, run)
    return run.proved and run.plan is None


def origin_of(problem: object) -> "Compilation | None":
    return getattr(problem, "origin", None)


def refutation(problem: object) -> Callable[[Run], None] | None:
    """What tells a run that the plant has an overdue order, if it has."""
    overdue = origin.requirements.overdue if (origin := origin_of(problem)) else None
    return overdue.refute if overdue else None


class Compilation:
    """The `origin` of a problem: its plant, and what became of each order. Products are their positions."""

    def __init__(self, plant: PlantData, set_aside: Collection[str] = ()) -> None:
        self.plant, self._names = plant, list(plant.products)
        self._position = {name: i for i, name in enumerate(self._names)}
        self._place = next((order.source.table for order in plant.orders.values() if order.source), "orders")
        self._book = RuleBook(plant)
        self.requirements = Requirements(plant, set_aside)
        self._initial = {line: self._position[name] for line, name in plant._initial_products.items()}
        self._ordered = list(dict.fromkeys(self._position[order.product] for order in plant.orders.values()))
        self._account_for_changeovers()

    def _account_for_changeovers(self) -> None:
        plant, named = self.plant, {*self._ordered, *self._initial.values()}
        if idle := [repr(name) for i, name in enumerate(self._names) if i not in named]:
            note(self._place, f"no order is for {', '.join(idle[:20])}{' and others' * (len(idle) > 20)}")
        if plant.changeover_cost and "time" not in self._book.kinds:
            note(setting("changeover_cost"), "not used: no changeover time is given")
        if plant.combine and not any(rule.attribute for rule in plant.changeovers):
            note(setting("combine"), "not used: no changeover is given by attribute")
        self._minimises_time = "time" in self._book.kinds and not (
            plant.changeover_cost
            or any(rule.cost for rule in plant.changeovers)
            or any(product.holding_cost for product in plant.products.values())
            or any(job.late_cost or job.skip_cost for job in self.requirements.jobs)
            or any(order.late_cost for job in self.requirements.jobs for order in job.covers)
        )
        if self._minimises_time:
            note(self._book.place, "no cost of any kind is given, so the cost is the total changeover time")

    def problem(self) -> Problem:
        plant = self.plant
        made_on: dict[str, set[int]] = {line: set() for line in plant._line_names}
        for work in self.requirements.work.values():
            for line in work.rates:
                made_on[line].add(self._position[work.order.product])
        if plant.lines or plant.shifts or plant.downtime:
            parts = self._lines(
                made_on if self.requirements.jobs else dict.fromkeys(made_on, self._ordered[:1])
            )
        else:
            parts = self._machine(sorted(next(iter(made_on.values())) or self._ordered))
        with located(self._place):
            problem = Problem(
                **parts,
                idle=plant.idle or "keep",
                calendar=plant._calendar,
                over_breaks=plant.over_breaks or "pause",
                family_order=plant.family_order,
            )
        with located(plant._shift_table or "shifts"):
            problem._set_shifts(plant.shifts)
        set_fields(problem, origin=self)
        self.jobs = problem.jobs
        """A problem with another objective has others."""
        return problem

    def _setups(self, sources: list[int], targets: list[int], line: str = ANY) -> tuple[Floats, Floats]:
        if (
            not (self.plant.changeovers or self.plant.missing_changeover)
            and targets
            and len({*sources, *targets} - {INITIAL}) > 1
        ):
            fix = f"give {setting('changeovers')} or a sheet 'changeovers'"
            with located(self._place):
                raise InputError(
                    f"the changeovers are missing: {fix}; for none, {setting('missing_changeover', 'zero')}"
                )
        with located(self._book.place):
            times, costs = self._book.tables(sources, targets, line)
        # A forbidden changeover is never made.
        return times, np.where(times < MAX_NUMBER, times, 0) if self._minimises_time else costs

    def _families(self, used: list[int], times: Floats, costs: Floats) -> list[Family]:
        """With these initial setups."""
        products = [self.plant.products[self._names[i]] for i in used]
        return [
            Family(product.name, product.holding_cost * (product.holding_per == "duration"), time, cost)
            for product, time, cost in zip(products, times, costs, strict=True)
        ]

    def _machine(self, used: list[int]) -> dict[str, Any]:
        jobs, first = self.requirements.jobs, next(iter(self._initial.values()), None)
        # Where a pause keeps the setup, the changeovers from the first family are the initial setups.
        before = [INITIAL] if first is None else [first, INITIAL] if self.plant.idle == "reset" else [first]
        times, costs = self._setups([*used, *before], used)
        families, times, costs = self._families(used, times[-1], costs[-1]), times[:-1], costs[:-1]
        # Otherwise a job of no length at time 0 stands for that family, and none can precede it.
        if len(before) == 2:
            families, jobs = [*families, Family(START)], [Job(START, 0, 0, name=START), *jobs]
            into = np.append(np.ones(len(used)), 0)
            times, costs = np.column_stack([times, into]), np.column_stack([costs, 0 * into])
        return {"families": families, "jobs": jobs, "setup_time": times, "setup_cost": costs}

    def _lines(self, made_on: dict[str, Any]) -> dict[str, Any]:
        plant, initial = self.plant, self._initial
        with_own_rules = {line for rule in plant.changeovers for line in rule.lines}
        setups = line_setups(self._setups, made_on, initial, with_own_rules)
        families = self._families(setups.families, *setups.shared[:, -1])
        # Families hold one initial setup each, so a line with others starts from a family of no jobs.
        apart = [
            line
            for line, table in setups.own.items()
            if line not in initial and (table[:, -1] != setups.shared[:, -1]).any()
        ]

        def square(table: Floats) -> dict[str, Any]:
            times, costs = np.pad(table, ((0, 0), (0, 0), (0, 1))) if apart else table[:, :-1]
            return {"setup_time": times, "setup_cost": costs}

        stops: dict[str, set[tuple[float, float]]] = {line: set() for line in made_on}
        for each in plant.downtime:
            start, end = time_of(each.start, plant._calendar), time_of(each.end, plant._calendar, "end")
            for line in each.lines or made_on if end > 0 else ():
                stops[line].add((max(start, 0.0), end))
        lines = []
        for name in made_on:
            first = START if name in apart else self._names[initial[name]] if name in initial else None
            table = setups.own.get(name, setups.shared)
            lines.append(
                Line(name, first, sorted(stops[name]), **{} if table is setups.shared else square(table))
            )
        families += [Family(START)] * bool(apart)
        jobs = on_lines_that_fit(self.requirements.jobs, plant)
        return {"families": families, "jobs": jobs, "lines": lines, **square(setups.shared)}

    def quantity(self, job: str) -> float | None:
        """What is to be made."""
        work = self.requirements.work.get(job)
        return tidy(work.quantity) if work and work.quantity is not None else None

    def view(self, problem: Problem) -> PlantView:
        return PlantView(problem, self.plant, self.requirements, self._book)


def with_quantities(problem: object, plan: Checked) -> Checked:
    """The rows of a plant's plan gain the `quantity` to make and its `unit`, if any order has one."""
    if isinstance(plan, Result) and (nearest := plan.nearest_plan):
        rows = with_quantities(problem, Verdict(violations=(), costs={}, schedule=nearest.schedule)).schedule
        return replace(plan, nearest_plan=replace(nearest, schedule=rows))  # type: ignore[call-arg]
    if not (origin := origin_of(problem)) or not plan.schedule:
        return plan
    columns, products = columns_of(plan.schedule), origin.plant.products
    made = columns["quantity"] = list(map(origin.quantity, columns["job"]))
    if all(quantity is None for quantity in made):
        return plan
    columns["unit"] = [
        None if quantity is None else products[family].unit or None
        for quantity, family in zip(made, columns["family"], strict=True)
    ]
    return replace(plan, schedule=Row._from_columns(columns))
