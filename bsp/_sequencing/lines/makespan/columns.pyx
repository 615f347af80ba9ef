"""Paths that make no job twice: each line's best, or all that could be in a plan. See `columns.pxd`."""

cimport cython
from libc.string cimport memcpy

from bsp._base.limits cimport Limits, reserve, spend
from bsp._base.random cimport draw
from bsp._sequencing.lines.makespan.paths cimport NO_PATH, Arc, Cell, earned_before

import numpy as np

cdef enum:
    SEEN_BITS = 16
    NODES_A_COLUMN = 30  # of the search, for each column that is allowed
    BEST_PATH_NODES = 1000000


@cython.final
cdef class Columns(Paths):
    """The search goes back from a line's end. The cells bound what can be earned before."""

    def __init__(self, index_t jobs, index_t lines, index_t longest, Limits limits):
        Paths.__init__(self, jobs, lines, longest, limits)
        self.keys = np.random.default_rng(0).integers(1 << 64, size=(jobs, 4), dtype=np.uint64)
        self.seen = <Seen*>self.arrays.allocate(1 << SEEN_BITS, sizeof(Seen))
        self.path = <int16_t*>self.arrays.allocate(jobs, sizeof(int16_t))
        self.on_path = <unsigned char*>self.arrays.allocate(jobs, 1)
        self.best_paths = <int16_t*>self.arrays.allocate(lines * jobs, sizeof(int16_t))
        self.best_sizes = <index_t*>self.arrays.allocate(lines, sizeof(index_t))

    def __dealloc__(self):
        if self.limits is not None:
            self.limits.release(&self.columns)
            self.limits.release(&self.entries)

    def list_columns(self, index_t most):
        """Right after `mark_likely`. False if they are more than `most`, or a limit came first."""
        cdef index_t line
        cdef bint complete = True
        self.count, self.entry_count, self.most_columns = 0, 0, max(most, 1)
        self.nodes_left = NODES_A_COLUMN * <int64_t>most
        with nogil:
            for line in range(self.lines):
                if complete:
                    self.fill(line)
                    self.line, self.needed = line, max(self.earned[line] - self.least_surplus, NO_PATH // 2)
                    complete = (self.needed > 0 or self.add(0, 0)) and self.search(line)
        return complete

    cdef int32_t best_path(self, index_t line, unsigned char* marks) noexcept nogil:
        """The path of the last evaluation is the one to beat. The makespan may not have fallen since."""
        cdef const int16_t* best = self.best_paths + line * self.jobs
        cdef index_t k
        if not self.elementary or self.too_hard:
            return Paths.best_path(self, line, marks)
        self.most_columns, self.nodes_left, self.needed = 0, BEST_PATH_NODES, 1
        for k in range(self.best_sizes[line]):
            self.needed += self.prices[best[k]]
        if self.needed < 1:
            self.needed, self.best_sizes[line] = 1, 0
        if not self.search(line):
            self.too_hard = True
            return Paths.best_path(self, line, marks)
        for k in range(self.best_sizes[line]):
            self.visits[best[k]] += 1
        return self.needed - 1

    cdef bint search(self, index_t line) noexcept nogil:
        """Add each path that earns what is needed. False if that is cut short."""
        cdef Seen empty = Seen(draw(&self.random), draw(&self.random), 0)  # so that no earlier search counts
        cdef index_t k
        self.line = line
        for k in range(self.reached_count):
            self.path[0] = self.reached[k]
            if self.cells[self.path[0] * self.times + self.makespan].best >= self.needed:
                if not self.extend(1, self.makespan, 0, empty):
                    return False
        return True

    cdef bint extend(self, index_t size, index_t time, int32_t earned, Seen state) noexcept nogil:
        """The job last put on the path ends by `time`. `earned` and `state` are of the jobs after it."""
        cdef index_t job = self.path[size - 1]
        cdef const uint64_t* keys = &self.keys[job, 0]
        cdef const Arc* arc = &self.arcs[0] + self.first[self.line * self.jobs + job]
        cdef const Arc* end = &self.arcs[0] + self.first[self.line * self.jobs + job + 1]
        cdef const Cell* before
        cdef bint complete = True
        earned, state.key, state.check = earned + self.prices[job], state.key ^ keys[0], state.check ^ keys[1]
        if size > 2 and not self.is_new(Seen(state.key ^ keys[2], state.check ^ keys[3], time)):
            return True
        self.nodes_left -= 1
        if self.nodes_left < 0 or spend(self.limits, 8):
            return False
        self.on_path[job] = True
        while complete and arc < end and arc.ticks <= time:
            if earned + self.most[time - arc.ticks] < self.needed:
                break
            before = self.cells + arc.source * self.times + time - arc.ticks
            if earned + earned_before(before, job) >= self.needed:
                if arc.source == self.jobs:
                    complete = not self.is_new(state) or self.add(size, earned)
                elif not self.on_path[arc.source]:
                    self.path[size] = arc.source
                    complete = self.extend(size + 1, time - arc.ticks, earned, state)
            arc += 1
        self.on_path[job] = False
        return complete

    cdef inline bint is_new(self, Seen state) noexcept nogil:
        """The table may forget, which costs only time."""
        cdef Seen* seen = self.seen + (state.key >> 64 - SEEN_BITS)
        if seen.key == state.key and seen.check == state.check and seen.time >= state.time:
            return False
        seen[0] = state
        return True

    cdef bint add(self, index_t size, int32_t earned) noexcept nogil:
        if self.most_columns == 0:
            memcpy(self.best_paths + self.line * self.jobs, self.path, size * sizeof(int16_t))
            self.best_sizes[self.line], self.needed = size, earned + 1
            return True
        if self.count == self.most_columns or not (
            reserve(self.limits, &self.columns, (self.count + 1) * sizeof(Column))
            and reserve(self.limits, &self.entries, (self.entry_count + size + 1) * sizeof(int16_t))
        ):
            return False
        (<Column*>self.columns.data)[self.count] = Column(self.entry_count, size, self.line)
        memcpy(<int16_t*>self.entries.data + self.entry_count, self.path, size * sizeof(int16_t))
        self.count += 1
        self.entry_count += size
        return True
