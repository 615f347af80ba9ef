"""The view of a single machine or a plant."""

import math
from collections.abc import Collection, Mapping, Sequence
from datetime import date
from typing import Any

from .._base.calendar import SECONDS, time_of
from .._base.errors import InputError
from .._base.fields import Floats
from .._base.result import Result, Row, Verdict, tidy
from .._sequencing.model.checker import check
from .._sequencing.model.covered import covered_rows
from .._sequencing.model.due_date_plan import due_date_plan
from .._sequencing.model.parts import least_duration
from .._sequencing.model.problem import Problem
from .._sequencing.model.working_time import WorkingTime
from .layout import Bar, Layout, span_of
from .stock import Held, Stock, stock_of
from .view import Card, Columns, Period, View

_THINNEST = 1e-3  # of the chart's width


class SequencingView(View):
    problem: Problem
    lane, setup, lane_keys = "line", "changeover", ("line",)

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.calendar, self.skips = problem.calendar, bool(problem._plant_fields)
        self.titles = {"job": "Order", "setup_time": "Changeover", "setup_cost": "Changeover cost"}
        self.columns = ("job", "start", "end", *["line"] * (len(problem.lines) > 1))
        self.chart = "lanes" if set(problem._plant_fields) - {"family_order"} else "families"
        self._work_unit = "hours of work" if self.calendar else "working time"
        self._lines = {line.name: line for line in problem.lines}

    def _line_of(self, row: Row) -> str:
        return str(row.get("line", self.problem.lines[0].name))

    def lanes(self, rows: Sequence[Row]) -> dict[str, list[Row]]:
        lanes: dict[str, list[Row]] = {name: [] for name in self._lines}
        for row in rows:
            lanes[self._line_of(row)].append(row)
        return lanes

    def breaks(self, lane: str, until: float) -> Floats:
        return self.problem._line_until(self._lines[lane], until)._break_array

    def periods(self, lane: str, rows: Sequence[Row]) -> list[Period]:
        """Its shifts, or else whole days."""
        first, last = rows[0]["setup_start"] or 0, max(row["end"] for row in rows)
        if hours := self.problem._hours(self._lines[lane]):
            spans, shifts = hours.each_shift(last)
            starts = zip(spans[:, 0].tolist(), spans[:, 1] > first, shifts, strict=True)
            found = [(start, str(hours.shifts[k])) for start, lasts, k in starts if lasts and start <= last]
            return [Period(start, self.moment(start).date(), name) for start, name in found]
        if not (self.calendar and self.moment(first) and self.moment(last)):
            return []
        days = map(date.fromordinal, range(self.moment(first).toordinal(), self.moment(last).toordinal() + 1))
        return [Period(time_of(day, self.calendar), day) for day in days]

    def setups(self, lane: str, rows: Sequence[Row]) -> list[dict[str, Any]]:
        return [{"from": self._lines[lane].initial_family}, *super().setups(lane, rows)[1:]][: len(rows)]

    def layout(self, rows: Sequence[Row], most_breaks: float = math.inf) -> Layout:
        lane, planned = {name: k for k, name in enumerate(self._lines)}, {row.family for row in rows}
        families = [family.name for family in self.problem.families if family.name in planned]
        colour = {name: k for k, name in enumerate(families)}
        first, last = span = span_of(rows, max((row.end for row in rows), default=1))
        breaks = [self.breaks(name, last) for name in lane]
        breaks = [each[(each[:, 0] < last) & (each[:, 1] > first)] for each in breaks]
        layout = Layout(list(lane), span, families, simplified=sum(map(len, breaks)) > most_breaks)
        least, bars = _THINNEST * (last - first) * layout.simplified, layout.bars
        drawn = [WorkingTime(each[each[:, 1] - each[:, 0] >= least]) for each in breaks]
        bars["break"] = [Bar(k, *pause) for k, each in enumerate(drawn) for pause in each.breaks.tolist()]
        late = {place for place, _ in self.late_orders(rows)}
        for n, row in enumerate(rows):
            k, start, end = lane[self._line_of(row)], row["start"], row["end"]
            pieces = drawn[k].stretches(start, end) or [(start, end)]
            longest = max(pieces, key=lambda piece: piece[1] - piece[0])
            shade, name = colour[row["family"]], row["job"]
            bars["job"] += [Bar(k, *piece, shade, name * (piece == longest), n) for piece in pieces]
            if row["setup_time"] and (since := row["setup_start"]) is not None:
                bars["changeover"] += [Bar(k, a, b, row=n) for a, b in drawn[k].stretches(since, start)]
            elif row["setup"] == "changeover" and not row["setup_time"]:
                bars["instant"].append(Bar(k, start, start, row=n))
            if n in late:
                bars["late"].append(Bar(k, sum(longest) / 2, sum(longest) / 2, row=n))
        return layout

    def stock(self, rows: Sequence[Row], until: float) -> Stock:
        held = self._finished_work(rows)
        return stock_of("What is finished and not yet due", held, dict.fromkeys(held, self._work_unit))

    def _finished_work(self, rows: Sequence[Row]) -> dict[str, list[Held]]:
        """By family. An order is in stock from its end until its due date, or else its deadline."""
        held: dict[str, list[Held]] = {family.name: [] for family in self.problem.families}
        jobs = {job.name: job for job in self.problem.jobs}
        scale = SECONDS[self.calendar.unit] / 3600 if self.calendar else 1
        for row in rows:
            job = jobs[row["job"]]
            leaves = job.deadline if job.due is None else job.due
            if leaves is not None and leaves > row["end"]:
                work = job.duration_on(self._line_of(row)) or 0
                held[row["family"]].append((row["end"], leaves, scale * work))
        return held

    def orders(self, names: Collection[str]) -> Columns:
        wanted = set(names)
        jobs = [job for job in self.problem.jobs if job.name in wanted]
        columns: Columns = {
            k: [getattr(j, k) for j in jobs] for k in ("family", "due", "deadline", "skip_cost")
        }
        columns["job"], columns["release"] = [j.name for j in jobs], [j.release or None for j in jobs]
        return columns | {"duration": [least_duration(job.duration) for job in jobs]}

    def late_orders(self, rows: Sequence[Row]) -> list[tuple[int, Mapping[str, Any]]]:
        """Each order has its own cost, and a covered one the line and end of the job that it waits for."""
        jobs, late = self.problem._columns, super().late_orders(rows)
        if not jobs.covers:
            return late
        found = {}
        for place, row in late:
            cost = tidy(jobs.late_cost[jobs.position[row["job"]]] * row["late_by"])
            found[row["job"]] = place, {**row, "late_cost": cost, "covered_by": None}
        ends = [row["end"] for row in rows]
        for order, place, late_by, _ in covered_rows(self.problem, [row["job"] for row in rows], ends):
            if late_by:
                own = {"job": order.name, "due": order.due, "covered_by": rows[place]["job"]}
                own |= {"late_by": late_by, "late_cost": tidy(order.late_cost * late_by)}
                found[order.name] = place, {**rows[place], **own}
        return sorted(found.values(), key=lambda each: each[0])

    def late(self, plan: Result | Verdict) -> Columns:
        keys = ["job", "family", "line", "due", "end", "late_by", "late_cost"]
        keys += ["covered_by"] * bool(self.problem._columns.covers)
        rows = [row for _, row in self.late_orders(plan.schedule)]
        return {key: [row[key] for row in rows] for key in keys} if self.problem._plant_fields else {}

    def unlisted(self, plan: Result | Verdict) -> tuple[str, ...]:
        return ("setup",)  # its time and cost say more

    def cards(self, plan: Result | Verdict) -> list[Card]:
        jobs, skipped = self.problem._columns, len(plan.skipped)
        total = len(jobs.position.keys() | {order.name for _, order in jobs.covers})
        left_out = Card("Skipped orders", f"{skipped:,}", f"of {total:,}", "bad" * bool(skipped))
        return [*self._late_cards(plan, total), left_out]

    def baseline_cost(self, plan: Result | Verdict) -> float | None:
        if not plan.cost:
            return None
        problem = self.problem
        for key in plan.costs.keys() & {"makespan", "setup_time"}:
            problem = problem.with_objective(key.replace("_", "-"))
        try:
            if not math.isclose(check(problem, plan.schedule).cost, plan.cost, rel_tol=1e-9):
                return None
            verdict = check(problem, due_date_plan(problem))
        except InputError:  # a forbidden changeover takes it beyond the calendar
            return None
        return verdict.cost if verdict.valid else None
