"""The Lagrangian network of one line: a shortest path over (time, group) in which each job earns a price.

Each cell has two nodes a group. At `done` a job of the group has ended; at `ready` one is about to start.
Setups lead from `done` to `ready`, and jobs back to `done`, where a path may also wait or end.
One more group stands for the line's start. What prices and cuts add to an arc is its *charge*.

Such a path can make one job again and again. So in the cells where a job is likely to end, it may have
a node of its own in place of `done`. From there a path goes straight to another job of the group,
or to the group's `leaving` node, at which the setups to other groups then begin.
Two jobs of a family may not follow each other where a swap would gain, which rules out most short cycles.
"""

cimport cython
from libc.math cimport M_LOG2E

from bsp._base.limits cimport spend

import numpy as np


cdef double NEGLIGIBLE = 10  # halvings of a weight


@cython.final
cdef class LineNetwork:
    """On a `LineGrid`, at the charges given."""

    def __init__(self, PlantView view, grid, periods, charges, Limits limits):
        self.view, self.limits, self.line = view, limits, view.plant.lines + <int>grid.number
        self.jobs, self.arcs, self.first_arc, self.starts = grid.jobs, grid.arcs, grid.first_arc, grid.starts
        self.job_arcs, self.first_job_arc = grid.job_arcs, grid.first_job_arc
        self.period, self.clock, self.end_cost = grid.period, grid.clock, grid.end_cost
        self.cell_size, self.head, self.cells = grid.cell, grid.head, len(grid.period)
        self.waits, self.may_end = grid.waits, grid.may_end
        self.cell_span, self.swaps = grid.cell_span, grid.swaps
        self.all_jobs, self.first_setup, self.groups = periods.jobs, periods.first_setup, periods.groups
        self.pad = grid.arcs["delay"].max(initial=0) + 1
        self.leaving = 0 if grid.job_nodes is None else self.groups + 1
        self.width, self.to_job = self.groups + 1 + self.leaving, np.empty(grid.job_nodes or 1)
        source, target = grid.arcs["source"], np.repeat(np.arange(self.groups), np.diff(grid.first_arc))
        column = source + self.leaving * (source != target)
        self.offset = np.append(column - grid.arcs["delay"].astype(np.intp) * self.width, 0)
        self.charges, self.charged, self.charged_period = charges, np.empty(len(self.offset)), -1
        self.lengths = np.empty(len(grid.jobs) + self.groups + 2)

    def forward(self, double temperature=0):
        """The length of the shortest path, or roughly its smoothed one. Meaningless if the limits stop it."""
        self.temperature, self.halvings = temperature, M_LOG2E / temperature if temperature else 0
        self.to_done, self.to_ready = tables(self)
        self.shortest = INFINITY
        cdef Py_ssize_t cell, steps
        with nogil:
            self.to_done[self.pad, self.groups] = 0
            for cell in range(self.cells):
                end_jobs(self, cell)
                steps = reach_job_nodes(self, cell) if self.leaving else 0
                end_line(self, cell)
                if spend(self.limits, steps + set_up(self, cell) // 3 + self.jobs.shape[0] + self.width):
                    break
        return self.shortest

    def backward(self):
        """Return the shortest path on from each `done` node. No job may have a node of its own."""
        self.from_done, self.from_ready = tables(self)
        cdef Py_ssize_t cell
        with nogil:
            for cell in reversed(range(self.cells)):
                if spend(self.limits, back_over_setups(self, cell) // 3 + self.jobs.shape[0] + self.width):
                    break
                back_over_jobs(self, cell)
        return np.asarray(self.from_done[self.pad:])

    def detours(self, Py_ssize_t stride):
        """After `backward`: the least by which a path gets longer if it starts a job from some time on.

        It is by [cell from time 0 // stride, job]. These are reduced costs against the shortest paths to
        the end, so those of several jobs add up.
        """
        cdef cost_t[:, ::1] least = np.full((self.cells // stride + 1, self.all_jobs), np.inf)
        cdef Py_ssize_t cell
        with nogil:
            for cell in range(self.head, self.cells):
                lower_detours(self, cell, &least[(cell - self.head) // stride, 0])
                if spend(self.limits, self.arcs.shape[0] // 3 + self.jobs.shape[0]):
                    break
        return np.minimum.accumulate(np.asarray(least)[::-1])[::-1]

    cdef void charge_setups(self, Py_ssize_t cell) noexcept nogil:
        cdef Py_ssize_t group, k
        if self.period[cell] == self.charged_period:
            return
        self.charged_period = self.period[cell]
        for group in range(self.groups):
            for k in range(self.first_arc[group], self.first_arc[group + 1]):
                self.charged[k] = self.arcs[k].cost
                self.charged[k] += self.charges[setup_entry(self, cell, group, self.arcs[k].source)]


cdef tables(LineNetwork net):
    return np.full((net.pad + net.cells, net.width), np.inf), np.full((net.cells, net.groups + 1), np.inf)


cdef inline cost_t either(LineNetwork net, cost_t a, cost_t b) noexcept nogil:
    """The minimum of two lengths, smoothed if there is a temperature."""
    cdef cost_t least = min(a, b), apart = (max(a, b) - least) * net.halvings
    if net.temperature and apart < NEGLIGIBLE:
        return least - rough_log2(1 + rough_exp2(-apart)) / net.halvings
    return least


cdef inline cost_t any_of(LineNetwork net, Py_ssize_t count) noexcept nogil:
    """The same for the first `count` of `net.lengths`, which it overwrites."""
    cdef cost_t* lengths = &net.lengths[0]
    cdef cost_t value, least = INFINITY, total = 0
    cdef Py_ssize_t k, near = 0
    for k in range(count):
        least = min(least, lengths[k])
    if net.temperature == 0:
        return least
    for k in range(count):
        value = (lengths[k] - least) * net.halvings
        lengths[near] = value
        near += value < NEGLIGIBLE
    for k in range(near):
        total += rough_exp2(-lengths[k])
    return least - rough_log2(total) / net.halvings


cdef inline void end_jobs(LineNetwork net, Py_ssize_t cell) noexcept nogil:
    """Fill in `done`, by waiting and by the jobs that have no node in this cell."""
    cdef cost_t* done = &net.to_done[net.pad + cell, 0]
    cdef const cost_t* charges = &net.charges[job_entry(net, cell, 0)]
    cdef const GridJob* job
    cdef Py_ssize_t k
    cdef cost_t value
    for k in range(net.groups + 1 if net.waits and cell else 0):
        done[k] = done[k - net.width]
    for k in range(net.jobs.shape[0]):
        job = &net.jobs[k]
        if job.low <= cell <= job.high and not has_node(job, cell):
            value = net.to_ready[cell - job.length, job.group]
            if net.leaving:
                value = either(net, value, done[net.leaving + job.group - job.length * net.width])
            value += job_cost(net, job, cell) + charges[job.number]
            done[job.group] = either(net, done[job.group], value)


cdef inline Py_ssize_t reach_job_nodes(LineNetwork net, Py_ssize_t cell) noexcept nogil:
    """Fill in the jobs' own nodes, and `leaving`. Return the number of arcs."""
    cdef cost_t* done = &net.to_done[net.pad + cell, 0]
    cdef const GridJob* job
    cdef const GridJob* before
    cdef const SetupArc* arc
    cdef Ends ends = ends_in(net, cell)
    cdef Py_ssize_t k, at, start, count, column, steps = 0
    cdef cost_t value
    for k in range(net.jobs.shape[0]):
        job = &net.jobs[k]
        if not has_node(job, cell):
            continue
        start, count = cell - job.length, 1
        net.lengths[0] = net.to_ready[start, job.group]
        for at in range(net.first_job_arc[k], net.first_job_arc[k + 1]):
            arc = &net.job_arcs[at]
            before = &net.jobs[arc.source]
            if has_node(before, start - arc.delay) and may_follow(net, before, job, &ends):
                net.lengths[count] = net.to_job[before.offset + start - arc.delay] + arc.cost
                count += 1
        value = any_of(net, count) + job_cost(net, job, cell) + net.charges[job_entry(net, cell, job.number)]
        if net.waits and cell > job.first:
            value = either(net, value, net.to_job[job.offset + cell - 1])
        net.to_job[job.offset + cell] = value
        column = job.group if is_forgotten(net, job, cell) else net.leaving + job.group
        done[column] = either(net, done[column], value)
        steps += 5 + count
    for k in range(net.groups + 1):
        done[net.leaving + k] = either(net, done[net.leaving + k], done[k])
    return steps


cdef inline void end_line(LineNetwork net, Py_ssize_t cell) noexcept nogil:
    cdef Py_ssize_t group
    if may_end_in(net, cell):
        for group in range(net.groups + 1):
            net.lengths[group] = net.to_done[net.pad + cell, net.leaving + group] + ending(net, cell, group)
        net.lengths[net.groups + 1] = net.shortest
        net.shortest = any_of(net, net.groups + 2)
    net.to_ready[cell, net.groups] = net.shortest


cdef inline Py_ssize_t set_up(LineNetwork net, Py_ssize_t cell) noexcept nogil:
    """Fill a row of `to_ready`, and return the number of arcs."""
    net.charge_setups(cell)
    cdef const cost_t* done = &net.to_done[net.pad + cell, 0]
    cdef const cost_t* cost = &net.charged[0]
    cdef const Py_ssize_t* offset = &net.offset[0]
    cdef cost_t* lengths = &net.lengths[0]
    cdef Py_ssize_t group, k, first, last, count = 0
    cdef cost_t value, other
    for group in range(net.groups):
        first, last = net.first_arc[group], net.first_arc[group + 1] - 1
        if first > last or not net.starts[group, 0] <= cell <= net.starts[group, 1]:
            continue
        count += last - first
        if net.temperature:
            for k in range(first, last + 1):
                lengths[k - first] = done[offset[k]] + cost[k]
            net.to_ready[cell, group] = any_of(net, last + 1 - first)
        else:
            value = other = done[offset[last]] + cost[last]
            for k in range(first, last, 2):  # two chains, so that neither waits for the other
                value = min(value, done[offset[k]] + cost[k])
                other = min(other, done[offset[k + 1]] + cost[k + 1])
            net.to_ready[cell, group] = min(value, other)
    return count


cdef inline Py_ssize_t back_over_setups(LineNetwork net, Py_ssize_t cell) noexcept nogil:
    net.charge_setups(cell)
    cdef cost_t* done = &net.from_done[net.pad + cell, 0]
    cdef const cost_t* cost = &net.charged[0]
    cdef const Py_ssize_t* offset = &net.offset[0]
    cdef Py_ssize_t group, k, count = 0
    cdef cost_t value
    for group in range(net.groups):
        value = net.from_ready[cell, group]
        if value < INFINITY:
            for k in range(net.first_arc[group], net.first_arc[group + 1]):
                done[offset[k]] = min(done[offset[k]], value + cost[k])
            count += net.first_arc[group + 1] - net.first_arc[group]
    return count


cdef inline void back_over_jobs(LineNetwork net, Py_ssize_t cell) noexcept nogil:
    cdef cost_t* done = &net.from_done[net.pad + cell, 0]
    cdef const cost_t* charges = &net.charges[job_entry(net, cell, 0)]
    cdef cost_t* ready
    cdef const GridJob* job
    cdef Py_ssize_t k
    for k in range(net.width):
        done[k] = min(done[k], ending(net, cell, k))
    for k in range(net.width if net.waits and cell + 1 < net.cells else 0):
        done[k] = min(done[k], done[k + net.width])
    for k in range(net.jobs.shape[0]):
        job = &net.jobs[k]
        if job.low <= cell <= job.high:
            ready = &net.from_ready[cell - job.length, job.group]
            ready[0] = min(ready[0], done[job.group] + job_cost(net, job, cell) + charges[job.number])


cdef inline void lower_detours(LineNetwork net, Py_ssize_t cell, cost_t* least) noexcept nogil:
    """By the jobs that start in `cell`."""
    net.charge_setups(cell)
    cdef const cost_t* done = &net.from_done[net.pad + cell, 0]
    cdef cost_t* entering = &net.lengths[0]
    cdef const GridJob* job
    cdef Py_ssize_t end, group, k
    cdef cost_t value
    for group in range(net.groups):
        entering[group] = INFINITY
        if net.from_ready[cell, group] == INFINITY:
            continue
        for k in range(net.first_arc[group], net.first_arc[group + 1]):
            if net.arcs[k].delay <= cell:
                entering[group] = min(entering[group], net.charged[k] - done[net.offset[k]])
    for k in range(net.jobs.shape[0]):
        job = &net.jobs[k]
        end = cell + job.length
        if job.low <= end <= job.high:
            value = job_cost(net, job, end) + net.charges[job_entry(net, end, job.number)]
            value += entering[job.group] + net.from_done[net.pad + end, job.group]
            least[job.number] = min(least[job.number], max(value, 0.0))
