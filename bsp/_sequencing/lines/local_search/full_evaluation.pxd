# The check mode's evaluation of a whole schedule. It reads the jobs and ends of the slots, and works all else
# out from the plant, without the functions that the search uses.

from libc.math cimport fabs

from bsp._base.move_check cimport MoveCheck
from bsp._base.types cimport cost_t, index_t, tick_t
from bsp._sequencing.lines.instance cimport Line, Setup, Task
from bsp._sequencing.lines.local_search.blocks cimport block_weight
from bsp._sequencing.lines.local_search.schedule cimport Row, Schedule, Slot


cdef struct Evaluation:
    cost_t cost
    cost_t scale  # the sum of its terms' sizes
    index_t missed


cdef inline Evaluation evaluate(const Schedule* schedule, MoveCheck check) noexcept nogil:
    # Also requires a valid timing, apart from deadlines, and each job in the place that is noted for it.
    cdef Evaluation total = Evaluation(0, 0, 0)
    cdef index_t number, k, job, jobs = 0
    cdef const Row* row
    for number in range(schedule.plant.line_count + 1):
        row = schedule.rows + number
        jobs += row.size
        for k in range(1, row.size + 1):
            job = row.slots[k].job
            check.require("a job's place", schedule.places[job].row == number)
            check.require("a job's position", schedule.places[job].position == k)
            if row.line == NULL:
                add(&total, schedule.plant.skip_cost[job])
            else:
                check.require("a job's data on its line", row.slots[k].task == row.line.tasks + job)
        if row.line != NULL and schedule.plant.reset:
            add_blocks(&total, row, schedule.penalty, check)
        elif row.line != NULL:
            add_line(&total, row, schedule.penalty, check)
    check.require("the number of jobs", jobs == schedule.plant.jobs)
    return total


cdef inline void add(Evaluation* total, cost_t cost) noexcept nogil:
    total.cost += cost
    total.scale += fabs(cost)


cdef inline void add_line(Evaluation* total, const Row* row, cost_t penalty, MoveCheck check) noexcept nogil:
    cdef const Line* line = row.line
    cdef const Task* task
    cdef Setup setup
    cdef index_t k, at, passed = 0, family = line.start_family
    cdef tick_t end, free = 0
    cdef double late
    for k in range(1, row.size + 2):  # the slot of the line's end has the cost of the makespan
        task, end = row.slots[k].task, row.slots[k].end
        setup = line.setups[family * line.stride + task.family]
        check.require("a job's eligibility", task.duration >= 0)
        check.require("the room for a job and its setup", end >= free + setup.time + task.duration)
        check.require("a job's release", end >= task.earliest)
        passed = passed if k <= row.size else 0  # the line's end lies before a break, even if a job is after
        while passed < line.breaks and line.break_at[passed] < end + task.instant:
            passed += 1
        if line.never and passed and task.duration:
            check.require("the ban on pauses", line.break_at[passed - 1] <= end - task.duration)
        late = end + line.paused[passed] - task.due
        add(total, setup.cost)
        add(total, task.late_cost * late if late > 0 else -task.weight * late)
        if task.covers:
            for at in range(line.first_cover[row.slots[k].job], line.first_cover[row.slots[k].job + 1]):
                add(total, line.covers[at].fixed_cost)
                add(total, line.covers[at].late_cost * max(late + task.due - line.covers[at].due, 0))
        if end > task.latest:
            add(total, penalty * task.strictness * (end - task.latest))
            total.missed += 1
        free, family = end, task.family


cdef inline void add_blocks(
    Evaluation* total, const Row* row, cost_t penalty, MoveCheck check
) noexcept nogil:
    # A job that joins the block before it truly ends right after that, whatever end its slot has.
    cdef const Line* line = row.line
    cdef const Slot* slot
    cdef const Task* task
    cdef Setup setup, initial
    cdef index_t k, family = line.start_family
    cdef tick_t end = 0, free
    cdef bint joins, begins
    for k in range(1, row.size + 1):
        slot, task = row.slots + k, row.slots[k].task
        setup = line.setups[family * line.stride + task.family]
        initial = line.setups[(line.stride - 1) * line.stride + task.family]
        if k == 1:
            end, free = slot.end, slot.end - task.duration - setup.time
            add(total, penalty * max(-free, 0))
            total.missed += free < 0
        else:
            joins = ends_before(slot, setup.time, block_weight(slot)[0])
            begins = ends_before(slot, initial.time, 0)
            check.require("the timing of a block", joins or begins)
            if joins and not (begins and initial.cost < setup.cost):
                end += setup.time + task.duration
            else:
                end, setup = slot.end, initial
        check.require("a job's deadline", end <= task.latest)
        add(total, setup.cost)
        add(total, task.weight * (task.due - end))
        family = task.family


cdef inline bint ends_before(const Slot* slot, tick_t setup_time, cost_t weight) noexcept nogil:
    # Whether the job before is as late as such a setup allows, and is followed by this weight in its block.
    cdef const Slot* before = slot - 1
    cdef tick_t end = min(slot.end - slot.task.duration - setup_time, before.task.latest)
    return before.end == end and block_weight(before)[0] == weight + before.task.weight
