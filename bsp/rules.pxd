# The extension point: subclass Rule in your own .pyx file. docs/extending.md is the guide.
#
# Instance and State are described in _timetable.pxd. Later releases only add to their fields.

from bsp._timetable cimport Instance, State
from bsp._types cimport cost_t, index_t, tick_t


cdef class Rule:
    # `left[i]` jobs of family i are still to be placed in front of the state: its first `left[i]`.

    # True to drop a state: it leads to no plan, or only to plans dearer than the best.
    cdef bint prunes(
        self, const Instance* instance, const State* state, const index_t* left
    ) noexcept nogil

    # True to drop `b`: the best plan that ends with `a` is no dearer. Both have the same jobs left.
    cdef bint dominates(
        self, const Instance* instance, const State* a, const State* b, const index_t* left
    ) noexcept nogil
