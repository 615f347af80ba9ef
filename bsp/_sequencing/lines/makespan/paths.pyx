"""The lines' best paths at the jobs' prices. See `paths.pxd`."""

from libc.stdint cimport INT64_MAX, int64_t
from libc.string cimport memcpy

from bsp._base.arrays cimport require_shape
from bsp._base.limits cimport Limits, spend
from bsp._sequencing.lines.makespan.pricing cimport USUAL_PRICE

import numpy as np

ARC = np.dtype([("source", np.int16), ("ticks", np.int16)])
MOST_CELLS = 4000
"""Of a line's time, so that no path earns more than a cell can hold."""


cdef class Paths(Pricing):
    def __init__(self, index_t jobs, index_t lines, index_t longest, Limits limits):
        Pricing.__init__(self, jobs, lines, limits)
        cdef index_t time
        self.times = min(longest, MOST_CELLS) + 1
        self.cells = <Cell*>self.arrays.allocate((jobs + 1) * self.times, sizeof(Cell))
        self.most = <int32_t*>self.arrays.allocate(self.times, sizeof(int32_t))
        self.reached = <index_t*>self.arrays.allocate(jobs, sizeof(index_t))
        for time in range(self.times):
            self.cells[jobs * self.times + time] = Cell(0, 0, -1, -1)

    def use(self, arcs, first, index_t makespan):
        """From now on. The best prices stay, but their surplus is no longer known."""
        require_shape(first, (self.lines * self.jobs + 1,))
        if not 0 <= makespan < self.times or first[len(first) - 1] > len(arcs):
            raise ValueError("the makespan or the arcs are out of range")
        self.arcs, self.first, self.makespan, self.least_surplus = arcs, first, makespan, INT64_MAX

    def mark_likely(self, unsigned char[::1] marks, double reach):
        """Evaluate the best prices, and return the least makespan that they do not refute.

        Mark each arc of a path that falls short of its line's best by at most `reach` usual prices.
        """
        require_shape(marks.base, (len(self.arcs),))
        cdef int32_t[::1] losses = np.empty((self.jobs + 1) * self.times, np.int32)
        cdef int64_t[::1] surplus = np.full(self.makespan + 1, -int(self.best.sum()), np.int64)
        cdef index_t line, time
        cdef int32_t earned, within
        with nogil:
            memcpy(self.prices, self.best_prices, self.jobs * sizeof(int32_t))
            for line in range(self.lines):
                self.fill(line)
                earned = self.earned[line] = self.best_path(line, &marks[0])
                within = <int32_t>(reach * USUAL_PRICE) + self.most[self.makespan] - earned
                mark_near_best(self, line, &losses[0], within, &marks[0])
                for time in range(self.makespan + 1):
                    surplus[time] += min(self.most[time], earned)
        self.least_surplus = surplus[self.makespan]
        return int(np.searchsorted(surplus, 0))

    cdef void choose(self) noexcept nogil:
        cdef index_t line
        for line in range(self.lines):
            self.fill(line)
            self.earned[line] = self.best_path(line, NULL)

    cdef void fill(self, index_t line) noexcept nogil:
        cdef const index_t* first = &self.first[line * self.jobs]
        cdef const Arc* arc
        cdef const Arc* end
        cdef Cell* cells = self.cells
        cdef const int32_t* most = self.most
        cdef Cell cell
        cdef index_t k, job, time, times = self.times
        cdef int32_t value, greatest = 0
        cdef int64_t work = 0
        self.reached_count = 0
        for job in range(self.jobs):
            if first[job] < first[job + 1] and self.arcs[first[job]].ticks <= self.makespan:
                self.reached[self.reached_count] = job
                self.reached_count += 1
            else:
                for time in range(self.makespan + 1):
                    cells[job * times + time] = Cell(NO_PATH, NO_PATH, -1, -1)
        for time in range(self.makespan + 1):
            for k in range(self.reached_count):
                job, cell = self.reached[k], Cell(NO_PATH // 2, NO_PATH // 2, -1, -1)
                arc, end = &self.arcs[0] + first[job], &self.arcs[0] + first[job + 1]
                while arc < end and arc.ticks <= time and most[time - arc.ticks] > cell.second:
                    value = earned_before(cells + arc.source * times + time - arc.ticks, job)
                    if value > cell.best:
                        cell = Cell(value, cell.best, arc.source, cell.best_source)
                    elif value > cell.second:
                        cell.second, cell.second_source = value, arc.source
                    arc += 1
                work += 2 + (arc - &self.arcs[0] - first[job]) // 2
                cell.best = cell.best + self.prices[job] if cell.best_source >= 0 else NO_PATH
                cell.second = cell.second + self.prices[job] if cell.second_source >= 0 else NO_PATH
                cells[job * times + time], greatest = cell, max(greatest, cell.best)
            self.most[time] = greatest
        spend(self.limits, work)

    cdef int32_t best_path(self, index_t line, unsigned char* marks) noexcept nogil:
        cdef index_t k, source, job = self.jobs, following = -1, time = self.makespan
        cdef const Cell* cell
        for k in range(self.reached_count if self.most[time] > 0 else 0):
            if self.cells[self.reached[k] * self.times + time].best == self.most[time]:
                job = self.reached[k]
        while job < self.jobs:
            cell, k = self.cells + job * self.times + time, self.first[line * self.jobs + job]
            source = cell.second_source if cell.best_source == following else cell.best_source
            while self.arcs[k].source != source:
                k += 1
            if marks != NULL:
                marks[k] = True
            self.visits[job] += 1
            job, following, time = source, job, time - self.arcs[k].ticks
        return self.most[self.makespan]


cdef void mark_near_best(
    Paths self, index_t line, int32_t* losses, int32_t reach, unsigned char* marks
) noexcept nogil:
    """Go back from the end. `losses` has, for each cell, how far the best path through it falls short."""
    cdef index_t k, at, job, time, times = self.times, before
    cdef int32_t through
    cdef const Arc* arc
    for job in range(self.jobs + 1):
        for time in range(self.makespan):
            losses[job * times + time] = reach + 1
        at = job * times + self.makespan
        losses[at] = self.most[self.makespan] - self.cells[at].best
    for time in range(self.makespan, 0, -1):
        for k in range(self.reached_count):
            job = self.reached[k]
            if losses[job * times + time] > reach:
                continue
            through = losses[job * times + time] + self.cells[job * times + time].best - self.prices[job]
            for at in range(self.first[line * self.jobs + job], self.first[line * self.jobs + job + 1]):
                arc = &self.arcs[at]
                if arc.ticks > time or through - self.most[time - arc.ticks] > reach:
                    break
                before = arc.source * times + time - arc.ticks
                if earned_before(self.cells + before, job) >= through - reach:
                    marks[at] = True
                    losses[before] = min(losses[before], max(through - self.cells[before].best, 0))
