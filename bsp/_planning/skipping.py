"""What a solve may claim where a skipped order would leave its stock or its lot to others.

A problem has one netting. But each set of contested orders that a plan might skip gives another, in which
the remaining orders are netted by date. The status and the bound must hold for all of those too.
"""

import heapq
import math
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from .._base.errors import InputError
from .._base.names import some
from .._base.result import Progress, Result, Status, tidy
from .._base.run import Plan, Run
from .._base.signals import stop_at_held_signal
from .._base.words import rounded
from .._kinds import AnyProblem
from .._sequencing.model.problem import Problem
from .._solve import Solve
from .compilation import Compilation, compiled, origin_of, refutation
from .records import Order

_MOST_NETTINGS = 64  # that are solved: all those of six contested orders
_MOST_SECONDS = 10  # for all of them, as they can give a proof but no plan
_WORK_SHARE = 0.1  # of a limit on work, for each
_QUICK_JOBS = 12  # a larger plant may leave no time for the other nettings, and so first gets a bound on all
_RELAXED_SHARE = 0.15  # of the time limit, for that bound
_NOISE = 1e-9  # of a cost


def prepared_solve(problem: AnyProblem, **settings: Any) -> Solve:
    """Under any objective but the whole cost the jobs are not the plant's own, and none may be skipped."""
    origin = origin_of(problem)
    if (
        origin
        and isinstance(problem, Problem)
        and problem.jobs is origin.jobs
        and origin.requirements.contested
    ):
        return _ContestedSolve(problem, origin, **settings)
    return Solve(problem, **settings)


