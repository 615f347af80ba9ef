# When one partial schedule makes another needless, and the table that brings such schedules together.

from bsp._timetable cimport Instance, State
from bsp._types cimport cost_t, index_t, tick_t, word_t
from bsp._watch cimport Buffer, Watch


cdef inline bint dominates(
    const Instance* instance, const State* a, const State* b, tick_t earliest
) noexcept nogil:
    # Whether `a` completes at least as cheaply as `b`, given the same jobs and the same first family.
    # This is Theorem 5 without its assumptions. Wherever from `earliest` on `b` is made to begin, `a`
    # must match it, by pulling its first block there or by closing that block with an initial setup.
    if a.start < b.start or a.cost > b.cost:
        return False
    if a.weight == 0:
        return True
    cdef cost_t lead = b.cost - a.cost
    cdef cost_t closing = instance.initial_cost[a.family]
    cdef tick_t head_start = a.start - b.start
    # How far `b` must be pulled before closing `a` both fits and pays.
    cdef double pull = instance.initial_time[a.family] - head_start
    if lead < closing:
        pull = max(pull, (closing - lead) / b.weight) if b.weight > 0 else b.start - earliest + 1
    if pull <= 0:
        return True
    lead -= a.weight * head_start
    return lead >= 0 and lead >= (a.weight - b.weight) * min(pull, <double>(b.start - earliest))


cdef class Table:
    cdef Watch watch
    cdef index_t families
    cdef index_t words  # in a key
    cdef index_t[::1] word  # where a family's count of jobs left is packed
    cdef index_t[::1] shift
    cdef word_t[::1] mask
    cdef Buffer keys
    cdef Buffer slots
    cdef size_t capacity  # slots, a power of two
    cdef index_t size  # sets held, numbered from 0

    cdef bint clear(self, size_t expected) noexcept nogil
    cdef bint spread(self, size_t expected) noexcept nogil
    cdef index_t find(self, const word_t* key) noexcept nogil
    cdef void pack(self, const index_t* left, word_t* key) noexcept nogil
    cdef void unpack(self, index_t entry, index_t* left) noexcept nogil


cdef inline const word_t* key_of(Table table, index_t entry) noexcept nogil:
    return <word_t*>table.keys.data + <size_t>entry * table.words


cdef inline void take_job(Table table, word_t* key, index_t family) noexcept nogil:
    key[table.word[family]] -= <word_t>1 << table.shift[family]
