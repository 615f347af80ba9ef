# Threads that a kernel can call on without the GIL.

from cpython.pythread cimport PyThread_type_lock

from bsp._watch cimport Watch

cdef enum:
    MOST_HANDS = 8

ctypedef void (*Task)(void* job, int hand) noexcept nogil


cdef class Crew:
    cdef readonly int size  # hands, with the thread that made the crew, which is hand 0
    cdef readonly Watch watch
    cdef readonly list watches  # one a hand, with one memory limit among them
    cdef list threads
    cdef PyThread_type_lock begun[MOST_HANDS]
    cdef PyThread_type_lock ended[MOST_HANDS]
    cdef Task task
    cdef void* job

    # Have each of the first `hands`, which `hire` has granted, call `task`. Return when all are done.
    # Unless the work is `worth_sharing`, they take turns on the calling thread.
    cdef void run(self, Task task, void* job, int hands, bint worth_sharing) noexcept nogil
