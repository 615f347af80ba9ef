"""The shortest sequence of a line's jobs. See `sequencer.pxd`."""

cimport cython
from libc.stdint cimport UINT32_MAX
from libc.string cimport memcpy

cdef extern from "augment.h" nogil:
    enum: BSP_MOST_SLOTS
    ctypedef int32_t (*bsp_augment)(
        const int32_t*, int32_t, int32_t, int32_t*, int32_t*, int32_t*, const uint32_t*, int32_t, int32_t
    ) noexcept
    bsp_augment bsp_choose_augment()

cdef enum:
    MOST_DEPTH = 40
    EMPTY = -2  # in `before`; a slot that waits for an assignment has -1

cdef bsp_augment augment = bsp_choose_augment()

MOST_JOBS = BSP_MOST_SLOTS - 2
"""On a line. One slot is its start, and one is for the job that comes."""
LONGEST = NEVER - 1


@cython.final
cdef class Sequencer:
    """`steps` is as in `Steps`, and no line may have more than `most_jobs`."""

    def __init__(self, steps, index_t most_jobs):
        self.arrays, self.lines, self.jobs = Arrays(), len(steps), steps.shape[1] - 1
        self.steps = self.arrays.indexes(steps, (self.lines, self.jobs + 1, self.jobs + 1))
        self.slots = (min(most_jobs, MOST_JOBS) + 9) // 8 * 8
        self.tours = <Tour*>self.arrays.allocate(self.lines, sizeof(Tour))
        self.slot_of = <index_t*>self.arrays.allocate(self.jobs, sizeof(index_t))
        self.stack = <Assignment*>self.arrays.allocate(MOST_DEPTH + 1, sizeof(Assignment))
        self.shortest_before = <int32_t*>self.arrays.allocate(self.slots, sizeof(int32_t))
        cdef index_t k
        for k in range(self.lines):
            self.tours[k].jobs = <index_t*>self.arrays.allocate(self.slots, sizeof(index_t))
            self.tours[k].steps = <int32_t*>self.arrays.allocate(self.slots * self.slots, sizeof(int32_t))
            self.tours[k].relaxed = self.allocate_assignment()
        for k in range(MOST_CHANGES):
            self.changes[k].relaxed = self.allocate_assignment()
        for k in range(MOST_DEPTH + 1):
            self.stack[k] = self.allocate_assignment()

    cdef Assignment allocate_assignment(self) except *:
        cdef int32_t* block = <int32_t*>self.arrays.allocate(4 * self.slots, sizeof(int32_t))
        cdef uint32_t* closed = <uint32_t*>block + 3 * self.slots
        return Assignment(block, block + self.slots, block + 2 * self.slots, closed, 0)

    cdef inline void copy(self, Assignment* target, const Assignment* source) noexcept nogil:
        memcpy(target.row_price, source.row_price, 4 * self.slots * sizeof(int32_t))
        target.value = source.value

    cdef void clear(self, index_t line) noexcept nogil:
        cdef Tour* tour = self.tours + line
        cdef Assignment* relaxed = &tour.relaxed
        cdef index_t slot
        for slot in range(self.slots):
            tour.jobs[slot], relaxed.before[slot], relaxed.closed[slot] = -1, EMPTY, UINT32_MAX
            relaxed.row_price[slot] = relaxed.column_price[slot] = 0
        tour.jobs[0], tour.size, tour.width, relaxed.before[0], relaxed.closed[0] = self.jobs, 0, 1, 0, 0
        tour.steps[0] = relaxed.row_price[0] = relaxed.value = NEVER

    cdef inline int32_t assign(
        self, const Tour* tour, Assignment* node, index_t row, index_t width, int32_t limit
    ) noexcept nogil:
        self.work += 10 + width
        if node.value <= limit:
            node.value += augment(
                tour.steps, self.slots, width + 7, node.row_price, node.column_price, node.before,
                node.closed, row, limit - node.value,
            )
        return node.value

    cdef int32_t relax(self, Change* change, int32_t limit) noexcept nogil:
        cdef Tour* tour = self.tours + change.line
        cdef Assignment* node = &change.relaxed
        cdef index_t k, slot, freed = -1, width = tour.width, stride = self.jobs + 1, job = change.coming
        cdef const int32_t* steps = self.steps + <size_t>change.line * stride * stride
        cdef int32_t row_price = UNLIMITED, column_price = UNLIMITED
        self.copy(node, &tour.relaxed)
        if change.leaving >= 0:
            slot = self.slot_of[change.leaving]
            node.value -= node.row_price[slot] + node.column_price[slot]
            for k in range(width):
                node.before[k] = -1 if node.before[k] == slot else node.before[k]
            freed, node.before[slot], node.closed[slot] = node.before[slot], EMPTY, UINT32_MAX
        if job >= 0:
            slot = 1
            while tour.jobs[slot] >= 0:
                slot += 1
            change.slot, width = slot, max(width, slot + 1)
            for k in range(width):
                if not node.closed[k]:
                    tour.steps[k * self.slots + slot] = steps[tour.jobs[k] * stride + job]
                    tour.steps[slot * self.slots + k] = steps[job * stride + tour.jobs[k]]
                    column_price = min(column_price, tour.steps[k * self.slots + slot] - node.row_price[k])
                    row_price = min(row_price, tour.steps[slot * self.slots + k] - node.column_price[k])
            tour.steps[slot * self.slots + slot] = NEVER
            node.column_price[slot], node.row_price[slot] = column_price, min(row_price, NEVER - column_price)
            node.before[slot], node.closed[slot] = -1, 0
            node.value += node.row_price[slot] + column_price
            self.work += 2 * width
        elif tour.size == (change.leaving >= 0):  # the relaxation of an empty line has a loop at its start
            limit = UNLIMITED
        if job >= 0:
            self.assign(tour, node, slot, width, limit)
        if freed >= 0:
            self.assign(tour, node, freed, width, limit)
        return node.value if job >= 0 or tour.size > (change.leaving >= 0) else 0

    cdef int32_t shortest(self, const Change* change, int32_t limit, int64_t nodes) noexcept nogil:
        cdef Tour* tour = self.tours + change.line
        cdef index_t size = tour.size + (change.coming >= 0) - (change.leaving >= 0)
        if size == 0:
            return 0
        self.limit, self.nodes_left = min(limit, NEVER - 1), nodes
        if change.relaxed.value <= self.limit:
            self.copy(self.stack, &change.relaxed)
            self.branch(tour, self.stack, max(tour.width, (change.slot + 1) * (change.coming >= 0)), size + 1)
        self.searches += 1
        self.cut_short += self.nodes_left <= 0
        return self.limit + 1 if self.limit < min(limit, NEVER - 1) else limit + 1

    cdef void branch(self, Tour* tour, Assignment* node, index_t width, index_t size) noexcept nogil:
        """On the subtour with the fewest open arcs: each child drops one, and keeps those before it."""
        cdef unsigned char seen[BSP_MOST_SLOTS]
        cdef index_t k, slot, length, arcs, chosen = 0, fewest = width + 1
        cdef Assignment* child = node + 1
        cdef int32_t* step
        for k in range(width):
            seen[k] = node.before[k] == EMPTY
        for k in range(width):
            slot, length, arcs = k, 0, 0
            while not seen[slot]:
                seen[slot], length, arcs = True, length + 1, arcs + (not node.closed[slot])
                slot = node.before[slot]
            if length == size:
                memcpy(self.shortest_before, node.before, width * sizeof(int32_t))
                self.limit = node.value - 1
                return
            if length and arcs < fewest:
                chosen, fewest = k, arcs
        self.work += width
        while fewest and node.value <= self.limit and self.nodes_left > 0 and child < self.stack + MOST_DEPTH:
            slot, chosen = chosen, node.before[chosen]
            if node.closed[slot]:
                continue
            self.copy(child, node)
            step, child.before[slot] = tour.steps + chosen * self.slots + slot, -1
            step[0] += NEVER
            self.nodes_left -= 1
            if self.assign(tour, child, chosen, width, self.limit) <= self.limit:
                self.branch(tour, child, width, size)
            step[0] -= NEVER
            node.closed[slot], fewest = UINT32_MAX, fewest - 1

    cdef void write_sequence(self, index_t line, index_t* jobs) noexcept nogil:
        cdef const Tour* tour = self.tours + line
        cdef index_t k, slot = 0
        for k in range(tour.size - 1, -1, -1):
            slot = self.shortest_before[slot]
            jobs[k] = tour.jobs[slot]

    cdef void commit(self, const Change* change) noexcept nogil:
        cdef Tour* tour = self.tours + change.line
        cdef Assignment* relaxed = &tour.relaxed
        cdef int32_t drift = change.relaxed.column_price[0]
        cdef index_t k
        self.copy(relaxed, &change.relaxed)
        for k in range(1, tour.width):
            tour.jobs[k] = -1 if relaxed.closed[k] else tour.jobs[k]
        if change.coming >= 0:
            tour.jobs[change.slot], self.slot_of[change.coming] = change.coming, change.slot
            tour.width = max(tour.width, change.slot + 1)
        tour.size += (change.coming >= 0) - (change.leaving >= 0)
        while tour.jobs[tour.width - 1] < 0:
            tour.width -= 1
        for k in range(tour.width):
            if tour.jobs[k] >= 0:
                relaxed.row_price[k] += drift
                relaxed.column_price[k] -= drift
