"""`solve` and `check` for every kind of problem, on objects alone. `_api` reads files and dates for them."""

import math
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import replace

from ._base.errors import InputError, located, shown
from ._base.fields import choice, listed, number, whole
from ._base.garbage import collector_paused
from ._base.keywords import setting
from ._base.notes import collected_notes, note
from ._base.options import takes_rules, valid_options
from ._base.reduction import Reduction
from ._base.result import Progress, Result, Status, Verdict
from ._base.run import REPEATABLE_METHODS, ROUNDING_HIDES_PROOF, Plan, Run
from ._kinds import AnyProblem, kind_of, load
from ._sequencing.machine.rule_checks import takes_part
from ._sequencing.model.problem import Problem
from ._sequencing.replanning.words import orders
from .rules import Rule

_ROUNDED_TIMES = 1e-6  # of a cost: what a plan's rounded times may add to the cost that was proved


def check(problem: AnyProblem, rows: Plan) -> Verdict:
    kind = kind_of(problem)
    if kind.with_times and all(row.get("start") is None for row in rows):
        rows = load(kind.with_times)(problem, rows)
    return kind.check(problem, rows)


class Solve:
    """A solve whose arguments, those of `bsp.solve`, have been checked. `result` carries it out.

    If it is known that the problem has no plan, `refute` tells the run why.
    """

    def __init__(
        self,
        problem: AnyProblem,
        *,
        method: str,
        time_limit: float | None,
        threads: int | None,
        seed: int,
        memory_limit: float,
        work_limit: float | None,
        start: Plan | None,
        keep: Plan | None,
        until: float | None,
        progress: Callable[[Progress], object] | None,
        options: Mapping[str, object] | None,
        rules: Iterable[Rule],
        notes: Sequence[str],
        refute: Callable[[Run], None] | None,
    ) -> None:
        self.problem, self._kind, self._start, self._progress = problem, kind_of(problem), start, progress
        kind, self._automatic = self._kind, choice(method, setting("method"), self._kind.methods) == "auto"
        kind.route(problem, method, kind.methods[method])  # a refusal names the user's own fields
        with collected_notes() as later:
            rest = Reduction(problem, refute=refute) if refute else _rest(problem, keep, until)
        self._notes = (*problem.notes, *notes, *later)
        with (
            nullcontext() if keep is None else located("keep: under idle 'reset', `until` acts as a release")
        ):
            self._method, function = kind.route(rest.problem, method, kind.methods[method])
        if number(memory_limit, setting("memory_limit")) == 0:
            raise InputError(f"{setting('memory_limit')}: must be more than zero")
        if progress is not None and not callable(progress):
            raise InputError(f"progress: expected a function, got {shown(progress)}")
        if (given_rules := listed(rules, "rules")) and isinstance(problem, Problem):
            problem._refuse_plant("rules")
            rest.problem._refuse_plant("rules with keep")
        self._search, self._reduced = load(function), rest.then(kind.reduction(rest.problem))
        self._options = valid_options(self._method, self._search, {} if options is None else options)
        if work_limit is not None and self._search not in REPEATABLE_METHODS:
            cause = f"method {self._method} cannot count its work on this problem; limit its time"
            raise InputError(f"{setting('work_limit')}: {cause}")
        if given_rules:
            if not takes_rules(self._search):
                raise InputError(f"method {self._method}: takes no rules; beam and sabsp do")
            self._options["rules"] = [
                rule
                for k, rule in enumerate(given_rules)
                if takes_part(rule, self._reduced.problem, f"rules[{k}]")
            ]
        self._limits = (
            math.inf if time_limit in (None, math.inf) else number(time_limit, setting("time_limit")),
            float(memory_limit) * 1e9,
            available_cores() if threads is None else whole(threads, setting("threads"), 1),
            whole(seed, setting("seed")),
        )
        self._work_limit = None if work_limit is None else number(work_limit, setting("work_limit"))

    def result(self, watch: Callable[[Run], None] | None = None) -> Result:
        """`watch` is called whenever the progress is."""
        kind, reduced = self._kind, self._reduced

        def report(state: Progress) -> None:
            if watch:
                watch(run)
            if self._progress:
                self._progress(reduced.progress(state))

        tolerance = kind.cost_tolerance(self.problem)
        run = Run(*self._limits, progress=report, work_limit=self._work_limit, cost_tolerance=tolerance)
        with run.interruptible(), collected_notes() as notes:
            if reduced.refute:
                reduced.refute(run)
            else:
                if self._start is not None:
                    _begin_with(self._start, self.problem, reduced, run)
                if reduced.first_plan:
                    reduced.first_plan(run)
                self._search(reduced.problem, run, **self._options)
                if self._automatic and kind.explain and run.proved and run.plan is None:
                    load(kind.explain)(reduced.problem, run)
        if kind.nearest and run.plan is None and not run.proved:
            load(kind.nearest)(self.problem, reduced, run)
        with collected_notes() as last:
            verdict = self._verdict(run.plan) if run.plan else None
            result = _result(run, self._method, verdict, reduced, kind.negligible_cost(self.problem))
            if run.short_of_memory and result.status in ("feasible", "unknown"):
                text = "the search for a proof ran short of memory; more may narrow the gap"
                note(setting("memory_limit"), text)
        if self._progress:
            self._progress(Progress(seconds=result.seconds, cost=result.cost, bound=result.bound))
        return replace(result, notes=tuple(dict.fromkeys([*self._notes, *notes, *last])))

    @collector_paused()
    def _verdict(self, plan: Callable[[], Plan]) -> Verdict:
        if not (verdict := self._kind.check(self.problem, self._reduced.restore(plan()))):
            raise RuntimeError(
                f"a bug in bsp: the plan from {self._method} breaks a rule: {verdict.violations[0]}"
            )
        return verdict

    def so_far(self, plan: Callable[[], Plan], bound: float, seconds: float) -> Result:
        """What a run had at some time before its end."""
        verdict = self._verdict(plan)
        return Result(
            status="feasible",
            cost=verdict.cost,
            bound=min(self._reduced.original_cost(bound), verdict.cost),
            seconds=round(seconds, 6),
            method=self._method,
            schedule=verdict.schedule,
            costs=verdict.costs,
            notes=self._notes,
            skipped=verdict.skipped,
        )


