"""The beam's storage. A method that returns False has met a limit, and the pass cannot go on."""

cimport cython
from libc.math cimport INFINITY
from libc.string cimport memcpy, memset

from bsp._dominance cimport key_of, take_job
from bsp._timetable cimport Model, move_of
from bsp._watch cimport reserve, spend

import numpy as np


cdef cost_t select(cost_t* values, Py_ssize_t size, Py_ssize_t k, Watch watch) noexcept nogil:
    """The k-th smallest value, from 0, by quickselect."""
    cdef Py_ssize_t low = 0, high = size - 1, i, j
    cdef cost_t pivot, a, b
    while low < high and not spend(watch, 2 * (high - low)):
        a, b = min(values[low], values[high]), max(values[low], values[high])
        pivot = max(a, min(b, values[(low + high) // 2]))
        i, j = low, high
        while i <= j:
            while values[i] < pivot:
                i += 1
            while values[j] > pivot:
                j -= 1
            if i <= j:
                values[i], values[j] = values[j], values[i]
                i, j = i + 1, j - 1
        if k <= j:
            high = j
        elif k >= i:
            low = i
        else:
            break
    return values[k]


@cython.no_gc_clear
cdef class Layers:
    def __init__(self, Model model, Watch watch):
        self.watch = watch
        self.table, self.next_table = Table(model, watch), Table(model, watch)
        self.key = np.zeros(self.table.words, np.uint64)

    def __dealloc__(self):
        if self.watch is not None:
            self.watch.release(&self.labels)
            self.watch.release(&self.ends)
            self.watch.release(&self.pool)
            self.watch.release(&self.scratch)
            self.watch.release(&self.trail)

    cdef bint begin(self, const Label* root, const index_t* left, size_t width) noexcept nogil:
        """Make the layer of the empty schedule."""
        self.size, self.pooled, self.steps, self.sweep_at, self.width = 1, 0, 0, 1 << 16, width
        self.threshold = self.dropped = INFINITY
        self.least = root.bound
        self.table.pack(left, &self.key[0])
        if not (
            self.table.clear(1)
            and self.table.find(&self.key[0]) == 0
            and reserve(self.watch, &self.labels, sizeof(Label))
            and reserve(self.watch, &self.ends, sizeof(index_t))
        ):
            return False
        (<Label*>self.labels.data)[0] = root[0]
        (<index_t*>self.ends.data)[0] = 1
        return True

    cdef bint add(self, const Label* label) noexcept nogil:
        """Offer a candidate for the next layer."""
        if label.rank >= self.threshold:
            self.dropped = min(self.dropped, label.bound)
            return True
        if not reserve(self.watch, &self.pool, (self.pooled + 1) * sizeof(Label)):
            return False
        (<Label*>self.pool.data)[self.pooled] = label[0]
        self.pooled += 1
        return self.pooled < 2 * self.width or self.trim()

    cdef bint trim(self) noexcept nogil:
        """Keep the `width` candidates of lowest rank, in their order."""
        if self.pooled <= self.width:
            return True
        if not reserve(self.watch, &self.scratch, self.pooled * sizeof(cost_t)):
            return False
        cdef Label* pool = <Label*>self.pool.data
        cdef cost_t* ranks = <cost_t*>self.scratch.data
        cdef size_t k, kept = 0, ties = self.width
        for k in range(self.pooled):
            ranks[k] = pool[k].rank
            if spend(self.watch, 1):
                return False
        self.threshold = select(ranks, self.pooled, self.width - 1, self.watch)
        for k in range(self.width):
            ties -= ranks[k] < self.threshold
        for k in range(self.pooled):
            if pool[k].rank < self.threshold or (pool[k].rank == self.threshold and ties > 0):
                ties -= pool[k].rank == self.threshold
                pool[kept] = pool[k]
                kept += 1
            else:
                self.dropped = min(self.dropped, pool[k].bound)
            if spend(self.watch, 3):
                return False
        self.pooled = kept
        return True

    cdef bint advance(self) noexcept nogil:
        """Make the best candidates the layer, sorted by their sets of jobs left."""
        if not (
            self.trim()
            and self.steps + self.pooled < 0x80000000U
            and self.next_table.clear(self.pooled)
            and reserve(self.watch, &self.labels, self.pooled * sizeof(Label))
            and reserve(self.watch, &self.ends, (self.pooled + 1) * sizeof(index_t))
            and reserve(self.watch, &self.trail, (self.steps + self.pooled) * sizeof(Step))
        ):
            return False
        cdef Label* pool = <Label*>self.pool.data
        cdef index_t* ends = <index_t*>self.ends.data
        cdef index_t group, count, total = 0
        cdef size_t k
        memset(ends, 0, self.pooled * sizeof(index_t))
        self.least = INFINITY
        for k in range(self.pooled):
            memcpy(&self.key[0], key_of(self.table, pool[k].group), self.table.words * sizeof(word_t))
            take_job(self.table, &self.key[0], pool[k].state.family, 1)
            group = self.next_table.find(&self.key[0])
            if group < 0 or spend(self.watch, 25 + self.table.words):
                return False
            ends[group] += 1
            (<Step*>self.trail.data)[self.steps] = Step(pool[k].step, move_of(&pool[k].state))
            pool[k].group, pool[k].step = group, self.steps
            self.steps += 1
            self.least = min(self.least, pool[k].bound)
        for group in range(self.next_table.size):
            count, ends[group] = ends[group], total
            total += count
        for k in range(self.pooled):
            assert <size_t>ends[pool[k].group] < self.pooled
            (<Label*>self.labels.data)[ends[pool[k].group]] = pool[k]
            ends[pool[k].group] += 1
            if spend(self.watch, 8):
                return False
        swap_contents(self.table, self.next_table)
        self.size, self.pooled, self.threshold = self.pooled, 0, INFINITY
        return self.steps < self.sweep_at or self.sweep()

    cdef bint sweep(self) noexcept nogil:
        """Drop the steps that lead to no state of the layer, which are nearly all of the old ones."""
        if not reserve(self.watch, &self.scratch, self.steps * sizeof(index_t)):
            return False
        cdef index_t* moved = <index_t*>self.scratch.data  # first whether a step is needed, then where it is
        cdef Step* trail = <Step*>self.trail.data
        cdef Label* labels = <Label*>self.labels.data
        cdef Py_ssize_t k, kept = 0, steps = self.steps
        for k in range(steps):
            moved[k] = k >= steps - <Py_ssize_t>self.size
            if spend(self.watch, 1):
                return False
        for k in reversed(range(steps)):
            if moved[k] and trail[k].parent >= 0:
                moved[trail[k].parent] = True
            if spend(self.watch, 1):
                return False
        for k in range(steps):
            if moved[k]:
                trail[kept] = Step(moved[trail[k].parent] if trail[k].parent >= 0 else -1, trail[k].move)
                moved[k] = kept
                kept += 1
            if spend(self.watch, 1):
                return False
        for k in range(<Py_ssize_t>self.size):
            labels[k].step -= steps - kept
        self.steps, self.sweep_at = kept, 2 * kept + (1 << 16)
        return True

    cdef void trace(self, index_t step, index_t* moves) noexcept nogil:
        """Write the moves that lead from `step` to the end of its plan."""
        cdef const Step* trail = <Step*>self.trail.data
        while step >= 0:
            assert <size_t>step < self.steps
            moves[0] = trail[step].move
            moves += 1
            step = trail[step].parent


cdef inline void swap_contents(Table a, Table b) noexcept nogil:
    a.keys, b.keys = b.keys, a.keys
    a.slots, b.slots = b.slots, a.slots
    a.capacity, b.capacity = b.capacity, a.capacity
    a.size, b.size = b.size, a.size
