# Ruin and recreate on a `Schedule`. Between `begin` and `end` the slots are timed as in `just_in_time.pxd`,
# and the positions in `places` are only hints.

cimport cython
from libc.stdint cimport uint64_t

from bsp._base.arrays cimport Arrays
from bsp._base.limits cimport Limits
from bsp._base.types cimport cost_t, index_t
from bsp._sequencing.lines.local_search.proposals cimport Neighbourhood
from bsp._sequencing.lines.local_search.schedule cimport Row, Schedule, Slot


cdef struct Piece:
    # Consecutive jobs that were taken out, and go back in together.
    Slot* slots
    index_t count
    index_t home  # the row that it came from
    double rank  # the lowest goes in first


cdef struct Backup:
    # A row as the last accepted step left it.
    Row row
    Slot* slots
    index_t changed  # the first slot that this step has written; 0 for none


@cython.final
cdef class RuinAndRecreate:
    cdef Schedule* schedule
    cdef const Neighbourhood* related
    cdef Limits limits
    cdef Arrays arrays
    cdef uint64_t random
    cdef cost_t changeover  # what a usual one costs, with its time
    cdef const float[:, :, ::1] costs_into  # [table, to, from]
    cdef const index_t[::1] table  # [line]
    cdef const uint64_t[::1] lines_of  # [job]: a bit for each line that can make it
    cdef index_t* able_lines  # scratch
    cdef unsigned char* is_free  # [job]
    cdef Backup* backups  # [row]
    cdef Slot* removed  # the slots of all pieces
    cdef Piece* pieces
    cdef index_t removed_count, piece_count
    cdef index_t seed  # the job around which the last step ruined the plan

    cdef void begin(self, Schedule* schedule, const Neighbourhood* related) noexcept nogil  # some job is free
    cdef bint step(self, cost_t threshold) noexcept nogil  # it is undone unless it adds less than that
    cdef void find_places(self) noexcept nogil  # make the positions true
    cdef void end(self) noexcept nogil  # the costs and prices must then be worked out afresh

    cdef void ruin(self) noexcept nogil
    cdef void remove_string(self, index_t job, cost_t dearest_link) noexcept nogil
    cdef void sort_pieces(self) noexcept nogil
    cdef bint recreate(self, const Piece* piece, cost_t most, bint leaves_home) noexcept nogil
    cdef index_t list_able_lines(self, const Piece* piece) noexcept nogil
    cdef void replace(self, Row* row, index_t begin, index_t end, Slot* new, index_t count) noexcept nogil
    cdef void conclude(self, bint keeps) noexcept nogil
