"""What the search starts from: a plan by cheapest insertion, and each job's likely neighbours."""

from libc.math cimport INFINITY, fabs
from libc.stdint cimport uint64_t

from bsp._base.limits cimport Limits, spend
from bsp._base.types cimport cost_t, index_t, tick_t
from bsp._sequencing.lines.local_search.tuning cimport MAKESPAN_WEIGHT, NEIGHBOURS
from bsp._sequencing.lines.instance cimport Line, Plant, PlantView, Setup, Task, end_cost, fit_later, setup_of

import numpy as np


cdef struct Insertion:
    cost_t cost
    index_t line
    index_t position


cdef struct Sequence:
    # A line's jobs so far, each as early as it can be.
    const Line* line
    index_t* jobs
    tick_t* ends
    index_t size


def cheapest_insertion(
    PlantView view, Limits limits, cost_t time_value, cost_t penalty, index_t depth, begun=()
):
    """Take the jobs by date, and put each where it adds least, among the last `depth` places of a line.

    A tick of a line's time costs `time_value`, and one past a deadline `penalty`. Return the fields of
    `Sequences`. At a limit, the remaining jobs go to the ends of the lines. `begun` has the jobs that
    each line holds from the outset, in order.
    """
    cdef const Plant* plant = &view.plant
    cdef index_t[:, ::1] jobs = np.zeros((plant.line_count + 1, plant.jobs), np.int32)
    cdef tick_t[:, ::1] ends = np.zeros((plant.line_count + 1, plant.jobs), np.int64)
    cdef index_t[::1] sizes = np.zeros(plant.line_count + 1, np.int32)
    cdef bint ordered = view.ticks.ordered, makespan = plant.makespan
    cdef index_t job, line
    cdef Insertion best, found
    cdef Sequence sequence
    cdef index_t[::1] placed = np.zeros(plant.jobs, np.int32)
    for line, held in enumerate(begun):
        for job in held:
            sequence = Sequence(plant.lines + line, &jobs[line, 0], &ends[line, 0], sizes[line])
            insert(&sequence, job, sequence.size)
            sizes[line] += 1
            placed[job] = True
    with nogil:
        for job in range(plant.jobs):
            if placed[job]:
                continue
            best = Insertion(plant.skip_cost[job], plant.line_count, 0)
            for line in range(plant.line_count):
                if plant.lines[line].tasks[job].duration >= 0:
                    sequence = Sequence(plant.lines + line, &jobs[line, 0], &ends[line, 0], sizes[line])
                    found = best_insertion(&sequence, job, time_value, penalty, depth, ordered, makespan)
                    if found.cost < best.cost:
                        best = Insertion(found.cost, line, found.position)
            line = best.line
            if line == plant.line_count:
                jobs[line, sizes[line]] = job
            else:
                sequence = Sequence(plant.lines + line, &jobs[line, 0], &ends[line, 0], sizes[line])
                insert(&sequence, job, best.position)
            sizes[line] += 1
            if spend(limits, 3 * depth * plant.line_count):
                depth = 0
    filled = np.arange(plant.jobs) < np.array(sizes)[:, None]
    first = np.cumsum(sizes, dtype=np.int32) - sizes
    return jobs.base[filled], first, ends.base[filled]


cdef inline tick_t earliest_end(const Sequence* sequence, index_t position, const Task* task) noexcept nogil:
    cdef tick_t ready = sequence.ends[position - 1] if position else 0
    ready += setup_of(sequence.line, family_before(sequence, position), task.family).time + task.duration
    return fit_later(sequence.line, task, max(ready, task.earliest))


cdef inline index_t family_before(const Sequence* sequence, index_t position) noexcept nogil:
    return sequence.line.tasks[sequence.jobs[position - 1]].family if position else sequence.line.start_family


