"""A constraint model of a plant: a circuit for each line, in that line's working time."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from ..._base.common_unit import common_unit
from ..._base.errors import InputError
from ..._base.fields import Floats, Ints
from ..._base.run import Plan, Run
from ..._solvers.cp_sat import require_ortools, search
from ..._solvers.worker import isolated
from ..model.checker import check
from ..model.problem import Problem
from .ticks import PlantTicks, Sequences

_BYTES_A_CHOICE = 3000  # about what CP-SAT takes to load an arc, or the side of a break on which a job ends
_LARGEST_SUM = 2**50  # of the objective's terms, so that a float holds it exactly
_DEPOT = -1  # where a line's circuit begins and ends; as an index, the row of the first setups


def solve(problem: Problem, run: Run, *, confirm: bool = True) -> None:
    require_ortools()
    if not problem.jobs:
        run.offer(0.0, list)
        return
    start = None if run.start is None else [dict(row) for row in run.start.schedule]
    isolated("CP-SAT", _search, problem, run, start=start, confirm=confirm)


def _search(problem: Problem, run: Run, start: Plan | None, confirm: bool) -> None:
    ticks = PlantTicks(problem)
    if not ticks.exact or np.abs(np.append(ticks.due, ticks.covers.due)).max() > _LARGEST_SUM / len(
        ticks.due
    ):
        raise InputError("method cp cannot express these times as whole numbers; round them, or use auto")
    lines, room = [], run.memory / _BYTES_A_CHOICE
    for number in range(len(ticks.lines)):
        lines.append(line := _Line(ticks, number))
        if (room := room - line.choices()) < 0:
            raise InputError(
                f"method cp cannot hold these {len(problem.jobs):,} jobs in {run.memory / 1e9:g} GB:"
                " its model grows with the pairs of jobs on a line; raise the memory limit, or use auto"
            )
    model = _Model(ticks, lines, None if start is None else ticks.sequences(start))

    def accept(found: Any) -> None:
        rows = ticks.rows(model.plan(np.array(list(found.response_proto.solution))))
        run.offer(check(problem, rows).cost, lambda: rows)

    search(model.model, run, accept, model.cost_unit, confirm)


class _Line:
    """What a line can do: its jobs, their ends in its working time, and which of them may follow which."""

    def __init__(self, ticks: PlantTicks, number: int) -> None:
        self.ticks, self.number, self.calendar = ticks, number, ticks.calendars[number]
        self.duration, self.earliest = ticks.duration[number], ticks.earliest[number]
        self.latest = ticks.latest[number]
        self.jobs = np.flatnonzero((self.duration >= 0) & (self.earliest <= self.latest))
        self.setup_time = ticks.setup_time[ticks.table[number]]
        self.setup_cost = ticks.setup_cost[ticks.table[number]] * (ticks.problem.objective != "makespan")
        self.family = np.append(ticks.family, ticks.start_family[number])
        """By job, and last the depot's."""

    def choices(self) -> int:
        """A little more than the number of its Boolean variables."""
        first_end = np.sort(self.earliest[self.jobs])
        pairs = np.searchsorted(first_end, (self.latest - self.duration)[self.jobs], "right").sum()
        passed = np.searchsorted(self.calendar.break_at, [self.earliest, self.latest + 1])[:, self.jobs]
        return int(pairs * (1 + 2 * self.ticks.reset) + np.diff(passed, axis=0).sum() + 3 * len(self.jobs))

    def ends(self, job: int) -> list[list[int]]:
        """The closed intervals in which the job may end."""
        low, high, duration = int(self.earliest[job]), int(self.latest[job]), int(self.duration[job])
        if not self.ticks.never:
            return [[low, high]]
        at = self.calendar.break_at
        edges = [low - duration, *at[(low - duration < at) & (at < high)].tolist(), high]
        return [[begin + duration, end] for begin, end in pairwise(edges) if begin + duration <= end]

    def predecessors(self, job: int) -> tuple[Ints, Ints]:
        """What may come right before the job, the depot included, and the least setup time from each."""
        before = np.append(self.jobs[self.jobs != job], _DEPOT)
        setup = self.setup_time[self.family[before], self.family[job]]
        if self.ticks.reset:
            setup = np.minimum(setup, self.setup_time[-1, self.family[job]])
        free_from = np.where(before == _DEPOT, 0, self.earliest[before])
        fits = free_from + setup + self.duration[job] <= self.latest[job]
        if self.ticks.ordered:
            fits &= (self.family[before] != self.family[job]) | (before < job)
        return before[fits], setup[fits]


