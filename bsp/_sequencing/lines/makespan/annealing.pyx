"""Simulated annealing on which line makes each job. Every line is priced at its shortest sequence."""

cimport cython
from libc.math cimport floor, log
from libc.stdint cimport int32_t, int64_t, uint64_t

from bsp._base.arrays cimport CACHE_LINE, Arrays, require_shape
from bsp._base.limits cimport Limits, spend
from bsp._base.random cimport below, byte_of, draw, fraction
from bsp._base.types cimport index_t
from bsp._sequencing.lines.makespan.sequencer cimport MOST_CHANGES, NEVER, UNLIMITED, Change, Sequencer, Tour

import numpy as np


cdef enum:
    DRAWS = 64  # entries in a job's table of lines
    KNOWN_BITS = 17  # of a key, that pick its entry; a larger table would leave the processor's cache
    STAGE_MOVES = 1000  # between two changes of the lines' weights
    FIRST_PASSES_ON = 154  # of 256: how often the second line of a chain passes a job on
    SECOND_PASSES_ON = 51  # and the third
    TRIAL_NODES = 200  # of the branch and bound, for a line in a move
    PLAN_NODES = 20000  # and in a plan that is loaded or written


# A line's weight rises while it is too long, and is at most their ratio. That is Morris's breakout method.
cdef double WEIGHT_RISE = 0.1
cdef double WEIGHT_DECAY = 0.003

LINE_DRAWS = DRAWS


cdef struct Known:
    # Of a set of jobs on a line.
    uint64_t key
    int32_t least  # length
    bint exact


cdef struct Load:
    # A line as it is.
    uint64_t key
    int32_t length
    double weight  # of each tick beyond the target


