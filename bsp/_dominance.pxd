# When one partial schedule makes another needless, and the table that brings such schedules together.

from cpython.ref cimport PyObject

from bsp._timetable cimport Instance, State
from bsp._types cimport cost_t, index_t, tick_t, word_t
from bsp._watch cimport Buffer, Watch
from bsp.rules cimport Rule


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
    return keeps_up(instance, a, b, b.cost - a.cost, a.start - b.start, 0, 0, earliest)


cdef inline bint dominates_across(
    const Instance* instance, const State* a, const State* b, const index_t* left, tick_t earliest
) noexcept nogil:
    # The same for different first families. This is Theorem 6 without the triangle inequality: it tries
    # each setup that could come in front.
    cdef index_t g, to_a, to_b
    cdef tick_t head_start
    cdef cost_t lead
    cdef bint whole = True
    for g in range(instance.families):
        if left[g] == 0:
            continue
        whole, to_a, to_b = False, g * instance.families + a.family, g * instance.families + b.family
        head_start = a.start - instance.setup_time[to_a] - b.start + instance.setup_time[to_b]
        lead = b.cost + instance.setup_cost[to_b] - a.cost - instance.setup_cost[to_a]
        if head_start < 0 or lead < 0:
            return False
        if a.weight > 0 and not keeps_up(
            instance, a, b, lead, head_start, instance.setup_time[to_a], instance.setup_cost[to_a], earliest
        ):
            return False
    return not (whole or instance.reset) or (
        a.start - instance.initial_time[a.family] >= b.start - instance.initial_time[b.family]
        and a.cost + instance.initial_cost[a.family] <= b.cost + instance.initial_cost[b.family]
    )


cdef inline bint keeps_up(
    const Instance* instance,
    const State* a,
    const State* b,
    cost_t lead,
    tick_t head_start,
    tick_t setup_time,
    cost_t setup_cost,
    tick_t earliest,
) noexcept nogil:
    # `a`, with the given changeover in front, is cheaper than `b` by `lead` and later by `head_start`.
    # Whether it stays ahead however far `b` is pulled.
    cdef cost_t closing = instance.initial_cost[a.family] - setup_cost
    # How far `b` must be pulled before closing `a` both fits and pays.
    cdef double pull = instance.initial_time[a.family] - setup_time - head_start
    if lead < closing:
        pull = max(pull, (closing - lead) / b.weight) if b.weight > 0 else b.start - earliest + 1
    if pull <= 0:
        return True
    lead -= a.weight * head_start
    return lead >= 0 and lead >= (a.weight - b.weight) * min(pull, <double>(b.start - earliest))


cdef inline bint printed_theorem_5(
    const Instance* instance, const State* a, const State* b, index_t job
) noexcept nogil:
    # Conditions (i) to (iii) as the paper has them. `job` is the first of both states.
    cdef tick_t head_start = a.start - b.start
    cdef cost_t closing = instance.initial_cost[a.family], blocking = head_start * a.weight
    if instance.initial_time[a.family] <= head_start:
        blocking = min(blocking, closing)
    if head_start < 0 or b.cost < a.cost + blocking:
        return False
    if a.weight == 0:
        return True
    cdef double to_pull_back = closing / a.weight - head_start
    return b.cost + min(to_pull_back * instance.weight[job], closing) >= a.cost + closing


cdef inline bint printed_theorem_6(const Instance* instance, const State* a, const State* b) noexcept nogil:
    return (
        b.start + instance.setup_time[b.family * instance.families + a.family] <= a.start
        and b.cost >= a.cost + instance.initial_cost[a.family]
    )


cdef class Rules:
    # The user's rules, in a form that needs no GIL.
    cdef tuple owned
    cdef PyObject** each
    cdef index_t count


cdef inline bint any_prunes(
    Rules rules, const Instance* instance, const State* state, const index_t* left
) noexcept nogil:
    cdef index_t k
    for k in range(rules.count):
        if (<Rule>rules.each[k]).prunes(instance, state, left):
            return True
    return False


cdef inline bint any_dominates(
    Rules rules, const Instance* instance, const State* a, const State* b, const index_t* left
) noexcept nogil:
    cdef index_t k
    for k in range(rules.count):
        if (<Rule>rules.each[k]).dominates(instance, a, b, left):
            return True
    return False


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


cdef inline void take_job(Table table, word_t* key, index_t family, index_t count) noexcept nogil:
    key[table.word[family]] -= <word_t>count << table.shift[family]


cdef inline word_t hash_of(const word_t* key, index_t words) noexcept nogil:
    cdef word_t value = 0
    cdef index_t k
    for k in range(words):
        value = (value ^ key[k]) * 0x9E3779B97F4A7C15ULL
        value ^= value >> 29
    value *= 0xBF58476D1CE4E5B9ULL
    return value ^ (value >> 32)