@dataclass
class _Placing:
    """A job on a line: whether it is there, and if so its end in the line's working time."""

    present: Any
    end: Any


class _Model:
    """Every variable is hinted with its value in `start`, since CP-SAT makes little of a partial hint."""

    def __init__(self, ticks: PlantTicks, lines: list[_Line], start: Sequences | None) -> None:
        from ortools.sat.python.cp_model import CpModel

        self.ticks, self.model, self.hinted = ticks, CpModel(), start is not None
        self.terms: list[tuple[Any, float, int]] = []
        """Of the objective: a variable, its price and its largest value."""
        self.placings: list[dict[int, _Placing]] = [{} for _ in lines]
        self.arcs: list[Ints] = []
        """For each line, rows of: the job before, the job after, and the index of the arc's variable."""
        self.leads: dict[int, tuple[Any, Any]] = {}
        """By job, if its end has a cost: how early and how late it is."""
        self.skipped: dict[int, list[Any]] = {}
        """By job: the literal that says so, if it is optional."""
        self._read_start(start)
        self.makespan: Any = None
        if ticks.problem.objective == "makespan":
            self.makespan = self._integer(0, ticks.horizon, self.start_clock.max())
            self.terms.append((self.makespan, float(ticks.tick), ticks.horizon))
        for job in range(len(ticks.family)):
            self._add_job(job, lines)
        for number in range(len(ticks.covers.job)):
            self._add_covered_order(number)
        for line in lines:
            self._add_circuit(line)
        if ticks.ordered:
            self._add_family_order(lines[0], start)
        prices, largest = np.array([term[1:] for term in self.terms], float).reshape(-1, 2).T
        whole, self.cost_unit = _whole_prices(prices, largest)
        self.model.minimize(_weighted_sum([term[0] for term in self.terms], whole.tolist()))

    def _read_start(self, start: Sequences | None) -> None:
        """By job: its line (or -1), its predecessor, and its end in working time and on the clock."""
        count = len(self.ticks.family)
        self.start_line, self.start_before = np.full((2, count), _DEPOT)
        self.start_end, self.start_clock = np.zeros((2, count), np.int64)
        if start is None:
            return
        for line, (begin, end) in enumerate(pairwise(start.first.tolist())):
            jobs, ends = start.jobs[begin:end], start.ends[begin:end]
            self.start_line[jobs], self.start_before[jobs[1:]], self.start_end[jobs] = line, jobs[:-1], ends
            self.start_clock[jobs] = self.ticks.calendars[line].clock(
                ends, self.ticks.duration[line, jobs] == 0
            )

    def _integer(self, low: int, high: int, hint: Any) -> Any:
        variable = self.model.new_int_var(low, high, "")
        if self.hinted:
            self.model.add_hint(variable, min(max(int(hint), low), high))
        return variable

    def _boolean(self, hint: Any, price: float = 0) -> Any:
        variable = self._integer(0, 1, hint)
        if price:
            self.terms.append((variable, price, 1))
        return variable

    def _add_job(self, job: int, lines: list[_Line]) -> None:
        """Its line and its end. Lines with the same breaks share one variable for the end."""
        from ortools.sat.python.cp_model import Domain

        ticks, model = self.ticks, self.model
        alike: dict[tuple[bytes, bool], list[_Line]] = {}
        for line in lines:
            if line.duration[job] >= 0 and line.earliest[job] <= line.latest[job] and line.ends(job):
                alike.setdefault((line.calendar.breaks.tobytes(), line.duration[job] == 0), []).append(line)
        optional = math.isfinite(ticks.skip_cost[job])
        skipped = [self._boolean(self.start_line[job] < 0, ticks.skip_cost[job])] if optional else []
        choices, clock_ends, self.skipped[job] = list(skipped), [], skipped
        for group in alike.values():
            low, high = min(int(line.earliest[job]) for line in group), int(group[0].latest[job])
            end = self._integer(low, high, self.start_end[job])
            for line in group:
                choices.append(present := self._boolean(self.start_line[job] == line.number))
                self.placings[line.number][job] = _Placing(present, end)
                allowed = Domain.from_intervals(line.ends(job))
                model.add_linear_expression_in_domain(end, allowed).only_enforce_if(present)
            conditions = [[~each for each in skipped]]
            if len(alike) > 1:
                conditions = [[present] for present in choices[-len(group) :]]
            if (
                self.makespan is not None
                or ticks.weight[job]
                or ticks.late_cost[job]
                or job in ticks.covers.job
            ):
                clock_end = self._on_clock(group[0], job, end, low, high)
                clock_ends += [(clock_end, condition) for condition in conditions]
        model.add_exactly_one(choices)
        if clock_ends:
            self._add_timing_cost(job, clock_ends)

    def _on_clock(self, line: _Line, job: int, end: Any, low: int, high: int) -> Any:
        """An end in working time, from `low` to `high`, plus the breaks that lie before it."""
        after = line.calendar.break_at + (line.duration[job] > 0)  # the first end that lies after each break
        first, last = np.searchsorted(after, [low, high], "right")
        passed = []
        for threshold in after[first:last].tolist():
            passed.append(beyond := self._boolean(self.start_end[job] >= threshold))
            self.model.add(end >= threshold).only_enforce_if(beyond)
            self.model.add(end < threshold).only_enforce_if(~beyond)
        paused = line.calendar.paused[first : last + 1]
        return end + int(paused[0]) + _weighted_sum(passed, np.diff(paused).tolist())

    def _add_timing_cost(self, job: int, clock_ends: list[tuple[Any, list[Any]]]) -> None:
        """`clock_ends` are the job's possible ends, each with the literals under which it holds."""
        ticks, model = self.ticks, self.model
        if self.makespan is not None:
            for end, condition in clock_ends:
                model.add(end <= self.makespan).only_enforce_if(condition)
            return
        due = int(ticks.due[job])
        lead = due - self.start_clock[job] if self.start_line[job] >= 0 else 0
        most_early, most_late = max(due, 0), max(int(ticks.deadline[job]) - due, 0)
        early, late = self._integer(0, most_early, lead), self._integer(0, most_late, -lead)
        self.terms += [(early, ticks.weight[job], most_early), (late, ticks.late_cost[job], most_late)]
        self.leads[job] = early, late
        for end, condition in clock_ends:
            model.add(end + early - late == due).only_enforce_if(condition)

    def _add_covered_order(self, number: int) -> None:
        """It pays for its lateness, as far as its own job does not."""
        ticks, covers = self.ticks, self.ticks.covers
        job, own, due = int(covers.job[number]), int(covers.own_job[number]), int(covers.due[number])
        if job not in self.leads or (own >= 0 and own not in self.leads):  # no line can make it
            return
        hint = self.start_clock[job] - (due if own < 0 else max(self.start_clock[own], due))
        most = max(int(ticks.deadline[job]) - due, 0)
        added = self._integer(0, most, hint * (own < 0 or self.start_line[own] >= 0))
        self.terms.append((added, covers.late_cost[number], most))
        (early, late), paid = self.leads[job], self.leads[own][1] if own >= 0 else 0
        made = [~literal for literal in self.skipped[job] + self.skipped.get(own, [])]
        self.model.add(int(ticks.due[job]) - early + late <= due + paid + added).only_enforce_if(made)
        if covers.fixed_cost[number]:
            pays = self._boolean(self.start_line[job] >= 0, covers.fixed_cost[number])
            self.model.add(pays == 1).only_enforce_if(made)

    def _add_circuit(self, line: _Line) -> None:
        model, placings = self.model, self.placings[line.number]
        here = self.start_line == line.number
        followed = set(self.start_before[here].tolist())
        unused = self._boolean(not here.any())
        circuit, arcs, intervals = [(_DEPOT, _DEPOT, unused)], [], []
        busy, lengths = [], []
        for job, placing in placings.items():
            duration, hinted_before = int(line.duration[job]), self.start_before[job] if here[job] else None
            last = self._boolean(here[job] and job not in followed)
            circuit += [(job, job, ~placing.present), (job, _DEPOT, last)]
            model.add_implication(unused, ~placing.present)
            predecessors, setups = line.predecessors(job)
            for before, setup in zip(predecessors.tolist(), setups.tolist(), strict=True):
                if before == _DEPOT or before in placings:
                    arc = self._add_arc(line, before, job, before == hinted_before)
                    circuit.append((before, job, arc))
                    arcs.append((before, job, arc.index))
                    busy.append(arc)
                    lengths.append(setup + duration)
            if length := duration + int(min(setups, default=0)):
                begin = placing.end - length
                intervals.append(
                    model.new_optional_fixed_size_interval_var(begin, length, placing.present, "")
                )
        node = {job: k for k, job in enumerate([_DEPOT, *placings])}
        model.add_circuit([(node[before], node[job], arc) for before, job, arc in circuit])
        self.arcs.append(np.array(arcs, np.int64).reshape(-1, 3))
        # Both are implied, but let the solver reason about times before the order is known.
        model.add_no_overlap(intervals)
        if busy and sum(lengths) < 2**60:
            available = int(line.latest[line.jobs].max()) if self.makespan is None else self.makespan
            model.add(_weighted_sum(busy, lengths) <= available)

    def _add_arc(self, line: _Line, before: int, job: int, taken: bool) -> Any:
        """Whether `job` comes right after `before`. `taken` says so of the starting plan."""
        model, placings = self.model, self.placings[line.number]
        pair, duration = (line.family[before], line.family[job]), int(line.duration[job])
        gap = placings[job].end if before == _DEPOT else placings[job].end - placings[before].end
        least, price = duration + int(line.setup_time[pair]), line.setup_cost[pair]
        if before == _DEPOT or not self.ticks.reset:
            arc = self._boolean(taken, price)
            model.add(gap >= least).only_enforce_if(arc)
            return arc
        fresh = (-1, line.family[job])
        least_fresh, fresh_price = duration + int(line.setup_time[fresh]), line.setup_cost[fresh]
        if least > self.ticks.horizon:  # forbidden: its price must not set the scale of the others
            price = 0
        if least_fresh > self.ticks.horizon:
            fresh_price = 0
        hinted_gap = self.start_end[job] - self.start_end[before]
        joins = hinted_gap == least and (hinted_gap < least_fresh or price <= fresh_price)
        arc, joined = self._boolean(taken), self._boolean(taken and joins, price)
        restarted = self._boolean(taken and not joins, fresh_price)
        model.add(arc == joined + restarted)
        model.add(gap == least).only_enforce_if(joined)
        model.add(gap >= least_fresh).only_enforce_if(restarted)
        return arc

    def _add_family_order(self, line: _Line, start: Sequences | None) -> None:
        """On the one line, a family's jobs run in the order of their numbers."""
        model, placings, family = self.model, self.placings[0], self.ticks.family
        by_family = sorted(placings, key=lambda job: family[job])
        chained = [(a, b) for a, b in pairwise(by_family) if family[a] == family[b]]
        for before, job in chained:
            model.add(placings[before].end + int(line.duration[job]) <= placings[job].end)
        if (line.duration == 0).any():  # times alone do not order jobs of no length
            hints = np.zeros(len(family)) if start is None else np.argsort(start.jobs)
            rank = [self._integer(0, len(family), hint) for hint in hints]
            for before, job in chained:
                model.add(rank[before] < rank[job])
            for before, job, index in self.arcs[0].tolist():
                if before != _DEPOT:
                    arc = model.get_bool_var_from_proto_index(index)
                    model.add(rank[before] < rank[job]).only_enforce_if(arc)

    def plan(self, values: Ints) -> Sequences:
        """The plan in a solution, which is given by the variables' indexes."""
        jobs, ends, first = [], [], [0]
        for arcs, placings in zip(self.arcs, self.placings, strict=True):
            following, job = dict(arcs[values[arcs[:, 2]] == 1, :2].tolist()), _DEPOT
            while job in following:
                jobs.append(job := following[job])
                ends.append(values[placings[job].end.index])
            first.append(len(jobs))
        skipped = sorted(set(range(len(self.ticks.family))) - set(jobs))
        return Sequences(
            np.array(jobs + skipped, np.int32),
            np.array(first, np.int32),
            np.array(ends + [0] * len(skipped), np.int64),
        )


def _weighted_sum(variables: Any, factors: list[int]) -> Any:
    from ortools.sat.python.cp_model import LinearExpr

    return LinearExpr.weighted_sum(variables, factors)


def _whole_prices(prices: Floats, largest: Floats) -> tuple[Ints, float]:
    """The prices as multiples of a unit, and that unit. `largest` is how often each can be paid.

    Without a common unit they are rounded down. The model's bound then stays true, and it is a proof only
    if it meets a plan's real cost.
    """
    prices = np.where(largest > 0, prices, 0)
    most, unit = float(prices @ largest), common_unit(prices)
    if unit is not None and most <= _LARGEST_SUM * unit:
        return np.rint(prices / float(unit)).astype(np.int64), float(unit)
    grid = 2.0 ** math.ceil(math.log2(most / _LARGEST_SUM))
    return np.floor(prices / grid).astype(np.int64), grid
