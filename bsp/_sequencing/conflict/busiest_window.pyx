"""Overload checking: the window of time whose jobs need most beyond its capacity."""

from libc.math cimport INFINITY

import numpy as np


def busiest_window(
    const Py_ssize_t[::1] release,
    const double[::1] work,
    const double[::1] capacity_to_release,
    const double[::1] capacity_to_deadline,
):
    """The window's excess, its first release and its last job. The jobs come in deadline order.

    `release` is a job's place among the distinct releases, by which `capacity_to_release` goes.
    """
    cdef Py_ssize_t node, job, leaves = 1 << int(len(capacity_to_release)).bit_length()
    cdef Py_ssize_t best_begin = 0, best_job = 0
    cdef double reach, later, excess = -INFINITY
    # A theta tree over the releases. A node has the work of its jobs so far, and its envelope: the most that
    # the capacity up to one of its releases, `first`, and its work from there on come to.
    cdef double[::1] total = np.zeros(2 * leaves), envelope = np.full(2 * leaves, -np.inf)
    cdef Py_ssize_t[::1] first = np.arange(-leaves, leaves, dtype=np.intp)
    with nogil:
        for job in range(release.shape[0]):
            node = leaves + release[job]
            total[node] += work[job]
            envelope[node] = capacity_to_release[release[job]] + total[node]
            while node > 1:
                node //= 2
                total[node] = total[2 * node] + total[2 * node + 1]
                reach, later = envelope[2 * node] + total[2 * node + 1], envelope[2 * node + 1]
                envelope[node], first[node] = max(reach, later), first[2 * node + (later >= reach)]
            if envelope[1] - capacity_to_deadline[job] > excess:
                excess, best_begin, best_job = envelope[1] - capacity_to_deadline[job], first[1], job
    return excess, best_begin, best_job
