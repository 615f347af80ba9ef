"""Backward enumeration: plans grow from their last job to their first."""

cimport cython
from libc.math cimport INFINITY

from bsp._archive cimport BY_RULE, BY_THEOREM_5, BY_THEOREM_6, KEPT, NO_ROOM, Archive, Fate
from bsp._dominance cimport Rules, any_dominates, any_prunes, dominates, take_job
from bsp._guide cimport Guide, cell_of, cost_before, excess_by, owed_by
from bsp._layer cimport Label, Layers
from bsp._timetable cimport Instance, Model, State, empty_state, extend, finish, must_batch
from bsp._timings cimport Timings, timing_at
from bsp._types cimport cost_t, index_t, tick_t, word_t
from bsp._watch cimport Buffer, Watch, reserve, spend

import numpy as np

cdef enum:
    DEBTS = 8  # cells whose debt is remembered for a set of jobs left
    OWED_JOBS = 64  # how many of a family's overdue jobs the plain bound counts


cdef struct Debt:
    # The detours that the families' next jobs force if they must end by `cell`.
    index_t cell
    index_t family  # the one with the largest
    cost_t largest
    cost_t second
    cost_t others  # the sum without the largest
    cost_t excess


@cython.final
@cython.no_gc_clear
cdef class Beam:
    """One pass, layer by layer, that keeps the `width` most promising states of each layer."""

    cdef Model model
    cdef const Instance* instance
    cdef Watch watch
    cdef Guide guide
    cdef Layers layers
    cdef Rules rules
    cdef Buffer front  # the undominated children of one group for one family
    cdef size_t front_size
    cdef const index_t[::1] sequence
    cdef bint guided, plain, fixed
    cdef cost_t cutoff, time_price, debt_share

    # The group that is being expanded.
    cdef index_t[::1] left
    cdef tick_t latest  # its latest start
    cdef tick_t work  # the least time that its jobs left take, with a setup for each family
    cdef cost_t floor  # the least that they cost if they end by `latest`
    cdef cost_t overdue  # the weight of those among them that are due at `latest` or after
    cdef cost_t prices
    cdef Debt debts[DEBTS]

    cdef readonly object moves  # the best plan found, or None
    cdef readonly cost_t bound  # no plan within the cutoff costs less; infinite if there is none
    cdef readonly bint complete  # no limit ended the pass
    cdef readonly bint exhaustive  # and the width cut nothing off
    cdef readonly long long states, pruned_by_rules

    def __init__(self, Model model, Watch watch, rules=()):
        self.rules = Rules(rules)
        self.model, self.instance, self.watch = model, &model.instance, watch
        self.layers = Layers(model, watch)

    def __dealloc__(self):
        if self.watch is not None:
            self.watch.release(&self.front)

    def search(self, width, cutoff, Guide guide=None, *, debt_share=0.0, time_price=0.0, sequence=None):
        """Look for the best plan of at most `cutoff`; with a `sequence` of families, for its best timing.

        A state's rank is its bound, raised by `debt_share` of the detours that all of its owed jobs force,
        and by `time_price` for each tick that it has lost to setups and pauses.
        """
        self.cutoff, self.guide, self.time_price, self.sequence = cutoff, guide, time_price, sequence
        self.debt_share = debt_share
        self.guided, self.fixed = guide is not None, sequence is not None
        self.plain = guide is None or guide.partial
        self.left = np.diff(self.model.arrays.first)
        self.moves, self.bound = None, 0
        cdef Label root = Label(empty_state(self.instance), 0, 0, -1, 0)
        cdef size_t most = width
        with nogil:
            self.complete = self.layers.begin(&root, &self.left[0], most) and self.descend()
        self.exhaustive = self.complete and self.layers.dropped == INFINITY
        if self.complete:
            self.collect()
        self.guide = None

    cdef bint descend(self) noexcept nogil:
        cdef index_t position, group, begin, end
        for position in reversed(range(self.instance.jobs)):
            begin = 0
            for group in range(self.layers.table.size):
                end = (<index_t*>self.layers.ends.data)[group]
                if not self.expand(<Label*>self.layers.labels.data + begin, end - begin, position):
                    return False
                begin = end
            if not self.layers.advance():
                return False
            self.states += self.layers.size
            self.bound = max(self.bound, min(self.layers.dropped, self.layers.least))
            if self.layers.size == 0:
                break
        return True

    cdef collect(self):
        """Take the cheapest whole plan from the last layer."""
        cdef const Label* labels = <Label*>self.layers.labels.data
        cdef cost_t best = INFINITY
        cdef size_t k, chosen = 0
        cdef index_t[::1] moves
        for k in range(self.layers.size):
            if finish(self.instance, &labels[k].state) < best:
                best, chosen = finish(self.instance, &labels[k].state), k
        if best <= self.cutoff and best < INFINITY:
            moves = self.moves = np.zeros(self.instance.jobs, np.int32)
            self.layers.trace(labels[chosen].step, &moves[0])
        self.bound = max(self.bound, min(best, self.layers.dropped))

    cdef inline bint expand(self, Label* parents, index_t count, index_t position) noexcept nogil:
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
                    child.rank = self.estimate(&child.state, job, 0, 0)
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
        self.layers.table.unpack(parents.group, &self.left[0])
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

    cdef inline cost_t estimate(
        self, const State* state, index_t job, cost_t owed, cost_t excess
    ) noexcept nogil:
        """A bound on the plans that end with a child of the group, which has placed `job`."""
        cdef const Instance* instance = self.instance
        cdef cost_t bound = -INFINITY, prices
        cdef tick_t end = state.start + instance.duration[job]
        if self.plain:
            bound = self.floor + self.overdue * (self.latest - state.start)
            if instance.deadline[job] >= self.latest:
                bound -= instance.weight[job] * (instance.deadline[job] - state.start)
        if self.guided:
            prices = self.prices - self.guide.price[job]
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
        cdef cost_t owed, total, own
        cdef index_t cell
        child.bound = max(child.bound, child.rank)
        if self.guided and (child.rank < self.layers.threshold or child.bound < self.layers.dropped):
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
            own = self.estimate(state, job, owed, own)
            if own > self.cutoff:
                return True
            child.bound = max(child.bound, own)
            child.rank = max(own, child.rank + self.debt_share * total)
        child.rank += self.time_price * (earliest - state.start)
        return self.layers.add(child)

    cdef inline const Debt* debt_at(self, index_t cell) noexcept nogil:
        cdef Debt* debt = &self.debts[cell % DEBTS]
        cdef index_t family, job
        cdef cost_t owed
        if debt.cell != cell:
            debt[0] = Debt(cell, -1, 0, 0, 0, 0)
            for family in range(self.instance.families):
                if self.left[family]:
                    job = self.instance.first[family] + self.left[family] - 1
                    owed = owed_by(self.guide, job, cell)
                    debt.excess += excess_by(self.guide, job, cell)
                    if owed > debt.largest:
                        owed, debt.largest, debt.family = debt.largest, owed, family
                    debt.second = max(debt.second, owed)
                    debt.others += owed
            self.watch.work += self.instance.families
        return debt


