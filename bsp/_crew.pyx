"""A fork and join that is quick enough for every layer of a search. It needs only Python's own locks."""

from cpython.pythread cimport (
    NOWAIT_LOCK,
    PyThread_acquire_lock,
    PyThread_allocate_lock,
    PyThread_free_lock,
    PyThread_release_lock,
)

import threading


cdef extern from "pythread.h":
    int PyThread_acquire_lock_timed(PyThread_type_lock lock, long long microseconds, int interruptible) nogil


cdef bint acquire(PyThread_type_lock lock, long long microseconds) noexcept nogil:
    """Spin at first: the wait is often shorter than a wake from sleep."""
    cdef int _
    for _ in range(20_000):
        if PyThread_acquire_lock(lock, NOWAIT_LOCK):
            return True
    return PyThread_acquire_lock_timed(lock, microseconds, False) == 1


cdef class Crew:
    """Its threads start when they are first hired, and end with `close`."""

    def __cinit__(self, Watch watch, threads=1):
        self.size, self.watch, self.threads = min(threads, MOST_HANDS), watch, []
        self.watches = [watch] + [watch.deputy() for _ in range(1, self.size)]
        for hand in range(1, self.size):
            self.begun[hand], self.ended[hand] = PyThread_allocate_lock(), PyThread_allocate_lock()
            if self.begun[hand] == NULL or self.ended[hand] == NULL:
                raise MemoryError
            PyThread_acquire_lock(self.begun[hand], NOWAIT_LOCK)
            PyThread_acquire_lock(self.ended[hand], NOWAIT_LOCK)

    def __dealloc__(self):
        for hand in range(1, self.size):
            if self.begun[hand] != NULL:
                PyThread_free_lock(self.begun[hand])
            if self.ended[hand] != NULL:
                PyThread_free_lock(self.ended[hand])

    def hire(self, wanted):
        """How many hands there are for a piece of work: at least one, and at most `wanted`."""
        while len(self.threads) + 1 < min(wanted, self.size):
            thread = threading.Thread(target=self.serve, args=(len(self.threads) + 1,), daemon=True)
            try:
                thread.start()
            except RuntimeError:  # the system allows no more
                break
            self.threads.append(thread)
        return max(1, min(wanted, len(self.threads) + 1))

    def serve(self, int hand):
        with nogil:
            while acquire(self.begun[hand], -1) and self.task != NULL:
                self.task(self.job, hand)
                PyThread_release_lock(self.ended[hand])

    def close(self):
        self.task = NULL
        while self.threads:
            PyThread_release_lock(self.begun[len(self.threads)])
            self.threads.pop().join()

    cdef void run(self, Task task, void* job, int hands, bint worth_sharing) noexcept nogil:
        cdef int hand
        if not worth_sharing:
            for hand in range(hands):
                task(job, hand)
            return
        self.task, self.job = task, job
        for hand in range(1, hands):
            PyThread_release_lock(self.begun[hand])
        task(job, 0)
        for hand in range(1, hands):
            while not acquire(self.ended[hand], 10_000):
                self.watch.look()  # only this thread hears of Ctrl-C
