# The timing that ruin and recreate keeps: every job ends as late as its target and the next job allow.
#
# A slot's `earliest_wanted` is its end if all jobs hurry, and its `latest_wanted` is its target, which is
# its date unless it is cheaper to be late. Both the hurried ends and the latest ones leave room for the
# setups, and so does the later of the two. New work thus uses up the slack before it, and then that after it.
# `gain_if_later` is the price of pulling a job earlier, and `gain_if_earlier` that of pushing it later.

from libc.math cimport INFINITY
from libc.string cimport memmove

from bsp._base.types cimport cost_t, index_t, tick_t
from bsp._sequencing.lines.instance cimport Line, Setup, Task, end_cost, fit_earlier, fit_later, setup_of
from bsp._sequencing.lines.local_search.schedule cimport Row, Schedule, Slot, is_tight
from bsp._sequencing.lines.local_search.tuning cimport MOST_PULL, PULL_PRICE_SHARE, PUSH_STEP

cdef enum:
    UNTIMED = -(1 << 30)  # the end of a new slot: before any deadline


cdef inline tick_t hurried_end(const Schedule* schedule, const Line* line, const Slot* slot) noexcept nogil:
    # A job is pulled only so far from its end, so that a change does not run along the whole line.
    cdef tick_t end = max((slot - 1).earliest_wanted + slot.lead, slot.end - MOST_PULL * schedule.reach)
    return fit_later(line, slot.task, max(end, slot.task.earliest))


cdef inline tick_t timely_end(const Line* line, const Slot* slot, tick_t room) noexcept nogil:
    return max(fit_earlier(line, slot.task, min(slot.latest_wanted, room)), slot.earliest_wanted)


cdef inline tick_t room_before(const Slot* slot) noexcept nogil:
    return slot.end - slot.lead


cdef inline void adopt_ends(Schedule* schedule, Row* row) noexcept nogil:
    # Give a timed row the targets that keep its costs as they are.
    cdef Slot* slot
    cdef index_t k
    for k in range(1, row.size + 1):
        slot = row.slots + k
        slot.earliest_wanted, slot.latest_wanted = hurried_end(schedule, row.line, slot), slot.task.ideal
        if slot.task.covers or slot.end > max(slot.task.ideal, slot.earliest_wanted):
            slot.latest_wanted = slot.end
    time_slots(schedule, row, 1, row.size)


cdef inline index_t time_slots(Schedule* schedule, Row* row, index_t first, index_t last) noexcept nogil:
    # The slots from `first` to `last` are new, or have a new setup. Return the first slot that has changed.
    cdef const Line* line = row.line
    cdef Slot* slots = row.slots
    cdef index_t k = first
    cdef tick_t end
    cdef float price
    while k <= row.size:
        end = hurried_end(schedule, line, slots + k)
        if end == slots[k].earliest_wanted and k > last:
            break
        slots[k].earliest_wanted = end
        k += 1
    while k > 1:
        k -= 1
        if update_end(schedule, line, slots + k):
            last = max(last, k)
        elif k < first:
            break
    first = min(k, first)
    for k in range(first, row.size + 1):
        price = PULL_PRICE_SHARE * schedule.stretch * slots[k].task.weight
        price += slots[k - 1].gain_if_later * is_tight(slots + k)
        if price == slots[k].gain_if_later and k > last:
            break
        slots[k].gain_if_later = price
    return first


cdef inline bint update_end(Schedule* schedule, const Line* line, Slot* slot) noexcept nogil:
    # Return whether the end or its price has changed. Costs jump at breaks, so the price is a secant's.
    cdef tick_t room = room_before(slot + 1), end = timely_end(line, slot, room)
    cdef tick_t step = PUSH_STEP * schedule.reach
    cdef float price = (slot + 1).gain_if_earlier * (end == room)
    cdef cost_t cost = slot.cost
    cdef bint changed = end != slot.end
    if changed:
        cost = end_cost(line, slot.task, end, schedule.penalty)
        schedule.cost += cost - slot.cost
        schedule.missed += (end > slot.task.latest) - (slot.end > slot.task.latest)
    if end >= slot.task.ideal:
        price += (end_cost(line, slot.task, end + step, schedule.penalty) - cost) / step
    changed |= price != slot.gain_if_earlier
    slot.end, slot.cost, slot.gain_if_earlier = end, cost, price
    return changed