class _ContestedSolve(Solve):
    """A solve of a plant's problem, followed by those of its other nettings."""

    problem: Problem

    def __init__(self, problem: Problem, origin: Compilation, **settings: Any) -> None:
        self._plant, self._requirements, self._settings = origin.plant, origin.requirements, settings
        self._least_skip_cost = min(origin.requirements.contested.values())
        self._floor = 0.0
        """What any netting costs beside its skipped orders."""

        def progress(state: Progress) -> None:
            settings["progress"](
                replace(state, bound=state.bound and min(state.bound, self._bound_on_others))
            )

        super().__init__(
            problem, **settings | {"progress": progress} if callable(settings["progress"]) else settings
        )

    @property
    def _bound_on_others(self) -> float:
        """Of all other nettings: if orders are set aside, no plan skips none."""
        return self._least_skip_cost + self._floor

    def so_far(self, plan: Callable[[], Plan], bound: float, seconds: float) -> Result:
        return super().so_far(plan, min(bound, self._bound_on_others), seconds)

    def result(self, watch: Callable[[Run], None] | None = None) -> Result:
        began, (limit, *other_limits) = time.perf_counter(), self._limits
        if len(self.problem.jobs) > _QUICK_JOBS and (relaxed := self._relaxed(limit)):
            self._floor = relaxed.bound or 0
            left = 0 if relaxed.stopped == "interrupt" else max(limit - relaxed.seconds, 0)
            self._limits = (left, *other_limits)  # type: ignore[assignment]
        result = super().result(watch)
        result = replace(result, seconds=round(time.perf_counter() - began, 6))
        if result.conflict and not self._involves_contested(result.conflict.jobs):
            return result
        bound, reason = self._bound_on_all(result)
        result = replace(result, seconds=round(time.perf_counter() - began, 6))
        if not reason:
            return result
        status: Status = "unknown" if result.cost is None else "feasible"
        reason = f"{result.reason or ''} {reason}".lstrip()
        return replace(result, status=status, bound=bound, reason=reason, conflict=None)

    def _relaxed(self, limit: float) -> Result | None:
        """The solve in which the contested products take no time, have no dates and need not be made.

        Every plan of every netting is one of its plans, at no greater cost.
        """
        if self._settings["keep"] is not None:  # the kept rows would not fit its jobs
            return None
        plant = self._plant.copy()
        products = {plant.orders[name].product for name in self._requirements.contested}
        for name in products:
            plant.products[name] = replace(plant.products[name], stock=0, lot_size=0, holding_cost=0)
        for name, order in plant.orders.items():
            if order.product in products:
                plant.orders[name] = Order(name, order.product, duration=0, skip_cost=0, lines=order.lines)
        with suppress(InputError):
            problem = compiled(plant)
            if not origin_of(problem)._minimises_time:  # type: ignore[union-attr]
                return self._solved(problem, min(_RELAXED_SHARE * limit, _MOST_SECONDS))
        return None

    def _involves_contested(self, jobs: tuple[str, ...]) -> bool:
        orders = self._plant.orders
        products = {orders[name].product for name in self._requirements.contested}
        return any(name not in orders or orders[name].product in products for name in jobs)

    def _bound_on_all(self, result: Result) -> tuple[float, str]:
        """With the reason, if it is below the result's own."""
        limit, kept_until = self._settings["time_limit"], self._settings["until"] or 0
        until = time.perf_counter() + min(
            math.inf if limit is None else limit - result.seconds, _MOST_SECONDS
        )
        kept = {row.job for row in result.schedule if row.start < kept_until * (1 - _NOISE)}
        contested = {name: cost for name, cost in self._requirements.contested.items() if name not in kept}
        bound, reason, stopped = math.inf if result.bound is None else result.bound, "", result.stopped
        for count, (skip_cost, names) in enumerate(_cheapest_sets(contested)):
            if skip_cost + self._floor >= bound * (1 - _NOISE):
                break
            if set(names) == self._requirements.set_aside:  # the problem's own netting
                continue
            seconds, other = until - time.perf_counter(), None
            if not stopped and seconds > 0 and count < _MOST_NETTINGS:
                other = self._without(names, seconds)
            if other and other.status == "infeasible":
                continue
            least = tidy(skip_cost + max(self._floor, (other.bound or 0) if other else 0))
            stopped = other.stopped if other else stopped
            if least < bound * (1 - _NOISE):
                bound, reason = least, _reason(names, skip_cost, other, result)
        return bound, reason

    def _without(self, names: tuple[str, ...], seconds: float) -> Result | None:
        """The solve of the other orders. None if they cannot be solved with these settings."""
        with suppress(InputError):
            problem = compiled(self._plant, names)
            problem = problem._with(jobs=tuple(job for job in problem.jobs if job.name not in names))
            if not problem._fields_beyond_order():
                problem = problem._with_family_order(self.problem.family_order)
            return self._solved(problem, seconds)
        return None

    def _solved(self, problem: Problem, seconds: float) -> Result:
        settings: dict[str, Any] = self._settings | {"start": None, "progress": None, "time_limit": seconds}
        if settings["work_limit"] is not None:
            settings["work_limit"] *= _WORK_SHARE
        settings["refute"] = refutation(problem)
        return Solve(problem, **settings).result(stop_at_held_signal)


def _reason(names: tuple[str, ...], skip_cost: float, other: Result | None, own: Result) -> str:
    change = f"{some(list(map(repr, names)))} and nets the other orders again"
    if other is None or other.cost is None or (own.cost is not None and other.cost + skip_cost >= own.cost):
        return f"The status and the bound allow for a plan that skips {change}, which is not ruled out."
    cost = rounded(other.cost + skip_cost)
    return f"A plan that skips {change} costs {cost}. To get it, take what it skips out of the orders."


def _cheapest_sets(costs: Mapping[str, float]) -> Iterator[tuple[float, tuple[str, ...]]]:
    """Every set but the empty one, with its cost, the cheapest first."""
    names = sorted(costs, key=costs.__getitem__)
    heap: list[tuple[float, tuple[int, ...]]] = [(costs[name], (0,)) for name in names[:1]]
    while heap:
        cost, members = heapq.heappop(heap)
        yield cost, tuple(names[k] for k in members)
        if (following := members[-1] + 1) < len(names):
            for grown in ((*members, following), (*members[:-1], following)):
                heapq.heappush(heap, (math.fsum(costs[names[k]] for k in grown), grown))
