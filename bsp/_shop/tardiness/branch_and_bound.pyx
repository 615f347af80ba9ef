"""Branch and bound for small shops: operations in the order of their starts, bounded by the lots' tables."""

from cpython.mem cimport PyMem_Free, PyMem_Malloc
from libc.math cimport INFINITY
from libc.stdint cimport int64_t

from bsp._shop.layout cimport (
    Layout, Lot, Operation, Option, Placed, Ready, after, completion, earliest, penalty, tardiness_cost
)
from bsp._shop.tardiness.subproblem cimport LotSolver

import numpy as np

from bsp._shop.layout import PLACED

cdef int64_t NEVER = <int64_t>1 << 62


cdef struct Node:
    double cost  # of what is placed
    int64_t now  # the last start
    int previous  # a lot before this one starts after `now`
    int lot  # the present child
    int option
    int machine
    int64_t start  # counts down to `soonest`
    int64_t soonest
    Ready ready  # what the child has replaced
    int64_t free
    int family


cdef class BranchAndBound:
    """Some cheapest plan starts each operation as early as its machine allows, bar waits for a release."""

    cdef Layout shop
    cdef LotSolver tables
    cdef object found
    cdef double cutoff
    cdef int64_t origin  # the period at which the tables begin
    cdef int64_t tick_size  # the periods in one of their ticks
    cdef Node* nodes  # the path from the root
    cdef int depth
    cdef Placed[::1] placed
    cdef int[::1] next  # each lot's next operation
    cdef Ready[::1] ready  # for it
    cdef int64_t[::1] free  # each machine
    cdef int[::1] family  # of its last operation, if it has changeovers
    cdef int64_t[::1] first_free  # each type
    cdef int64_t[::1] longest_setup  # each type

    def __init__(self, Layout shop, LotSolver tables, int64_t origin, int64_t tick_size):
        self.shop, self.tables, self.origin, self.depth = shop, tables, origin, -1
        self.tick_size = tick_size
        lots, options, kinds = np.asarray(shop.lots), np.asarray(shop.options), shop.machines.shape[0] - 1
        self.placed, self.next = np.zeros(shop.operations.shape[0], PLACED), lots["first"].copy()
        self.ready = lots["arrival"].repeat(2).view([("first", "i8"), ("last", "i8")])
        self.free, self.first_free = np.zeros(shop.machines[kinds], np.int64), np.zeros(kinds, np.int64)
        self.longest_setup = np.zeros(kinds, np.int64)
        np.maximum.at(np.asarray(self.longest_setup), options["kind"], options["setup"])
        self.family = np.full(shop.machines[kinds], shop.families, np.intc)
        self.nodes = <Node*>PyMem_Malloc(self.placed.shape[0] * sizeof(Node))
        if not self.nodes:
            raise MemoryError

    def __dealloc__(self):
        PyMem_Free(self.nodes)

    def begin(self, double cutoff, found):
        """Have `search` tell `found(cost, plan)` each plan up to the cutoff; that returns the next cutoff."""
        while self.depth > 0:
            self.depth -= 1
            self.take_back(&self.nodes[self.depth])
        self.cutoff, self.found, self.depth = cutoff, found, 0
        self.enter(0, 0, 0)

    def search(self, int64_t steps, double cutoff=INFINITY):
        """Go on for so many steps, perhaps with a lower cutoff. True if no plan is left."""
        self.cutoff = min(self.cutoff, cutoff)
        with nogil:
            while steps > 0 and self.depth >= 0:
                steps -= 1
                self.step()
        return self.depth < 0

    cdef double bound(self, int64_t now) noexcept nogil:
        # The rest of each lot at the prices, less the value of the capacity that is left.
        cdef double total = 0, least
        cdef const Operation* operation
        cdef const Option* option
        cdef Ready ready
        cdef int kind, m, lot, k
        cdef int64_t since
        for kind in range(self.first_free.shape[0]):
            self.first_free[kind] = self.free[self.shop.machines[kind]]
            for m in range(self.shop.machines[kind], self.shop.machines[kind + 1]):
                self.first_free[kind] = min(self.first_free[kind], self.free[m])
                since = tick(self, max(self.free[m], now - self.longest_setup[kind]))
                total += (
                    self.tables.price_sum(kind, since) - self.tables.price_sums[kind, self.tables.horizon]
                )
        for lot in range(self.next.shape[0]):
            if self.next[lot] <= self.shop.lots[lot].last:
                operation, least = &self.shop.operations[self.next[lot]], INFINITY
                ready = Ready(tick(self, self.ready[lot].first), tick(self, self.ready[lot].last))
                for k in range(operation.first, operation.first + operation.count):
                    option = &self.shop.options[k]
                    since = tick(self, max(now, self.first_free[option.kind] + option.setup))
                    least = min(least, self.tables.to_go(k, ready, since))
                total += least
        return total

    cdef int64_t first_end(self, int kind, int64_t free) noexcept nogil:
        # The soonest that a waiting operation could be done with a machine. To idle so long is a waste,
        # unless the operation may be needed elsewhere, between two others, to shorten a changeover.
        cdef int64_t end = NEVER, own, start
        cdef const Operation* operation
        cdef const Option* option
        cdef int lot, k
        for lot in range(self.next.shape[0]):
            if self.next[lot] > self.shop.lots[lot].last:
                continue
            operation, own = &self.shop.operations[self.next[lot]], NEVER
            for k in range(operation.first, operation.first + operation.count):
                option = &self.shop.options[k]
                if option.column:
                    break
                if option.kind == kind:
                    start = max(earliest(option, self.ready[lot]), free + option.setup)
                    if self.next[lot] == self.shop.lots[lot].first:
                        start = max(start, self.shop.lots[lot].release)
                    own = max(completion(option, self.ready[lot], start), start + 1)
            else:
                end = min(end, own)
        return end

    cdef int step(self) except -1 nogil:
        # Visit the next child of the present node, or go back to its parent.
        cdef Node* node = &self.nodes[self.depth]
        if node.start > node.soonest:
            node.start -= 1
        elif not self.next_machine(node):
            self.depth -= 1
            if self.depth >= 0:
                self.take_back(node - 1)
            return 0
        cdef double cost = node.cost + self.place(node)
        if cost <= self.cutoff:
            if self.depth + 1 == self.placed.shape[0]:
                with gil:
                    self.cutoff = self.found(cost, np.array(self.placed))
            elif cost + self.bound(node.start) <= self.cutoff:
                # Equal starts go by lot, but an operation of time 0 may have to come before any.
                self.depth += 1
                self.enter(cost, node.start, node.lot if self.shop.options[node.option].time else 0)
                return 0
        self.take_back(node)
        return 0

    cdef void enter(self, double cost, int64_t now, int previous) noexcept nogil:
        cdef Node* node = &self.nodes[self.depth]
        node.cost, node.now, node.previous = cost, now, previous
        node.lot = node.option = node.machine = -1
        node.start = node.soonest = 0

    cdef bint next_machine(self, Node* node) noexcept nogil:
        # Go on to the next lot, option and machine that leave a start. False if there is none.
        cdef const Operation* operation
        cdef int lot, k, m, kind
        for lot in range(max(node.lot, 0), self.next.shape[0]):
            if self.next[lot] > self.shop.lots[lot].last:
                continue
            operation = &self.shop.operations[self.next[lot]]
            for k in range(max(operation.first, node.option), operation.first + operation.count):
                kind = self.shop.options[k].kind
                m = node.machine + 1 if k == node.option else self.shop.machines[kind]
                for m in range(m, self.shop.machines[kind + 1]):
                    if not self.has_twin(kind, m):
                        node.lot, node.option, node.machine = lot, k, m
                        if self.set_starts(node):
                            return True
        return False

    cdef bint has_twin(self, int kind, int m) noexcept nogil:
        cdef int other
        for other in range(self.shop.machines[kind], m):
            if self.free[other] == self.free[m] and self.family[other] == self.family[m]:
                return True
        return False

    cdef bint set_starts(self, Node* node) noexcept nogil:
        cdef const Lot* lot = &self.shop.lots[node.lot]
        cdef const Option* option = &self.shop.options[node.option]
        node.ready, node.free = self.ready[node.lot], self.free[node.machine]
        node.family = self.family[node.machine]
        cdef int64_t setup = option.setup + self.shop.changeovers[option.column + node.family]
        cdef int64_t soonest = max(earliest(option, node.ready), node.free + setup)
        node.start = max(soonest, lot.release) if self.next[node.lot] == lot.first else soonest
        node.soonest = max(soonest, node.now + (node.lot < node.previous))
        if node.start >= node.soonest and not option.column:
            node.start = min(node.start, self.first_end(option.kind, node.free) + setup - 1)
        return node.start >= node.soonest

    cdef double place(self, const Node* node) noexcept nogil:
        # Returns the cost that this settles.
        cdef const Lot* lot = &self.shop.lots[node.lot]
        cdef const Option* option = &self.shop.options[node.option]
        cdef int j = self.next[node.lot]
        cdef int64_t end = completion(option, node.ready, node.start)
        self.placed[j] = Placed(node.start, end, node.option, node.machine)
        self.next[node.lot], self.free[node.machine] = j + 1, end
        if option.column:
            self.family[node.machine] = lot.family
        self.ready[node.lot] = after(&self.placed[j], option.time, self.shop.operations[j].timeout)
        cdef double cost = penalty(lot.earliness_weight, lot.release - node.start) if j == lot.first else 0
        return cost + (tardiness_cost(self.shop, lot, end) if j == lot.last else 0)

    cdef void take_back(self, const Node* node) noexcept nogil:
        self.next[node.lot] -= 1
        self.ready[node.lot] = node.ready
        self.free[node.machine], self.family[node.machine] = node.free, node.family


cdef inline int64_t tick(BranchAndBound self, int64_t period) noexcept nogil:
    # Rounded down, as `dual.coarsened` asks. A division is slow, and most shops need none.
    return period - self.origin if self.tick_size == 1 else (period - self.origin) // self.tick_size
