"""Exact search in free order: dynamic programming over sets of jobs (Held and Karp), as a beam.

A plan grows forward, line after line; the jobs left at the end are skipped. A *state* is the set of jobs
made, the current line and its last family. Its *labels* are the linear pieces of its cost as a function of
the time at which the line is free. A label goes if another of its state dominates it, or if the completion
bounds say that it cannot beat the cutoff.
"""

cimport cython
from libc.math cimport INFINITY

from bsp._base.arrays cimport Arrays
from bsp._base.limits cimport Limits, spend
from bsp._base.types cimport cost_t, index_t, tick_t, word_t
from bsp._sequencing.lines.instance cimport (
    Lateness,
    Line,
    Plant,
    PlantView,
    Setup,
    Task,
    breaks_before,
    covered_lateness,
    initial_setup,
    setup_of,
)
from bsp._sequencing.lines.prove.completion cimport (
    Completion,
    LineCompletion,
    bound_at,
    contains,
    detours_at,
    detours_from,
    lay_out,
    rest_at,
)
from bsp._sequencing.lines.prove.layer cimport NEXT_LINE, Label, SetLayer, State, add_child, set_of, state_at
from bsp._sequencing.lines.prove.pieces cimport Piece, cost_at

import numpy as np


cdef enum:
    SAMPLES = 12  # of the completion bounds along one piece

cdef tick_t FAR = (<tick_t>1) << 61


