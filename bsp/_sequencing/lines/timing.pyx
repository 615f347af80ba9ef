"""Exact timing with earliness, lateness, releases and breaks (Sourd's dynamic program, in working time)."""

cimport cython
from libc.math cimport INFINITY
from libc.string cimport memcpy

from bsp._base.arrays cimport require_shape
from bsp._base.limits cimport reserve
from bsp._sequencing.lines.instance cimport (
    Lateness,
    Setup,
    breaks_before,
    covered_lateness,
    fit_later,
    initial_setup,
    setup_of,
)
from bsp._sequencing.lines.piecewise cimport (
    append,
    append_minimum,
    append_running_minimum,
    append_shifted,
    built,
    lowest_until,
    restart,
    value_at,
    value_in,
)

cdef tick_t FAR = (<tick_t>1) << 61  # later than any end


@cython.final
@cython.no_gc_clear
cdef class Timing:
    def __init__(self, PlantView view, Limits limits):
        self.view, self.plant, self.limits = view, &view.plant, limits
        self.penalty = INFINITY
        self.origin = Piece(0, 0, 0, 0)

    def __dealloc__(self):
        if self.limits is not None:
            self.limits.release(&self.arrivals.memory)
            self.limits.release(&self.candidate.memory)
            self.limits.release(&self.merged.memory)
            self.limits.release(&self.pieces)
            self.limits.release(&self.by_position)

    def time_plan(
        self, const index_t[::1] jobs, const index_t[::1] first, tick_t[::1] ends, index_t most_pieces
    ):
        """Improve a plan's `ends` in place. Return its lines' cost; infinite if a deadline is missed."""
        cdef index_t line, begin, count
        cdef cost_t cost = 0
        require_shape(first.base, (self.plant.line_count + 1,))
        require_shape(ends.base, (len(jobs),))
        with nogil:
            for line in range(self.plant.line_count):
                begin, count = first[line], first[line + 1] - first[line]
                cost += self.time_line(
                    self.plant.lines + line, &jobs[0] + begin, &ends[0] + begin, count, most_pieces
                )
        return cost + self.view.ticks.cost_of_waiting(jobs.base, first.base, ends.base)

    cdef inline Function function(self, Stored stored) noexcept nogil:
        return Function(<Piece*>self.pieces.data + stored.offset, stored.size)

    cdef bint add_arrivals(
        self, const Line* line, Function before, index_t family, const Task* task
    ) noexcept nogil:
        """Under `reset` a changeover allows no wait; only an initial setup does."""
        cdef const Setup* setup = setup_of(line, family, task.family)
        if self.plant.reset:
            if not restart(&self.candidate, self.limits, before.size):
                return False
            append_shifted(&self.candidate, before, setup.time + task.duration, setup.cost)
            if not self.merge_candidate():
                return False
            setup = initial_setup(line, task.family)
        if not restart(&self.candidate, self.limits, 2 * before.size):
            return False
        append_running_minimum(&self.candidate, before, setup.time + task.duration, setup.cost, FAR)
        return self.merge_candidate()

    cdef bint merge_candidate(self) noexcept nogil:
        self.limits.work += 5 * (1 + self.arrivals.size + self.candidate.size)
        if self.arrivals.size == 0:
            self.arrivals, self.candidate = self.candidate, self.arrivals
            return True
        if not restart(&self.merged, self.limits, 4 * (self.arrivals.size + self.candidate.size)):
            return False
        append_minimum(&self.merged, built(&self.arrivals), built(&self.candidate))
        self.arrivals, self.merged = self.merged, self.arrivals
        return True

    cdef bint add_job(
        self, const Line* line, const Task* task, Stored* out, tick_t near, index_t most_pieces
    ) noexcept nogil:
        cdef Function arrivals = built(&self.arrivals)
        out[0] = Stored(self.stored, 0)
        if arrivals.size == 0:
            return True
        cdef tick_t first = max(arrivals.pieces[0].first, task.earliest)
        # Once the arrivals are flat and the job is not early, ending later gains nothing.
        cdef tick_t last = max(first, arrivals.pieces[arrivals.size - 1].first)
        if task.weight > 0 or self.plant.reset:
            last = max(last, task.ideal + 1)
        if most_pieces:
            first, last = narrowed(line, first, last, near, most_pieces // 4)
        last = fit_later(line, task, last)
        if self.penalty == INFINITY:
            last = min(last, task.latest)
        cdef index_t crossed = max(breaks_before(line, last + 1) - breaks_before(line, first), 0)
        if task.covers:  # at most so many due dates
            crossed += line.first_cover[task - line.tasks + 1] - line.first_cover[task - line.tasks]
        if not restart(&self.candidate, self.limits, arrivals.size + crossed + 4):
            return False
        self.append_job(line, task, first, last)
        self.arrivals.size = 0
        cdef Function kept = nearest_pieces(built(&self.candidate), near, most_pieces)
        self.stored += kept.size
        self.limits.work += 10 + 5 * self.candidate.size
        if self.stored >= 0x7FFFFFFF:
            return False
        if not reserve(self.limits, &self.pieces, (self.stored + 1) * sizeof(Piece)):
            return False
        out.size = kept.size
        memcpy(<Piece*>self.pieces.data + out.offset, kept.pieces, kept.size * sizeof(Piece))
        return True

    cdef inline void append_job(
        self, const Line* line, const Task* task, tick_t first, tick_t last
    ) noexcept nogil:
        """Add the job's own cost to the arrivals. It is linear between breaks, due dates and deadline."""
        cdef const Piece* piece = <Piece*>self.arrivals.memory.data
        cdef tick_t time = first, until
        cdef index_t k = breaks_before(line, time + task.instant)
        cdef cost_t value, slope, late, penalty = self.penalty * task.strictness
        cdef Lateness covered
        while time <= last:
            while piece.last < time:
                piece += 1
            time = max(time, piece.first)
            while line.break_at[k] < time + task.instant:
                k += 1
            until = min(last, piece.last, line.break_at[k] - task.instant)
            if line.never and k > 0 and time < line.break_at[k - 1] + task.duration:
                time = min(line.break_at[k - 1] + task.duration, line.break_at[k] + 1)
                continue
            late = time + line.paused[k] - task.due
            slope = task.late_cost
            if late < 0:
                slope, until = -task.weight, time + <tick_t>min(<double>(until - time), -late)
            value = value_in(piece, time) + slope * late
            if task.covers:
                covered = covered_lateness(line, task, time + line.paused[k], False)
                value, slope = value + covered.cost, slope + covered.slope
                until = time + <tick_t>min(<double>(until - time), covered.linear_for)
            if time > task.latest and time <= last:
                value, slope = value + penalty * (time - task.latest), slope + penalty
            else:
                until = min(until, task.latest)
            slope += piece.slope
            append(&self.candidate, time, until, value, slope)
            time = max(until, time) + 1

    cdef Point best_predecessor(
        self, const Line* line, Function before, index_t family, const Task* task, tick_t end
    ) noexcept nogil:
        cdef const Setup* changeover = setup_of(line, family, task.family)
        cdef const Setup* setup = initial_setup(line, task.family) if self.plant.reset else changeover
        cdef Point best = lowest_until(before, end - task.duration - setup.time), joined
        best.value += setup.cost
        if self.plant.reset:
            joined.time = end - task.duration - changeover.time
            joined.value = value_at(before, joined.time) + changeover.cost
            if joined.value <= best.value:
                return joined
        return best

    cdef cost_t time_line(
        self, const Line* line, const index_t* jobs, tick_t* ends, index_t count, index_t most_pieces
    ) noexcept nogil:
        if not reserve(self.limits, &self.by_position, (count + 1) * sizeof(Stored)):
            return INFINITY
        cdef Stored* stored = <Stored*>self.by_position.data
        cdef Function before = Function(&self.origin, 1)
        cdef index_t k, family = line.start_family
        cdef const Task* task
        self.stored = self.arrivals.size = 0
        for k in range(count):
            task = &line.tasks[jobs[k]]
            if not self.add_arrivals(line, before, family, task):
                return INFINITY
            if not self.add_job(line, task, stored + k, ends[k], most_pieces):
                return INFINITY
            before, family = self.function(stored[k]), task.family
        cdef Point best = lowest_until(before, FAR)
        if best.value == INFINITY or count == 0:
            return best.value
        ends[count - 1] = best.time
        for k in reversed(range(count - 1)):
            family, task = line.tasks[jobs[k]].family, &line.tasks[jobs[k + 1]]
            ends[k] = self.best_predecessor(line, self.function(stored[k]), family, task, ends[k + 1]).time
        return best.value


cdef inline (tick_t, tick_t) narrowed(
    const Line* line, tick_t first, tick_t last, tick_t near, index_t breaks
) noexcept nogil:
    """The part of a range of time that lies within so many breaks of `near`."""
    cdef index_t k = breaks_before(line, min(max(near, first), last))
    if k > breaks:
        first = max(first, line.break_at[k - breaks - 1] + 1)
    return first, min(last, line.break_at[min(k + breaks, line.breaks)])


cdef inline Function nearest_pieces(Function f, tick_t near, index_t most) noexcept nogil:
    if most == 0 or f.size <= most:
        return f
    cdef Py_ssize_t skipped = 0
    while skipped + most < f.size and f.pieces[skipped + most // 2].last < near:
        skipped += 1
    return Function(f.pieces + skipped, most)
