"""Take strings of related jobs off their lines, and insert them again, piece by piece, where it is cheapest.

This is Christiaens and Vanden Berghe's slack induction by string removals. Here most strings end at dear
changeovers, and most batches stay together, since a batch's first job would not pay for a setup alone.
"""

cimport cython
from libc.math cimport INFINITY
from libc.string cimport memcpy, memset

from bsp._base.limits cimport spend
from bsp._base.random cimport below, byte_of, draw, fraction
from bsp._base.types cimport tick_t
from bsp._sequencing.lines.instance cimport fit_later
from bsp._sequencing.lines.local_search.insertions cimport Insertion, Outline, improve_insertion, outline_on
from bsp._sequencing.lines.local_search.just_in_time cimport (
    adopt_ends,
    insertion_cost,
    replace_slots,
    time_slots,
)
from bsp._sequencing.lines.local_search.moves cimport Run
from bsp._sequencing.lines.local_search.proposals cimport first_after
from bsp._sequencing.lines.local_search.schedule cimport Place
from bsp._sequencing.lines.local_search.strings cimport (
    TAKEN_OUT,
    gaps_in_order,
    job_near,
    link_cost,
    similar_job,
    string_around,
)
from bsp._sequencing.lines.local_search.tuning cimport (
    BATCH_CUT_SHARE,
    BATCH_PIECES_SHARE,
    DATE_NOISE,
    LEAST_INSERTION_RANGE,
    LEAVING_SHARE,
    LINK_RANGE,
    LONG_PIECES_SHARE,
    LONGEST_STRING,
    MOST_INSERTION_RANGE,
    MOST_REMOVED,
    SAME_TIME_SHARE,
)

import numpy as np

cdef enum Order:  # in which the pieces go back in
    AT_RANDOM
    LONGEST_FIRST
    EARLIEST_FIRST
    LATEST_FIRST
    ORDERS