cdef inline void replace_slots(
    Schedule* schedule, Row* row, index_t begin, index_t end, const Slot* new, index_t count
) noexcept nogil:
    # Put `count` slots with no ends yet in place of those from `begin` to before `end`. Does no timing.
    cdef const Line* line = row.line
    cdef Slot* slots = row.slots
    cdef const Setup* setup
    cdef index_t k
    for k in range(begin, end):
        if line == NULL:
            schedule.cost -= schedule.plant.skip_cost[slots[k].job]
        else:
            schedule.cost -= slots[k].cost
            schedule.missed -= slots[k].end > slots[k].task.latest
    for k in range(begin, 0 if line == NULL else end + 1):
        schedule.cost -= setup_of(line, slots[k - 1].family, slots[k].family).cost
    memmove(slots + begin + count, slots + end, (row.size + 2 - end) * sizeof(Slot))
    row.size += count - (end - begin)
    row.free_end += count - (end - begin)
    for k in range(count):
        slots[begin + k] = new[k]
        slots[begin + k].end, slots[begin + k].cost = UNTIMED, 0
        if line == NULL:
            schedule.cost += schedule.plant.skip_cost[new[k].job]
    for k in range(begin, 0 if line == NULL else begin + count + 1):
        setup = setup_of(line, slots[k - 1].family, slots[k].family)
        slots[k].lead = setup.time + slots[k].task.duration
        schedule.cost += setup.cost


cdef inline cost_t insertion_cost(
    const Schedule* schedule,
    const Row* row,
    index_t gap,
    Slot* new,
    index_t count,
    bint punctual,
    cost_t most,
    index_t* work,
) noexcept nogil:
    # Of the jobs of the `new` slots, which it fills in, before the slot `gap`. Infinite once it is over
    # `most`. Unless they are `punctual`, they would rather be late than pull the jobs before them earlier.
    cdef const Line* line = row.line
    cdef const Slot* before = row.slots + gap - 1
    cdef const Slot* slot = before + 1
    cdef const Task* task
    cdef const Setup* setup
    cdef index_t k, family = before.family
    cdef tick_t end = before.earliest_wanted, arrival = before.end, room
    cdef cost_t cost = -setup_of(line, family, slot.family).cost
    for k in range(count):
        task = new[k].task = line.tasks + new[k].job
        setup, family = setup_of(line, family, task.family), task.family
        cost += setup.cost
        new[k].lead = setup.time + task.duration
        end = new[k].earliest_wanted = fit_later(line, task, max(end + new[k].lead, task.earliest))
        arrival += new[k].lead
        new[k].latest_wanted = task.ideal if punctual else min(max(arrival, task.ideal), task.latest)
    setup = setup_of(line, family, slot.family)
    cost += setup.cost
    room = max(slot.end - slot.task.duration - setup.time, end)
    end += setup.time + slot.task.duration
    while end > slot.end:
        end = fit_later(line, slot.task, end)
        cost += end_cost(line, slot.task, end, schedule.penalty) - slot.cost
        slot += 1
        end += slot.lead
        work[0] += 1
        if cost > most:
            return INFINITY
    for k in reversed(range(count)):
        end = timely_end(line, new + k, room)
        cost += end_cost(line, new[k].task, end, schedule.penalty)
        room = end - new[k].lead
    while before.end > room:
        end = fit_earlier(line, before.task, room)
        cost += end_cost(line, before.task, end, schedule.penalty) - before.cost
        room, before = end - before.lead, before - 1
        work[0] += 1
    return cost
