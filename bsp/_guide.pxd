# The network's word on a partial schedule, read from tables in constant time.

from libc.math cimport INFINITY

from bsp._types cimport cost_t, index_t, tick_t


cdef struct Node:
    # A job that ends in a cell. Path costs are net of the prices of the jobs on them.
    cost_t before  # the cheapest path up to the job
    cost_t detour  # what the cheapest whole path through here costs over the cheapest of all
    cost_t pulled  # the least `before` here or earlier, plus the job's own holding cost from there
    cost_t owed  # the least `detour` here or earlier
    cost_t excess  # the least that its family adds to a path by making all jobs up to it by here
    cost_t unmet  # the prices of its own and its family's earlier jobs' cuts that begin after here


cdef struct Window:
    Py_ssize_t offset  # the job's node in cell t is nodes[offset + t]
    index_t low
    index_t high  # below `low` for a job that is too short for the network


cdef class Guide:
    cdef Node[::1] nodes
    cdef Window[::1] window
    cdef const cost_t[::1] price
    cdef const cost_t[::1] price_to  # [job]: the prices of its family's jobs up to and with it
    # A path up to a job is paid as if its campaign never ended. So a state gets back the prices of its
    # group's cuts on the jobs that it has placed, and of those that are `unmet`.
    cdef index_t groups  # none without cuts
    cdef const index_t[::1] group  # [family]
    cdef const cost_t[::1] cuts_from  # [job + family]: the cuts' prices on it and the family's later jobs
    cdef const cost_t[::1] any_path  # [cell]: the cheapest path that has ended by then
    cdef const tick_t[::1] last_tick  # [cell]
    cdef const tick_t[::1] stretch_tick  # where each stretch of cells begins
    cdef const tick_t[::1] stretch_cell
    cdef tick_t cell_size
    cdef cost_t margin  # covers all rounding in a bound
    cdef bint partial  # some jobs are not in the network


cdef inline index_t cell_of(Guide guide, tick_t time) noexcept nogil:
    # The cell that holds a time; the one before, if it lies between stretches.
    cdef Py_ssize_t low = 0, high = guide.stretch_tick.shape[0] - 1, middle
    while low < high:
        middle = (low + high + 1) // 2
        if guide.stretch_tick[middle] <= time:
            low = middle
        else:
            high = middle - 1
    time = max(time - guide.stretch_tick[low], 0)
    if guide.cell_size > 1:
        time //= guide.cell_size
    return min(guide.stretch_cell[low] + time, guide.stretch_cell[low + 1] - 1)


cdef inline cost_t owed_by(Guide guide, index_t job, index_t cell) noexcept nogil:
    # The least detour of a path that ends `job` by `cell`.
    cdef const Window* window = &guide.window[job]
    if window.high < window.low:
        return 0
    return guide.nodes[window.offset + min(cell, window.high)].owed if cell >= window.low else INFINITY


cdef inline cost_t excess_by(Guide guide, index_t job, index_t cell) noexcept nogil:
    cdef const Window* window = &guide.window[job]
    if window.high < window.low:
        return 0
    return guide.nodes[window.offset + min(cell, window.high)].excess if cell >= window.low else INFINITY


cdef inline cost_t unmet_by(Guide guide, index_t job, index_t cell) noexcept nogil:
    cdef const Window* window = &guide.window[job]
    return guide.nodes[window.offset + cell].unmet if window.low <= cell <= window.high else 0


cdef inline cost_t cost_before(
    Guide guide, index_t job, tick_t end, bint movable, cost_t weight, cost_t owed, cost_t excess
) noexcept nogil:
    # A bound on all that precedes `job`, net of prices, if the job ends at `end` or, when `movable`,
    # earlier at `weight` a tick. Some job that precedes it forces a detour of `owed`: joined to the
    # best path from this node on, the path before it is a whole path with at least that detour.
    cdef const Window* window = &guide.window[job]
    cdef index_t cell = cell_of(guide, end)
    cdef const Node* node
    cdef cost_t best = INFINITY, pull
    if window.high < window.low:
        return guide.any_path[cell]
    if not movable:
        if not window.low <= cell <= window.high:
            return INFINITY
        node = &guide.nodes[window.offset + cell]
        return node.before + max(owed - node.detour, excess)
    cell = min(cell, window.high)
    while cell >= window.low:
        node = &guide.nodes[window.offset + cell]
        pull = weight * (end - guide.last_tick[cell])
        if node.pulled + pull + excess >= best:
            break
        best = min(best, node.before + max(pull, 0) + max(owed - node.detour, excess))
        cell -= 1
    return best
