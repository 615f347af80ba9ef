"""The children of the beam's states."""

cimport cython
from libc.math cimport INFINITY

from bsp._dominance cimport any_dominates, any_prunes, dominates
from bsp._guide cimport cell_of, cost_before, excess_by, owed_by, unmet_by
from bsp._timetable cimport Model, extend, must_batch
from bsp._watch cimport reserve, spend

import numpy as np

cdef enum:
    OWED_JOBS = 64  # how many of a family's overdue jobs the plain bound counts


@cython.final
@cython.no_gc_clear
cdef class Expander:
    """The settings are those of `Beam.search`."""

    def __init__(
        self, Model model, Layer layer, Pool pool, rules, cutoff, guide, debt_share, time_price, sequence
    ):
        self.instance, self.layer, self.pool, self.watch = &model.instance, layer, pool, pool.watch
        self.rules, self.cutoff, self.guide, self.sequence = rules, cutoff, guide, sequence
        self.debt_share, self.time_price = debt_share, time_price
        self.guided, self.fixed = guide is not None, sequence is not None
        self.plain = guide is None or self.guide.partial
        self.left = np.zeros(self.instance.families + 32, np.int32)  # the rest keeps other threads away
        groups = 16 + (self.guide.groups if self.guided else 0)
        self.refund, self.unmet = np.zeros(groups), np.zeros((DEBTS, groups))

    def __dealloc__(self):
        if self.watch is not None:
            self.watch.release(&self.front)

    cdef bint expand(self, Label* parents, index_t count, index_t position) noexcept nogil:
        """Offer the children of the states that share a set of jobs left.

        Children with the same jobs and first family have no other parents, so dominance is settled here.
        """
        cdef index_t family, job, k, close, ways
        cdef size_t kept
        cdef Label child
        cdef tick_t earliest
        if not reserve(self.watch, &self.front, 2 * count * sizeof(Label)):
            return False
        self.size_up(parents, count)
        if self.rules.count:
            count = self.thin_out(parents, count)
        child.group = parents.group
        for family in range(self.instance.families):
            if self.left[family] == 0 or (self.fixed and family != self.sequence[position]):
                continue
            job = self.instance.first[family] + self.left[family] - 1
            earliest = self.work - self.instance.duration[job]
            self.front_size = 0
            for k in range(count):
                ways = 1 + (self.instance.reset and parents[k].state.family >= 0)
                if not self.fixed and must_batch(self.instance, &parents[k].state, &self.left[0]):
                    ways = family == parents[k].state.family
                for close in range(ways):
                    child.state = extend(self.instance, &parents[k].state, family, job, close)
                    if child.state.start < earliest:
                        continue
                    child.rank = self.estimate(&child.state, job, 0, 0, 0)
                    if child.rank <= self.cutoff and child.rank < INFINITY:
                        child.bound, child.step = parents[k].bound, parents[k].step
                        self.keep_if_undominated(&child, earliest)
                if count > 16 and spend(self.watch, self.front_size):
                    return False
            for kept in range(self.front_size):
                if not self.offer(<Label*>self.front.data + kept, job, earliest):
                    return False
        return not spend(self.watch, self.instance.families * (2 + (3 << self.instance.reset) * count))

    cdef inline index_t thin_out(self, Label* labels, index_t count) noexcept nogil:
        """Drop the states of a group that a user's rule makes needless. Return how many stay."""
        cdef const index_t* left = &self.left[0]
        cdef const State* a
        cdef const State* b
        cdef index_t k = 0, other
        cdef bint needless
        while k < count and not spend(self.watch, 2 * count):
            b = &labels[k].state
            needless = b.family >= 0 and any_prunes(self.rules, self.instance, b, left)
            self.pruned_by_rules += needless
            for other in range(0 if needless else count):
                a = &labels[other].state
                if other != k and any_dominates(self.rules, self.instance, a, b, left):
                    needless = True
                    self.pruned_by_rules += 1
                    break
            if needless:
                count -= 1
                labels[k] = labels[count]
            else:
                k += 1
        return count

    cdef inline void size_up(self, const Label* parents, index_t count) noexcept nogil:
        """Work out what the bounds need to know of a group's jobs left."""
        cdef const Instance* instance = self.instance
        cdef index_t family, job, last, k
        cdef tick_t work = 0, latest = 0
        cdef cost_t prices = 0, floor = 0, overdue = 0
        self.layer.table.unpack(parents.group, &self.left[0])
        for k in range(count):
            latest = max(latest, parents[k].state.start)
        for family in range(instance.families):
            if self.left[family] == 0:
                continue
            last = instance.first[family] + self.left[family] - 1
            work += instance.work_to[last] + instance.least_time[family]
            if self.guided:
                prices += self.guide.price_to[last]
            if self.plain:
                floor += instance.least_cost[family]
                for job in range(last, last - min(self.left[family], <index_t>OWED_JOBS), -1):
                    if instance.deadline[job] < latest:
                        break
                    floor += instance.weight[job] * (instance.deadline[job] - latest)
                    overdue += instance.weight[job]
                    self.watch.work += 1
        self.work, self.latest, self.floor, self.overdue = work, latest, floor, overdue
        if self.guided:
            self.prices = prices - self.guide.margin
            for k in range(DEBTS):
                self.debts[k].cell = -1
            for k in range(self.guide.groups):
                self.refund[k] = 0
            for family in range(instance.families if self.guide.groups else 0):
                job = instance.first[family] + self.left[family]
                self.refund[self.guide.group[family]] += self.guide.cuts_from[job + family]

    cdef inline cost_t estimate(
        self, const State* state, index_t job, cost_t owed, cost_t excess, cost_t unmet
    ) noexcept nogil:
        """A bound on the plans that end with a child of the group, which has placed `job`."""
        cdef const Instance* instance = self.instance
        cdef cost_t bound = -INFINITY, prices
        cdef const cost_t* cuts
        cdef tick_t end = state.start + instance.duration[job]
        if self.plain:
            bound = self.floor + self.overdue * (self.latest - state.start)
            if instance.deadline[job] >= self.latest:
                bound -= instance.weight[job] * (instance.deadline[job] - state.start)
        if self.guided:
            prices = self.prices - self.guide.price[job]
            if self.guide.groups:
                cuts = &self.guide.cuts_from[job + state.family]
                prices += self.refund[self.guide.group[state.family]] + cuts[0] - cuts[1] + unmet
            prices += cost_before(self.guide, job, end, instance.reset, state.weight, owed, excess)
            bound = max(bound, prices)
        return state.cost + bound

    cdef inline void keep_if_undominated(self, const Label* child, tick_t earliest) noexcept nogil:
        cdef Label* front = <Label*>self.front.data
        cdef size_t k, kept = 0
        for k in range(self.front_size):
            if dominates(self.instance, &front[k].state, &child.state, earliest):
                return
        for k in range(self.front_size):
            if not dominates(self.instance, &child.state, &front[k].state, earliest):
                front[kept] = front[k]
                kept += 1
        front[kept] = child[0]
        self.front_size = kept + 1

    cdef inline bint offer(self, Label* child, index_t job, tick_t earliest) noexcept nogil:
        """Sharpen a child's bound by the jobs that it still owes, rank it, and pass it on."""
        cdef const State* state = &child.state
        cdef const Debt* debt
        cdef cost_t owed, total, own, unmet = 0
        cdef index_t cell
        child.bound = max(child.bound, child.rank)
        if self.guided and (child.rank < self.pool.threshold or child.bound < self.pool.dropped):
            cell = cell_of(self.guide, state.start)
            debt = self.debt_at(cell)
            if debt.family == state.family:
                owed, total = debt.second, debt.others
            else:
                owed, total = debt.largest, debt.largest + debt.others
                if total < INFINITY:
                    total -= owed_by(self.guide, job, cell)
            if self.left[state.family] > 1:
                own = owed_by(self.guide, job - 1, cell)
                owed, total = max(owed, own), total + own
            if owed == INFINITY:
                return True
            own = debt.excess - excess_by(self.guide, job, cell) if debt.excess < INFINITY else 0
            if self.guide.groups:
                unmet = self.unmet[cell % DEBTS, self.guide.group[state.family]]
                unmet -= unmet_by(self.guide, job, cell)
                unmet += unmet_by(self.guide, job - 1, cell) if self.left[state.family] > 1 else 0
            own = self.estimate(state, job, owed, own, unmet)
            if own > self.cutoff:
                return True
            child.bound = max(child.bound, own)
            child.rank = max(own, child.rank + unmet + self.debt_share * total)
        child.rank += self.time_price * (earliest - state.start)
        return self.pool.add(child)

    cdef inline const Debt* debt_at(self, index_t cell) noexcept nogil:
        cdef Debt* debt = &self.debts[cell % DEBTS]
        cdef index_t family, job
        cdef cost_t* unmet = &self.unmet[cell % DEBTS, 0]
        cdef cost_t owed
        if debt.cell != cell:
            debt[0] = Debt(cell, -1, 0, 0, 0, 0)
            for family in range(self.guide.groups):
                unmet[family] = 0
            for family in range(self.instance.families):
                if self.left[family]:
                    job = self.instance.first[family] + self.left[family] - 1
                    owed = owed_by(self.guide, job, cell)
                    debt.excess += excess_by(self.guide, job, cell)
                    if owed > debt.largest:
                        owed, debt.largest, debt.family = debt.largest, owed, family
                    debt.second = max(debt.second, owed)
                    debt.others += owed
                    if self.guide.groups:
                        unmet[self.guide.group[family]] += unmet_by(self.guide, job, cell)
            self.watch.work += self.instance.families
        return debt
