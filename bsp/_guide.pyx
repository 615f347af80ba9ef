"""The tables from which the search reads its bounds."""

import numpy as np

NODE = np.dtype([(name, np.float64) for name in ("before", "detour", "pulled", "owed", "excess", "unmet")])
WINDOW = np.dtype([("offset", np.intp), ("low", np.int32), ("high", np.int32)])


cdef class Guide:
    """`nodes` holds the windows of `grid`'s jobs one after another, as `survey` fills it.

    With `campaigns`, the grid must have all jobs.
    """

    def __init__(self, ticks, grid, nodes, prices, any_path, cost_t margin, campaigns=None):
        sizes = grid.high - grid.low + 1
        window = np.zeros(len(ticks.duration), WINDOW)
        window["high"] = -1
        window["offset"][grid.jobs] = np.cumsum(sizes) - sizes - grid.low
        window["low"][grid.jobs], window["high"][grid.jobs] = grid.low, grid.high
        price = np.zeros(len(window))
        price[grid.jobs] = prices[:len(grid.jobs)]
        if campaigns is not None:
            self.group, self.groups = campaigns.group, campaigns.group.max() + 1
            price += (cuts := campaigns.job_totals(prices))
            parts = np.split(cuts, ticks.first[1:len(ticks.first) - 1])
            self.cuts_from = np.concatenate([np.append(np.cumsum(part[::-1])[::-1], 0) for part in parts])
        total = np.concatenate([[0], np.cumsum(price)])
        self.price, self.price_to = price, total[1:] - total[ticks.first[ticks.family]]
        self.nodes, self.window, self.any_path, self.margin = nodes, window, any_path, margin
        self.last_tick, self.cell_size = grid.clock.last_tick, grid.clock.size
        self.stretch_tick, self.stretch_cell = grid.clock.stretch_tick, grid.clock.stretch_cell
        self.partial = len(grid.jobs) < len(window)
