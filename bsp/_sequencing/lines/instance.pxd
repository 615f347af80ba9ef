# A plant as the kernels see it. Each line counts in its own working time, which stands still in a break.
# So a job and a setup have fixed lengths, and breaks show only in what an end costs.

from libc.math cimport INFINITY

from bsp._base.arrays cimport Arrays
from bsp._base.types cimport cost_t, index_t, tick_t


cdef struct Task:
    # A job on one line.
    tick_t duration  # negative if the line cannot make it
    tick_t earliest  # end
    tick_t ideal  # the last end that is not late
    tick_t latest
    double due  # on the clock
    cost_t weight  # for a tick of the clock before `due`
    cost_t late_cost  # for one after
    float strictness  # a factor on the penalty for missing its deadline
    short family
    unsigned char instant  # 1 for a job of no length, which lies after a break and not before it
    unsigned char covers  # 1 if other orders wait for its end, and pay for being late


cdef struct Cover:
    # Such an order.
    double due  # on the clock
    cost_t late_cost
    cost_t fixed_cost  # of the lateness that it has whenever this job ends
    index_t own_job  # that makes the rest of it, or -1


cdef struct Setup:
    tick_t time
    cost_t cost


cdef struct Line:
    const Task* tasks  # [job]
    const Setup* setups  # [from * stride + to]
    const Cover* covers
    const index_t* first_cover  # [job]: where those of the job begin
    const tick_t* break_at  # in working time; after the last break comes one that is never reached
    const tick_t* paused  # [k]: the length of the first k breaks
    const index_t* bucket  # [time >> shift]: the breaks before that stretch of time
    tick_t last_bucket
    index_t shift
    index_t breaks
    index_t stride  # the families, and one more that stands for the line's start and end
    index_t start_family
    bint never  # a job cannot pause over a break


cdef struct Plant:
    index_t jobs
    index_t line_count
    const Line* lines
    const cost_t* skip_cost  # [job]; infinite if it must be made
    tick_t horizon
    bint reset  # a pause loses the setup
    bint makespan  # the objective is the last end
    bint regular  # no job gains by ending later


cdef class PlantView:
    cdef Plant plant
    cdef readonly object ticks
    cdef Task[:, ::1] tasks  # [line, job]
    cdef const Setup[:, :, ::1] setups  # [table, from, to]
    cdef const Cover[::1] covers
    cdef Arrays arrays


cdef inline const Setup* setup_of(const Line* line, index_t before, index_t after) noexcept nogil:
    return &line.setups[before * line.stride + after]


cdef inline const Setup* initial_setup(const Line* line, index_t family) noexcept nogil:
    return setup_of(line, line.stride - 1, family)


cdef inline index_t breaks_before(const Line* line, tick_t time) noexcept nogil:
    cdef index_t count = line.bucket[min(max(time, 0) >> line.shift, line.last_bucket)]
    while line.break_at[count] < time:
        count += 1
    return count


cdef inline tick_t clock_end(const Line* line, const Task* task, tick_t end) noexcept nogil:
    return end + line.paused[breaks_before(line, end + task.instant)] if line.breaks else end


cdef struct Lateness:
    # Of the orders that a job covers, if it ends at some moment.
    cost_t cost
    cost_t slope
    double linear_for  # so many more ticks


cdef inline Lateness covered_lateness(
    const Line* line, const Task* task, double moment, bint partly
) noexcept nogil:
    # An order that is `partly` covered pays in its own job too. To count it here may overstate the cost of a
    # plan, and to leave it out may understate it. The local search does the first, and bounds the second.
    cdef Lateness total = Lateness(0, 0, INFINITY)
    cdef const Cover* cover
    cdef index_t k, job = task - line.tasks
    for k in range(line.first_cover[job], line.first_cover[job + 1]):
        cover = line.covers + k
        if cover.own_job >= 0 and not partly:
            continue
        total.cost += cover.fixed_cost
        if moment < cover.due:
            total.linear_for = min(total.linear_for, cover.due - moment)
        else:
            total.cost += cover.late_cost * (moment - cover.due)
            total.slope += cover.late_cost
    return total


cdef inline cost_t end_cost(const Line* line, const Task* task, tick_t end, cost_t penalty) noexcept nogil:
    # Earliness or lateness, and `penalty` for each working tick past the deadline.
    cdef tick_t overdue = max(end - task.latest, 0)
    cdef double late = clock_end(line, task, end) - task.due
    cdef cost_t cost = max(task.late_cost * late, -task.weight * late) + penalty * task.strictness * overdue
    if task.covers:
        cost += covered_lateness(line, task, late + task.due, True).cost
    return cost


cdef inline cost_t late_slope(const Line* line, const Task* task, tick_t end) noexcept nogil:
    # What a tick of the clock costs a job that is late.
    if task.covers:
        return task.late_cost + covered_lateness(line, task, clock_end(line, task, end), True).slope
    return task.late_cost


cdef inline tick_t fit_later(const Line* line, const Task* task, tick_t end) noexcept nogil:
    # The first end from `end` on at which the job is allowed by the breaks.
    if not line.never:
        return end
    cdef index_t k = breaks_before(line, end - task.duration + 1)
    while line.break_at[k] < end:
        end = line.break_at[k] + task.duration
        k += 1
    return end


cdef inline tick_t fit_earlier(const Line* line, const Task* task, tick_t end) noexcept nogil:
    # The last such end up to `end`.
    if not line.never:
        return end
    cdef index_t k = breaks_before(line, end)
    while k > 0 and line.break_at[k - 1] > end - task.duration:
        k -= 1
        end = line.break_at[k]
    return end
