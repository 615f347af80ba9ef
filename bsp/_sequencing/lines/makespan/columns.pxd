# The sets of jobs that a line could make in a plan within a trial makespan.
#
# In any such plan the lines together earn just the sum of the prices. So each falls short of its best path
# by no more than the surplus, and few sets do if that is small (Baldacci, Christofides and Mingozzi).

cimport cython
from libc.stdint cimport int16_t, int32_t, int64_t, uint64_t

from bsp._base.limits cimport Buffer
from bsp._base.types cimport index_t
from bsp._sequencing.lines.makespan.paths cimport Paths


cdef struct Column:
    index_t first  # of its jobs in `entries`, which are in the reverse of a sequence that fits
    int16_t size
    int16_t line


cdef struct Seen:
    # A set of jobs with the first of them, by 128 random bits.
    uint64_t key
    uint64_t check
    int32_t time  # the most that has been left before them


@cython.final
cdef class Columns(Paths):
    cdef public bint elementary  # whether a line's best path is to make no job twice
    cdef readonly bint too_hard  # since the search for such a path has been cut short
    cdef Buffer columns, entries
    cdef readonly index_t count
    cdef index_t entry_count
    cdef const uint64_t[:, ::1] keys  # [job]: two for the set, and two for its first job
    cdef uint64_t random
    cdef Seen* seen
    cdef int16_t* path  # from the last job back
    cdef unsigned char* on_path
    cdef int16_t* best_paths  # [line, position]: of the last evaluation
    cdef index_t* best_sizes
    cdef index_t line
    cdef index_t most_columns  # 0 in the search for the best path
    cdef int32_t needed  # what a path must earn
    cdef int64_t nodes_left

    cdef bint search(self, index_t line) noexcept nogil
    cdef bint extend(self, index_t size, index_t time, int32_t earned, Seen state) noexcept nogil
    cdef bint is_new(self, Seen state) noexcept nogil
    cdef bint add(self, index_t size, int32_t earned) noexcept nogil
