"""Simulated annealing (Kirkpatrick, Gelatt and Vecchi) with a price on missed deadlines."""

cimport cython
from libc.math cimport INFINITY, fabs, pow
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy

from bsp._base.arrays cimport CACHE_LINE, Arrays, require_shape
from bsp._base.limits cimport Limits, spend
from bsp._base.move_check cimport MoveCheck, checks_moves
from bsp._base.random cimport draw
from bsp._base.types cimport cost_t, index_t, tick_t
from bsp._sequencing.lines.local_search.blocks cimport time_row_in_blocks
from bsp._sequencing.lines.local_search.exchanges cimport propose_exchange, propose_swap
from bsp._sequencing.lines.local_search.full_evaluation cimport Evaluation, evaluate
from bsp._sequencing.lines.local_search.kinds cimport KindChoice, update_choice
from bsp._sequencing.lines.local_search.moves cimport Move, make_splices, setup_estimate
from bsp._sequencing.lines.local_search.proposals cimport KINDS, Neighbourhood, propose
from bsp._sequencing.lines.local_search.rows cimport (
    Plan,
    fill_row,
    makespan,
    price_ends,
    row_cost,
    write_plan,
)
from bsp._sequencing.lines.local_search.ruin_recreate cimport RuinAndRecreate
from bsp._sequencing.lines.local_search.schedule cimport Place, Row, Schedule, Slot, Splice, time_price
from bsp._sequencing.lines.local_search.splices cimport commit_splice, propagate, time_splice
from bsp._sequencing.lines.local_search.tuning cimport (
    DRAWS,
    END_COST,
    FEW_JOBS,
    FEW_TO_COPY,
    GAIN_FALL,
    GAIN_RISE,
    LEAST_GAIN,
    LEAST_REWARD,
    MOVE_WORK,
    NEIGHBOURS,
    OTHER_WAY_SHARE,
    PENALTY_CEILING,
    PENALTY_FALL,
    PENALTY_FLOOR_DIVISOR,
    PENALTY_RISE,
    PENALTY_RISE_IF_NONE_VALID,
    RUIN_SHARE,
    SCREEN_MARGIN,
    SEARCH_PIECES,
    STAGE_MOVES,
    STAGE_MOVES_PER_JOB,
    WANTED_VALID_SHARE,
)
from bsp._sequencing.lines.instance cimport Plant, PlantView, Task
from bsp._sequencing.lines.timing cimport Timing

from itertools import product

import numpy as np

cdef enum:  # what the check mode counts, after the kinds of move
    EXCHANGE_SCAN = KINDS
    SWAP_SCAN = KINDS + 1
    RETIMING = KINDS + 2
    RUIN_AND_RECREATE = KINDS + 3

cdef tick_t NEVER = (<tick_t>1) << 60
cdef double FLOAT_SCALE = 1e4  # widens a comparison for the dual prices, which have single precision


