"""A relaxed plant on cells of working time, and the stretches of time by which its cuts count."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...._base.fields import Floats, Ints
from ..ticks import Indexes
from .relaxed import RelaxedPlant

GRID_JOB = np.dtype(
    [(name, np.float64) for name in ("due", "weight", "late_cost", "own_cost")]
    + [("offset", np.int64)]
    + [(name, np.int32) for name in ("number", "group", "low", "high", "first", "last", "length")]
    + [("instant", np.int16), ("covers", np.int16)]
)
SETUP_ARC = np.dtype([("cost", np.float64), ("source", np.int32), ("delay", np.int32)])


class Periods:
    """Equal stretches of each line's working time, numbered line after line.

    They also lay out the table of the arcs' charges. Its entry 0 is zero. Then come the jobs, as
    [period, job], with one more period in which they are left out, and the setups, as [period, to, from].
    """

    def __init__(self, plant: RelaxedPlant, per_line: int) -> None:
        self.per_line, self.count = per_line, per_line * len(plant.lines)
        self.jobs, self.groups = len(plant.group), plant.groups
        self.left_out = 1 + self.count * self.jobs
        self.first_setup = self.left_out + self.jobs
        self.entries = self.first_setup + self.count * self.groups * (self.groups + 1)

    def of_jobs(self, table: Floats) -> Floats:
        return table[1 : self.left_out].reshape(self.count, self.jobs)

    def of_setups(self, table: Floats) -> Floats:
        return table[self.first_setup :].reshape(self.count, self.groups, self.groups + 1)


@dataclass(frozen=True)
class LineGrid:
    """The input of `LineNetwork`."""

    number: int
    cell: int
    cell_span: int
    """The ticks that a cell stands for: all of its own in a bound, and otherwise only the first."""
    head: int
    """The cell of time 0."""
    waits: bool
    swaps: bool
    """Whether the arcs between two jobs obey `swaps.pxd`."""
    jobs: NDArray[Any]
    arcs: NDArray[Any]
    """The setups, by the group that they lead to."""
    first_arc: Indexes
    starts: Indexes
    """[group]: the first and last cell in which one of its jobs may start."""
    period: Indexes
    """[cell]"""
    clock: Floats
    """[instant, cell]: its first and last moment. A job of no length lies after a break, not before."""
    may_end: NDArray[np.uint8]
    """[group]: whether a path may end after it."""
    end_cost: Floats
    """[cell]: of ending the line's work there."""
    job_arcs: NDArray[Any]
    """The setups between two jobs of a group, by the job that they lead to."""
    first_job_arc: Indexes
    job_nodes: int | None = None

    def with_job_nodes(self, most_cost: Floats) -> "LineGrid":
        """Each job gets nodes in the cells where it costs at most so much."""
        jobs = self.jobs.copy()
        most, (first_moment, last_moment) = most_cost[jobs["number"]], self.clock[0].T
        early, late = (most / np.maximum(jobs[name], 1e-100) for name in ("weight", "late_cost"))
        first = np.clip(np.searchsorted(last_moment, jobs["due"] - early) - 1, jobs["low"], jobs["high"])
        last = np.clip(np.searchsorted(first_moment, jobs["due"] + late), first, jobs["high"])
        jobs["first"], jobs["last"], jobs["offset"] = first, last, np.cumsum(last + 1 - first) - last - 1
        target, source = np.repeat(np.arange(len(jobs)), np.diff(self.first_job_arc)), self.job_arcs["source"]
        shift = jobs["length"][target] + self.job_arcs["delay"]
        meet = (first[source] + shift <= last[target]) & (last[source] + shift >= first[target])
        return replace(
            self,
            jobs=jobs,
            job_arcs=self.job_arcs[meet],
            first_job_arc=np.searchsorted(target[meet], np.arange(len(jobs) + 1)).astype(np.int32),
            job_nodes=int((last + 1 - first).sum()),
        )


