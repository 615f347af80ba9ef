# Each line's best path through the jobs, within a trial makespan. A path may make a job again, but not with
# just one other between: these are the q-routes of Christofides, Mingozzi and Toth.

from libc.stdint cimport int16_t, int32_t

from bsp._base.types cimport index_t
from bsp._sequencing.lines.makespan.pricing cimport Pricing

cdef enum:
    NO_PATH = -(1 << 30)


cdef struct Arc:
    # Into a job.
    int16_t source  # a job, or the number of jobs for the line's start
    int16_t ticks  # of the setup and the job; at least 1


cdef struct Cell:
    # The paths that end with a job by some time: the best, and the best from another job before it.
    int32_t best
    int32_t second
    int16_t best_source
    int16_t second_source


cdef class Paths(Pricing):
    cdef const Arc[::1] arcs  # by line and job, the shortest first
    cdef const index_t[::1] first  # [line * jobs + job]: where its arcs begin
    cdef readonly index_t makespan
    cdef index_t times  # that there is room for
    cdef Cell* cells  # [job, time], for one line
    cdef int32_t* most  # [time]: that any path has earned
    cdef index_t* reached  # the jobs that have arcs on that line
    cdef index_t reached_count

    cdef void fill(self, index_t line) noexcept nogil  # `cells` and `most`
    # After that: return what the line earns. Count its path's visits, and mark its arcs if there are `marks`.
    cdef int32_t best_path(self, index_t line, unsigned char* marks) noexcept nogil


cdef inline int32_t earned_before(const Cell* cell, index_t following) noexcept nogil:
    return cell.second if cell.best_source == following else cell.best
