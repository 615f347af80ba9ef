# The shortest sequence of a line's jobs, as jobs come and go: an asymmetric travelling salesman's tour.
#
# Each line keeps the optimum of its assignment relaxation, in which every job has one successor but subtours
# are allowed. A job that comes or goes changes that by one augmenting path. Branch and bound then removes the
# subtours, as in Carpaneto and Toth's method.

cimport cython
from libc.stdint cimport int32_t, int64_t, uint32_t

from bsp._base.arrays cimport Arrays
from bsp._base.types cimport index_t

cdef enum:
    NEVER = 1 << 20  # ticks: a step that cannot be taken. Every line of interest is shorter
    UNLIMITED = 1 << 23
    MOST_CHANGES = 3  # that can be on trial at once


cdef struct Assignment:
    # By slot. Slot 0 is the line's start and end.
    int32_t* row_price
    int32_t* column_price
    int32_t* before  # the slot that precedes it
    uint32_t* closed  # all ones if the slot is empty, or must keep the one before it
    int32_t value


cdef struct Tour:
    index_t* jobs  # [slot]; -1 if it is empty
    int32_t* steps  # [from slot, to slot]
    index_t size  # jobs
    index_t width  # the slots from this one on are empty
    Assignment relaxed


cdef struct Change:
    # To one line. Each job may be -1.
    index_t line
    index_t leaving
    index_t coming
    index_t slot  # for the job that comes
    Assignment relaxed


@cython.final
cdef class Sequencer:
    cdef const int32_t* steps  # [line, from, to]: setup and duration. Job number `jobs` is the start and end
    cdef index_t jobs, lines, slots
    cdef Tour* tours
    cdef index_t* slot_of  # [job]
    cdef Change changes[MOST_CHANGES]
    cdef Assignment* stack  # of the branch and bound
    cdef int32_t* shortest_before  # `before` in the tour that `shortest` has found
    cdef int32_t limit
    cdef int64_t nodes_left
    cdef readonly int64_t work, searches, cut_short
    cdef Arrays arrays

    cdef Assignment allocate_assignment(self) except *
    cdef void clear(self, index_t line) noexcept nogil
    # Solve a change's relaxation, and return its value. A value above `limit` is only a lower bound.
    cdef int32_t relax(self, Change* change, int32_t limit) noexcept nogil
    # Then the length of the shortest tour that so many nodes find within the limit; else `limit + 1`.
    cdef int32_t shortest(self, const Change* change, int32_t limit, int64_t nodes) noexcept nogil
    cdef void write_sequence(self, index_t line, index_t* jobs) noexcept nogil  # of that tour, with no change
    cdef void commit(self, const Change* change) noexcept nogil  # after `relax`, within its limit
    cdef void copy(self, Assignment* target, const Assignment* source) noexcept nogil
    cdef int32_t assign(
        self, const Tour* tour, Assignment* node, index_t row, index_t width, int32_t limit
    ) noexcept nogil
    cdef void branch(self, Tour* tour, Assignment* node, index_t width, index_t size) noexcept nogil
