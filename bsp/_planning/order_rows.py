"""From a plan back to the orders."""

from typing import Any

from .._base.errors import InputError, shown
from .._base.result import Result, Row, Verdict
from .._sequencing.model.problem import Problem
from .compilation import origin_of
from .records import own_headers


def refuse_other_plan(problem: Problem, plan: Result | Verdict) -> None:
    """A plant may have been changed since it was solved."""
    jobs, origin = {str(job.name): job for job in problem.jobs}, origin_of(problem)
    assert origin
    planned = {row["job"]: (row["family"], row.get("quantity")) for row in plan.schedule}
    odd = [name for name in (*planned, *plan.skipped) if name not in jobs]
    odd += [
        name
        for name in planned
        if name in jobs and planned[name] != (jobs[name].family, origin.quantity(name))
    ]
    if isinstance(plan, Result) and plan.cost is not None:
        odd += sorted(jobs.keys() - planned.keys() - set(plan.skipped))
    if odd:
        raise InputError(f"the plan is for other orders: see {shown(odd[0])}; solve or check it again")


def order_rows(problem: Problem, plan: Result | Verdict) -> tuple[Row, ...]:
    if not isinstance(plan, Result | Verdict):
        raise InputError(f"expected a result, such as bsp.solve() or bsp.check() returns, got {shown(plan)}")
    refuse_other_plan(problem, plan)
    origin, calendar = origin_of(problem), problem.calendar
    assert origin
    orders, work = list(origin.plant.orders.values()), origin.requirements.work
    runs, skipped = {row["job"]: row for row in plan.schedule}, set(plan.skipped)
    netted = [order for netting in origin.requirements.netting for order in netting.orders]
    from_stock = {order.order: order.from_stock for order in netted}
    covered_by = {name: order.order for order in netted for name in order.covers}

    def status(name: str) -> str:
        if name in runs:
            return "made"
        if name in skipped:
            return "skipped"
        return "not planned" if name in work else "covered"

    def of_runs(key: str) -> list[Any]:
        return [runs[order.name].get(key) if order.name in runs else None for order in orders]

    columns: dict[str, list[Any]] = {
        "order": [order.name for order in orders],
        "product": [order.product for order in orders],
        "status": [status(order.name) for order in orders],
        "ordered": [order.quantity for order in orders],
        "from_stock": [from_stock.get(order.name, 0.0) for order in orders],
        "covered_by": [covered_by.get(order.name) for order in orders],
        "quantity": of_runs("quantity"),
        "unit": [origin.plant.products[order.product].unit or None for order in orders],
        "line": of_runs("line"),
    }
    for key in ("setup_start", "setup_end", "start", "end"):
        columns[key] = [calendar.moment(t) if calendar and t is not None else t for t in of_runs(key)]
    columns |= {key: [getattr(order, key) for order in orders] for key in ("due", "deadline")}
    late = {row["job"]: row for _, row in origin.view(problem).late_orders(plan.schedule)}
    on_time = {name: {"late_by": 0.0, "late_cost": 0.0} for name, row in runs.items() if "late_by" in row}
    lateness = on_time | late
    for key in ("late_by", "late_cost"):
        columns[key] = [lateness.get(order.name, {}).get(key) for order in orders]
    for header, title in own_headers((order.columns for order in orders), columns).items():
        columns[title] = [order.columns.get(header) for order in orders]
    return Row._from_columns(columns)
