"""The Lagrangian dual function (25): prices (multipliers) for the machines' periods, and the lots' optima."""

import math

import numpy as np

from ..._base.fields import Floats
from ..._base.run import Run
from ..data import Placement, ShopData
from ..layout import PLACED, Layout
from .subproblem import LotSolver

_MOST_STATES = 6e7  # in a pass over all lots
_MOST_CELLS = 2e6  # machine types times periods
# At most, for each operation; finer ticks would gain a small shop little.
_OPERATION_STATES, _OPERATION_CELLS = 2e5, 2e4
_CELL_BYTES = 100  # in all the copies of the prices
_LEAST_BYTES = 1e6
_STATES_A_LOOK = 3e6  # between two looks at the clock
_STATE_WORK, _CELL_WORK = 5e-10, 1.5e-8  # units of work in a pass, for each of them


def table_memory(run: Run) -> float:
    """The bytes for each of four: two duals, the tree's tables, and the leaves of the window search."""
    return max(run.memory / 4, _LEAST_BYTES)


def inner(a: Floats, b: Floats) -> float:
    """A dot product that keeps clear of BLAS, whose threads would fight ours for the cores."""
    return float(np.einsum("ij,ij", a, b))


def coarsened(shop: ShopData, origin: int, tick_size: int) -> Layout:
    """The shop in ticks of `tick_size` periods from `origin`.

    All is rounded so that a plan, with each of its times rounded down, stays valid and costs no more.
    A bound in ticks is thus a bound in periods.
    """
    lots, operations, options = shop.lots.copy(), shop.operations.copy(), shop.options.copy()
    lots["arrival"] = (lots["arrival"] - origin) // tick_size
    lots["due"] = -((origin - lots["due"]) // tick_size)
    lots["release"] = np.maximum((lots["release"] - origin - tick_size + 1) // tick_size, lots["arrival"])
    operations["timeout"] //= tick_size
    for key in ("time", "span", "setup"):
        options[key] //= tick_size
    for key in ("tardiness_weight", "earliness_weight"):
        lots[key] *= float(tick_size) ** (1 + shop.squared)
    options["column"] = 0  # the bound leaves changeovers out
    return shop.layout_with(lots, operations, options)


class Dual:
    """There is a price for each machine type and each `step` ticks, up to `horizon` periods.

    A tick is one period, unless the tables would then be too large.
    """

    def __init__(self, shop: ShopData, run: Run, horizon: int, step: int = 1, tick_size: int = 1) -> None:
        self.shop, self.run, self.tick_size = shop, run, tick_size
        self.origin = max(int(shop.lots["arrival"].min() - shop.options["setup"].max()), 0)
        most_states = min(_OPERATION_STATES * len(shop.operations), _MOST_STATES)
        most_cells = min(_OPERATION_CELLS * max(len(shop.operations), len(shop.counts)), _MOST_CELLS)
        while True:
            ticks = max(horizon - self.origin, 1) // self.tick_size + 1
            self.step = min(max(step // self.tick_size, 1), ticks)
            self.shape = len(shop.counts), -(-ticks // self.step)
            self.solver = LotSolver(coarsened(shop, self.origin, self.tick_size), self.shape[1] * self.step)
            self.states, reach = self.solver.sizes()
            cells = reach * len(shop.counts)
            is_quick = cells < most_cells and self.states.sum() < most_states
            if reach < 8 or (is_quick and 8 * self.states.max() + _CELL_BYTES * cells < table_memory(run)):
                break
            if is_quick:
                run.short_of_memory = True
            self.tick_size += 1 + self.tick_size // 4
        self.solver.allocate()
        self.price_sums = np.zeros((len(shop.counts), reach + 1))
        self.solutions = np.zeros(len(shop.operations), PLACED)
        """Each lot's latest solution, in ticks."""
        self.pass_work = _STATE_WORK * float(self.states.sum()) + _CELL_WORK * self.price_sums.size
        self._known = False
        self._ticks = self.shape[1] * self.step
        shares = np.cumsum(self.states) // _STATES_A_LOOK
        self._cuts = [0, *(np.flatnonzero(np.diff(shares)) + 1).tolist(), len(shop.lots)]

    def set_prices(self, prices: Floats) -> float:
        """Set the price of a tick. Returns the value of all capacity."""
        ticks = self._ticks
        np.cumsum(prices.repeat(self.step, axis=1), axis=1, out=self.price_sums[:, 1 : ticks + 1])
        self.price_sums[:, ticks + 1 :] = self.price_sums[:, ticks, None]
        return float(self.price_sums[:, ticks] @ self.shop.counts)

    def value(self, prices: Floats) -> float | None:
        """Solve all lots at these prices, and report the bound. None if the run ends first."""
        capacity_value, total = self.set_prices(prices), 0.0
        for first, stop in zip(self._cuts, self._cuts[1:], strict=False):
            if self.run.over() and self._known:
                return None
            total += self.solver.solve(self.price_sums, self.solutions, first, stop, self._known)
        self._known = True
        self.count_passes(1)
        self.shop.raise_bound(self.run, self.shop.rounded_up(total - capacity_value - self.margin(total)))
        return total - capacity_value

    def restricted_bound(self, prices: Floats, known: bool) -> float:
        """A bound on the plans within the solver's windows. `known`: the present solutions lie in them."""
        capacity_value = self.set_prices(prices)
        total = self.solver.solve(self.price_sums, self.solutions, 0, len(self.shop.lots), known)
        self.count_passes(1)
        if math.isinf(total):
            return total
        return total - capacity_value - self.margin(total)

    def count_passes(self, passes: int) -> None:
        self.run.stats["passes"] = self.run.stats.get("passes", 0) + passes
        self.run.spend(passes * self.pass_work)

    def margin(self, total: float) -> float:
        """More than all the rounding in a bound."""
        return 1e-15 * len(self.solutions) * (abs(total) + 4 * float(self.price_sums[:, -1].max()))

    def subgradient(self) -> Floats:
        """The subgradient: machine ticks that the lots' solutions use, beyond those that there are."""
        options, width = self.shop.options[self.solutions["option"]], self._ticks + 1
        base, size = options["kind"].astype(np.int64) * width, width * self.shape[0]
        opens = np.minimum(self.solutions["start"] - options["setup"] // self.tick_size, self._ticks)
        change = np.bincount(base + opens, minlength=size)
        change -= np.bincount(base + np.minimum(self.solutions["end"], self._ticks), minlength=size)
        used = change.reshape(-1, width)[:, :-1].cumsum(axis=1) - self.shop.counts[:, None]
        steps: Floats = (
            used.reshape(*self.shape, self.step).sum(axis=2, dtype=float) if self.step > 1 else used * 1.0
        )
        return steps

    def relaxed_plan(self) -> Placement:
        """The lots' solutions in periods. They overlap, as a rule."""
        solutions = self.solutions.copy()
        for key in ("start", "end"):
            solutions[key] = solutions[key] * self.tick_size + self.origin
        return solutions
