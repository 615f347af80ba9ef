# The cheapest place for a run of jobs on a line that is timed as in `just_in_time.pxd`.
#
# Most gaps fail on their setup costs. The others are estimated from the prices of pulling and pushing, in
# constant time, and the most promising of those are priced in full.

from libc.math cimport INFINITY
from libc.stdint cimport uint64_t

from bsp._base.random cimport draw
from bsp._base.types cimport cost_t, index_t, tick_t
from bsp._sequencing.lines.instance cimport Line, Setup, Task, clock_end, end_cost, setup_of
from bsp._sequencing.lines.local_search.just_in_time cimport insertion_cost
from bsp._sequencing.lines.local_search.moves cimport Run
from bsp._sequencing.lines.local_search.schedule cimport Row, Schedule, Slot
from bsp._sequencing.lines.local_search.tuning cimport BLINK_SHARE, FULLY_PRICED


cdef struct Insertion:
    cost_t cost
    Row* row  # NULL if there is none
    index_t gap  # the slot after it
    bint punctual  # see `insertion_cost`


cdef struct Outline:
    # A run on one line, as if it were one job. Its times are those of its last end.
    Slot* slots
    index_t count
    tick_t length  # without its first setup
    tick_t earliest
    tick_t ideal
    const Task* urgent  # the job that is the first to be late
    tick_t after_urgent  # the work that follows that one
    cost_t setups  # within the run
    cost_t weight
    cost_t holding  # if it were to end at the clock's zero
    const float* costs_into  # [to * stride + from]: a compact copy of the line's setup costs


cdef inline Outline outline_on(const Line* line, Slot* run, index_t count) noexcept nogil:
    cdef const Task* task
    cdef const Setup* setup
    cdef index_t k
    cdef Outline out = Outline(run, count, 0, 0, 0, NULL, 0, 0, 0, 0, NULL)
    for k in reversed(range(count)):
        task = line.tasks + run[k].job
        if out.urgent == NULL or task.ideal + out.length < out.ideal:
            out.ideal, out.urgent, out.after_urgent = task.ideal + out.length, task, out.length
        out.earliest = max(out.earliest, task.earliest + out.length)
        out.weight += task.weight
        out.holding += task.weight * (task.due + out.length)
        out.length += task.duration
        if k:
            setup = setup_of(line, run[k - 1].family, task.family)
            out.length += setup.time
            out.setups += setup.cost
    return out


cdef inline cost_t holding_cost(const Line* line, const Outline* run, tick_t end) noexcept nogil:
    return run.holding - run.weight * clock_end(line, run.urgent, min(end, run.ideal))


cdef inline cost_t late_cost(
    const Schedule* schedule, const Line* line, const Outline* run, tick_t end
) noexcept nogil:
    return end_cost(line, run.urgent, end - run.after_urgent, schedule.penalty) if end > run.ideal else 0


cdef inline void improve_insertion(
    const Schedule* schedule, Run gaps, const Outline* run, uint64_t* random, Insertion* best, index_t* work
) noexcept nogil:
    # Try those gaps from the last back, but for a few that it overlooks at random.
    cdef Row* row = gaps.row
    cdef const Slot* slot
    cdef Insertion each
    cdef Insertion[FULLY_PRICED] promising
    cdef index_t k, gap, before, found = 0, stride = row.line.stride
    cdef const float* into_head = run.costs_into + run.slots.family * stride
    cdef const Setup* from_tail = setup_of(row.line, run.slots[run.count - 1].family, 0)
    cdef cost_t setups, most = best.cost - run.setups, holding = holding_cost(row.line, run, run.ideal)
    work[0] += 14 + max(gaps.end - gaps.begin, 0) // 3
    for gap in reversed(range(gaps.begin, gaps.end)):
        slot, before = row.slots + gap, row.slots[gap - 1].family
        setups = into_head[before] - run.costs_into[slot.family * stride + before]
        setups += from_tail[slot.family].cost
        if setups + holding >= most:
            continue
        work[0] += 2
        each = estimate(schedule, row, gap, run, most - setups, &holding)
        if holding >= most and setups >= 0:
            break
        each.cost += setups
        if each.cost < most and draw(random) & 255 >= BLINK_SHARE:
            found = keep_if_promising(promising, found, each)
    for k in range(found):
        each = promising[k]
        if each.cost + run.setups >= best.cost:
            break
        work[0] += 5 + 2 * run.count
        each.cost = insertion_cost(
            schedule, row, each.gap, run.slots, run.count, each.punctual, best.cost, work
        )
        if each.cost < best.cost:
            best[0] = each


cdef inline Insertion estimate(
    const Schedule* schedule, Row* row, index_t gap, const Outline* run, cost_t most, cost_t* holding
) noexcept nogil:
    # Without the setup costs; it stops once it has reached `most`. No earlier gap has less `holding` cost.
    cdef const Line* line = row.line
    cdef const Slot* slot = row.slots + gap
    cdef const Slot* before = slot - 1
    cdef tick_t length = setup_of(line, before.family, run.slots.family).time + run.length
    cdef tick_t room = slot.end - slot.task.duration
    room -= setup_of(line, run.slots[run.count - 1].family, slot.family).time
    cdef tick_t soonest = max(before.earliest_wanted + length, run.earliest), arrival = before.end + length
    cdef tick_t end = max(min(room, run.ideal), soonest)
    holding[0] = holding_cost(line, run, end)
    cdef cost_t cost = holding[0] + slot.gain_if_earlier * max(soonest - room, 0), waiting = INFINITY
    if cost >= most:
        return Insertion(cost, row, gap, True)
    cdef cost_t pulling = before.gain_if_later * max(arrival - end, 0) + late_cost(schedule, line, run, end)
    if min(arrival, room) > end:
        end = min(arrival, room)
        waiting = before.gain_if_later * (arrival - end) + late_cost(schedule, line, run, end)
    return Insertion(cost + min(pulling, waiting), row, gap, pulling <= waiting)


cdef inline index_t keep_if_promising(Insertion* kept, index_t count, Insertion new) noexcept nogil:
    # They are sorted by cost. Return their new count.
    cdef index_t k = min(count, FULLY_PRICED - 1)
    if count == FULLY_PRICED and new.cost >= kept[k].cost:
        return count
    count = k + 1
    while k > 0 and kept[k - 1].cost > new.cost:
        kept[k] = kept[k - 1]
        k -= 1
    kept[k] = new
    return count
