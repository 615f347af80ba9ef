"""The storage of `Recall`."""

cimport cython
from libc.stdlib cimport calloc, free
from libc.string cimport memcpy

from bsp._select cimport Sieve, passes, sieve_for
from bsp._watch cimport reserve, spend

import numpy as np

FORGOTTEN = np.dtype([("value", np.float64), ("step", np.int32)], align=True)


@cython.no_gc_clear
cdef class Outbox:
    def __init__(self, Watch watch, cells, entries, words, width):
        self.watch, self.width, self.lowest = watch, width, cells
        self.length = sizeof(Walker) + words * sizeof(word_t)
        self.forgotten = np.full(entries, np.array((np.inf, -1), FORGOTTEN))
        self.queues = <Queue*>calloc(cells, sizeof(Queue))
        if self.queues == NULL:
            raise MemoryError
        self.cells = cells
        for cell in range(self.cells):
            self.queues[cell].threshold = INFINITY

    def __dealloc__(self):
        if self.watch is not None:
            self.watch.release(&self.ranks)
            for cell in range(self.cells):
                self.watch.release(&self.queues[cell].walkers)
        free(self.queues)

    cdef bint trim(self, Queue* queue) noexcept nogil:
        """Keep at most `width` walkers, those of lowest rank. The others forget. False at a limit."""
        if queue.size <= self.width:
            return True
        if not reserve(self.watch, &self.ranks, queue.size * sizeof(cost_t)):
            return False
        cdef cost_t* ranks = <cost_t*>self.ranks.data
        cdef size_t k, kept = 0
        cdef Walker* walker
        for k in range(queue.size):
            ranks[k] = walker_at(self, queue, k).rank
        cdef Sieve sieve = sieve_for(ranks, queue.size, self.width, self.watch)
        for k in range(queue.size):
            walker = walker_at(self, queue, k)
            if passes(&sieve, walker.rank):
                if kept < k:
                    memcpy(walker_at(self, queue, kept), walker, self.length)
                kept += 1
            else:
                forget(self, walker.entry, walker.value, walker.step)
            if spend(self.watch, 5):
                return False
        queue.size, queue.threshold = kept, sieve.threshold
        return True

    cdef void recycle(self, index_t cell, index_t heir) noexcept nogil:
        """A finished cell leaves its memory to one that is about to fill, as fresh memory is slow."""
        cdef Queue* done = &self.queues[cell]
        cdef Queue* queue = &self.queues[max(heir, 0)]
        if heir >= 0 and queue.walkers.size < done.walkers.size:
            if queue.size:
                memcpy(done.walkers.data, queue.walkers.data, queue.size * self.length)
            queue.walkers, done.walkers = done.walkers, queue.walkers
        self.watch.release(&done.walkers)
        done.size = 0