cdef struct Counters:
    long long nodes
    long long pruned_by_feasibility_bound
    long long pruned_by_cost_bound
    long long pruned_by_regenerative
    long long pruned_by_theorem_5
    long long pruned_by_theorem_6
    long long pruned_by_rules


@cython.final
cdef class DepthFirst:
    """SABSP (Section 6). A node is a sequence with its timings, and dies with the last of them."""

    cdef const Instance* instance
    cdef Watch watch
    cdef Timings timings
    cdef Archive archive
    cdef Guide guide
    cdef bint feasibility_bound, cost_bound, guided
    cdef index_t[:, ::1] branches  # [depth]: the families to try, from the last to the first
    cdef index_t[::1] untried  # [depth]
    cdef cost_t[::1] priority
    cdef index_t[::1] left
    cdef word_t[::1] key
    cdef tick_t work  # T of Section 6.1
    cdef cost_t[::1] setups  # [depth]: C of Section 6.1
    cdef cost_t cutoff
    cdef readonly Counters counters
    cdef readonly bint complete  # the whole tree has been searched

    def __init__(
        self, Timings timings, Archive archive, bint feasibility_bound, bint cost_bound, Guide guide=None
    ):
        """A `guide` adds the Lagrangian bound to the cost bound."""
        self.guide, self.guided = guide, guide is not None
        self.instance, self.watch = timings.instance, timings.watch
        self.timings, self.archive = timings, archive
        self.feasibility_bound, self.cost_bound = feasibility_bound, cost_bound
        ticks = timings.model.arrays
        self.left, self.key = np.diff(ticks.first), np.zeros(archive.table.words, np.uint64)
        archive.table.pack(&self.left[0], &self.key[0])
        self.branches = np.empty((self.instance.jobs + 1, self.instance.families), np.int32)
        self.untried = np.zeros(self.instance.jobs + 1, np.int32)
        self.priority = np.zeros(self.instance.families)
        self.work = ticks.duration.sum() + ticks.least_time.sum()
        self.setups = np.full(self.instance.jobs + 1, ticks.least_cost.sum())
        self.branch()

    def next_plan(self, cost_t cutoff):
        """Search on to the next plan of at most `cutoff`, and return its moves; None if it ends first."""
        cdef index_t timing
        self.cutoff = cutoff
        with nogil:
            timing = self.descend()
        return self.timings.moves(timing) if timing >= 0 else None

    def forget_path(self):
        """Take the last plan's states out of the table. With only dead ends in it, no plan is missed."""
        cdef index_t k
        for k in range(self.timings.ends[self.timings.depth + 1]):
            self.archive.forget(timing_at(self.timings, k).entry)

    cdef inline cost_t to_come(self, const State* state) noexcept nogil:
        """The least that the jobs left add to a timing of the node."""
        cdef const Instance* instance = self.instance
        cdef cost_t least = self.setups[self.timings.depth], priced
        if not self.guided:
            return least
        cdef index_t family, job = instance.first[state.family] + self.left[state.family]
        cdef tick_t end = state.start + instance.duration[job]
        priced = cost_before(self.guide, job, end, instance.reset, state.weight, 0, 0)
        for family in range(instance.families):
            if self.left[family]:
                priced += self.guide.price_to[instance.first[family] + self.left[family] - 1]
        return max(least, priced - self.guide.margin)

    cdef index_t descend(self) noexcept nogil:
        cdef index_t depth, family, timing
        while True:
            depth = self.timings.depth
            if self.untried[depth] == 0:
                if depth == 0:
                    self.complete = True
                    return -1
                self.timings.depth -= 1
                self.take(self.branches[depth - 1, self.untried[depth - 1]], -1)
                continue
            self.untried[depth] -= 1
            family = self.branches[depth, self.untried[depth]]
            self.counters.nodes += 1
            if not self.timings.push(family, &self.left[0], 0, True):
                return -1
            self.take(family, 1)
            self.setups[depth + 1] = self.setups[depth]
            if self.left[family] == 0:
                self.setups[depth + 1] -= self.instance.least_cost[family]
            if not self.prune():
                return -1
            if self.timings.ends[depth + 1] == self.timings.ends[depth + 2]:
                continue
            if depth + 1 < self.instance.jobs:
                self.branch()
                continue
            timing = self.timings.cheapest()
            if timing >= 0 and finish(self.instance, &timing_at(self.timings, timing).state) <= self.cutoff:
                return timing

    cdef inline void take(self, index_t family, index_t sign) noexcept nogil:
        """Count a family's next job as placed (`sign` 1), or its last placed job as left again (-1)."""
        cdef index_t before = self.left[family] - (sign > 0)  # its jobs in front of that one
        self.work -= sign * self.instance.duration[self.instance.first[family] + before]
        if before == 0:
            self.work -= sign * self.instance.least_time[family]
        self.left[family] -= sign
        take_job(self.archive.table, &self.key[0], family, sign)

    cdef inline bint prune(self) noexcept nogil:
        """Drop the node's timings that a bound or a rule makes needless. False at a limit."""
        cdef index_t depth = self.timings.depth, begin = self.timings.ends[depth], kept = begin, k
        cdef index_t end = self.timings.ends[depth + 1]
        cdef const State* state
        cdef Fate fate
        self.counters.pruned_by_feasibility_bound += begin == end and self.feasibility_bound
        for k in range(end - 1 if self.timings.printed else begin, end):
            state = &timing_at(self.timings, k).state
            if state.start < (self.work if self.feasibility_bound else 0):
                self.counters.pruned_by_feasibility_bound += self.feasibility_bound
            elif self.cost_bound and state.cost + self.to_come(state) > self.cutoff:
                self.counters.pruned_by_cost_bound += 1
            elif any_prunes(self.archive.rules, self.instance, state, &self.left[0]):
                self.counters.pruned_by_rules += 1
            else:
                fate = self.archive.admit(state, &self.key[0], &self.left[0], min(self.work, state.start))
                if fate == NO_ROOM:
                    return False
                self.counters.pruned_by_theorem_5 += fate == BY_THEOREM_5
                self.counters.pruned_by_theorem_6 += fate == BY_THEOREM_6
                self.counters.pruned_by_rules += fate == BY_RULE
                if fate == KEPT and self.timings.printed:
                    kept = end
                elif fate == KEPT:
                    timing_at(self.timings, kept)[0] = timing_at(self.timings, k)[0]
                    timing_at(self.timings, kept).entry = self.archive.newest
                    kept += 1
        self.timings.ends[depth + 1] = kept
        return True

    cdef inline void branch(self) noexcept nogil:
        """List the families to try in front of the node, so that the most promising comes first."""
        cdef const Instance* instance = self.instance
        cdef index_t depth = self.timings.depth, end = self.timings.ends[depth + 1], count = 0, family, job, k
        cdef const State* tail = &timing_at(self.timings, self.timings.cheapest()).state
        cdef State child
        cdef cost_t priority, waiting = 0
        cdef bint forced = True
        for k in range(end - 1 if self.timings.printed else self.timings.ends[depth], end):
            forced = forced and must_batch(instance, &timing_at(self.timings, k).state, &self.left[0])
        for family in range(instance.families):
            job = instance.first[family] + self.left[family] - 1
            if self.left[family] and instance.deadline[job] >= tail.start:
                waiting += instance.weight[job]
        for family in range(instance.families):
            if self.left[family] == 0:
                continue
            if forced and family != tail.family:
                self.counters.pruned_by_regenerative += 1
                continue
            job = instance.first[family] + self.left[family] - 1
            child = extend(instance, tail, family, job, False)
            priority = child.cost + (waiting + 1) * (tail.start - child.start - instance.duration[job])
            priority -= instance.weight[job] * (instance.deadline[job] - child.start - instance.duration[job])
            if self.timings.printed:
                priority = family
            k = count
            while k > 0 and self.priority[k - 1] < priority:
                self.priority[k], self.branches[depth, k] = self.priority[k - 1], self.branches[depth, k - 1]
                k -= 1
            self.priority[k], self.branches[depth, k] = priority, family
            count += 1
        self.untried[depth] = count
        self.watch.work += count * (4 + count // 4)