@cython.final
@cython.no_gc_clear
cdef class SetSearch:
    """`before[i, j]` says that job i must precede job j."""

    cdef const Plant* plant
    cdef Limits limits
    cdef SetLayer layer
    cdef Arrays arrays, completion_arrays
    cdef const word_t* needs  # [job]: the set that must precede it
    cdef const index_t* by_latest  # [line]: the jobs, by their latest ends there
    cdef const index_t* last_line  # [job]: that can make it; beyond all if it may be skipped
    cdef const tick_t* work  # [line, job]: its duration, and the setup time that it cannot avoid
    cdef Completion completion
    # Of the state being expanded.
    cdef index_t* left  # its jobs left, by their latest ends
    cdef tick_t* latest  # for each of those: the latest end that leaves room for the others
    cdef index_t* promising  # the places among them of those that may follow a label
    cdef Py_ssize_t left_count
    cdef cost_t cutoff
    cdef readonly cost_t cost  # of the best plan within the cutoff; infinite if none was found
    cdef readonly cost_t bound  # on all plans within the cutoff that the pass has missed
    cdef readonly bint complete  # no limit has ended the pass
    cdef readonly long long expanded

    def __init__(self, PlantView view, Limits limits, before, work):
        self.plant, self.limits, self.layer = &view.plant, limits, SetLayer(view, limits)
        ticks, jobs = view.ticks, self.plant.jobs
        self.arrays, lines = Arrays(), self.plant.line_count
        needs = np.zeros((jobs, self.layer.words * 64), np.uint64)
        needs[:, :jobs] = before.T
        needs = needs.reshape(jobs, -1, 64) << np.arange(64, dtype=np.uint64)
        self.needs = self.arrays.words(np.bitwise_or.reduce(needs, axis=2), (jobs, self.layer.words))
        self.work = self.arrays.ticks(work, (lines, jobs))
        by_latest = np.argsort(ticks.latest, kind="stable").astype(np.int32, order="C")
        self.by_latest = self.arrays.indexes(by_latest, (lines, jobs))
        last_line = len(work) - 1 - np.argmax(ticks.duration[::-1] >= 0, axis=0)
        last_line[np.isfinite(ticks.skip_cost)] = len(work)
        self.last_line = self.arrays.indexes(last_line.astype(np.int32), (jobs,))
        self.left = <index_t*>self.arrays.allocate(jobs + 1, sizeof(index_t))
        self.promising = <index_t*>self.arrays.allocate(jobs + 1, sizeof(index_t))
        self.latest = <tick_t*>self.arrays.allocate(jobs, sizeof(tick_t))

    def search(self, Py_ssize_t width, cost_t cutoff, completion, bint drops):
        """One pass, with about `width` labels a layer at most. Return the best plan's moves, or None.

        Unless it `drops` labels, a wider layer ends the pass.
        """
        self.completion_arrays = Arrays()
        lay_out(&self.completion, completion, self.plant.jobs, self.completion_arrays)
        self.cutoff, self.cost, self.bound, self.expanded = min(cutoff, 1e300), INFINITY, INFINITY, 0
        with nogil:
            self.complete = self.layer.start()
            while self.complete and self.layer.state_count:
                self.complete = self.expand_layer(width, drops) and self.layer.advance()
            self.layer.release()
        return self.layer.tree.moves(self.layer.best_step)[::-1][1:] if self.layer.best_step >= 0 else None

    cdef bint expand_layer(self, Py_ssize_t width, bint drops) noexcept nogil:
        cdef Py_ssize_t state, last = self.layer.state_count - 1
        self.layer.threshold = self.cutoff
        for state in range(last + 1):
            self.expand(state)
            if self.layer.full or spend(self.limits, 20 + self.plant.jobs):
                return False
            if self.layer.child_count > (width if state == last else 2 * width):
                if not (drops and self.layer.narrow(width)):
                    return False
                self.bound = min(self.bound, self.layer.threshold)
        return True

    cdef void expand(self, Py_ssize_t number) noexcept nogil:
        cdef const State* state = state_at(self.layer, number)
        cdef const Line* line = self.plant.lines + state.line
        cdef const word_t* made = set_of(self.layer, number)
        cdef const Label* label
        cdef Py_ssize_t k, at, job, family
        cdef cost_t prices = 0
        cdef bint may_end = self.list_jobs_left(state.line, made)
        for k in range(self.left_count):
            prices += self.completion.prices[self.left[k]]
        for at in range(state.first_label, state[1].first_label):
            label = <Label*>self.layer.labels.data + at
            if label.bound > self.layer.threshold:
                continue
            self.expanded += 1
            if may_end:
                self.end_line(label, prices)
            for k in range(self.list_promising(label, state, prices)):
                job = self.left[self.promising[k]]
                if not self.allows(made, job):
                    continue
                family = line.tasks[job].family
                if self.plant.reset and state.family != line.start_family:
                    self.extend(label, self.promising[k], setup_of(line, state.family, family), False, prices)
                    self.extend(label, self.promising[k], initial_setup(line, family), True, prices)
                else:
                    self.extend(label, self.promising[k], setup_of(line, state.family, family), True, prices)

    cdef inline Py_ssize_t list_promising(
        self, const Label* label, const State* state, cost_t prices
    ) noexcept nogil:
        """Fill `promising` by a quick bound on each job's earliest end, and return how many there are."""
        cdef const Line* line = self.plant.lines + state.line
        cdef const LineCompletion* bounds = self.completion.lines + state.line
        cdef const float* detours = detours_from(&self.completion, bounds, label.piece.first)
        cdef const Setup* setups = setup_of(line, state.family, 0)
        cdef const Task* task
        cdef Py_ssize_t k, job, count = 0
        cdef cost_t cost, room = self.layer.threshold - label.piece.cost - prices
        cdef tick_t end
        for k in range(self.left_count if detours != NULL else 0):
            room -= detours[self.left[k]]
        if self.plant.makespan:
            room = INFINITY
        for k in range(self.left_count):
            job = self.left[k]
            task = line.tasks + job
            setup = Setup(0, 0) if self.plant.reset else setups[task.family]
            end = max(label.piece.first + setup.time + task.duration, task.earliest)
            cost = setup.cost + task.late_cost * max(end - task.due, 0.0) - self.completion.prices[job]
            cost += rest_at(&self.completion, bounds, job, max(end, 0))
            cost -= detours[job] if detours != NULL else 0
            self.promising[count] = k
            count += (cost <= room) & (task.duration >= 0) & (end <= self.latest[k])
        self.limits.work += 2 * self.left_count
        return count

    cdef inline bint allows(self, const word_t* made, Py_ssize_t job) noexcept nogil:
        cdef Py_ssize_t k
        for k in range(self.layer.words):
            if self.needs[job * self.layer.words + k] & ~made[k]:
                return False
        return True

    cdef bint list_jobs_left(self, index_t number, const word_t* made) noexcept nogil:
        """Fill `left` and `latest`. Return whether the line may end, as no job left depends on it.

        After any job, those that only this line can still make must fit in the order of their deadlines.
        """
        cdef const Task* tasks = self.plant.lines[number].tasks
        cdef const index_t* order = self.by_latest + number * self.plant.jobs
        cdef const tick_t* work = self.work + number * self.plant.jobs
        cdef Py_ssize_t k, job, count = 0
        cdef tick_t own, total = 0, slack = FAR
        cdef bint may_end = True
        for k in range(self.plant.jobs):
            job = order[k]
            self.left[count] = job
            count += not contains(made, job)
        for k in range(count):
            job = self.left[k]
            self.latest[k] = min(slack, tasks[job].latest)
            if self.last_line[job] == number:
                total, may_end = total + work[job], False
                slack = min(slack, tasks[job].latest - total)
        slack = FAR
        for k in reversed(range(count)):
            job = self.left[k]
            own = work[job] if self.last_line[job] == number else 0
            self.latest[k] = min(self.latest[k], slack + own)
            if self.last_line[job] == number:
                slack, total = min(slack, tasks[job].latest - total), total - own
        self.left_count = count
        return may_end

    cdef void end_line(self, const Label* parent, cost_t prices) noexcept nogil:
        cdef index_t line = state_at(self.layer, parent.state).line + 1
        cdef Py_ssize_t k
        cdef cost_t bound, cost = parent.piece.cost
        if line < self.plant.line_count:
            bound = self.total(cost, prices + self.completion.lines[line - 1].later_lines, line)
            add_child(self.layer, parent, NEXT_LINE, Piece(0, 0, cost, 0), bound)
            return
        for k in range(self.left_count):
            cost += self.plant.skip_cost[self.left[k]]
        if cost <= self.cutoff and cost < self.cost:
            self.cost, self.cutoff, self.layer.best_step = cost, cost, parent.step
            self.layer.threshold = min(self.layer.threshold, cost)

    cdef inline cost_t total(self, cost_t cost, cost_t rest, index_t line) noexcept nogil:
        """The bound of a label. For a makespan, `rest` is the lines' share in the mean of all ends."""
        if self.plant.makespan:
            return max(cost, rest * self.plant.line_count / (self.plant.line_count - line))
        return cost + rest

    cdef inline void extend(
        self, const Label* parent, Py_ssize_t place, const Setup* setup, bint waits, cost_t prices
    ) noexcept nogil:
        """Add the job `left[place]`. Its cost is linear between breaks, due dates and the parent's end."""
        cdef index_t job = self.left[place]
        cdef const Line* line = self.plant.lines + state_at(self.layer, parent.state).line
        cdef const Task* task = line.tasks + job
        cdef tick_t shift = setup.time + task.duration, flat_from = parent.piece.last + shift
        cdef tick_t until, time = max(parent.piece.first + shift, task.earliest)
        cdef tick_t last = self.latest[place] if waits else min(self.latest[place], flat_from)
        cdef cost_t cost, slope, late, least = INFINITY
        cdef Lateness covered
        cdef index_t k = breaks_before(line, time + task.instant) if line.breaks else 0
        prices -= self.completion.prices[job]
        while time <= last:
            while line.break_at[k] < time + task.instant:
                k += 1
            if line.never and k > 0 and time < line.break_at[k - 1] + task.duration:
                time = min(line.break_at[k - 1] + task.duration, line.break_at[k] + 1)
                continue
            until, late = min(last, line.break_at[k] - task.instant), time + line.paused[k] - task.due
            cost, slope = cost_at(&parent.piece, time - shift) + setup.cost, -task.late_cost
            if late < 0:
                slope, until = task.weight, time + <tick_t>min(<double>(until - time), -late)
            cost -= slope * late
            if task.covers:
                covered = covered_lateness(line, task, time + line.paused[k], False)
                cost, slope = cost + covered.cost, slope - covered.slope
                until = time + <tick_t>min(<double>(until - time), covered.linear_for)
            if time < flat_from:
                slope, until = slope + parent.piece.slope, min(until, flat_from)
            if self.plant.makespan:
                cost = max(cost, time + line.paused[k])
            if slope > 0 or self.plant.reset:
                piece = Piece(time, until, cost - slope * (until - time), slope)
            else:
                piece = Piece(time, time, cost, 0)
            if piece.cost < least or self.plant.reset:  # else it is better to end sooner and wait
                if cost > least and slope > 0 and not self.plant.reset:
                    piece.first += min(<tick_t>((cost - least) / slope), until - time)
                least = piece.cost
                self.bound_child(parent, job, piece, prices)
            if time >= flat_from and (late >= 0 or task.weight == 0) and not self.plant.reset:
                return
            time = until + 1

    cdef inline void bound_child(
        self, const Label* parent, index_t job, Piece piece, cost_t prices
    ) noexcept nogil:
        """Cut the piece down to where it is within the threshold. A later end never helps the rest."""
        cdef index_t number = state_at(self.layer, parent.state).line
        cdef const LineCompletion* line = self.completion.lines + number
        cdef const word_t* made = set_of(self.layer, parent.state)
        cdef tick_t step, time = piece.first, stride = 1, first = -1, last = -1
        cdef cost_t least, excess, rest = -INFINITY, bound = INFINITY
        cdef bint has_detours = line.detours == NULL
        if piece.last > time:
            stride = (piece.last - time) // SAMPLES + 1
            if piece.slope > 0:
                stride = max(stride, <tick_t>min(self.completion.precision / piece.slope, 1e18))
        while time <= piece.last:
            rest = max(rest, prices + bound_at(&self.completion, line, made, job, time))
            step = min(stride, piece.last + 1 - time)
            least = self.total(cost_at(&piece, time + step - 1), rest, number)
            excess = least - self.layer.threshold
            if excess <= 0 and not has_detours:
                has_detours = True
                prices += detours_at(&self.completion, line, self.left, self.left_count, job, time)
                self.limits.work += self.left_count // 2
                continue
            self.limits.work += 3
            if excess <= 0:
                first, last = time if first < 0 else first, time + step - 1
                bound = min(bound, least)
            elif self.total(piece.cost, rest, number) > self.layer.threshold:
                break
            else:
                step += <tick_t>(excess / piece.slope * 0.999)
            time += step
        if first >= 0:
            add_child(self.layer, parent, job, Piece(first, last, cost_at(&piece, last), piece.slope), bound)
