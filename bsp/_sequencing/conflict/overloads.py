"""Find lines that have too little time, in some window, for the jobs that must be made on them within it.

Give an hour of each line a price, and let each job take its cheapest line. If the jobs still cost more than
all the hours of the window, there is no plan. Prices of 0 and 1 pick a set of lines; others allow for speeds.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..._base.fields import MAX_NUMBER, Floats
from ..._base.run import Run
from ..model.parts import Job, least_duration
from ..model.problem import Problem
from ..model.working_time import WorkingTime
from .busiest_window import busiest_window
from .line_prices import line_prices
from .relaxation import durations
from .trials import mandatory_jobs

_NOISE = 1e-9  # of a deadline
_MOST_SETS = 60  # of lines that are all that a job can use, and are tried as they are
_MOST_WINDOWS = 12  # in which prices are worked out
_CLEARLY_MORE = 1.01  # so many times the excess of an overload that was found before, and is plainer
_CELL_WORK = 1e-8  # units of work for a job on a line, at one set of prices

Window = tuple[float, float]


@dataclass(frozen=True)
class Overload:
    """`jobs` need `work` and `setups` within the window. All amounts are at the lines' `prices`."""

    jobs: list[Job]
    prices: Floats
    window: Window
    work: float
    setups: float
    capacity: float

    @property
    def excess(self) -> float:
        return self.work + self.setups - self.capacity

    def heaviest_first(self) -> list[Job]:
        """By the work of all jobs with the same dates, and then of those of the same family among them."""
        work: defaultdict[tuple[object, ...], float] = defaultdict(float)
        for job in self.jobs:
            work[job.release, job.deadline] += least_duration(job.duration)
            work[job.release, job.deadline, job.family] += least_duration(job.duration)
        return sorted(
            self.jobs,
            key=lambda job: (-work[job.release, job.deadline], -work[job.release, job.deadline, job.family]),
        )

    def least_delay(self, problem: Problem) -> float:
        """Of the deadlines, for the lines to have so much time."""
        clocks = [WorkingTime(line._break_array) for line in problem.lines]
        last_break = max(line._break_array.max(initial=0) for line in problem.lines)
        (begin, end), low, high = self.window, 0.0, last_break + self.excess
        while high - low > _NOISE * low and low < (middle := (low + high) / 2) < high:
            capacity = np.diff(_working(clocks, np.array([begin, end + middle])) @ self.prices)[0]
            low, high = (middle, high) if capacity < self.work + self.setups else (low, middle)
        return low


def worst_overload(problem: Problem, run: Run) -> Overload | None:
    """The one with the most excess that is found. Jobs that cannot even be met alone are left out."""
    loads = _Loads(problem, run)
    if not loads.jobs:
        return None
    worst: Overload | None = None
    for prices in loads.prices():
        for found in loads.overloads(prices):
            if worst is None or found.excess > _CLEARLY_MORE * worst.excess:
                worst = found
        if run.over():
            break
    return worst


def _working(clocks: list[WorkingTime], times: Floats) -> Floats:
    """[moment, line]: the working time up to it."""
    return np.column_stack([clock.working(times) for clock in clocks])