def _rest(problem: AnyProblem, keep: Plan | None, until: float | None) -> Reduction:
    """What is left to plan."""
    if keep is None and until is None:
        return Reduction(problem)
    if (reduction := kind_of(problem).keep) is None:
        raise InputError(
            f"{setting('keep')}: only a single-machine problem or a plant can keep a part of a plan"
        )
    if keep is None or until is None:
        both = f"{setting('keep')} and {setting('until')}"
        raise InputError(f"{both} go together: a plan, and the time before which its jobs stay")
    with located(setting("keep")):
        return load(reduction)(problem, keep, until)  # type: ignore[no-any-return]


def _begin_with(rows: Plan, problem: AnyProblem, reduced: Reduction, run: Run) -> None:
    """Offer the user's plan to the run, repaired if need be."""
    kind = kind_of(problem)
    with located(setting("start")):
        if not (given := check(problem, rows)):
            if kind.repair is None:
                raise InputError(f"the plan breaks a rule: {given.violations[0]}")
            known, named = set(kind.names(problem)["job"]), [row["job"] for row in rows]
            if known.isdisjoint(named):
                raise InputError("the plan has none of this problem's jobs")
            note("start", f"the plan is not valid as it is ({given.violations[0]})")
            if gone := [job for job in named if job not in known]:
                note("start", f"dropped {orders(gone)}, no longer in the problem")
    if reduced.problem is not problem:
        given = kind.check(reduced.problem, reduced.reduce(given.schedule))
    if not given.valid and kind.repair:
        if (repaired := load(kind.repair)(reduced.problem, given.schedule, run)) is None:
            return
        given = kind.check(reduced.problem, repaired)
    run.start = given
    run.offer(given.cost, lambda: given.schedule)


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _result(run: Run, method: str, verdict: Verdict | None, reduced: Reduction, negligible: float) -> Result:
    status: Status
    lower_bound = reduced.original_cost(run.bound)
    if verdict is None:
        status, bound = ("infeasible", None) if run.proved else ("unknown", lower_bound)
    elif run.proved or lower_bound >= verdict.cost:
        run.check_bound(lower_bound, verdict.cost)
        searched = reduced.original_cost(run.cost)
        if run.proved and (run.exceeds(searched, verdict.cost) or run.exceeds(verdict.cost, searched)):
            raise RuntimeError(f"a bug in bsp: {method} proved {searched}, but its plan costs {verdict.cost}")
        status, bound = "optimal", verdict.cost
        if run.proved and verdict.cost > searched * (1 + _ROUNDED_TIMES) + negligible:
            status, bound, run.reason = "feasible", searched, ROUNDING_HIDES_PROOF
    else:
        status, bound = "feasible", lower_bound
    failed = run.stopped == "solver" or run.reason == ROUNDING_HIDES_PROOF
    has_reason = verdict is None or (status == "feasible" and failed)
    return Result(
        status=status,
        cost=None if verdict is None else verdict.cost,
        bound=bound,
        seconds=round(run.seconds, 6),
        method=method,
        schedule=() if verdict is None else verdict.schedule,
        costs={} if verdict is None else verdict.costs,
        stopped=None if status in ("optimal", "infeasible") else run.stopped,
        reason=run.reason if has_reason else None,
        conflict=run.conflict,
        stats=run.stats,
        skipped=() if verdict is None else verdict.skipped,
        nearest_plan=run.nearest_plan,
    )
