# The strings that ruin and recreate takes out: which jobs go together, and where a string ends.

from libc.math cimport INFINITY
from libc.stdint cimport uint64_t

from bsp._base.random cimport byte_of, skewed_below
from bsp._base.types cimport cost_t, index_t, tick_t
from bsp._sequencing.lines.instance cimport Setup, setup_of
from bsp._sequencing.lines.local_search.moves cimport Run, priced
from bsp._sequencing.lines.local_search.proposals cimport Neighbourhood, first_after, neighbour_of
from bsp._sequencing.lines.local_search.schedule cimport Place, Row, Schedule, Slot
from bsp._sequencing.lines.local_search.tuning cimport (
    CLUSTER_SHARE,
    ELSEWHERE_RANGE,
    FAMILY_RANGE,
    FAMILY_SHARE,
    LONGEST_STRING,
    NEIGHBOURS,
)

cdef enum:
    TAKEN_OUT = -1  # in place of a job's row


cdef inline index_t similar_job(
    const Schedule* schedule, const Neighbourhood* related, index_t job, uint64_t bits
) noexcept nogil:
    # One of its family or of its neighbours, with a near date; -1 for none.
    cdef index_t rank, low = byte_of(bits, 0), high = byte_of(bits, 1), side = byte_of(bits, 2) & 1
    if byte_of(bits, 3) >= FAMILY_SHARE:
        return neighbour_of(related, job, side, skewed_below(low, high, NEIGHBOURS))
    rank = related.rank[job] + (1 + skewed_below(low, high, FAMILY_RANGE)) * (2 * side - 1)
    return related.by_family[rank] if 0 <= rank < schedule.plant.jobs else -1


cdef inline index_t job_near(const Schedule* schedule, tick_t time, uint64_t bits) noexcept nogil:
    # On any line, and more often before that time than after it; -1 for none.
    cdef const Row* row = schedule.rows + (byte_of(bits, 0) * schedule.plant.line_count >> 8)
    cdef index_t position = first_after(row, time) + ELSEWHERE_RANGE // 3
    position -= byte_of(bits, 1) * ELSEWHERE_RANGE >> 8
    return row.slots[position].job if 0 < position <= row.size else -1


cdef inline Run string_around(
    const Schedule* schedule, const Neighbourhood* related, index_t job, uint64_t bits
) noexcept nogil:
    # A skipped job is a string by itself.
    cdef Row* row = schedule.rows + schedule.places[job].row
    cdef index_t begin = position_of(schedule, job), length = 1 + (byte_of(bits, 0) * LONGEST_STRING >> 8)
    if row.line == NULL:
        return Run(row, begin, begin + 1)
    if byte_of(bits, 1) < CLUSTER_SHARE:
        return Run(
            row,
            dearest_gap(related, row, begin, max(begin - length, row.free_begin)),
            dearest_gap(related, row, begin + 1, min(begin + 1 + length, row.free_end)),
        )
    begin = max(begin - (byte_of(bits, 2) * length >> 8), row.free_begin)
    return Run(row, begin, min(begin + length, row.free_end))


cdef inline cost_t link_cost(const Neighbourhood* related, const Row* row, index_t gap) noexcept nogil:
    # Of the changeover there, with its time. The line's start and end count as the dearest.
    if not 1 < gap <= row.size:
        return INFINITY
    cdef const Setup* setup = setup_of(row.line, row.slots[gap - 1].family, row.slots[gap].family)
    return priced(setup, related.time_value)


cdef inline index_t dearest_gap(
    const Neighbourhood* related, const Row* row, index_t near, index_t far
) noexcept nogil:
    # From the one to the other. Of equals, the nearest.
    cdef index_t best = near, step = 1 if far > near else -1
    cdef cost_t cost, dearest = link_cost(related, row, near)
    while near != far:
        near += step
        cost = link_cost(related, row, near)
        if cost > dearest:
            best, dearest = near, cost
    return best


cdef inline index_t position_of(const Schedule* schedule, index_t job) noexcept nogil:
    # It is sought on both sides of where the job was last seen.
    cdef Place* place = schedule.places + job
    cdef const Row* row = schedule.rows + place.row
    cdef index_t low = min(place.position, row.size), high = low
    while row.slots[low].job != job and row.slots[high].job != job:
        low, high = max(low - 1, 1), min(high + 1, row.size)
    place.position = low if row.slots[low].job == job else high
    return place.position


cdef inline (index_t, index_t) gaps_in_order(
    const Schedule* schedule, const Neighbourhood* related, const Slot* run, index_t count
) noexcept nogil:
    # On a single line: the first and the last gap in which no job of the run passes another of its family.
    cdef index_t k, other, first = 1, last = schedule.rows.size + 1
    for k in range(count):
        other = next_of_family(schedule, related, run + k, -1)
        if other >= 0:
            first = max(first, position_of(schedule, other) + 1)
        other = next_of_family(schedule, related, run + k, 1)
        if other >= 0:
            last = min(last, position_of(schedule, other))
    return first, last


cdef inline index_t next_of_family(
    const Schedule* schedule, const Neighbourhood* related, const Slot* slot, index_t step
) noexcept nogil:
    # By date, going by `step`, of those that are not taken out; -1 for none.
    cdef index_t job, rank = related.rank[slot.job] + step
    while 0 <= rank < schedule.plant.jobs:
        job = related.by_family[rank]
        if schedule.rows.line.tasks[job].family != slot.family:
            break
        if schedule.places[job].row != TAKEN_OUT:
            return job
        rank += step
    return -1