class _Loads:
    """The jobs that must meet a deadline, in that order."""

    def __init__(self, problem: Problem, run: Run) -> None:
        self.problem, self.run = problem, run
        self.clocks = [WorkingTime(line._break_array) for line in problem.lines]
        jobs = [job for job in mandatory_jobs(problem) if job.deadline is not None]
        jobs.sort(key=lambda job: job.deadline)
        release, deadline = np.array([(job.release, job.deadline) for job in jobs], float).reshape(-1, 2).T
        table = durations(problem, jobs)
        table[table >= MAX_NUMBER] = np.inf
        room = _working(self.clocks, deadline) - _working(self.clocks, release) + _NOISE * deadline[:, None]
        fits = np.flatnonzero((table <= room).any(axis=1))
        self.jobs = [jobs[k] for k in fits]
        self.release, self.deadline, self.durations = release[fits], deadline[fits], table[fits]
        self.able = np.isfinite(self.durations)
        self.bits = 1 << np.arange(len(self.clocks))
        self.line_set = self.able @ self.bits
        self.family = problem._family_of[[problem._columns.position[job.name] for job in self.jobs]]
        self.releases, self.release_number = np.unique(self.release, return_inverse=True)
        deadlines, self.deadline_number = np.unique(self.deadline, return_inverse=True)
        self.to_release, self.to_deadline = (
            _working(self.clocks, each) for each in (self.releases, deadlines)
        )

    def prices(self) -> Iterator[Floats]:
        """Those worth a try, the plainest first."""
        sets, kind = np.unique(self.line_set, return_inverse=True)
        busiest = np.argsort(-np.bincount(kind, self.durations.min(axis=1)), kind="stable")[:_MOST_SETS]
        for lines in dict.fromkeys([*sets[busiest].tolist(), int(np.bitwise_or.reduce(sets))]):
            yield np.sign(lines & self.bits).astype(float)
        for begin, end in self._suspect_windows() if len(self.clocks) > 1 else ():
            inside = (self.release >= begin) & (self.deadline <= end)
            capacity = np.diff(_working(self.clocks, np.array([begin, end])), axis=0)[0]
            self.run.spend(20 * _CELL_WORK * self.durations[inside].size)
            if (prices := line_prices(self.durations[inside], capacity)) is not None:
                yield from (np.sign(prices), prices.round(2), prices)

    def _suspect_windows(self) -> list[Window]:
        """Where a line has too much if each job runs on all its lines at once. An overload would show so."""
        speed = 1 / np.maximum(self.durations, 1e-300)
        shares, everyone = 1 / speed.sum(axis=1), np.arange(len(self.jobs))
        excess: dict[Window, float] = {}
        for line, prices in enumerate(np.eye(len(self.clocks))):
            if len(own := everyone[self.able[:, line]]):
                more, window = self._busiest(own, shares[own], prices)
                excess[window] = max(more, excess.get(window, 0))
        worst = sorted(filter(excess.__getitem__, excess), key=excess.__getitem__, reverse=True)
        return worst[:_MOST_WINDOWS]

    def _busiest(self, jobs: NDArray[np.intp], work: Floats, prices: Floats) -> tuple[float, Window]:
        capacities = self.to_release @ prices, (self.to_deadline @ prices)[self.deadline_number[jobs]]
        excess, first, last = busiest_window(self.release_number[jobs], work, *capacities)
        return excess, (float(self.releases[first]), float(self.deadline[jobs[last]]))

    def overloads(self, prices: Floats) -> Iterator[Overload]:
        """The worst at these prices, from each of the times at which one is likely to begin."""
        lines = prices > 0
        if not len(jobs := np.flatnonzero(self.line_set & self.bits[~lines].sum() == 0)):
            return
        self.run.spend(_CELL_WORK * len(jobs) * len(lines))
        work = (self.durations[np.ix_(jobs, lines)] * prices[lines]).min(axis=1)
        entry = (self._least_entries[:, lines] * prices[lines]).min(axis=1)
        entry[np.isinf(entry)] = 0  # a forbidden changeover is not a matter of time
        batch = self.family[jobs] * len(self.releases) + self.release_number[jobs]
        with_setups = work + entry[self.family[jobs]] * _is_first(batch)
        begins = {self._busiest(jobs, each, prices)[1][0] for each in (work, with_setups)}
        for begin in sorted({*begins, float(self.release[jobs].min())}):
            inside = self.release[jobs] >= begin
            if found := self._overload_from(begin, jobs[inside], work[inside], entry, prices):
                yield found

    def _overload_from(
        self, begin: float, jobs: NDArray[np.intp], work: Floats, entry: Floats, prices: Floats
    ) -> Overload | None:
        """Each family needs a changeover within the window, except for the first on each line."""
        lines, entries = np.count_nonzero(prices), entry[self.family[jobs]] * _is_first(self.family[jobs])
        spared = np.sort(entries)[-lines] if len(entries) > lines else 0.0
        setups = np.maximum(np.cumsum(np.minimum(entries, spared)) - lines * spared, 0)
        before = self.to_release[np.searchsorted(self.releases, begin)]
        capacity = (self.to_deadline @ prices)[self.deadline_number[jobs]] - before @ prices
        needed = np.cumsum(work)
        excess = needed + setups - capacity - _NOISE * lines * self.deadline[jobs]
        if excess[last := int(excess.argmax())] <= 0:
            return None
        chosen, window = [self.jobs[k] for k in jobs[: last + 1]], (begin, float(self.deadline[jobs[last]]))
        return Overload(chosen, prices, window, *(float(each[last]) for each in (needed, setups, capacity)))

    @cached_property
    def _least_entries(self) -> Floats:
        """[family, line]: the shortest setup after a job of another family."""
        problem = self.problem
        initial = np.array([family.initial_setup_time for family in problem.families])
        made = np.bincount(problem._family_of, minlength=len(initial)) > 0
        others = made[:, None] & ~np.eye(len(initial), dtype=bool)
        tables = (
            problem.setup_time if line.setup_time is None else line.setup_time for line in problem.lines
        )
        least = np.array([np.asarray(each).min(axis=0, where=others, initial=np.inf) for each in tables]).T
        if problem.idle == "reset":
            least = np.minimum(least, initial[:, None])
        return np.where(least < MAX_NUMBER, least, np.inf)


def _is_first(keys: NDArray[np.int64]) -> NDArray[np.bool_]:
    first = np.zeros(len(keys), bool)
    first[np.unique(keys, return_index=True)[1]] = True
    return first
