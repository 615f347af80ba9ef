"""The lot subproblems: backward dynamic programming with substates, recursions (20) to (23)."""

from libc.math cimport INFINITY, sqrt

from bsp._shop.layout cimport Lot, Operation, Option, after, completion, earliest, penalty, tardiness_cost

import numpy as np

cdef int64_t NEVER = <int64_t>1 << 60


cdef inline double least(double a, double b) noexcept nogil:
    return a if a < b else b


cdef class LotSolver:
    """Finds each lot's cheapest schedule through the shop, at given prices for the machines' periods.

    No horizon can cut it off. Once prices have ended, waiting gains nothing, so each stage's window
    runs to the end of the prices, and on as far as the stage before can push it.
    """

    def __init__(self, Layout shop, int64_t horizon):
        self.shop, self.horizon = shop, horizon
        keys = "low", "width", "rows", "offset", "deadline"
        self.stages = np.zeros(shop.options.shape[0], np.dtype([(key, "i8") for key in keys]))
        self.restrict(())

    def sizes(self):
        """The most states of each lot, and the first period that no lot reaches."""
        cdef int64_t reach = self.horizon
        cdef int lot, option
        for lot in range(self.shop.lots.shape[0]):
            self.lay_out(lot, NEVER, 0)
        for option in range(self.stages.shape[0]):
            stage = self.stages[option]
            reach = max(reach, stage.low + stage.width + stage.rows + self.shop.options[option].span)
        stages = np.asarray(self.stages)
        first = np.asarray(self.shop.operations)["first"][np.asarray(self.shop.lots)["first"]]
        return np.add.reduceat(stages["width"] * 1.0 * stages["rows"], first), reach

    def allocate(self, bint keep=False):
        """Make room for one lot's tables, or, to `keep` them, for those of all lots."""
        states, reach = self.sizes()
        self.store, self.ahead = np.empty(int(states.sum() if keep else states.max())), np.empty(reach + 1)

    def restrict(self, splits):
        """For each `(operation, time, later)`, let it begin only after that time, or else only up to it.

        The times are before the horizon. A lot that is left with no schedule costs infinity.
        """
        cdef int j
        self.windows = np.tile(np.array([0, NEVER], np.int64), (self.shop.operations.shape[0], 1))
        for j, time, later in splits:
            if later:
                self.windows[j, 0] = max(self.windows[j, 0], time + 1)
            else:
                self.windows[j, 1] = min(self.windows[j, 1], time)

    def solve(self, const double[:, ::1] price_sums, Placed[::1] placed, int first, int stop, bint known):
        """Solve lots `first` to `stop`, put their schedules in `placed`, and return their total cost.

        If `placed` holds `known` schedules, their cost limits the tardiness that is worth a look.
        """
        cdef double total = 0
        cdef int lot
        self.price_sums = price_sums
        with nogil:
            for lot in range(first, stop):
                total += self.solve_lot(lot, &placed[0], known)
        return total

    def fill_all(self, const double[:, ::1] price_sums):
        """Fill the tables of all lots side by side, for `to_go`."""
        cdef int64_t offset = 0
        self.price_sums = price_sums
        for lot in range(self.shop.lots.shape[0]):
            offset = self.lay_out(lot, NEVER, offset)
            self.fill(lot)

    def cost(self, const double[:, ::1] price_sums, const Placed[::1] placed, int lot):
        """Equation (9) for a lot's present schedule."""
        self.price_sums = price_sums
        return self.price(lot, &placed[0])

    cdef double solve_lot(self, int lot, Placed* placed, bint known) noexcept nogil:
        cdef const Lot* each = &self.shop.lots[lot]
        cdef int64_t latest = NEVER
        cdef double worth
        if known and each.tardiness_weight > 0:
            worth = self.price(lot, placed) / each.tardiness_weight
            latest = <int64_t>least(sqrt(worth) if self.shop.squared else worth * (1 + 1e-12), 1e17)
            latest = max(latest + each.due + 2, placed[each.last].end)
        self.states += self.lay_out(lot, latest, 0)
        self.fill(lot)
        return self.trace(lot, placed)

    cdef int64_t lay_out(self, int lot, int64_t latest, int64_t offset) noexcept nogil:
        # The windows, and the numbers of substates (Appendix B). Returns the end of the lot's tables.
        cdef const Lot* each = &self.shop.lots[lot]
        cdef const Operation* operation
        cdef const Option* option
        cdef Stage* stage
        cdef Ready soonest, last_chance, next_soonest, next_last
        cdef int64_t spread = 0, next_spread, high
        cdef int j, k
        set_tails(self, each)
        soonest.first = soonest.last = each.arrival
        last_chance.first = last_chance.last = each.release
        for j in range(each.first, each.last + 1):
            operation = &self.shop.operations[j]
            next_soonest.first = next_soonest.last = NEVER
            next_last.first = next_last.last = next_spread = 0
            for k in range(operation.first, operation.first + operation.count):
                option, stage = &self.shop.options[k], &self.stages[k]
                stage.low = max(earliest(option, soonest), option.setup, self.windows[j, 0])
                high = min(self.horizon + option.setup, latest - stage.offset, stage.deadline)
                high = max(high, earliest(option, last_chance), stage.low)
                stage.width = high - stage.low + 1
                stage.rows = 1 if option.whole else max(spread + option.time - option.span, 0) + 1
                stage.offset = offset
                offset += <int64_t>least(<double>stage.width * stage.rows, 1e12)
                next_spread = max(next_spread, option.span + stage.rows - 1 - option.time)
                next_soonest.first = min(next_soonest.first, stage.low + option.time + operation.timeout)
                next_soonest.last = min(next_soonest.last, stage.low + option.span + operation.timeout)
                next_last.first = max(next_last.first, high + option.time + operation.timeout)
                next_last.last = max(next_last.last, high + option.span + stage.rows - 1 + operation.timeout)
            soonest, last_chance, spread = next_soonest, next_last, next_spread
        return offset

    cdef void fill(self, int lot) noexcept nogil:
        cdef const Operation* operation
        cdef int j, k
        cdef int64_t idle
        for j in range(self.shop.lots[lot].last, self.shop.lots[lot].first - 1, -1):
            operation = &self.shop.operations[j]
            for k in range(operation.first, operation.first + operation.count):
                for idle in range(self.stages[k].rows):
                    self.fill_row(j, k, idle)

    cdef void fill_row(self, int j, int k, int64_t idle) noexcept nogil:
        # All beginning times of one substate. Each loop runs over neighbouring cells, and so is vectorised.
        cdef const Lot* lot = &self.shop.lots[self.shop.operations[j].lot]
        cdef const Option* option = &self.shop.options[k]
        cdef Stage stage = self.stages[k]
        cdef int64_t b, width = stage.width, length = option.span + idle
        cdef double* own = &self.store[stage.offset + idle * width]
        cdef const double* opens = &self.price_sums[option.kind, stage.low - option.setup]
        cdef const double* closes = opens + option.setup + length
        cdef const double* source = cost_ahead(self, j, k, length, own)
        cdef int64_t allowed = min(max(stage.deadline + 1 - stage.low, 0), width)
        for b in range(allowed, width):
            own[b] = INFINITY
        if idle:  # (23) and (20)
            for b in range(min(allowed, width - 1)):
                own[b] = least(closes[b] - opens[b] + source[b], own[b + 1 - width])
            if allowed == width:
                own[width - 1] = closes[width - 1] - opens[width - 1] + source[width - 1]
            return
        cdef double best = INFINITY, value
        for b in range(allowed - 1, -1, -1):  # (23), and (21) or (22)
            value = closes[b] - opens[b] + source[b]
            if j == lot.first:
                value += penalty(lot.earliness_weight, lot.release - stage.low - b)
            own[b] = best = least(best, value)

    cdef double to_go(self, int k, Ready ready, int64_t start) noexcept nogil:
        # F: the least cost of the rest of a lot, if it takes option k and begins at `start` or later.
        # Past the window, which happens only where prices have ended, this is too low.
        cdef const Option* option = &self.shop.options[k]
        cdef const Stage* stage = &self.stages[k]
        start = max(start, earliest(option, ready), stage.low)
        cdef int64_t idle = completion(option, ready, start) - start - option.span
        idle = min(idle, stage.rows - 1)  # there may be more if `ready` has been rounded to ticks
        return self.store[stage.offset + idle * stage.width + min(start - stage.low, stage.width - 1)]

    cdef double trace(self, int lot, Placed* placed) noexcept nogil:
        cdef const Lot* each = &self.shop.lots[lot]
        cdef const Operation* operation
        cdef const Option* option
        cdef Ready ready
        cdef double best, value, total = 0
        cdef int64_t start, last
        cdef int j, k
        ready.first = ready.last = each.arrival
        for j in range(each.first, each.last + 1):
            operation, best = &self.shop.operations[j], INFINITY
            for k in range(operation.first, operation.first + operation.count):
                if (value := self.to_go(k, ready, 0)) < best:
                    best, placed[j].option = value, k
            k = placed[j].option
            option, last = &self.shop.options[k], self.stages[k].low + self.stages[k].width - 1
            start = max(earliest(option, ready), self.stages[k].low)
            while start < last and self.to_go(k, ready, start + 1) <= best:
                start += 1
            placed[j].start, placed[j].end = start, completion(option, ready, start)
            ready = after(&placed[j], option.time, operation.timeout)
            if j == each.first:
                total = best
        return total

    cdef double price(self, int lot, const Placed* placed) noexcept nogil:
        cdef const Lot* each = &self.shop.lots[lot]
        cdef const Option* option
        cdef double total = penalty(each.earliness_weight, each.release - placed[each.first].start)
        cdef int j
        for j in range(each.first, each.last + 1):
            option = &self.shop.options[placed[j].option]
            total += self.price_sum(option.kind, placed[j].end)
            total -= self.price_sum(option.kind, placed[j].start - option.setup)
        return max(total, 0) + tardiness_cost(self.shop, each, placed[each.last].end)

    cdef double price_sum(self, int kind, int64_t period) noexcept nogil:
        return self.price_sums[kind, min(max(period, 0), self.horizon)]


