"""Try a user's rule on every partial schedule of a small problem, against their true best completions."""

from libc.math cimport INFINITY

from bsp._timetable cimport Instance, Model, State, empty_state, extend, finish
from bsp._types cimport index_t
from bsp.rules cimport Rule

import numpy as np


cdef class Partial:
    cdef State state
    cdef double best  # the cost of the cheapest plan that ends with it
    cdef tuple moves


cdef double explore(const Instance* instance, Partial tail, tuple left, dict found, set seen) except -1:
    """Enumerate without any pruning, and note each distinct state under its set of jobs left."""
    cdef Partial child
    cdef index_t family, close
    tail.best = INFINITY if any(left) else finish(instance, &tail.state)
    for family in range(instance.families):
        if left[family] == 0:
            continue
        rest = (*left[:family], left[family] - 1, *left[family + 1:])
        for close in range(1 + (instance.reset and tail.state.family >= 0)):
            child = Partial()
            child.state = extend(instance, &tail.state, family, instance.first[family] + rest[family], close)
            child.moves = (2 * family + close, *tail.moves)
            if child.state.start < 0:
                continue
            tail.best = min(tail.best, explore(instance, child, rest, found, seen))
            key = rest, child.state.start, child.state.cost, child.state.weight, family, close
            if key not in seen:
                seen.add(key)
                found.setdefault(rest, []).append(child)
    return tail.best


def audit(Model model, Rule rule):
    """The first fault, or None: the wrongly dropped state and any that is said to dominate it.

    Each is given as its moves and the cost of its best plan.
    """
    cdef const Instance* instance = &model.instance
    cdef Partial a, b = Partial()
    cdef index_t[::1] left
    b.state, b.moves, found = empty_state(instance), (), {}
    cdef double optimum = explore(instance, b, tuple(np.diff(model.arrays.first).tolist()), found, set())
    for rest in sorted(found, key=sum, reverse=True):
        left = np.array(rest, np.int32)
        for b in found[rest]:
            if b.best == INFINITY:
                continue
            if b.best <= optimum * (1 + 1e-12) and rule.prunes(instance, &b.state, &left[0]):
                return [(b.moves, b.best)]
            for a in found[rest]:
                if a.best > b.best * (1 + 1e-12) and rule.dominates(instance, &a.state, &b.state, &left[0]):
                    return [(b.moves, b.best), (a.moves, a.best)]
    return None
