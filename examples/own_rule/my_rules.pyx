"""Two sound rules and an unsound one. Compile with `python setup.py build_ext --inplace`."""

from bsp.rules cimport Instance, Rule, State, index_t, tick_t


cdef class SetupsLeft(Rule):
    """A sharper feasibility bound: a setup can come only from a family that still has jobs left."""

    cdef bint prunes(self, const Instance* instance, const State* state, const index_t* left) noexcept nogil:
        cdef tick_t needed = 0, setup
        cdef index_t family, before
        for family in range(instance.families):
            if left[family]:
                needed += instance.work_to[instance.first[family] + left[family] - 1]
            elif family != state.family:
                continue
            setup = instance.initial_time[family]
            for before in range(instance.families):
                if left[before] and before != family:
                    setup = min(setup, instance.setup_time[before * instance.families + family])
            needed += setup
        return state.start < needed


cdef class WorstSetup(Rule):
    """`a` dominates `b` if it is still later and cheaper after the worst setup that could precede it."""

    def prepare(self, problem):
        return problem.idle == "keep"  # under reset, the time that `a` has to spare would be a pause

    cdef bint dominates(
        self, const Instance* instance, const State* a, const State* b, const index_t* left
    ) noexcept nogil:
        cdef tick_t time = instance.initial_time[a.family]
        cdef double cost = instance.initial_cost[a.family]
        cdef index_t family
        for family in range(instance.families):
            if left[family]:
                time = max(time, instance.setup_time[family * instance.families + a.family])
                cost = max(cost, instance.setup_cost[family * instance.families + a.family])
        return a.start - time >= b.start and a.cost + cost <= b.cost


cdef class LaterAndCheaper(Rule):
    """Tempting but wrong: under reset, pulling the first block of `a` may cost more than that of `b`."""

    cdef bint dominates(
        self, const Instance* instance, const State* a, const State* b, const index_t* left
    ) noexcept nogil:
        return a.family == b.family and a.start >= b.start and a.cost <= b.cost
