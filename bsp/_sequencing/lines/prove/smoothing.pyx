"""The shortest path of a graph, smoothed: all paths count, each with the weight exp(-length / temperature).

The smoothed length is the soft minimum of the paths' lengths. Its gradient in the charges is the flow on each
arc, which the forward-backward algorithm gives. Unlike one shortest path, that flow changes smoothly with
the prices, so a quasi-Newton method can move them (Nesterov's entropy smoothing).
"""

cimport cython
from libc.math cimport INFINITY, exp, expf, log
from libc.string cimport memset

from bsp._base.limits cimport Limits, spend
from bsp._base.types cimport cost_t, index_t
from bsp._sequencing.lines.prove.graph cimport Arc

import numpy as np

cdef double MOST_EXCESS = 70  # in temperatures, so that an arc's weight is still a normal `float`


cdef struct WeightedArc:
    index_t tail
    index_t head
    index_t slot  # among the entries of the charges' table that the graph uses
    float weight  # at the first charges, against the shortest path to its head


cdef struct Stretch:
    # Of arcs. After each, the weights at the nodes that are still needed are rescaled to stay in range.
    Py_ssize_t end  # of its arcs
    Py_ssize_t first_node  # that a later arc leaves
    Py_ssize_t end_node
    double scale


WEIGHTED_ARC = np.dtype([("tail", np.int32), ("head", np.int32), ("slot", np.int32), ("weight", np.float32)])
STRETCH = np.dtype([("end", np.intp), ("first_node", np.intp), ("end_node", np.intp), ("scale", np.float64)])