@dataclass(frozen=True)
class _Rounding:
    """Of lengths to cells: down, or to the nearest if there is a price for the ticks that are lost."""

    cell: int
    time_price: float | None

    def __call__(self, ticks: Floats | Ints, parity: Ints, least: int = 0) -> tuple[Floats | Ints, Floats]:
        """The cells, and what to pay. A tie goes by `parity`, so that many lengths keep their sum."""
        if self.time_price is None:
            return np.maximum(ticks // self.cell, least), np.zeros(len(ticks))
        cells = np.maximum((ticks + (self.cell - parity % 2) // 2) // self.cell, least)
        return cells, self.time_price * (ticks - cells * float(self.cell))

    def arcs(self, source: Ints, target: Ints, time: Floats, cost: Floats) -> NDArray[Any]:
        arcs = np.zeros(len(source), SETUP_ARC)
        arcs["delay"], lost = self(time, source + target)
        arcs["source"], arcs["cost"] = source, cost + lost
        return arcs


def line_grid(
    plant: RelaxedPlant, periods: Periods, number: int, cell: int, time_price: float | None = None
) -> LineGrid:
    """Lengths are rounded down, so that every plan is a path that costs no more.

    With a `time_price` they are rounded to the nearest cell instead. That gives no bound, but truer prices.
    """
    line, calendar, rounded = plant.lines[number], plant.ticks.calendars[number], _Rounding(cell, time_price)
    head = -(-line.head // cell)
    cells = head + line.horizon // cell + 1
    jobs = _jobs(plant, number, rounded, head, cells)
    starts = np.tile(np.array([cells, -1], np.int32), (plant.groups, 1))
    np.minimum.at(starts[:, 0], jobs["group"], jobs["low"] - jobs["length"])
    np.maximum.at(starts[:, 1], jobs["group"], jobs["high"] - jobs["length"])
    times = line.setup_time.copy()
    times[-1] += head * cell
    target, source = np.nonzero((starts[:, 1:] + 1.0) * cell > times.T)
    following, job, time, cost = plant.setups_within_groups(number, jobs["number"])

    first, cell_span = (np.arange(cells) - head) * cell, cell if time_price is None else 1
    span = np.maximum([first, first + cell_span - 1], 0).T
    clock = np.array([calendar.clock(span, instant) for instant in (False, True)], float, order="C")
    period = number * periods.per_line + span[:, 0] * periods.per_line // (line.horizon + 1)
    may_be_empty = len(plant.lines) > 1 or plant.price_cap.max() < np.inf
    return LineGrid(
        number=number,
        cell=cell,
        cell_span=cell_span,
        head=head,
        swaps=plant.swaps,
        waits=plant.waits or plant.has_job_nodes,  # a setup may carry a job past its nodes
        jobs=jobs,
        arcs=rounded.arcs(source, target, times[source, target], line.setup_cost[source, target]),
        first_arc=np.searchsorted(target, np.arange(plant.groups + 1)).astype(np.int32),
        starts=starts,
        period=period.astype(np.int32),
        clock=clock,
        may_end=np.append(plant.may_be_last, may_be_empty).view(np.uint8),
        end_cost=clock[0, :, 0]
        * plant.ticks.makespan
        / len(plant.lines),  # their mean is at most the makespan
        job_arcs=rounded.arcs(job, following, time, cost),
        first_job_arc=np.searchsorted(following, np.arange(len(jobs) + 1)).astype(np.int32),
    )


def _jobs(plant: RelaxedPlant, number: int, rounded: _Rounding, head: int, cells: int) -> NDArray[Any]:
    ticks, line, cell = plant.ticks, plant.lines[number], rounded.cell
    numbers, jobs = line.jobs, np.zeros(len(line.jobs), GRID_JOB)
    for name in ("due", "weight", "late_cost"):
        jobs[name] = getattr(ticks, name)[numbers]
    length, lost = rounded(line.length[numbers], numbers, least=1)
    jobs["number"], jobs["group"], jobs["last"] = numbers, plant.group[numbers], -1
    jobs["length"], jobs["own_cost"] = np.minimum(length, cells), line.own_cost[numbers] + lost
    jobs["instant"] = ticks.duration[number, numbers] == 0
    jobs["covers"] = np.isin(numbers, ticks.covers.job)
    earliest = (head + ticks.earliest[number, numbers] // cell) * plant.waits
    jobs["low"] = np.clip(earliest, jobs["length"], cells)
    jobs["high"] = np.minimum(head + rounded(ticks.latest[number, numbers], 0 * numbers)[0], cells - 1)
    return jobs[jobs["low"] <= jobs["high"]]
