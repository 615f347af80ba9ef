"""The public `solve` and `check`, which also take a `Plant`, the paths of saved plans, and dates."""

import os
from collections.abc import Callable, Iterable, Mapping
from contextlib import nullcontext
from dataclasses import replace
from datetime import date
from functools import partial
from inspect import signature
from typing import Any

from . import _solve
from ._background import BackgroundSolve
from ._base.errors import file_place, located
from ._base.notes import collected_notes
from ._base.result import Progress, Result, Verdict
from ._base.signals import stop_at_held_signal
from ._files.plans import AnyPlan, plan_rows, read_until
from ._files.tables.columns.doubts import refuse_infeasible
from ._kinds import AnyProblem, with_family_order, with_objective
from ._planning.compilation import origin_of, refutation, with_quantities
from ._planning.plant import Plant, as_problem
from ._planning.skipping import prepared_solve
from .rules import Rule


def check(
    problem: AnyProblem | Plant, plan: AnyPlan, *, objective: str = "both", family_order: str | None = None
) -> Verdict:
    """Price a plan and name each rule that it breaks.

    `plan` is a Result, its `to_dict()`, a list of rows, or the path of a JSON, CSV or workbook file.
    Rows with no times are each line's sequence, which is timed at least cost.
    `objective` and `family_order` are as in `solve`.
    """
    problem = with_objective(with_family_order(as_problem(problem), family_order), objective)
    with collected_notes() as notes:
        rows = plan_rows(plan, problem)
        with located(file_place(plan)) if isinstance(plan, str | os.PathLike) else nullcontext():
            verdict = _solve.check(problem, rows)
    return with_quantities(problem, replace(verdict, notes=(*problem.notes, *notes)))


def solve(
    problem: AnyProblem | Plant,
    method: str = "auto",
    time_limit: float | None = 60,
    threads: int | None = None,
    seed: int = 0,
    *,
    objective: str = "both",
    family_order: str | None = None,
    memory_limit: float = 4,
    work_limit: float | None = None,
    start: AnyPlan | None = None,
    keep: AnyPlan | None = None,
    until: float | date | str | None = None,
    progress: Callable[[Progress], object] | None = None,
    options: Mapping[str, object] | None = None,
    rules: Iterable[Rule] = (),
) -> Result:
    """Find a cheapest plan and prove it, or return the best plan and bound that the limits allow.

    `time_limit` is in seconds (None for none) and `memory_limit` in gigabytes. Ctrl-C acts as a limit.
    `work_limit` is in counted work, of which a unit is very roughly a second. With it, the same problem, seed
    and threads give the same plan and bound, unless another limit comes first.
    `start` is a plan to improve on; on a single machine or a plant, one that no longer fits is repaired.
    The jobs of the plan `keep` that start before `until` stay as they are, and no other starts before then.
    `progress` is called about ten times a second.
    `objective` says which costs count on a single machine or a plant (both, setup, earliness or feasibility),
    or is setup-time or makespan. With `family_order="free"` a family's jobs may run in any order.
    A shop's objective is squared-tardiness, tardiness or makespan; both keeps the problem's own.
    `options` are the method's own settings, and `rules` your own compiled dominance rules.
    """
    prepared = _prepared(**locals())
    return _for_user(prepared.problem, prepared.result(stop_at_held_signal))


def solve_in_background(problem: AnyProblem | Plant, *arguments: Any, **keywords: Any) -> BackgroundSolve:
    """Begin a `solve` with these arguments on a thread of its own, and return its handle at once."""
    (call := signature(solve).bind(problem, *arguments, **keywords)).apply_defaults()
    prepared = _prepared(**call.arguments)
    return BackgroundSolve(prepared, partial(_for_user, prepared.problem))


def _for_user(problem: AnyProblem, result: Result) -> Result:
    if result.status == "infeasible" and (origin := origin_of(problem)):
        refuse_infeasible(origin.plant, result.reason)
    return with_quantities(problem, result)


def _prepared(
    problem: AnyProblem | Plant,
    objective: str,
    family_order: str | None,
    start: AnyPlan | None,
    keep: AnyPlan | None,
    until: object,
    **others: Any,
) -> _solve.Solve:
    """With the user's plans and dates read."""
    problem = with_objective(with_family_order(as_problem(problem), family_order), objective)
    with collected_notes() as notes:
        others["until"] = None if until is None else read_until(until, problem)
        with located("keep"):
            others["keep"] = None if keep is None else plan_rows(keep, problem)
        others["start"] = None if start is None else plan_rows(start, problem)
    return prepared_solve(problem, notes=notes, refute=refutation(problem), **others)
