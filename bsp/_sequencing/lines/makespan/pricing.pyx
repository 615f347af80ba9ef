"""The prices that refute a trial makespan. See `pricing.pxd`."""

from libc.math cimport sqrt
from libc.stdint cimport INT64_MAX
from libc.string cimport memcpy, memset

from bsp._base.arrays cimport require_shape
from bsp._base.limits cimport spend

import numpy as np

# The settings that Stetsyuk recommends for functions that are not smooth.
cdef double DILATION = 2.5
cdef double SHRINKING = 0.9  # of the step, if one was enough
cdef double GROWTH = 1.2  # after each few in one direction
cdef index_t FEW_STEPS = 3


cdef class Pricing:
    def __init__(self, index_t jobs, index_t lines, Limits limits):
        self.jobs, self.lines, self.limits, self.arrays = jobs, lines, limits, Arrays()
        self.prices = <int32_t*>self.arrays.allocate(3 * jobs + lines, sizeof(int32_t))
        self.best_prices, self.visits = self.prices + jobs, self.prices + 2 * jobs
        self.earned = self.prices + 3 * jobs
        self.moving = <index_t*>self.arrays.allocate(jobs, sizeof(index_t))
        self.point = <double*>self.arrays.allocate((5 + jobs) * jobs, sizeof(double))
        self.direction, self.gradient = self.point + jobs, self.point + 2 * jobs
        self.last_gradient, self.scratch = self.point + 3 * jobs, self.point + 4 * jobs
        self.dilation = self.point + 5 * jobs

    @property
    def best(self):
        return np.array([self.best_prices[job] for job in range(self.jobs)], float)

    def start_from(self, worth, double step):
        """At prices in proportion to `worth`. The first step is `step` usual prices long."""
        require_shape(worth, (self.jobs,))
        cdef index_t job
        scaled = np.clip(worth * (USUAL_PRICE / max(np.abs(worth).mean(), 1e-9)), -MOST_PRICE, MOST_PRICE)
        for job in range(self.jobs):
            self.best_prices[job], self.moving[job] = round(scaled[job]), job
        self.size = self.jobs
        self.begin(step)

    def lower_surplus(self, int64_t evaluations):
        """Stop early if it is negative, or can fall no further. Return whether it can."""
        cdef bint going = True
        with nogil:
            while going and evaluations > 0 and self.least_surplus >= 0 and not self.limits.stopped:
                going, evaluations = self.iterate(), evaluations - 1
        return going

    cdef void choose(self) noexcept nogil:
        pass

    cdef int64_t evaluate(self) noexcept nogil:
        cdef int64_t surplus = 0
        cdef index_t k
        memset(self.visits, 0, self.jobs * sizeof(int32_t))
        self.choose()
        for k in range(self.lines):
            surplus += self.earned[k]
        for k in range(self.jobs):
            surplus -= self.prices[k]
        if surplus < self.least_surplus:
            self.least_surplus = surplus
            memcpy(self.best_prices, self.prices, self.jobs * sizeof(int32_t))
        return surplus

    cdef void begin(self, double step) noexcept nogil:
        cdef index_t k
        memcpy(self.prices, self.best_prices, self.jobs * sizeof(int32_t))
        memset(self.dilation, 0, self.size * self.size * sizeof(double))
        for k in range(self.size):
            self.point[k], self.dilation[k * self.size + k] = self.prices[self.moving[k]], 1
        self.step, self.stride, self.steps_taken, self.least_surplus = step * USUAL_PRICE, step, -1, INT64_MAX

    cdef bint iterate(self) noexcept nogil:
        cdef index_t k, wrong = 0
        cdef double mean = 0, slope = 0, length = 0
        for k in range(self.size):
            self.prices[self.moving[k]] = <int32_t>max(min(self.point[k], MOST_PRICE), -MOST_PRICE)
        self.evaluate()
        for k in range(self.size):
            mean += self.visits[self.moving[k]]
            wrong += self.visits[self.moving[k]] != 1
        if wrong == 0:
            return False
        for k in range(self.size):
            self.gradient[k] = self.visits[self.moving[k]] - mean / self.size
            slope += self.gradient[k] * self.direction[k]
        if self.steps_taken < 0 or slope <= 0:
            self.step *= SHRINKING if self.steps_taken == 1 else 1
            self.turn()
        self.steps_taken += 1
        self.step *= GROWTH if self.steps_taken % FEW_STEPS == 0 else 1
        for k in range(self.size):
            self.point[k] -= self.step * self.direction[k]
            length += self.direction[k] * self.direction[k]
        self.stride = self.step * sqrt(length) / USUAL_PRICE
        return True

    cdef void turn(self) noexcept nogil:
        """Dilate along the change in the gradient, and go against the gradient in the dilated space."""
        cdef index_t i, k, size = self.size
        cdef double along
        if self.steps_taken >= 0:
            for k in range(size):
                self.last_gradient[k] -= self.gradient[k]
            to_dilated(self.dilation, self.last_gradient, self.scratch, size)
            for i in range(size):
                along = (1 / DILATION - 1) * dot(self.dilation + i * size, self.scratch, size)
                for k in range(size):
                    self.dilation[i * size + k] += along * self.scratch[k]
        to_dilated(self.dilation, self.gradient, self.scratch, size)
        for i in range(size):
            self.direction[i] = dot(self.dilation + i * size, self.scratch, size)
        memcpy(self.last_gradient, self.gradient, size * sizeof(double))
        self.steps_taken = 0
        spend(self.limits, size * size // 4)


cdef inline double dot(const double* a, const double* b, index_t size) noexcept nogil:
    """In four sums, which do not wait for each other."""
    cdef double[4] sums = [0, 0, 0, 0]
    cdef index_t k, lane
    for k in range(0, size - 3, 4):
        for lane in range(4):
            sums[lane] += a[k + lane] * b[k + lane]
    for k in range(size - size % 4, size):
        sums[0] += a[k] * b[k]
    return sums[0] + sums[1] + sums[2] + sums[3]


cdef inline void to_dilated(
    const double* dilation, const double* vector, double* unit, index_t size
) noexcept nogil:
    """The vector in the dilated space, at length 1 unless it is zero."""
    cdef index_t i, k
    memset(unit, 0, size * sizeof(double))
    for i in range(size):
        for k in range(size):
            unit[k] += vector[i] * dilation[i * size + k]
    cdef double length = sqrt(dot(unit, unit, size))
    for k in range(size if length > 0 else 0):
        unit[k] /= length
