# Dominance between two consecutive jobs of one family: the pair is in no cheapest plan if a swap would gain.
#
# A tie goes to the order of the jobs' numbers. That is as if a pair in the other order cost a little more,
# and `RelaxedPlant.tie_cost` allows for it.

from bsp._base.types cimport cost_t, tick_t
from bsp._sequencing.lines.instance cimport Line, Task, breaks_before


cdef extern from * nogil:
    const double TIE "1e-14"  # of the holding costs that a swap moves; more than their rounding


cdef struct Ends:
    # A range of working time in which a pair may end.
    tick_t first
    tick_t last
    tick_t paused  # the length of the breaks before its last tick
    tick_t last_break  # of those, in working time


cdef inline Ends ends_between(const Line* line, tick_t first, tick_t last) noexcept nogil:
    cdef Py_ssize_t count = breaks_before(line, last)
    return Ends(first, last, line.paused[count], line.break_at[count - 1] if count else -(<tick_t>1 << 62))


cdef inline cost_t cost_of_delay(const Task* task, double end, double later_end) noexcept nogil:
    # Both are on the clock.
    cdef cost_t saved = task.weight * (min(later_end, task.due) - min(end, task.due))
    return task.late_cost * (max(later_end, task.due) - max(end, task.due)) - saved


cdef inline tick_t paused_before(const Line* line, const Ends* ends, tick_t earlier) noexcept nogil:
    # The length of the breaks before the range, when that is moved earlier. -1 if a break lies within it.
    cdef Py_ssize_t count = breaks_before(line, ends.first - earlier)
    return line.paused[count] if line.break_at[count] >= ends.last - earlier else -1


cdef inline bint is_better_swapped(
    const Line* line, const Task* first, const Task* second, const Ends* ends, bint may_wait
) noexcept nogil:
    # Wherever in `ends` the second job ends. The swapped jobs end there too, with no wait between them.
    if first.family != second.family or first.covers or second.covers:
        return False
    if ends.last > first.latest or ends.first - first.duration < second.earliest:
        return False
    cdef tick_t before_first = ends.paused, before_second = ends.paused
    if ends.last_break >= ends.first - first.duration - second.duration:
        if line.never or first.instant or second.instant or ends.last_break >= ends.first:
            return False
        before_first = paused_before(line, ends, first.duration)
        before_second = paused_before(line, ends, second.duration)
        if before_first < 0 or before_second < 0:
            return False
    elif line.breaks and (first.instant or second.instant):
        return False
    # Each job's cost is convex, so the gain is least at the range's start, and the loss greatest at its end.
    cdef double new_end = ends.first - first.duration + before_first
    cdef cost_t gain = cost_of_delay(second, new_end, ends.first + ends.paused)
    cdef double old_end = ends.last - second.duration + before_second
    # The first job may have been on time, and the line have waited. It would not wait for a job that is late.
    cdef bint is_hurried = second.late_cost > 0 and ends.first > max(second.ideal + 1, second.earliest)
    if may_wait and (line.never or not is_hurried):
        old_end = min(old_end, first.due)
    gain -= cost_of_delay(first, old_end, ends.last + ends.paused)
    cdef cost_t tie = TIE * (first.weight * second.duration + second.weight * first.duration)
    return gain >= -tie if second < first else gain > tie
