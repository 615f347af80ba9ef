"""Set partitioning: one column for each line, so that each job is made once.

A branch says whether a line makes a job. Each node moves the prices, drops the columns that then fall short
by more than the surplus, and ends if that is negative.
"""

cimport cython
from libc.stdint cimport INT32_MIN, int16_t, int32_t, int64_t
from libc.string cimport memcpy, memset

from bsp._base.limits cimport spend
from bsp._base.types cimport index_t
from bsp._sequencing.lines.makespan.columns cimport Column, Columns
from bsp._sequencing.lines.makespan.pricing cimport Pricing

import numpy as np

cdef enum:
    ROOT_EVALUATIONS = 6  # a job
    NODE_EVALUATIONS = 40
    EVALUATIONS_A_DROP = 10

cdef double FIRST_STEP = 0.1  # usual prices


cdef struct Node:
    index_t count  # of the columns that are left
    index_t job
    index_t line
    bint makes  # in the branch that comes next
    index_t branches  # that are still to come


@cython.final
cdef class Partition(Pricing):
    cdef Columns listed
    cdef const int16_t* entries
    cdef Column* columns  # each node's come first among its parent's
    cdef index_t count
    cdef int32_t* values  # [column]: at the last prices
    cdef index_t* chosen  # [line]: its best column
    cdef index_t* left  # [line]: its columns
    cdef index_t* holding  # [line, job]: how many of them have the job
    cdef index_t* lines_of  # [job]: how many lines can make it
    cdef index_t* owner  # [job]: the line that must, or -1
    cdef index_t* owned  # [line]: how many jobs it must make
    cdef index_t* taken  # [line, job]: in how many of this node's evaluations
    cdef index_t evaluations
    cdef Node* path
    cdef int32_t* path_prices  # [depth, job]
    cdef index_t depth, most_depth
    cdef readonly int64_t nodes
    cdef readonly bint found, complete

    def __init__(self, Columns listed):
        """It takes the columns over. They must stay as they are until it ends."""
        Pricing.__init__(self, listed.jobs, listed.lines, listed.limits)
        cdef index_t jobs = self.jobs, lines = self.lines
        self.listed, self.count, self.complete = listed, listed.count, True
        self.entries, self.columns = <int16_t*>listed.entries.data, <Column*>listed.columns.data
        self.values = <int32_t*>self.arrays.allocate(self.count + 1, sizeof(int32_t))
        self.chosen = <index_t*>self.arrays.allocate(3 * lines + 2 * jobs + 2 * lines * jobs, sizeof(index_t))
        self.left, self.owned = self.chosen + lines, self.chosen + 2 * lines
        self.lines_of = self.chosen + 3 * lines
        self.owner, self.holding = self.lines_of + jobs, self.lines_of + 2 * jobs
        self.taken, self.most_depth = self.holding + lines * jobs, 4 * jobs
        self.path = <Node*>self.arrays.allocate(self.most_depth, sizeof(Node))
        self.path_prices = <int32_t*>self.arrays.allocate(self.most_depth * jobs, sizeof(int32_t))
        memcpy(self.best_prices, listed.best_prices, jobs * sizeof(int32_t))

    def search(self, int64_t steps):
        """For about so many steps. True once it has `found` a plan, or has ended without one.

        Then there is none if it is `complete`.
        """
        cdef int64_t until = self.limits.work + steps
        cdef Node* node
        cdef const int32_t* prices
        with nogil:
            if self.nodes == 0:
                self.visit(ROOT_EVALUATIONS * self.jobs)
            while self.depth and not self.found and self.limits.work < until and not self.limits.stopped:
                node = self.path + self.depth - 1
                if node.branches == 0:
                    self.depth -= 1
                    continue
                prices = self.path_prices + (self.depth - 1) * self.jobs
                memcpy(self.best_prices, prices, self.jobs * sizeof(int32_t))
                self.count = node.count
                self.keep_branch(node)
                node.makes, node.branches = not node.makes, node.branches - 1
                self.visit(NODE_EVALUATIONS)
        return self.found or self.depth == 0

    def plan(self):
        """Each line's sequence."""
        cdef index_t line, k
        cdef Column column
        sequences = []
        for line in range(self.lines if self.found else 0):
            column = self.columns[self.chosen[line]]
            backward = [self.entries[column.first + k] for k in range(column.size)]
            sequences.append(np.array(backward[::-1], np.int32))
        return sequences

    cdef void visit(self, index_t evaluations) noexcept nogil:
        """Add the node to the path, unless it has no plan or is one."""
        self.nodes += 1
        if not self.propagate():
            return
        memset(self.taken, 0, self.lines * self.jobs * sizeof(index_t))
        self.evaluations = 0
        self.begin(FIRST_STEP)
        while self.evaluations == 0 or (self.evaluations < evaluations and not self.limits.stopped):
            if not self.iterate():
                self.found = True
                return
            if self.least_surplus < 0:
                return
            if self.evaluations % EVALUATIONS_A_DROP == 0:
                self.drop_short()
        if self.propagate():
            self.choose_branch()

    cdef void choose(self) noexcept nogil:
        cdef index_t k, at, line
        cdef const Column* column
        cdef const int32_t* prices = self.prices
        cdef const int16_t* entry
        cdef int32_t value
        cdef int64_t work = 0
        for line in range(self.lines):
            self.earned[line] = INT32_MIN
        for k in range(self.count):
            column, value = self.columns + k, 0
            entry = self.entries + column.first
            for at in range(column.size):
                value += prices[entry[at]]
            self.values[k], work = value, work + 2 + column.size
            if value > self.earned[column.line]:
                self.earned[column.line], self.chosen[column.line] = value, k
        self.evaluations += 1
        for line in range(self.lines):
            column = self.columns + self.chosen[line]
            for at in range(column.first, column.first + column.size):
                self.visits[self.entries[at]] += 1
                self.taken[line * self.jobs + self.entries[at]] += 1
        spend(self.limits, work // 6 + self.jobs // 2)

    cdef inline void drop(self, index_t k) noexcept nogil:
        self.count -= 1
        self.columns[k], self.columns[self.count] = self.columns[self.count], self.columns[k]

    cdef void drop_short(self) noexcept nogil:
        """At the best prices. Each line keeps its best column."""
        cdef index_t k
        memcpy(self.prices, self.best_prices, self.jobs * sizeof(int32_t))
        cdef int64_t surplus = self.evaluate()
        for k in range(self.count - 1, -1, -1):
            if self.earned[self.columns[k].line] - self.values[k] > surplus:
                self.drop(k)

    cdef inline bint has(self, const Column* column, index_t job) noexcept nogil:
        cdef index_t at
        for at in range(column.first, column.first + column.size):
            if self.entries[at] == job:
                return True
        return False

    cdef void keep_branch(self, const Node* node) noexcept nogil:
        cdef index_t k
        for k in range(self.count - 1, -1, -1):
            if self.columns[k].line == node.line and self.has(self.columns + k, node.job) != node.makes:
                self.drop(k)

    cdef bint propagate(self) noexcept nogil:
        """A job that a line must make leaves the others. False if a job or a line has no column left."""
        cdef index_t k, at, job, line, own, before = -1
        cdef const Column* column
        while before != self.count:
            before = self.count
            if not self.find_owners():
                return False
            for k in range(self.count - 1, -1, -1):
                column, own = self.columns + k, 0
                for at in range(column.first, column.first + column.size):
                    line = self.owner[self.entries[at]]
                    own += 1 if line == column.line else -self.jobs if line >= 0 else 0
                if own != self.owned[column.line]:
                    self.drop(k)
        self.size = 0
        for job in range(self.jobs):
            if self.owner[job] < 0:
                self.moving[self.size] = job
                self.size += 1
        return True

    cdef bint find_owners(self) noexcept nogil:
        cdef index_t k, at, job, line, holding
        cdef const Column* column
        memset(self.left, 0, 2 * self.lines * sizeof(index_t))  # and `owned`
        memset(self.holding, 0, self.lines * self.jobs * sizeof(index_t))
        for k in range(self.count):
            column = self.columns + k
            self.left[column.line] += 1
            for at in range(column.first, column.first + column.size):
                self.holding[column.line * self.jobs + self.entries[at]] += 1
        for job in range(self.jobs):
            self.lines_of[job], self.owner[job] = 0, -1
        for line in range(self.lines):
            if self.left[line] == 0:
                return False
            for job in range(self.jobs):
                holding = self.holding[line * self.jobs + job]
                self.lines_of[job] += holding > 0
                self.owner[job] = line if holding == self.left[line] else self.owner[job]
        for job in range(self.jobs):
            if self.lines_of[job] == 0:
                return False
            for line in range(self.lines if self.lines_of[job] == 1 else 0):
                self.owner[job] = line if self.holding[line * self.jobs + job] else self.owner[job]
            if self.owner[job] >= 0:
                self.owned[self.owner[job]] += 1
        spend(self.limits, 3 * self.count + self.lines * self.jobs // 4)
        return True

    cdef void choose_branch(self) noexcept nogil:
        """On a dear job that the lines have shared most evenly."""
        cdef Node node = Node(self.count, -1, -1, True, 2)
        cdef index_t k, job, line
        cdef double share, score, highest = -1
        if self.size == 0:  # every column that is left has just its line's own jobs
            self.evaluate()
            self.found = True
            return
        for line in range(self.lines):
            for k in range(self.size):
                job = self.moving[k]
                if self.holding[line * self.jobs + job]:
                    share = <double>self.taken[line * self.jobs + job] / self.evaluations
                    score = share * (1 - share) * max(self.best_prices[job], 1)
                    if score > highest:
                        highest, node.job, node.line = score, job, line
        if self.depth == self.most_depth:
            self.complete = False
            return
        self.path[self.depth] = node
        memcpy(self.path_prices + self.depth * self.jobs, self.best_prices, self.jobs * sizeof(int32_t))
        self.depth += 1
