# The Lagrangian network of one line, and what its arcs cost. `grid.py` has the same structs for NumPy.

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t

from bsp._base.limits cimport Limits
from bsp._base.types cimport cost_t, index_t, tick_t
from bsp._sequencing.lines.instance cimport Line, PlantView, Task, covered_lateness, fit_later
from bsp._sequencing.lines.prove.swaps cimport Ends, ends_between, is_better_swapped


cdef struct GridJob:
    double due
    cost_t weight
    cost_t late_cost
    cost_t own_cost
    int64_t offset  # its nodes are at `to_job[offset + cell]`
    index_t number
    index_t group
    index_t low  # the cells in which it may end
    index_t high
    index_t first  # those in which it has a node of its own
    index_t last
    index_t length
    short instant
    short covers


cdef struct SetupArc:
    cost_t cost
    index_t source  # a group; or, between two jobs, a position among the grid's
    index_t delay


@cython.final
cdef class LineNetwork:
    cdef Limits limits
    cdef PlantView view
    cdef const Line* line
    cdef const GridJob[::1] jobs
    cdef const SetupArc[::1] arcs, job_arcs
    cdef const index_t[::1] first_arc, first_job_arc, period
    cdef const index_t[:, ::1] starts
    cdef const double[:, :, ::1] clock
    cdef const cost_t[::1] end_cost, charges
    cdef const unsigned char[::1] may_end
    cdef Py_ssize_t all_jobs, first_setup, groups, cells
    cdef tick_t cell_size, head
    cdef tick_t cell_span  # the ticks that a cell stands for: all of its own, or only the first
    cdef bint waits
    cdef bint swaps  # whether the arcs between two jobs obey `swaps.pxd`
    cdef cost_t[::1] charged  # [arc]: its cost and charge in `charged_period`
    cdef Py_ssize_t charged_period
    cdef Py_ssize_t[::1] offset  # [arc]: from a cell's row of `to_done` to its source
    cdef double temperature  # zero for the shortest path; see `smoothing.pyx`
    cdef double halvings  # of a path's weight, for each unit of its length
    cdef cost_t[::1] lengths  # scratch

    # The shortest paths up to the nodes, by [cell, group]. The start's `ready` has the paths that have ended.
    # The tables of `done` begin with `pad` rows before the first cell. Where jobs have nodes, their
    # rows go on with the `leaving` nodes, from the column `leaving`. Otherwise that is zero.
    cdef Py_ssize_t pad, leaving, width
    cdef cost_t[:, ::1] to_done, to_ready
    cdef cost_t[::1] to_job
    cdef cost_t[:, ::1] from_done, from_ready  # the same on from them
    cdef readonly cost_t shortest

    cdef void charge_setups(self, Py_ssize_t cell) noexcept nogil


cdef inline Py_ssize_t setup_entry(
    LineNetwork net, Py_ssize_t cell, Py_ssize_t to, Py_ssize_t source
) noexcept nogil:
    return net.first_setup + (net.period[cell] * net.groups + to) * (net.groups + 1) + source


cdef inline Py_ssize_t job_entry(LineNetwork net, Py_ssize_t cell, Py_ssize_t job) noexcept nogil:
    return 1 + net.period[cell] * net.all_jobs + job


cdef inline cost_t job_cost(LineNetwork net, const GridJob* job, Py_ssize_t cell) noexcept nogil:
    # The least that it costs to end in `cell`.
    cdef const double* clock = &net.clock[job.instant, cell, 0]
    cdef tick_t first = (cell - net.head) * net.cell_size
    cdef const Task* task = net.line.tasks + job.number
    cdef cost_t cost = job.own_cost
    if net.line.never and fit_later(net.line, task, first) >= first + net.cell_size:
        return INFINITY
    if job.covers:
        cost += covered_lateness(net.line, task, clock[0], False).cost
    return cost + max(job.late_cost * (clock[0] - job.due), job.weight * (job.due - clock[1]), 0.0)


cdef inline bint has_node(const GridJob* job, Py_ssize_t cell) noexcept nogil:
    return job.first <= cell <= job.last


cdef inline Ends ends_in(LineNetwork net, Py_ssize_t cell) noexcept nogil:
    cdef tick_t first = (cell - net.head) * net.cell_size
    return ends_between(net.line, first, first + net.cell_span - 1)


cdef inline bint may_follow(
    LineNetwork net, const GridJob* before, const GridJob* job, const Ends* ends
) noexcept nogil:
    cdef const Task* first = net.line.tasks + before.number
    return not (net.swaps and is_better_swapped(net.line, first, net.line.tasks + job.number, ends, True))


cdef inline bint is_forgotten(LineNetwork net, const GridJob* job, Py_ssize_t cell) noexcept nogil:
    # Whether the job's node in `cell` leads on to its group's `done`, in order to wait there.
    return cell == job.last and net.waits


cdef inline bint may_end_in(LineNetwork net, Py_ssize_t cell) noexcept nogil:
    # A path that can wait for free needs to end only in the last cell.
    return not net.waits or cell == net.cells - 1 or net.end_cost[net.cells - 1] > 0


cdef inline cost_t ending(LineNetwork net, Py_ssize_t cell, Py_ssize_t group) noexcept nogil:
    return net.end_cost[cell] if net.may_end[group] else INFINITY


cdef union Bits:
    double value
    int64_t pattern


cdef inline double rough_exp2(double x) noexcept nogil:
    # Linear between whole numbers (Schraudolph), and so at most 6% too high.
    cdef Bits bits
    bits.pattern = <int64_t>((x + 1023) * 2.0**52)
    return bits.value


cdef inline double rough_log2(double x) noexcept nogil:
    cdef Bits bits
    bits.value = x
    return bits.pattern * 2.0**-52 - 1023


cdef inline double weight_of(LineNetwork net, cost_t excess) noexcept nogil:
    # Of a path that is so much longer than another, against that one.
    return rough_exp2(-excess * net.halvings) if excess * net.halvings < 100 else 0
