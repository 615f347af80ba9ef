# SABSP's dominance table: the states that the depth-first search has met, by their set of jobs left.

from bsp._dominance cimport Rules, Table
from bsp._timetable cimport Instance, State
from bsp._types cimport index_t, tick_t, word_t
from bsp._watch cimport Buffer, Watch


cdef enum Fate:
    KEPT
    BY_THEOREM_5
    BY_THEOREM_6
    BY_RULE
    NO_ROOM


cdef class Archive:
    cdef const Instance* instance
    cdef Watch watch
    cdef Rules rules
    cdef Table table
    cdef Buffer heads  # [set]: its newest entry
    cdef Buffer entries
    cdef bint theorem_5, theorem_6, printed
    cdef readonly index_t size  # entries
    cdef index_t newest  # the entry of the state that was last kept

    cdef Fate admit(
        self, const State* state, const word_t* key, const index_t* left, tick_t earliest
    ) noexcept nogil
    cdef void forget(self, index_t entry) noexcept nogil
