# The timed plan that the local search works on.

from bsp._base.types cimport cost_t, index_t, tick_t
from bsp._sequencing.lines.instance cimport Line, Plant, Task, late_slope


cdef struct Slot:
    # A job in its place on a line.
    const Task* task
    tick_t end
    tick_t lead  # its setup and its duration: the least time from the end of the job before
    cost_t cost  # of its end, without its setup
    # When its neighbours make room, it moves as far as these ends.
    tick_t earliest_wanted
    tick_t latest_wanted
    # What a tick of such room is worth, to it and to the jobs that wait on it: the dual price of time.
    float gain_if_later
    float gain_if_earlier
    index_t job
    index_t family


cdef struct Row:
    # A line's jobs, in slots 1 to `size`, between a slot for its start and one for its end.
    const Line* line  # NULL in the row of the skipped jobs
    Slot* slots
    index_t size
    index_t free_begin  # this search may change the slots from here
    index_t free_end  # to the one before this; none if it is 0


cdef struct Place:
    index_t row
    index_t position


cdef struct Schedule:
    const Plant* plant
    Row* rows  # one for each line, and a last one for the skipped jobs
    Place* places  # [job]
    cost_t cost  # with the penalties
    cost_t penalty  # for a tick past a deadline
    index_t missed  # deadlines
    double stretch  # ticks of the clock in a working tick, on average
    tick_t reach  # how far a job moves against its own interest, for the sake of its block


cdef struct Splice:
    # New slots in place of a row's from `begin` to before `end`. The last of them is the old last.
    Row* row
    index_t begin
    index_t end
    Slot* slots  # the one before the first is a copy of the row's
    index_t count
    bint backward
    cost_t setups  # the change in setup and skip costs
    cost_t own  # the change in the cost of the new slots' ends
    index_t reached  # the last old slot that the pass has moved


cdef inline bint is_tight(const Slot* slot) noexcept nogil:
    # Whether it follows the job before it without a pause.
    return slot.end - slot.lead == (slot - 1).end


cdef inline cost_t time_price(const Slot* slot) noexcept nogil:
    # What one more tick of work in front of a slot costs, to the first order.
    return max((slot - 1).gain_if_later, slot.gain_if_earlier)


cdef inline void update_prices(
    const Schedule* schedule, Row* row, index_t first, index_t last
) noexcept nogil:
    # The slots from `first` to `last` have changed. Prices pass along a block, until they meet the old ones.
    cdef index_t k
    for k in range(max(first, 1), 0 if schedule.plant.regular else row.size + 1):
        if not update_later(schedule, row.line, row.slots + k) and k > last:
            break
    for k in range(min(last, row.size + 1), 0, -1):
        if not update_earlier(schedule, row.line, row.slots + k, k <= row.size) and k < first:
            break


cdef inline bint update_later(const Schedule* schedule, const Line* line, Slot* slot) noexcept nogil:
    # Return whether the slot's price has changed.
    cdef const Task* task = slot.task
    cdef float before = slot.gain_if_later, gain = (slot - 1).gain_if_later if is_tight(slot) else 0
    slot.latest_wanted = task.ideal
    if slot.end < task.ideal:
        gain += task.weight * schedule.stretch
    elif slot.end == task.ideal or slot.end >= task.latest:
        gain, slot.latest_wanted = 0, min(slot.end, task.latest)
    else:
        gain = max(gain - late_slope(line, task, slot.end) * schedule.stretch, 0)
        slot.latest_wanted = min(slot.end + schedule.reach, task.latest) if gain > 0 else slot.end
    slot.gain_if_later = gain
    return gain != before


cdef inline bint update_earlier(
    const Schedule* schedule, const Line* line, Slot* slot, bint has_next
) noexcept nogil:
    cdef const Task* task = slot.task
    cdef float before = slot.gain_if_earlier
    cdef float gain = (slot + 1).gain_if_earlier if has_next and is_tight(slot + 1) else 0
    cdef tick_t wanted = task.ideal
    if slot.end > task.ideal:
        gain += late_slope(line, task, slot.end) * schedule.stretch
        gain += schedule.penalty * task.strictness * (slot.end > task.latest)
    else:
        gain, wanted = gain - task.weight * schedule.stretch, slot.end - schedule.reach
    if gain <= 0 or slot.end <= task.earliest:
        gain, wanted = 0, slot.end
    slot.earliest_wanted = task.earliest if schedule.plant.regular else max(wanted, task.earliest)
    slot.gain_if_earlier = gain
    return gain != before