@cython.final
cdef class RuinAndRecreate:
    def __init__(self, ticks, cost_t changeover, Limits limits, uint64_t seed):
        cdef Py_ssize_t k, jobs = len(ticks.order), rows = len(ticks.lines) + 1
        self.changeover, self.limits, self.random, self.arrays = changeover, limits, seed, Arrays()
        self.costs_into, self.lines_of = ticks.setup_costs_into, ticks.lines_of
        self.table = np.array(ticks.table, np.int32)
        self.able_lines = <index_t*>self.arrays.allocate(rows, sizeof(index_t))
        self.is_free = <unsigned char*>self.arrays.allocate(jobs, 1)
        self.removed = <Slot*>self.arrays.allocate(MOST_REMOVED + 2 * LONGEST_STRING, sizeof(Slot))
        self.pieces = <Piece*>self.arrays.allocate(MOST_REMOVED + 2 * LONGEST_STRING, sizeof(Piece))
        self.backups = <Backup*>self.arrays.allocate(rows, sizeof(Backup))
        for k in range(rows):
            self.backups[k].slots = <Slot*>self.arrays.allocate(jobs + 2, sizeof(Slot))

    cdef void begin(self, Schedule* schedule, const Neighbourhood* related) noexcept nogil:
        cdef Row* row
        cdef index_t number, k
        self.schedule, self.related = schedule, related
        memset(self.is_free, 0, schedule.plant.jobs)
        for number in range(schedule.plant.line_count + 1):
            row = schedule.rows + number
            for k in range(row.free_begin, row.free_end):
                self.is_free[row.slots[k].job] = True
            if row.line != NULL and row.free_end:
                adopt_ends(schedule, row)
            self.backups[number].changed = 1
        self.conclude(True)

    cdef bint step(self, cost_t threshold) noexcept nogil:
        """It gives up as soon as the pieces so far cost too much."""
        cdef Schedule* schedule = self.schedule
        cdef cost_t before = schedule.cost, most = before + threshold
        cdef index_t k, missed = schedule.missed
        cdef bint keeps = True, leaves_home = below(&self.random, 256) < LEAVING_SHARE
        self.ruin()
        self.sort_pieces()
        for k in range(self.piece_count):
            keeps = keeps and self.recreate(self.pieces + k, most - schedule.cost, leaves_home and k == 0)
        keeps = keeps and schedule.cost < most
        self.conclude(keeps)
        if not keeps:
            schedule.cost, schedule.missed = before, missed
        spend(self.limits, 200)
        return keeps

    cdef void find_places(self) noexcept nogil:
        cdef const Row* row
        cdef index_t number, k
        for number in range(self.schedule.plant.line_count + 1):
            row = self.schedule.rows + number
            for k in range(1, row.size + 1):
                self.schedule.places[row.slots[k].job] = Place(number, k)

    cdef void end(self) noexcept nogil:
        cdef Row* row = self.schedule.rows
        cdef Slot* slot
        cdef index_t k
        self.find_places()
        while row.line != NULL and self.schedule.plant.regular:  # for the other moves, its jobs never wait
            for k in range(1, row.size + 1):
                slot = row.slots + k
                slot.end = fit_later(row.line, slot.task, max((slot - 1).end + slot.lead, slot.task.earliest))
            row += 1

    cdef void ruin(self) noexcept nogil:
        """The seeds go through the jobs by date, so that a step finds the data of the last in the cache."""
        cdef Schedule* schedule = self.schedule
        cdef uint64_t bits = draw(&self.random)
        cdef index_t _, job, wanted = 1 + (byte_of(bits, 0) * MOST_REMOVED >> 8)
        cdef cost_t dearest_link = 0 if byte_of(bits, 1) < LONG_PIECES_SHARE + BATCH_PIECES_SHARE else -1
        if byte_of(bits, 1) < LONG_PIECES_SHARE:
            dearest_link = fraction(&self.random) * LINK_RANGE * self.changeover
        self.seed = (self.seed + 1) % schedule.plant.jobs
        while not self.is_free[self.seed]:
            self.seed = (self.seed + 1) % schedule.plant.jobs
        self.removed_count = self.piece_count = 0
        self.remove_string(self.seed, dearest_link)
        cdef bint is_made = self.pieces.home < schedule.plant.line_count
        cdef bint same_time = is_made and byte_of(bits, 2) < SAME_TIME_SHARE
        for _ in range(2 * wanted):
            if self.removed_count >= wanted:
                break
            bits = draw(&self.random)
            if same_time and bits >> 63:
                job = job_near(schedule, self.removed.end, bits)
            else:
                job = similar_job(schedule, self.related, self.seed, bits)
            if job >= 0 and self.is_free[job] and schedule.places[job].row != TAKEN_OUT:
                self.remove_string(job, dearest_link)

    cdef void remove_string(self, index_t job, cost_t dearest_link) noexcept nogil:
        """One with that job in it. It falls into pieces at the changeovers that are dearer than that."""
        cdef Run string = string_around(self.schedule, self.related, job, draw(&self.random))
        cdef index_t k, home = self.schedule.places[job].row
        cdef bint cuts
        for k in range(string.begin, string.end):
            cuts = dearest_link == 0 and below(&self.random, 256) < BATCH_CUT_SHARE
            if k == string.begin or cuts or link_cost(self.related, string.row, k) > dearest_link:
                self.pieces[self.piece_count] = Piece(self.removed + self.removed_count, 0, home, 0)
                self.piece_count += 1
            self.pieces[self.piece_count - 1].count += 1
            self.removed[self.removed_count] = string.row.slots[k]
            self.removed_count += 1
            self.schedule.places[string.row.slots[k].job].row = TAKEN_OUT
        self.replace(string.row, string.begin, string.end, NULL, 0)

    cdef void sort_pieces(self) noexcept nogil:
        """In half of the steps, single optional jobs come last."""
        cdef index_t k, at, order = below(&self.random, ORDERS), defers = below(&self.random, 2)
        cdef Piece piece
        for k in range(self.piece_count):
            piece = self.pieces[k]
            piece.rank = fraction(&self.random)
            if order == LONGEST_FIRST:
                piece.rank = -(1 + piece.rank) * piece.count * max(piece.slots.task.duration, 1)
            elif order != AT_RANDOM:
                piece.rank = piece.slots.task.ideal + piece.rank * DATE_NOISE * self.schedule.reach
                piece.rank *= 1 if order == EARLIEST_FIRST else -1
            if defers and piece.count == 1 and self.schedule.plant.skip_cost[piece.slots.job] < INFINITY:
                piece.rank += 4 * self.schedule.plant.horizon
            at = k
            while at and self.pieces[at - 1].rank > piece.rank:
                self.pieces[at] = self.pieces[at - 1]
                at -= 1
            self.pieces[at] = piece

    cdef bint recreate(self, const Piece* piece, cost_t most, bint leaves_home) noexcept nogil:
        """Insert it in its cheapest place, or skip it. False if that costs more than `most`.

        The places lie around its date or, half of the time, around where it was.
        """
        cdef Schedule* schedule = self.schedule
        cdef Row* row = schedule.rows + schedule.plant.line_count
        cdef Insertion best = Insertion(0, row, row.free_end, True)
        cdef Outline run
        cdef index_t k, first, last, work = 0, able = self.list_able_lines(piece)
        cdef bint was_made = piece.home < schedule.plant.line_count
        cdef const Slot* tail = piece.slots + piece.count - 1
        cdef tick_t lateness = tail.end - tail.task.ideal if was_made and draw(&self.random) & 1 else 0
        cdef double share = fraction(&self.random)
        cdef index_t back = <index_t>(share * share * share * (MOST_INSERTION_RANGE - LEAST_INSERTION_RANGE))
        back += LEAST_INSERTION_RANGE
        for k in range(piece.count):
            best.cost += schedule.plant.skip_cost[piece.slots[k].job]
        if best.cost > most:
            best.cost, best.row = most, NULL
        for k in range(leaves_home and was_made and able > 1, able):
            row = schedule.rows + self.able_lines[k]
            run = outline_on(row.line, piece.slots, piece.count)
            run.costs_into = &self.costs_into[self.table[self.able_lines[k]], 0, 0]
            if self.related.ordered:
                first, last = gaps_in_order(schedule, self.related, piece.slots, piece.count)
            else:
                first = first_after(row, run.ideal + lateness) - back
                last = first + back + back // 3
            first, last = max(first, row.free_begin), min(last, row.free_end)
            improve_insertion(schedule, Run(row, first, last + 1), &run, &self.random, &best, &work)
        self.limits.work += work
        if best.row == NULL:
            return False
        if best.row.line != NULL:  # fill the slots in for that place
            insertion_cost(schedule, best.row, best.gap, piece.slots, piece.count, best.punctual, 0, &work)
        for k in range(piece.count):
            schedule.places[piece.slots[k].job] = Place(best.row - schedule.rows, best.gap + k)
        self.replace(best.row, best.gap, best.gap, piece.slots, piece.count)
        return True

    cdef index_t list_able_lines(self, const Piece* piece) noexcept nogil:
        """Return their count. Its own comes first, as a cheap place there rules out most of the others."""
        cdef index_t _, k, count = 0, lines = self.schedule.plant.line_count
        cdef index_t line = piece.home if piece.home < lines else below(&self.random, lines)
        cdef uint64_t able = self.lines_of[piece.slots.job]
        for k in range(1, piece.count):
            able &= self.lines_of[piece.slots[k].job]
        for _ in range(lines):
            self.able_lines[count] = line
            count += (able >> line & 1) & (self.schedule.rows[line].free_end > 0)
            line = line + 1 if line + 1 < lines else 0
        return count

    cdef void replace(self, Row* row, index_t begin, index_t end, Slot* new, index_t count) noexcept nogil:
        cdef Backup* backup = self.backups + (row - self.schedule.rows)
        cdef index_t changed = begin
        replace_slots(self.schedule, row, begin, end, new, count)
        if row.line != NULL:
            changed = time_slots(self.schedule, row, begin, begin + count)
        backup.changed = min(backup.changed, changed) if backup.changed else changed
        self.limits.work += 20 + 3 * (begin + count - changed) + (row.size - changed) // 8

    cdef void conclude(self, bint keeps) noexcept nogil:
        """Keep the step's changes, or undo them."""
        cdef Backup* backup
        cdef Row* row
        cdef index_t k, at
        for k in range(self.schedule.plant.line_count + 1):
            backup, row, at = self.backups + k, self.schedule.rows + k, self.backups[k].changed
            if at and keeps:
                backup.row = row[0]
                memcpy(backup.slots + at, row.slots + at, (row.size + 2 - at) * sizeof(Slot))
            elif at:
                row[0] = backup.row
                memcpy(row.slots + at, backup.slots + at, (row.size + 2 - at) * sizeof(Slot))
            backup.changed = 0
        for k in range(0 if keeps else self.piece_count):
            for at in range(self.pieces[k].count):
                self.schedule.places[self.pieces[k].slots[at].job].row = self.pieces[k].home