cdef Insertion best_insertion(
    const Sequence* sequence,
    index_t job,
    cost_t time_value,
    cost_t penalty,
    index_t depth,
    bint ordered,
    bint makespan,
) noexcept nogil:
    """Go back from the line's end, and keep track of how far the jobs passed can be put off for free."""
    cdef const Line* line = sequence.line
    cdef const Task* task = &line.tasks[job]
    cdef const Task* after = NULL
    cdef const Setup* setup
    cdef Insertion best = Insertion(INFINITY, 0, 0)
    cdef index_t position, before
    cdef tick_t end, delay, own_slack, slack = (<tick_t>1) << 60
    cdef tick_t last_end = sequence.ends[sequence.size - 1] if sequence.size else 0
    cdef cost_t cost, late_cost = 0, tightest_late_cost = 0
    for position in range(sequence.size, max(sequence.size - depth, 0) - 1, -1):
        before, end = family_before(sequence, position), earliest_end(sequence, position, task)
        setup = setup_of(line, before, task.family)
        cost, delay = setup.cost + time_value * (setup.time + task.duration), 0
        cost += end_cost(line, task, max(end, min(task.ideal, task.ideal - last_end + end)), penalty)
        if position < sequence.size:
            after = &line.tasks[sequence.jobs[position]]
            if ordered and after.family == task.family:
                break
            own_slack = after.ideal - sequence.ends[position]
            if own_slack < 0:
                late_cost += after.late_cost + penalty * (sequence.ends[position] > after.latest)
            elif own_slack < slack:
                slack = own_slack
                tightest_late_cost = after.late_cost + penalty * (after.ideal == after.latest)
            setup = setup_of(line, task.family, after.family)
            delay = max(end + setup.time + after.duration - sequence.ends[position], 0)
            cost += setup.cost + time_value * setup.time + late_cost * delay
            cost += tightest_late_cost * max(delay - slack, 0)
            setup = setup_of(line, before, after.family)
            cost -= setup.cost + time_value * setup.time
        if makespan:
            cost += MAKESPAN_WEIGHT * time_value * max(end, last_end + delay)
        if cost < best.cost:
            best = Insertion(cost, 0, position)
    return best


cdef void insert(Sequence* sequence, index_t job, index_t position) noexcept nogil:
    cdef index_t k
    for k in range(sequence.size, position, -1):
        sequence.jobs[k] = sequence.jobs[k - 1]
    sequence.jobs[position] = job
    for k in range(position, sequence.size + 1):
        sequence.ends[k] = earliest_end(sequence, k, &sequence.line.tasks[sequence.jobs[k]])


def nearest_neighbours(PlantView view, Limits limits, cost_t time_value, cost_t date_value, index_t window):
    """[job, side, rank]: the best jobs of other families to have before it, and after it; else -1.

    These make a granular neighbourhood (Toth and Vigo). Only jobs within `window` places by date are tried.
    A tick between two dates costs at least `date_value`.
    """
    cdef const Plant* plant = &view.plant
    cdef index_t[:, :, ::1] found = np.full((plant.jobs, 2, NEIGHBOURS), -1, np.int32)
    able = view.ticks.duration >= 0
    cdef const uint64_t[::1] lines_of = view.ticks.lines_of
    cdef const index_t[::1] first_line = able.argmax(axis=0).astype(np.int32)
    cdef cost_t distances[2][NEIGHBOURS]
    cdef index_t job, other, side, k
    cdef const Line* line
    cdef cost_t distance
    with nogil:
        for job in range(plant.jobs):
            line = plant.lines + first_line[job]
            for k in range(NEIGHBOURS):
                distances[0][k] = distances[1][k] = INFINITY
            for other in range(max(job - window, 0), min(job + window + 1, plant.jobs)):
                if lines_of[job] & lines_of[other] and line.tasks[job].family != line.tasks[other].family:
                    for side in range(2):
                        distance = distance_of(
                            line, job if side else other, other if side else job, time_value, date_value
                        )
                        keep_if_near(&found[job, side, 0], distances[side], other, distance)
            if spend(limits, 10 * window):
                break
    return found.base


cdef inline cost_t distance_of(
    const Line* line, index_t before, index_t after, cost_t time_value, cost_t date_value
) noexcept nogil:
    """What it costs at least to make one job right before another."""
    cdef const Task* a = &line.tasks[before]
    cdef const Task* b = &line.tasks[after]
    cdef const Setup* setup = setup_of(line, a.family, b.family)
    if a.earliest + setup.time + b.duration > b.latest:
        return INFINITY
    cdef tick_t wait = max(b.earliest - b.duration - setup.time - a.latest, 0)
    cdef cost_t per_tick = date_value + (a.weight if a.due > b.due else b.weight)
    return setup.cost + time_value * (setup.time + wait) + per_tick * fabs(a.due - b.due)


cdef inline void keep_if_near(index_t* jobs, cost_t* distances, index_t job, cost_t distance) noexcept nogil:
    cdef index_t k = NEIGHBOURS - 1
    if distance >= distances[k]:
        return
    while k > 0 and distances[k - 1] > distance:
        jobs[k], distances[k] = jobs[k - 1], distances[k - 1]
        k -= 1
    jobs[k], distances[k] = job, distance
