"""A pass of the bound that remembers: the walk over the cells, on one thread or several."""

cimport cython
from cpython.ref cimport PyObject
from libc.math cimport INFINITY

from bsp._crew cimport Crew
from bsp._recall.arcs cimport Arcs
from bsp._recall.hand cimport Hand, Walk
from bsp._recall.walkers cimport Outbox, Queue, Walker, key_in, walker_at
from bsp._trail cimport Trail, mark, moved
from bsp._types cimport cost_t, index_t
from bsp._watch cimport reserve

import numpy as np

cdef enum:
    WORTH_SHARING = 150  # walkers a thread; with fewer, the hands take turns on one


cdef void take_turn(void* walk, int hand) noexcept nogil:
    if not (<Hand>(<Walk*>walk).hands[hand]).work():
        (<Hand>(<Walk*>walk).hands[hand]).failed = True


@cython.final
cdef class Recall:
    """One pass, cell by cell, in which `width` paths in each cell go on remembering."""

    cdef Arcs table
    cdef Crew crew
    cdef Trail trail
    cdef Walk walk
    cdef list hands

    cdef readonly bint complete  # no limit ended the pass
    cdef readonly cost_t bound  # no plan within the cutoff costs less; infinite if there is none
    cdef readonly object jobs  # those on the cheapest path, which may be a plan; or None
    cdef readonly long long states

    def __init__(self, Arcs table, Crew crew, width, cutoff):
        cdef Hand hand
        self.table, self.crew, self.trail = table, crew, Trail(crew.watch)
        self.walk.count = count = crew.hire(width // WORTH_SHARING)
        self.walk.cutoff, self.walk.ceiling = np.nextafter(cutoff - table.prices, np.inf), INFINITY
        self.hands = [Hand(table, crew.watches[k], self.trail, -(-width // count)) for k in range(count)]
        for k, hand in enumerate(self.hands):
            hand.walk, hand.number = &self.walk, k
            self.walk.hands[k], self.walk.boxes[k] = <PyObject*>hand, <PyObject*>hand.box
        with nogil:
            self.complete = self.begin() and self.descend()
        self.bound = INFINITY if self.complete else -INFINITY
        for hand in self.hands if self.complete else ():
            if hand.best + table.prices < self.bound:
                moves = self.trail.moves(hand.best_step)
                self.bound, self.jobs = hand.best + table.prices, moves[moves >= 0]
        self.hands = self.trail = None

    cdef bint begin(self) noexcept nogil:
        """The one walker to begin with is the idle machine in the last cell, with all jobs left."""
        cdef Queue* queue = &(<Outbox>self.walk.boxes[0]).queues[self.table.cells - 1]
        cdef index_t family, idle = self.table.families
        cdef index_t* codes = &(<Hand>self.walk.hands[0]).codes[0]
        self.trail.clear()
        if not reserve(self.crew.watch, &queue.walkers, (<Outbox>self.walk.boxes[0]).length):
            return False
        for family in range(idle):
            codes[family] = 2 * (self.table.first[family + 1] - self.table.first[family])
        (<Walker*>queue.walkers.data)[0] = Walker(0, 0, 0, 0, -1, idle, 0)
        (<Hand>self.walk.hands[0]).keys.pack(codes, key_in(<Walker*>queue.walkers.data))
        queue.size = 1
        return True

    cdef bint descend(self) noexcept nogil:
        cdef Walk* walk = &self.walk
        cdef index_t cell, idle = self.table.families
        cdef size_t total
        cdef cost_t least, threshold
        cdef int k
        for cell in reversed(range(self.table.cells)):
            total, threshold, least = 0, INFINITY, INFINITY
            for k in range(walk.count):
                total += (<Outbox>walk.boxes[k]).queues[cell].size
                threshold = min(threshold, (<Outbox>walk.boxes[k]).queues[cell].threshold)
            walk.cell, walk.steps = cell, self.trail.size
            if not self.trail.extend(total + self.table.spans[cell, idle].blank - self.first_entry(cell)):
                return False
            self.crew.run(take_turn, walk, walk.count, total >= <size_t>WORTH_SHARING * walk.count // 2)
            for k in range(walk.count):
                if (<Hand>walk.hands[k]).failed:
                    return False
                self.states += (<Hand>walk.hands[k]).size
                least = min(least, (<Hand>walk.hands[k]).least)
            # Most children would be trimmed. Guess where, from this cell's threshold or the last guess.
            if threshold < INFINITY:
                walk.ceiling = threshold + 0.08 * (threshold - least) if threshold > least else INFINITY
            else:
                walk.ceiling += 0.1 * (walk.ceiling - least) if least < walk.ceiling else INFINITY
            if self.trail.size >= self.trail.prune_at and not self.prune(cell):
                return False
        return True

    cdef inline index_t first_entry(self, index_t cell) noexcept nogil:
        return self.table.spans[cell - 1, self.table.families].blank + 1 if cell > 0 else 0

    cdef bint prune(self, index_t cell) noexcept nogil:
        if not self.trail.unmark():
            return False
        self.visit_steps(cell, False)
        if not self.trail.prune():
            return False
        self.visit_steps(cell, True)
        return True

    cdef void visit_steps(self, index_t cell, bint update) noexcept nogil:
        """Mark, or update, every step that is held for the cells before `cell`."""
        cdef index_t lowest, earlier, entry
        cdef const Queue* queue
        cdef size_t k
        cdef int hand
        for hand in range(self.walk.count):
            hold(self.trail, &(<Hand>self.walk.hands[hand]).best_step, update)
            lowest = min((<Outbox>self.walk.boxes[hand]).lowest, cell)
            for earlier in range(lowest, cell):
                queue = &(<Outbox>self.walk.boxes[hand]).queues[earlier]
                for k in range(queue.size):
                    hold(self.trail, &walker_at(<Outbox>self.walk.boxes[hand], queue, k).step, update)
            for entry in range(self.first_entry(lowest), self.first_entry(cell)):
                hold(self.trail, &(<Outbox>self.walk.boxes[hand]).forgotten[entry].step, update)


cdef inline void hold(Trail trail, index_t* step, bint update) noexcept nogil:
    if update:
        step[0] = moved(trail, step[0])
    else:
        mark(trail, step[0])