cdef inline void set_tails(LotSolver self, const Lot* each) noexcept nogil:
    # Put each stage's least time to the end of the lot in its `offset`, which `lay_out` then overwrites.
    # Set its `deadline` too.
    cdef const Operation* operation
    cdef int64_t high, tail = 0, deadline = NEVER, latest
    cdef int j, k
    for j in range(each.last, each.first - 1, -1):
        operation = &self.shop.operations[j]
        tail, high = tail + operation.timeout * (j < each.last), NEVER
        latest = -1
        for k in range(operation.first, operation.first + operation.count):
            self.stages[k].offset = tail + self.shop.options[k].time
            high = min(high, self.stages[k].offset)
            self.stages[k].deadline = min(
                self.windows[j, 1], deadline - operation.timeout - self.shop.options[k].time
            )
            latest = max(latest, self.stages[k].deadline)
        tail, deadline = high, latest


cdef inline const double* cost_ahead(
    LotSolver self, int j, int k, int64_t length, double* own
) noexcept nogil:
    # For each beginning time of option k, held for `length`: the tardiness if operation j is the last, and
    # otherwise the least F over the next operation's options. The row `own` serves as scratch.
    cdef const Operation* operation = &self.shop.operations[j]
    cdef const Lot* lot = &self.shop.lots[operation.lot]
    cdef const Option* option = &self.shop.options[k]
    cdef const Option* following
    cdef Stage stage = self.stages[k], later
    cdef int64_t b, shift, row, early, width = stage.width, spread = length - option.time
    cdef double* ahead = &self.ahead[0]
    cdef const double* source
    cdef int n
    if j == lot.last:
        for b in range(width):
            ahead[b] = tardiness_cost(self.shop, lot, stage.low + b + length)
    source = ahead
    for n in range(operation[1].count if j < lot.last else 0):
        following, later = &self.shop.options[operation[1].first + n], self.stages[operation[1].first + n]
        shift = stage.low + (length if following.whole else option.time) + operation.timeout - later.low
        row = 0 if following.whole else max(spread + following.time - following.span, 0)
        source = &self.store[later.offset + row * later.width] + shift
        if operation[1].count == 1 and shift >= 0:
            break
        early = min(max(-shift, 0), width)  # the next setup could not have begun by then
        for b in range(early):
            own[b] = self.store[later.offset + max(row + shift + b, 0) * later.width]
            ahead[b] = least(ahead[b], own[b]) if n else own[b]
        for b in range(early, width):
            ahead[b] = least(ahead[b], source[b]) if n else source[b]
        source = ahead
    return source
