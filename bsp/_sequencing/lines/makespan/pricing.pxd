# Give each job a price, and let each line take the jobs worth most that it can make within a trial makespan.
# A plan earns every price exactly once. So if the lines together earn less than that, there is no plan.
# What they earn beyond it is the *surplus*. Prices are whole numbers, so that a proof has no rounding.

from libc.stdint cimport int32_t, int64_t

from bsp._base.arrays cimport Arrays
from bsp._base.limits cimport Limits
from bsp._base.types cimport index_t

cdef enum:
    USUAL_PRICE = 1 << 13
    MOST_PRICE = 1 << 17  # times the most jobs on a path, that is still far from overflow


cdef class Pricing:
    # Lowers the surplus by Shor's r-algorithm, a subgradient method that dilates space across each ridge.
    cdef Limits limits
    cdef Arrays arrays
    cdef index_t jobs, lines
    cdef int32_t* prices  # [job]: of the last evaluation
    cdef int32_t* best_prices
    cdef int32_t* visits  # [job]: how often the lines then took it
    cdef int32_t* earned  # [line]
    cdef readonly int64_t least_surplus  # at the best prices
    cdef index_t* moving  # the jobs whose prices change. Their sum does not
    cdef index_t size
    cdef double* point
    cdef double* direction
    cdef double* gradient
    cdef double* last_gradient  # where the present direction was chosen
    cdef double* scratch
    cdef double* dilation  # [size, size]
    cdef double step
    cdef index_t steps_taken  # in this direction; -1 before the first
    cdef readonly double stride  # the length of the last step, in usual prices

    cdef void choose(self) noexcept nogil  # set `earned` and `visits` at `prices`; for subclasses
    cdef int64_t evaluate(self) noexcept nogil  # return the surplus
    cdef void begin(self, double step) noexcept nogil  # from the best prices, once `moving` is set
    cdef bint iterate(self) noexcept nogil  # one evaluation; false if each job was taken once
    cdef void turn(self) noexcept nogil
