"""Simple bounds that hold on any plant, and simple proofs that it has no plan."""

import math

import numpy as np

from ...._base.fields import Floats, Ints
from ..ticks import PlantTicks

_MOST_RELEASES = 50  # from which windows of time are tried for an overload


class SimpleBounds:
    """Each job is taken by itself on its best line, and each family is set up once, at its cheapest."""

    def __init__(self, ticks: PlantTicks) -> None:
        self.ticks = ticks
        self.required = np.isinf(ticks.skip_cost)
        self.entry_time, self.entry_cost = (
            self._least_entry(t) for t in (ticks.setup_time, ticks.setup_cost)
        )
        """[line, family]: the least that the family's first setup on the line can take, and cost."""
        self.earliest = np.maximum(ticks.earliest, self.entry_time[:, ticks.family] + ticks.duration)
        """[line, job]: no plan ends it sooner."""
        for line, calendar in enumerate(ticks.calendars if ticks.never else ()):
            self.earliest[line] = _between_breaks(
                calendar.break_at, self.earliest[line], ticks.duration[line]
            )
        self.fits = (ticks.duration >= 0) & (self.earliest <= ticks.latest)
        """[line, job]"""

    def _least_entry(self, tables: Ints | Floats) -> Ints | Floats:
        ticks, families = self.ticks, self.ticks.families
        least = np.empty_like(tables, shape=(len(ticks.lines), families))
        for line, (table, start) in enumerate(zip(ticks.table, ticks.start_family, strict=True)):
            made = np.bincount(ticks.family[ticks.duration[line] >= 0], minlength=families) > 0
            before = np.flatnonzero(made)
            setups = tables[table, np.append(before, start), :families]
            setups[np.arange(len(before)), before] = setups[-1, before]  # no family enters from itself
            least[line] = setups.min(axis=0)
        return least

    def bound(self) -> float:
        """In the problem's costs; infinite if there is no plan."""
        if not self.fits.any(axis=0)[self.required].all() or self._overloaded():
            return math.inf
        ticks = self.ticks
        ends = np.array(
            [
                c.clock(e, p == 0)
                for c, e, p in zip(ticks.calendars, self.earliest, ticks.duration, strict=True)
            ]
        )
        if ticks.makespan:
            return self._least_makespan(ends) * float(ticks.tick)
        late, covers = ticks.late_cost * np.maximum(ends - ticks.due, 0), ticks.covers
        covered = covers.fixed_cost + covers.late_cost * np.maximum(ends[:, covers.job] - covers.due, 0)
        np.add.at(late.T, covers.job, (covered * (covers.own_job < 0)).T)
        own = np.where(self.fits, late, np.inf).min(axis=0)
        setups = self._per_family(self.entry_cost).sum()
        return float(np.minimum(own, ticks.skip_cost).sum() + setups + ticks.fixed_cost)

    def _per_family(self, entries: Ints | Floats) -> Floats:
        """The dearest of the first setups that the family's required jobs need, each on its best line."""
        family, least = self.ticks.family, np.zeros(self.ticks.families)
        own = np.where(self.fits, entries[:, family], np.inf).min(axis=0)
        np.maximum.at(least, family[self.required], own[self.required])
        return least

    def _shortest(self) -> Ints:
        return self.ticks.duration.min(axis=0, where=self.fits, initial=self.ticks.horizon + 1)  # type: ignore[no-any-return]

    def _capacity(self, times: Ints) -> Ints:
        """The working time of all lines together up to each moment."""
        return sum((calendar.working(times) for calendar in self.ticks.calendars), 0 * times)

    def _least_makespan(self, ends: Ints) -> int:
        work = int(self._shortest().sum()) + int(self._per_family(self.entry_time).sum())
        low, high = int(ends.min(axis=0, where=self.fits, initial=1 << 62).max()), self.ticks.horizon
        while low < high:
            middle = (low + high) // 2
            low, high = (low, middle) if self._capacity(np.array(middle)) >= work else (middle + 1, high)
        return low

    def _overloaded(self) -> bool:
        """Whether the jobs that must lie within some window of time need more than the lines have in it."""
        ticks = self.ticks
        jobs = np.flatnonzero(self.required)
        jobs = jobs[np.argsort(ticks.deadline[jobs], kind="stable")]
        work, capacity = self._shortest()[jobs], self._capacity(ticks.deadline[jobs])
        releases = np.unique(ticks.release[jobs])
        for release in releases[:: 1 + len(releases) // _MOST_RELEASES]:
            inside = ticks.release[jobs] >= release
            if (np.cumsum(work * inside) > capacity - self._capacity(np.array(release)))[inside].any():
                return True
        return False


def _between_breaks(break_at: Ints, ends: Ints, duration: Ints) -> Ints:
    """Under `never`: a bound on the first end from `ends` on at which each job lies between two breaks."""
    following = np.searchsorted(break_at, ends - duration, "right")
    breaks = np.append(break_at, 1 << 62)
    # The longest stretch after each break, but for the endless last one, and where it is first matched.
    longest = np.append(np.maximum.accumulate(np.diff(break_at)[::-1])[::-1], [-1, -1])[: len(breaks)]
    start = np.where(longest[following] >= duration, breaks[following], break_at.max(initial=0))
    return np.where(ends <= breaks[following], ends, start + duration)
