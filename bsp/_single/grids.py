"""Choose grids that the network can afford."""

import math

import numpy as np

from .._fields import Ints
from .clock import Clock, busy_stretches
from .grid import Grid
from .incumbent import Incumbent

_QUICK_PASS = 150_000  # nodes and cell entries in a pass that takes about a millisecond
_REACH = 10  # a job rarely ends earlier than this many rounds through the families before it must


def cell_sizes(best: Incumbent) -> list[int]:
    """The sizes of cell to work through, from coarse to fine. Empty if no grid fits in memory."""
    ticks = best.ticks
    stretches = busy_stretches(ticks)
    span, families, jobs = int(np.diff(stretches).sum()) + 1, len(ticks.used), len(ticks.duration)
    most_cells = min(best.run.memory / 400 / families, 3e9 / families**2, 1e6) - 2 * len(stretches)
    if most_cells < 4:
        return []
    finest = math.ceil(span / most_cells)
    shortest = int(ticks.duration.min(where=ticks.duration > 0, initial=span))
    quick = math.ceil(span * (jobs / 2 + families * (1 + families / 8)) / _QUICK_PASS)
    typical = int(np.median(ticks.duration))
    sizes = [max(finest, min(quick, max(shortest, typical // 8)))]
    if finest == 1 and sizes[0] <= 3:
        return [1]
    while sizes[-1] > finest and len(sizes) < 4:
        sizes.append(max(finest, sizes[-1] // 3 if sizes[-1] > 5 else 1))
    return sizes


def make_grid(best: Incumbent, size: int) -> Grid:
    return Grid(best.ticks, best.windows, Clock(busy_stretches(best.ticks), size))


def likely_part(grid: Grid, best: Incumbent, widening: float) -> Grid:
    """The part of a grid in which good plans probably lie. A bound on it holds for no other plans."""
    order = np.argsort(grid.high, kind="stable")
    work = np.cumsum(grid.length[order])
    end: Ints = np.empty_like(work)  # in deadline order, without setups, as late as possible
    end[order] = np.minimum.accumulate((grid.high[order] - work)[::-1])[::-1] + work
    low = end - int(widening * _REACH * grid.length.mean() * (2 + best.ticks.used.sum()) / 4)
    if best.ends is not None:
        low = np.minimum(low, grid.clock.cell(best.ends[grid.jobs]))
    # A family's windows begin in order, so an early job's window may have to open earlier still.
    chain = np.cumsum(grid.length)
    parts = np.split(low - chain, grid.first[1:-1])
    low = np.concatenate([np.minimum.accumulate(part[::-1])[::-1] for part in parts]) + chain
    return grid.narrowed(low, grid.high)
