"""The kernels' link to the limits: they count their work here and take their memory from here."""

cimport cython
from libc.stdlib cimport free, realloc

cdef int64_t SLICE = 1_000_000  # steps between two looks at the clock


@cython.no_gc_clear
cdef class Watch:
    """Asks `over()` after each slice of work, the only time at which a kernel holds the GIL."""

    def __init__(self, over, double memory):
        self.over = over
        self.memory = memory
        self.next_look = SLICE

    cdef bint look(self) noexcept nogil:
        if self.stopped:
            return True
        with gil:
            try:
                self.stopped = self.over()
            except BaseException as error:
                self.error = error
                self.stopped = True
        if not self.stopped:
            self.next_look = self.work + SLICE
        return self.stopped

    def rethrow(self):
        """Raise what `over()` raised inside a kernel, if anything."""
        error, self.error = self.error, None
        if error is not None:
            raise error

    cdef bint grow(self, Buffer* buffer, size_t size) noexcept nogil:
        cdef double spare = self.memory - <double>(size - buffer.size)
        if spare < 0:
            return False
        size += <size_t>min(size / 4.0, spare / 8)
        cdef void* data = realloc(buffer.data, size)
        if data == NULL:
            return False
        self.memory -= size - buffer.size
        buffer.data, buffer.size = data, size
        return True

    cdef void release(self, Buffer* buffer) noexcept nogil:
        free(buffer.data)
        self.memory += buffer.size
        buffer.data, buffer.size = NULL, 0
