# What the beam keeps: the states of one layer, the candidates for the next, and the way back.

from bsp._dominance cimport Table
from bsp._timetable cimport State
from bsp._types cimport cost_t, index_t, word_t
from bsp._watch cimport Buffer, Watch


cdef struct Label:
    State state
    cost_t bound  # no plan that ends with the state costs less
    cost_t rank  # a guess at its best plan; the beam keeps the lowest
    index_t step  # its last step on the trail; a candidate still has its parent's
    index_t group  # its set of jobs left; a candidate still has its parent's


cdef struct Step:
    index_t parent
    index_t move


cdef class Layers:
    cdef Watch watch
    cdef Table table  # the layer's sets of jobs left
    cdef Table next_table
    cdef word_t[::1] key
    cdef Buffer labels  # the layer, group by group
    cdef Buffer ends  # where each group ends in `labels`
    cdef Buffer pool  # the candidates
    cdef Buffer scratch
    cdef Buffer trail
    cdef size_t size, pooled, steps, sweep_at, width
    cdef cost_t threshold  # the width leaves no room for a candidate of this rank
    cdef cost_t dropped  # the least bound that the width has cut off
    cdef cost_t least  # the least bound in the layer

    cdef bint begin(self, const Label* root, const index_t* left, size_t width) noexcept nogil
    cdef bint add(self, const Label* label) noexcept nogil
    cdef bint trim(self) noexcept nogil
    cdef bint advance(self) noexcept nogil
    cdef bint sweep(self) noexcept nogil
    cdef void trace(self, index_t step, index_t* moves) noexcept nogil
