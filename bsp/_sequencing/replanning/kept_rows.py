"""Which rows of an earlier plan are kept, in the times of today's problem."""

from datetime import datetime

from ..._base.calendar import Calendar
from ..._base.errors import InputError
from ..._base.fields import label, row_columns, signed
from ..._base.keywords import setting
from ..._base.notes import note
from ..._base.result import Verdict
from ..._base.run import Plan
from ..model.checker import check
from ..model.problem import Problem
from .words import orders, when


def kept_part(problem: Problem, plan: Plan, until: float) -> Verdict:
    """The verdict on the jobs that start before `until`. They break no rule among themselves."""
    known = problem._columns.position
    names = row_columns(plan, job=label, start=signed, end=signed)["job"]
    if names and known.keys().isdisjoint(names):
        raise InputError("the plan has none of this problem's jobs")
    if problem.calendar:
        plan = _on_calendar(plan, problem.calendar)
    rows = [row for row in plan if row["start"] < until - 1e-12 * abs(until)]
    if gone := [row["job"] for row in rows if row["job"] not in known]:
        note("keep", f"left out {orders(gone)}, no longer in the problem")
    rows = [row for row in rows if row["job"] in known]
    if past := [row["job"] for row in rows if row["start"] < 0]:
        raise InputError(
            f"{orders(past)} began before the problem's start, {when(problem, 0)}; take what is made out of"
            f" the orders, or give the earlier {setting('start_date')}"
        )
    verdict = check(problem, rows)
    if faults := [each for each in verdict.violations if each.rule != "missing"]:
        raise InputError(
            f"the jobs before {when(problem, until)} cannot stay as they are: {faults[0]};"
            " correct the plan, or keep less of it"
        )
    return verdict


def _on_calendar(plan: Plan, calendar: Calendar) -> Plan:
    """A saved plan counts from its own start date. If that was another, its dates count."""
    key = next((key for key in ("deadline", "due") if any(row.get(key) is not None for row in plan)), "start")
    dated = [row for row in plan if isinstance(row.get(key), int | float) and row.get(f"{key}_date")]
    if not dated or any(calendar.text(row[key]) == row[f"{key}_date"] for row in dated):
        return plan

    def time(text: object) -> float:
        try:
            return calendar.time(datetime.fromisoformat(str(text)))
        except (ValueError, TypeError):
            raise InputError(f"the plan has another start date, and {text!r} is no date to go by") from None

    note("keep", "the plan has another start date or time unit, so its dates were read and not its times")
    return [{**row, "start": time(row.get("start_date")), "end": time(row.get("end_date"))} for row in plan]