@cython.final
cdef class SmoothedGraph:
    """For charges near those given. The arcs are as in `graph.pxd`."""

    cdef WeightedArc[::1] arcs
    cdef index_t[::1] source  # [arc]: its position among those given
    cdef Stretch[::1] stretches
    cdef index_t[::1] entry  # [slot]
    cdef cost_t[::1] first_charge, factor, flow  # [slot]
    cdef double[::1] to_node, from_node  # the weight of all paths up to a node, and on from it
    cdef Py_ssize_t slots
    cdef double temperature
    cdef readonly cost_t shortest  # at the first charges

    def __init__(self, const Arc[::1] arcs, const cost_t[::1] charges, temperature, stretches, Limits limits):
        cdef Py_ssize_t count = arcs.shape[0], most = min(count, charges.shape[0])
        self.temperature = temperature
        self.arcs, self.entry = np.empty(count, WEIGHTED_ARC), np.empty(most, np.int32)
        self.first_charge, self.factor, self.flow = np.empty((3, most))
        self.to_node, self.source = np.empty(count + 1), np.empty(count, np.int32)
        cdef index_t[::1] number = np.full(arcs[count - 1].head + 1, -1, np.int32)
        self.stretches = np.zeros(stretches, STRETCH)
        cdef index_t[::1] slot_of = np.full(charges.shape[0], -1, np.int32)
        with nogil:
            count = self.connect(&arcs[0], &charges[0], &number[0])
        self.arcs, self.to_node = self.arcs[:count], self.to_node[: self.arcs[count - 1].head + 1]
        self.from_node, self.shortest = self.to_node.copy(), self.to_node[len(self.to_node) - 1]
        with nogil:
            self.weigh(&arcs[0], &charges[0], &slot_of[0])
            self.divide()
            spend(limits, 4 * count)

    cdef Py_ssize_t connect(self, const Arc* arcs, const cost_t* charges, index_t* number) noexcept nogil:
        """Take the arcs that a path reaches, number their nodes anew, and find the shortest paths."""
        cdef cost_t* path = &self.to_node[0]
        cdef const Arc* arc
        cdef Py_ssize_t k, count = 0, head = 0
        number[0], path[0] = 0, 0
        for k in range(self.arcs.shape[0]):
            arc = arcs + k
            if number[arc.tail] >= 0:
                if number[arc.head] < 0:
                    head += 1
                    number[arc.head], path[head] = head, INFINITY
                path[head] = min(path[head], path[number[arc.tail]] + arc.cost + charges[arc.entry])
                self.arcs[count].tail, self.arcs[count].head, self.source[count] = number[arc.tail], head, k
                count += 1
        return count

    cdef void weigh(self, const Arc* arcs, const cost_t* charges, index_t* slot_of) noexcept nogil:
        cdef cost_t* path = &self.to_node[0]
        cdef const Arc* arc
        cdef Py_ssize_t k
        cdef WeightedArc* weighted
        cdef cost_t excess
        for k in range(self.arcs.shape[0]):
            arc, weighted = arcs + self.source[k], &self.arcs[k]
            if slot_of[arc.entry] < 0:
                slot_of[arc.entry], self.entry[self.slots] = self.slots, arc.entry
                self.first_charge[self.slots] = charges[arc.entry]
                self.slots += 1
            excess = path[weighted.tail] + arc.cost + charges[arc.entry] - path[weighted.head]
            weighted.slot = slot_of[arc.entry]
            weighted.weight = expf(-min(excess / self.temperature, MOST_EXCESS))

    cdef void divide(self) noexcept nogil:
        """Cut the arcs into stretches of about equal size, between two heads."""
        cdef Py_ssize_t k, count = self.stretches.shape[0], size = self.arcs.shape[0]
        cdef Py_ssize_t at = size, first_node = self.arcs[size - 1].head
        for k in reversed(range(count)):
            while 1 < at < size + (k < count - 1) and (
                at == size or at > (k + 1) * size // count or self.arcs[at].head == self.arcs[at - 1].head
            ):
                at -= 1
                first_node = min(first_node, self.arcs[at].tail)
            self.stretches[k] = Stretch(at, first_node, self.arcs[at - 1].head + 1, 1)

    def evaluate(self, const cost_t[::1] charges, cost_t[::1] flows, Limits limits):
        """The smoothed length at these charges; not finite if they are too far from the first ones.

        Writes the flow of each entry that the graph uses.
        """
        cdef Py_ssize_t k
        cdef double total
        with nogil:
            for k in range(self.slots):
                self.factor[k] = exp((self.first_charge[k] - charges[self.entry[k]]) / self.temperature)
                self.flow[k] = 0
            total = self.forward()
            self.backward(NULL, 0)
            for k in range(self.slots):
                flows[self.entry[k]] = self.flow[k]
            spend(limits, self.arcs.shape[0] + 3 * self.slots)
        return self.shortest - self.temperature * total

    def carrying(self, double least):
        """For each arc given: whether its flow was `least` or more in the last evaluation."""
        cdef unsigned char[::1] carrying = np.zeros(len(self.source), np.uint8)
        with nogil:
            self.forward()
            self.backward(&carrying[0], least)
        return carrying

    cdef double forward(self) noexcept nogil:
        """Return the logarithm of all paths' weight."""
        cdef double* to_node = &self.to_node[0]
        cdef const double* factor = &self.factor[0]
        cdef const WeightedArc* arcs = &self.arcs[0]
        cdef Stretch* stretch
        cdef Py_ssize_t s, k, begin = 0
        cdef double scale, total = 0
        memset(to_node, 0, self.to_node.shape[0] * sizeof(double))
        to_node[0] = 1
        for s in range(self.stretches.shape[0]):
            stretch, scale = &self.stretches[s], 0
            for k in range(begin, stretch.end):
                to_node[arcs[k].head] += to_node[arcs[k].tail] * (arcs[k].weight * factor[arcs[k].slot])
            for k in range(stretch.first_node, stretch.end_node):
                scale += to_node[k]
            stretch.scale, total, begin = scale, total + log(scale), stretch.end
            scale = 1 / scale
            for k in range(stretch.first_node, stretch.end_node):
                to_node[k] *= scale
        return total

    cdef inline void backward(self, unsigned char* carrying, double least) noexcept nogil:
        cdef double* to_node = &self.to_node[0]
        cdef double* from_node = &self.from_node[0]
        cdef double* flow = &self.flow[0]
        cdef const double* factor = &self.factor[0]
        cdef const WeightedArc* arcs = &self.arcs[0]
        cdef const Stretch* stretch
        cdef Py_ssize_t s, k
        cdef double onward, inverse
        memset(from_node, 0, self.from_node.shape[0] * sizeof(double))
        from_node[self.from_node.shape[0] - 1] = 1
        for s in reversed(range(self.stretches.shape[0])):
            stretch = &self.stretches[s]
            inverse = 1 / stretch.scale
            for k in range(stretch.first_node, stretch.end_node):
                to_node[k] *= stretch.scale
                from_node[k] *= inverse
            for k in reversed(range(self.stretches[s - 1].end if s else 0, stretch.end)):
                onward = from_node[arcs[k].head] * (arcs[k].weight * factor[arcs[k].slot])
                from_node[arcs[k].tail] += onward
                flow[arcs[k].slot] += to_node[arcs[k].tail] * onward
                if carrying != NULL:
                    carrying[self.source[k]] = to_node[arcs[k].tail] * onward >= least
