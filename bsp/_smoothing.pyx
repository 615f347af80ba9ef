"""The metric in which prices move.

Jobs that lie near each other in time compete for the same capacity, so their prices must rise and fall
together. A plain subgradient barely points that way. Adding its moving averages cuts the passes severalfold.
"""

from libc.math cimport exp

import numpy as np


cdef class Smoothing:
    """Multiplies by a positive definite matrix, in linear time. `order` lists the jobs by time."""

    cdef const Py_ssize_t[::1] order
    cdef const double[::1] size

    def __init__(self, order, size):
        self.order = order.astype(np.intp)
        self.size = size[order] / size.mean()

    def __call__(self, slope):
        result = slope.copy()
        self.add_average(slope, result, 5, 8)
        self.add_average(slope, result, 50, 200)
        return result

    cdef void add_average(self, const double[::1] slope, double[::1] result, double reach, double gain):
        cdef Py_ssize_t k, count = self.order.shape[0]
        cdef double fade = exp(-1 / reach), total = 0
        gain *= min(1, count / (4 * reach)) / (2 * reach)
        for k in range(count):
            total = fade * total + self.size[k] * slope[self.order[k]]
            result[self.order[k]] += gain * self.size[k] * total
        total = 0
        for k in reversed(range(count)):
            result[self.order[k]] += gain * self.size[k] * total
            total = fade * (total + self.size[k] * slope[self.order[k]])