@cython.final
cdef class Annealer:
    """One thread's search. `load` a plan, `anneal` it, and read `current` or `best`."""

    cdef PlantView view
    cdef const Plant* plant
    cdef Limits limits
    cdef Timing timing
    cdef Arrays arrays
    cdef Schedule schedule
    cdef Splice splices[2]
    cdef Task* line_ends  # [row]: what the slot after its last job holds
    cdef index_t* movable  # the jobs in the free slots
    cdef index_t movable_count
    cdef Plan scratch, best_plan
    cdef readonly cost_t best_cost  # of the best valid plan since `load`; a makespan is in ticks

    cdef Neighbourhood related
    cdef KindChoice kinds
    cdef uint64_t exchange_share  # of 256 moves, for `exchanges.pxd`
    cdef RuinAndRecreate rebuilder  # None where it does not apply
    cdef bint has_setups
    cdef uint64_t random
    cdef float thresholds[DRAWS]  # of acceptance, in units of the temperature
    cdef double temperature
    cdef cost_t timing_gain  # timing changes nine in ten accepted moves' `setup_estimate` by less
    cdef public bint adapts_penalty
    cdef cost_t time_value
    cdef MoveCheck check
    cdef cost_t check_scale  # the largest that the terms of `schedule.cost` have been since `retime`
    cdef Slot* saved_slots  # [splice, position]
    cdef Place* saved_places
    cdef char padding[CACHE_LINE]  # keeps other threads' data out of its cache lines

    def __init__(self, PlantView view, Limits limits, neighbours, by_family, scales, uint64_t seed):
        self.view, self.plant, self.limits, self.random = view, &view.plant, limits, seed
        self.timing, self.exchange_share = Timing(view, limits), int(256 * scales.exchange_share)
        self.time_value, self.timing_gain = scales.time_value, scales.job_cost
        self.has_setups, self.arrays = scales.has_setups, Arrays()
        cdef Py_ssize_t k, jobs = self.plant.jobs, lines = self.plant.line_count
        self.related = Neighbourhood(
            self.arrays.indexes(neighbours, (jobs, 2, NEIGHBOURS)),
            self.arrays.indexes(by_family, (jobs,)),
            self.arrays.indexes(np.argsort(by_family).astype(np.int32), (jobs,)),
            view.ticks.ordered,
            self.time_value,
        )
        self.schedule.plant, self.schedule.penalty = self.plant, self.time_value
        self.schedule.stretch, self.schedule.reach = scales.stretch, scales.reach
        self.schedule.rows = <Row*>self.arrays.allocate(lines + 1, sizeof(Row))
        self.schedule.places = <Place*>self.arrays.allocate(jobs, sizeof(Place))
        self.line_ends = <Task*>self.arrays.allocate(lines + 1, sizeof(Task))
        for k in range(lines + 1):
            self.schedule.rows[k].line = self.plant.lines + k if k < lines else NULL
            self.schedule.rows[k].slots = <Slot*>self.arrays.allocate(jobs + 2, sizeof(Slot))
            self.line_ends[k] = Task(0, NEVER, NEVER, NEVER, 0, 0, 0, 1, self.plant.lines.stride - 1, 0, 0)
        for k in range(2):
            self.splices[k].slots = <Slot*>self.arrays.allocate(jobs + 2, sizeof(Slot)) + 1
        self.movable = <index_t*>self.arrays.allocate(jobs, sizeof(index_t))
        self.scratch, self.best_plan = self.allocate_plan(), self.allocate_plan()
        self.thresholds = (-np.log((np.arange(DRAWS) + 0.5) / DRAWS)).tolist()
        update_choice(&self.kinds)
        if scales.ruins:
            self.rebuilder = RuinAndRecreate(view.ticks, scales.changeover, limits, draw(&self.random))
        if checks_moves():
            self.check = MoveCheck(move_names())
            self.saved_slots = <Slot*>self.arrays.allocate(2 * (jobs + 2), sizeof(Slot))
            self.saved_places = <Place*>self.arrays.allocate(jobs, sizeof(Place))

    cdef Plan allocate_plan(self) except *:
        return Plan(
            <index_t*>self.arrays.allocate(self.plant.jobs, sizeof(index_t)),
            <index_t*>self.arrays.allocate(self.plant.line_count + 1, sizeof(index_t)),
            <tick_t*>self.arrays.allocate(self.plant.jobs, sizeof(tick_t)),
        )

    cdef tuple as_arrays(self, Plan plan):
        cdef Py_ssize_t jobs = self.plant.jobs, rows = self.plant.line_count + 1
        return (
            np.frombuffer((<char*>plan.jobs)[:jobs * sizeof(index_t)], np.int32),
            np.frombuffer((<char*>plan.first)[:rows * sizeof(index_t)], np.int32),
            np.frombuffer((<char*>plan.ends)[:jobs * sizeof(tick_t)], np.int64),
        )

    @property
    def penalty(self):
        return self.schedule.penalty

    @penalty.setter
    def penalty(self, cost_t value):
        self.schedule.penalty = value

    def aim_at_makespan(self, tick_t target, const tick_t[::1] in_working_time):
        """From the next `load` on, each line pays for ending after this."""
        cdef index_t k
        cdef Task* end
        cdef double tick = self.view.ticks.tick
        require_shape(in_working_time.base, (self.plant.line_count,))
        for k in range(self.plant.line_count):
            end = self.line_ends + k
            end.earliest, end.ideal, end.due = 0, in_working_time[k], target
            end.weight, end.late_cost = -END_COST * tick, tick

    def load(self, const index_t[::1] jobs, const index_t[::1] first, const tick_t[::1] ends, free_ranges):
        """Take a plan, and time it. Each row has a range of positions that may change."""
        cdef const index_t[:, ::1] free = free_ranges
        cdef index_t number, k, begin, size
        cdef Row* row
        require_shape(jobs.base, (self.plant.jobs,))
        require_shape(ends.base, (self.plant.jobs,))
        require_shape(first.base, (self.plant.line_count + 1,))
        require_shape(free_ranges, (self.plant.line_count + 1, 2))
        self.movable_count, self.best_cost = 0, INFINITY
        with nogil:
            for number in range(self.plant.line_count + 1):
                row, begin = self.schedule.rows + number, first[number]
                size = (first[number + 1] if row.line != NULL else self.plant.jobs) - begin
                fill_row(
                    &self.schedule, row, self.line_ends + number, &jobs[0] + begin, &ends[0] + begin, size
                )
                row.free_begin, row.free_end = free[number, 0] + 1, free[number, 1] + 1
                for k in range(row.free_begin, row.free_end):
                    self.movable[self.movable_count] = row.slots[k].job
                    self.movable_count += 1
            self.retime()
            self.note_best()
        if self.check is not None:
            self.check.conclude()

    def anneal(self, int64_t moves, double temperature, double last_temperature):
        """Try so many moves, cooling geometrically. After each stage, adapt and retime."""
        cdef int64_t stage_moves = STAGE_MOVES + STAGE_MOVES_PER_JOB * self.movable_count
        cdef int64_t stage, stages = max(moves // stage_moves, 1)
        cdef double cooling = pow(last_temperature / temperature, 1.0 / stages), valid_share
        with nogil:
            for stage in range(stages if self.movable_count else 0):
                self.temperature = temperature * pow(cooling, stage + 0.5)
                valid_share = self.run_stage(moves // stages)
                if self.adapts_penalty:
                    self.adapt_penalty(valid_share)
                update_choice(&self.kinds)
                # The next `load` times the plan exactly, and a large one should not pay for that twice.
                self.retime(stage + 1 < stages or self.plant.jobs <= FEW_TO_COPY)
                self.note_best()
                if self.limits.stopped or self.best_cost == 0:
                    break
        if self.check is not None:
            self.check.conclude()

    def mean_prices(self):
        """Over the jobs on the lines: of a tick of work in front of one, and of a tick in its own end."""
        cdef const Row* row = self.schedule.rows
        cdef const Slot* slot
        cdef double time = 0, own = 0, count = 0
        while row.line != NULL:
            slot = row.slots + 1
            while slot <= row.slots + row.size:
                time += time_price(slot)
                own += slot.task.weight if slot.end <= slot.task.ideal else slot.task.late_cost
                own += row.slots[row.size + 1].gain_if_earlier  # that of the makespan
                slot += 1
            count += row.size
            row += 1
        return time / max(count, 1), self.schedule.stretch * own / max(count, 1)

    def current(self):
        """The plan as the fields of `Sequences`, and the free ranges, which move with it."""
        cdef const Row* rows = self.schedule.rows
        free = [(rows[k].free_begin - 1, rows[k].free_end - 1) for k in range(self.plant.line_count + 1)]
        write_plan(&self.schedule, self.scratch)
        return (*self.as_arrays(self.scratch), np.array(free, np.int32))

    def best(self):
        """The plan of `best_cost`, as the fields of `Sequences`."""
        return self.as_arrays(self.best_plan)

    cdef double run_stage(self, int64_t moves) noexcept nogil:
        """Return the share of the work after which the plan missed no deadline."""
        cdef int64_t ruining = 0 if self.rebuilder is None else moves * RUIN_SHARE >> 8
        cdef double valid = ruining * self.ruin_and_recreate(ruining) if ruining else 0
        return (valid + self.try_moves(moves - ruining)) / max(moves, 1)

    cdef double ruin_and_recreate(self, int64_t moves) noexcept nogil:
        """For as long as so many moves take. Return the share of its steps that ended in a valid plan."""
        cdef int64_t steps = 0, valid = 0, last_work = self.limits.work + MOVE_WORK * moves
        self.rebuilder.begin(&self.schedule, &self.related)
        while self.limits.work < last_work and not self.limits.stopped:
            if self.rebuilder.step(self.temperature * self.thresholds[draw(&self.random) % DRAWS]):
                self.note_best_if_small()
            if self.check is not None:
                self.check.move = RUIN_AND_RECREATE
                self.rebuilder.find_places()
                self.check_schedule()
            steps, valid = steps + 1, valid + (self.schedule.missed == 0)
        self.rebuilder.end()
        self.retime(False)
        return <double>valid / max(steps, 1)

    cdef int64_t try_moves(self, int64_t moves) noexcept nogil:
        """Return after how many of them the plan was valid."""
        cdef int64_t _, valid = 0
        cdef uint64_t bits
        cdef index_t job
        cdef cost_t threshold
        for _ in range(moves):
            bits = draw(&self.random)
            job = self.movable[(bits >> 32) * self.movable_count >> 32]
            threshold = self.temperature * self.thresholds[(bits >> 10) % DRAWS]
            if bits >> 20 & 255 < self.exchange_share:
                self.try_exchange(job, threshold)
            else:
                self.try_kind(self.kinds.table[bits % DRAWS], job, threshold)
            valid += self.schedule.missed == 0
            if spend(self.limits, 20):
                break
        return valid

    cdef inline void try_exchange(self, index_t job, cost_t threshold) noexcept nogil:
        cdef Move move
        cdef index_t work = 0
        cdef uint64_t bits = draw(&self.random)
        cdef bint found, swaps = not self.has_setups and bits >> 62  # three times in four
        if swaps:
            found = propose_swap(&self.schedule, job, bits, threshold, &move, &work)
        else:
            found = propose_exchange(&self.schedule, &self.related, job, bits, threshold, &move, &work)
        if found and self.try_move(&move, SWAP_SCAN if swaps else EXCHANGE_SCAN, threshold):
            self.after_move()
        self.limits.work += 2 * work

    cdef inline void try_kind(self, index_t kind, index_t job, cost_t threshold) noexcept nogil:
        """Most moves fail at once, on their setups alone."""
        cdef Move move
        cdef int64_t work = self.limits.work
        cdef cost_t before = self.schedule.cost, estimate = 0, change
        cdef cost_t margin = SCREEN_MARGIN * self.timing_gain
        if propose(&self.schedule, &self.related, job, kind, draw(&self.random), &move):
            if move.moved.row.line != NULL and move.displaced.row.line != NULL:
                estimate = setup_estimate(&move)
            if estimate <= threshold + margin and self.try_move(&move, kind, threshold):
                change = self.schedule.cost - before
                self.kinds.reward[kind] += min(fabs(change) / self.temperature, 1) + LEAST_REWARD
                if estimate != 0:
                    self.track_timing_gain(fabs(change - estimate))
                self.after_move()
        self.kinds.work[kind] += self.limits.work - work + 20

    cdef inline void track_timing_gain(self, cost_t gain) noexcept nogil:
        self.timing_gain *= GAIN_RISE if gain > self.timing_gain else GAIN_FALL
        self.timing_gain = max(self.timing_gain, LEAST_GAIN * self.temperature)

    cdef bint try_move(self, const Move* move, index_t kind, cost_t threshold) noexcept nogil:
        """Make the move if it adds less than `threshold`: first by an estimate, and then in full."""
        cdef index_t k, count = make_splices(&self.schedule, move, self.splices)
        cdef cost_t estimate = 0, change = 0
        for k in range(count):
            estimate += time_splice(&self.schedule, self.splices + k, self.goes_backward(self.splices + k))
            self.limits.work += 10 + 2 * self.splices[k].count
        if self.check is not None and count:
            self.check_move(move, kind, count)
        if count == 0 or estimate > threshold:
            return False
        for k in range(count):
            change += self.full_change(self.splices + k)
        if change > threshold:
            return False
        for k in range(count):
            commit_splice(&self.schedule, self.splices + k)
            self.limits.work += 30 + 3 * self.splices[k].count + (count - 1) * self.splices[k].row.size // 8
        return True

    cdef inline bint goes_backward(self, const Splice* splice) noexcept nogil:
        """Whether to time a splice backward: where jobs wait for their due dates, rather than run late."""
        cdef const Slot* first = splice.row.slots + splice.begin
        cdef const Slot* last = splice.row.slots + splice.end - 1
        if self.plant.regular:
            return False
        cdef float waiting = max((first - 1).gain_if_later, (last - 1).gain_if_later)
        cdef bint other_way = self.random >> 20 & 255 < OTHER_WAY_SHARE
        return (waiting >= max(first.gain_if_earlier, last.gain_if_earlier)) != other_way

    cdef inline cost_t full_change(self, Splice* splice) noexcept nogil:
        cdef cost_t change = propagate(&self.schedule, splice, False)
        if change == INFINITY:  # the jobs before it cannot give way, so those after it must
            time_splice(&self.schedule, splice, False)
            change = propagate(&self.schedule, splice, False)
        self.limits.work += 2 * max(splice.begin - splice.reached, splice.reached - splice.end, 0)
        return splice.setups + splice.own + change

    cdef inline void after_move(self) noexcept nogil:
        if self.plant.jobs <= FEW_JOBS:
            self.retime()
        self.note_best_if_small()

    cdef inline void note_best_if_small(self) noexcept nogil:
        """To copy a large plan takes too long, unless it is the first valid one."""
        if self.plant.jobs <= FEW_TO_COPY or self.best_cost == INFINITY:
            self.note_best()

    cdef void adapt_penalty(self, double valid_share) noexcept nogil:
        cdef double factor = PENALTY_FALL
        if valid_share < WANTED_VALID_SHARE:
            factor = PENALTY_RISE if valid_share > 0 else PENALTY_RISE_IF_NONE_VALID
        cdef cost_t penalty = max(factor * self.schedule.penalty, self.time_value / PENALTY_FLOOR_DIVISOR)
        self.schedule.penalty = min(penalty, PENALTY_CEILING * self.time_value)

    cdef void retime(self, bint exactly=True) noexcept nogil:
        """Time each line, and work all costs and prices out afresh."""
        cdef Schedule* schedule = &self.schedule
        cdef Row* row = schedule.rows
        schedule.cost, schedule.missed, self.timing.penalty = 0, 0, schedule.penalty
        while row.line != NULL:
            if self.plant.reset:
                time_row_in_blocks(schedule, row)
            else:
                if exactly and row.free_end and not (self.plant.regular or self.limits.stopped):
                    self.time_exactly(row)
                price_ends(schedule, row)
            schedule.cost += row_cost(schedule, row)
            row += 1
        schedule.cost += row_cost(schedule, row)
        spend(self.limits, 5 * self.plant.jobs)
        if self.check is not None:
            self.check.move, self.check_scale = RETIMING, 0
            self.check_schedule()

    cdef void time_exactly(self, Row* row) noexcept nogil:
        """At the memory limit, the ends stay as they are."""
        cdef index_t k
        cdef Plan plan = self.scratch
        for k in range(row.size):
            plan.jobs[k], plan.ends[k] = row.slots[k + 1].job, row.slots[k + 1].end
        if self.timing.time_line(row.line, plan.jobs, plan.ends, row.size, SEARCH_PIECES) < INFINITY:
            for k in range(row.size):
                row.slots[k + 1].end = plan.ends[k]

    cdef inline void note_best(self) noexcept nogil:
        cdef cost_t cost = makespan(&self.schedule) if self.plant.makespan else self.schedule.cost
        if self.schedule.missed == 0 and cost < self.best_cost * (1 - 1e-11):
            self.best_cost = max(cost, 0)
            write_plan(&self.schedule, self.best_plan)

    cdef void check_move(self, const Move* move, index_t kind, index_t count) noexcept nogil:
        """Price a move and make it, whether or not the search will. Compare, and take it back."""
        cdef Schedule schedule = self.schedule
        cdef Row rows[2]
        cdef Py_ssize_t k, jobs = self.plant.jobs
        cdef int64_t work = self.limits.work
        cdef cost_t change = 0, scale, bound
        self.check.move = kind
        cdef Evaluation before = self.check_schedule()
        scale = self.check_scale
        memcpy(self.saved_places, schedule.places, jobs * sizeof(Place))
        for k in range(count):
            rows[k] = self.splices[k].row[0]
            memcpy(self.saved_slots + k * (jobs + 2), rows[k].slots, (rows[k].size + 2) * sizeof(Slot))
            change += self.full_change(self.splices + k)
        for k in range(count):
            commit_splice(&self.schedule, self.splices + k)
        cdef cost_t full = self.check_schedule().cost - before.cost
        self.check.compare("the change in cost", change, full, self.check_scale)
        if kind >= KINDS:
            bound = max(move.least_change, full)
            self.check.compare("a scan's lower bound", bound, full, FLOAT_SCALE * self.check_scale)
        for k in range(count):
            self.splices[k].row[0] = rows[k]
            memcpy(rows[k].slots, self.saved_slots + k * (jobs + 2), (rows[k].size + 2) * sizeof(Slot))
        memcpy(schedule.places, self.saved_places, jobs * sizeof(Place))
        self.schedule, self.limits.work, self.check_scale = schedule, work, scale

    cdef Evaluation check_schedule(self) noexcept nogil:
        cdef Evaluation full = evaluate(&self.schedule, self.check)
        self.check_scale = max(self.check_scale, full.scale)
        self.check.compare("the cost", self.schedule.cost, full.cost, self.check_scale)
        self.check.compare("the number of missed deadlines", self.schedule.missed, full.missed, 0)
        return full


def move_names():
    """In the order of the kinds of `proposals.pxd`."""
    targets = "by a neighbour", "by its family", "nearby", "elsewhere", "at the best gap", "among the skipped"
    extents = "a job", "a batch", "a cluster", "a run", "a fitted run"
    kinds = product(targets, extents, ("insert", "swap", "reverse"))
    names = [f"{action} {extent} {target}" for target, extent, action in kinds]
    return [*names, "exchange by a scan", "swap by a scan", "retime the lines", "ruin and recreate"]