@cython.final
cdef class Annealer:
    """One thread's search. It seeks a plan in which no line is longer than `target`, and then lowers that.

    A plan's price is the sum of its lines' lengths, and of their weighted excess over the target.
    """

    cdef Sequencer sequencer
    cdef Limits limits
    cdef Arrays arrays
    cdef const index_t[:, ::1] choices  # [job, DRAWS]: lines, each as often as it is to be tried
    cdef const int32_t[:, ::1] usual  # [line, job]: what the job is likely to add to the line
    cdef const uint64_t[:, ::1] keys  # [line, job], and last that of the empty line
    cdef Known* known  # by key; most moves have been priced before
    cdef Load* loads
    cdef index_t* line_of
    cdef index_t[:, ::1] best_jobs  # [line, position]
    cdef index_t[::1] best_sizes
    cdef uint64_t random
    cdef public int32_t target
    cdef int32_t margin  # a line is taken to be at most so much shorter than is usual for its jobs
    cdef bint improved
    cdef char padding[CACHE_LINE]  # keeps other threads' data out of its cache lines

    def __init__(self, Sequencer sequencer, Limits limits, choices, usual, int32_t margin, uint64_t seed):
        cdef index_t jobs = sequencer.jobs, lines = sequencer.lines
        self.sequencer, self.limits, self.random, self.arrays = sequencer, limits, seed, Arrays()
        require_shape(choices, (jobs, DRAWS))
        require_shape(usual, (lines, jobs))
        self.choices, self.usual, self.margin = choices, usual, margin
        self.keys = np.random.default_rng(seed).integers(1 << 64, size=(lines, jobs + 1), dtype=np.uint64)
        self.known = <Known*>self.arrays.allocate(1 << KNOWN_BITS, sizeof(Known))
        self.loads = <Load*>self.arrays.allocate(lines, sizeof(Load))
        self.line_of = <index_t*>self.arrays.allocate(jobs, sizeof(index_t))
        self.best_jobs = np.zeros((lines, sequencer.slots), np.int32)
        self.best_sizes = np.zeros(lines, np.int32)

    def load(self, lines, lengths):
        """Take each line's jobs, which some sequence makes within its length."""
        cdef Sequencer sequencer = self.sequencer
        cdef Change* change = sequencer.changes
        cdef index_t line, job
        cdef Load* load
        for line in range(sequencer.lines):
            if len(lines[line]) > sequencer.slots - 2:
                raise ValueError("the jobs do not fit the line")
            sequencer.clear(line)
            load = self.loads + line
            load.key, load.weight = self.keys[line, sequencer.jobs], 0
            for job in lines[line]:
                change.line, change.leaving, change.coming = line, -1, job
                self.line_of[job], load.key = line, load.key ^ self.keys[line, job]
                sequencer.relax(change, UNLIMITED)
                sequencer.commit(change)
            load.length = min(self.solve_line(line, lengths[line]), lengths[line])

    def best(self):
        """The sequences of the last plan that met its target, if there is a new one."""
        if not self.improved:
            return None
        self.improved = False
        return [np.array(jobs[:size]) for jobs, size in zip(self.best_jobs.base, self.best_sizes)]

    def anneal(self, int64_t moves, double temperature):
        cdef int64_t move
        with nogil:
            self.note_best()
            for move in range(moves):
                self.try_move(-temperature * log(fraction(&self.random)))
                if move % STAGE_MOVES == 0:
                    self.adapt_weights()
                if spend(self.limits, 8 + self.sequencer.work):
                    break
                self.sequencer.work = 0

    cdef void adapt_weights(self) noexcept nogil:
        cdef index_t line
        cdef Load* load
        for line in range(self.sequencer.lines):
            load = self.loads + line
            load.weight += WEIGHT_RISE * (load.length > self.target) - WEIGHT_DECAY * load.weight

    cdef int32_t solve_line(self, index_t line, int32_t limit) noexcept nogil:
        cdef Change* change = self.sequencer.changes
        change.line, change.leaving, change.coming = line, -1, -1
        self.sequencer.relax(change, UNLIMITED)
        return self.sequencer.shortest(change, limit, PLAN_NODES)

    cdef void note_best(self) noexcept nogil:
        """If the plan meets the target, write it down and lower the target."""
        cdef index_t line, lines = self.sequencer.lines
        cdef int32_t longest = 0
        for line in range(lines):
            if self.loads[line].length > self.target:
                return
        self.improved = False
        for line in range(lines):
            self.loads[line].length = self.solve_line(line, self.target)
            if self.loads[line].length > self.target:  # the search was cut short
                return
            self.sequencer.write_sequence(line, &self.best_jobs[line, 0])
            self.best_sizes[line] = self.sequencer.tours[line].size
            longest = max(longest, self.loads[line].length)
        self.improved, self.target = True, longest - 1

    cdef inline double price(self, index_t line, int32_t length) noexcept nogil:
        return length + self.loads[line].weight * max(length - self.target, 0)

    cdef inline int32_t longest_at(self, index_t line, double price) noexcept nogil:
        if price > self.target:
            price = self.target + (price - self.target) / (1 + self.loads[line].weight)
        return <int32_t>floor(min(price, NEVER - 1))

    cdef inline index_t propose(self) noexcept nogil:
        """An ejection chain: a job goes to another line, which may pass one of its own on.

        Return the number of lines that change, or 0 if the draw gives no move.
        """
        cdef Change* changes = self.sequencer.changes
        cdef const Tour* tour
        cdef index_t count = 1, line, slot, job = below(&self.random, self.sequencer.jobs)
        cdef uint64_t bits
        cdef bint is_full
        changes.line, changes.leaving, changes.coming = self.line_of[job], job, -1
        while True:
            bits = draw(&self.random)
            line = self.choices[job, byte_of(bits, 0) % DRAWS]
            if line == changes[count - 1].line:
                line = self.choices[job, byte_of(bits, 1) % DRAWS]
            if line == changes.line and count > 1:
                changes.coming = job
                return count
            tour = self.sequencer.tours + line
            is_full = tour.size + 3 > self.sequencer.slots
            if count == MOST_CHANGES or line == changes[count - 1].line or is_full:
                return 0
            changes[count].line, changes[count].leaving, changes[count].coming = line, -1, job
            count += 1
            if byte_of(bits, 2) >= (FIRST_PASSES_ON if count == 2 else SECOND_PASSES_ON) or tour.size == 0:
                return count
            slot = 1 + ((bits >> 32) * (tour.width - 1) >> 32)
            while tour.jobs[slot] < 0:
                slot += 1
            job = changes[count - 1].leaving = tour.jobs[slot]

    cdef inline Known guess(self, const Change* change) noexcept nogil:
        cdef index_t line = change.line
        cdef Known known = Known(self.loads[line].key, self.loads[line].length - self.margin, False)
        if change.leaving >= 0:
            known.key ^= self.keys[line, change.leaving]
            known.least -= self.usual[line, change.leaving]
        if change.coming >= 0:
            known.key ^= self.keys[line, change.coming]
            known.least += self.usual[line, change.coming]
        return known

    cdef inline Known* entry(self, uint64_t key) noexcept nogil:
        return self.known + (key >> 64 - KNOWN_BITS)

    cdef void try_move(self, double room) noexcept nogil:
        """Make a move if it adds at most `room`.

        Its lines are priced ever more closely: by a guess, by the table, by their relaxations, and exactly.
        """
        cdef Change* changes = self.sequencer.changes
        cdef Known known[MOST_CHANGES]
        cdef bint relaxed[MOST_CHANGES]
        cdef index_t k, line, exactly, count = self.propose()
        for k in range(count):
            line, known[k] = changes[k].line, self.guess(changes + k)
            room += self.price(line, self.loads[line].length) - self.price(line, known[k].least)
        if count == 0 or room < 0:
            return
        for k in range(count):
            if self.entry(known[k].key).key == known[k].key:
                room += self.price(changes[k].line, known[k].least)
                known[k] = self.entry(known[k].key)[0]
                room -= self.price(changes[k].line, known[k].least)
            relaxed[k] = not known[k].exact
        for exactly in range(2):
            for k in range(count - 1, -1, -1):
                if room >= 0 and relaxed[k]:
                    room = self.refine(changes + k, known + k, room, exactly)
        if room < 0:
            return
        for k in range(count):
            if not relaxed[k]:
                self.sequencer.relax(changes + k, UNLIMITED)
        for k in range(count):
            self.commit(changes + k, known[k])
        self.note_best()

    cdef inline double refine(self, Change* change, Known* known, double room, bint exactly) noexcept nogil:
        """Return the room that is then left."""
        room += self.price(change.line, known.least)
        cdef int32_t length, limit = self.longest_at(change.line, room)
        if exactly:
            length = self.sequencer.shortest(change, limit, TRIAL_NODES)
        else:
            length = self.sequencer.relax(change, limit)
            length = max(length, known.least) if self.entry(known.key).key == known.key else length
        known.least, known.exact = length, exactly and length <= limit
        self.entry(known.key)[0] = known[0]
        return -1 if length > limit else max(room - self.price(change.line, length), 0)

    cdef inline void commit(self, const Change* change, Known known) noexcept nogil:
        self.sequencer.commit(change)
        self.loads[change.line].key, self.loads[change.line].length = known.key, known.least
        if change.coming >= 0:
            self.line_of[change.coming] = change.line
