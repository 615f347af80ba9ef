"""The Lagrangian bound of one solve: its grid, its prices, and the guide that it gives the beam."""

import math

import numpy as np
from numpy.typing import NDArray

from .._bound import Network
from .._fields import Floats
from .._guide import NODE, Guide
from .._network.ascent import Ascent
from .._network.survey import survey
from .._recall.arcs import Arcs
from .campaigns import Campaigns
from .grid import Grid
from .grids import below_toll, likely_part
from .incumbent import Incumbent

_SMALL = 120_000  # nodes; on a grid of more, prices are sought on its likely part
_MOST_NODES = 3_000_000  # in a guide
_NODE_BYTES = 140  # while a guide is made
_BURST = 25  # passes between two looks at the bound


class Relaxation:
    """`grid` holds every plan that beats the incumbent. Prices are sought on `part`, which may be less."""

    def __init__(
        self, best: Incumbent, grid: Grid, prices: Floats, campaigns: Campaigns | None = None
    ) -> None:
        self.best, self.grid, self.campaigns = best, grid, campaigns
        self.most_nodes = min(best.run.memory / 4 / _NODE_BYTES, _MOST_NODES)
        self.widening = 1.0
        ticks = best.ticks
        self._scale = float(ticks.least_cost[ticks.family].sum() + ticks.weight @ ticks.duration) or 1.0
        order = np.argsort(grid.high, kind="stable")
        prices = np.pad(prices[grid.jobs], (0, campaigns.bands * len(grid.jobs) if campaigns else 0))
        self._last: tuple[Grid, Network] | None = None
        self.ascent = Ascent(self._choose_part(prices), prices, order, grid.length)
        self.converged = self._exploited = self._part_is_stale = False
        self._checked = self.ascent.passes, self.ascent.value

    def _toll(self, prices: Floats) -> float:
        """So much above its price, a job is unlikely to be made."""
        setups = self.grid.setup_cost
        return float(setups.max(where=setups < np.inf, initial=0) + np.abs(prices).mean())

    def _likely(self, prices: Floats, widening: float, most_nodes: float) -> Grid:
        """A part with at most so many nodes; the whole grid if that is not much larger."""
        if self.campaigns:
            prices = prices[: len(self.grid.jobs)] + self.campaigns.job_totals(prices)
        part = likely_part(self.grid, self.best, prices, self._toll(prices), widening)
        while part.nodes > most_nodes and widening > 1e-3:
            widening /= 2
            part = likely_part(self.grid, self.best, prices, self._toll(prices), widening)
        return self.grid if part.empty or self.grid.nodes <= min(1.3 * part.nodes, most_nodes) else part

    def _choose_part(self, prices: Floats) -> Network:
        most_nodes = 3 * self.most_nodes  # the network alone is that much smaller than with a guide
        small = self.grid.nodes <= min(_SMALL, most_nodes)
        self.part = self.grid if small else self._likely(prices, self.widening, most_nodes)
        return self._network(self.part)

    def _network(self, grid: Grid) -> Network:
        if self._last is None or self._last[0] is not grid:
            self._last = None  # two large ones need not be held at once
            self._last = grid, Network(grid, self.best.watch, campaigns=self.campaigns)
        return self._last[1]

    @property
    def prices(self) -> Floats:
        prices = np.zeros(len(self.best.ticks.duration))
        prices[self.grid.jobs] = self.ascent.prices[: len(self.grid.jobs)]
        return prices

    @property
    def margin(self) -> float:
        """More than all the rounding in a bound."""
        return 1e-12 * float(np.abs(self.ascent.prices).sum() + abs(self.ascent.value))

    def improve(self, passes: int) -> None:
        """Move the prices, for at most `passes` passes over the network."""
        best, ascent = self.best, self.ascent
        if self._part_is_stale and not best.finished:
            ascent.switch(self._choose_part(ascent.prices))
            self._part_is_stale, self._checked = False, (ascent.passes, ascent.value)
        for done in range(0, passes, _BURST):
            if (
                self.converged
                or ascent.value > best.cutoff
                or not math.isfinite(ascent.value)
                or best.finished
            ):
                return
            ascent.advance(min(passes - done, _BURST), best.cutoff, self._scale)
            if self.part is self.grid:
                best.raise_bound(ascent.value - self.margin)
            if ascent.passes >= self._checked[0] + 150:
                gap = min(best.cost - ascent.value, 0.05 * abs(ascent.value))
                self.converged = ascent.value - self._checked[1] <= 0.01 * gap
                self._checked = ascent.passes, ascent.value

    def _cut_early_nodes(self, prices: Floats) -> float | None:
        """The bound on a grid that is too large to go through. It also rules out the dearest nodes."""
        if self.campaigns:
            return Network(self.grid, self.best.watch, True, campaigns=self.campaigns).solve(prices)
        best, toll = self.best, 2 * self.widening * self._toll(prices)
        bound = Network(below_toll(self.grid, prices, toll), best.watch, True, toll).solve(prices)
        if bound is not None and bound <= best.cutoff:
            self.grid = below_toll(self.grid, prices, toll + best.cutoff - bound + 2 * self.margin + 1e-300)
        return bound

    def take_early_bound(self) -> None:
        """On a grid so large that a limit may well come before the first guide, bound it now."""
        if self.grid.nodes > self.most_nodes:
            bound = self._cut_early_nodes(self.ascent.prices)
            if bound is not None:
                self.best.raise_bound(bound - self.margin if bound < math.inf else bound)

    def guide(self) -> tuple[Guide | None, bool]:
        """Bounds for the beam at the best prices, and whether they hold for all plans."""
        best, prices, bound = self.best, self.ascent.prices, None
        # Until the prices are good, a part serves the beam as well as a much larger whole.
        affordable = min(4 * self.part.nodes + _SMALL, self.most_nodes)
        if self.grid.nodes > affordable:
            bound = self._cut_early_nodes(prices)
            affordable = self.most_nodes if self.converged else affordable
        grid = self.grid
        if grid.nodes > affordable:
            grid = self._likely(prices, 2 * self.widening, self.most_nodes)
        network = self._network(grid)
        value, whole = network.solve(prices), grid is self.grid
        bound = value if whole else bound
        if value is None or bound is None:
            return None, True
        best.raise_bound(bound - self.margin if bound < math.inf else bound)
        guide = None
        if value < math.inf and not best.finished:
            nodes = np.empty(grid.nodes, NODE)
            any_path = survey(network, nodes)
            if best.finished:
                return None, True
            guide = Guide(best.ticks, grid, nodes, prices, any_path, self.margin, self.campaigns)
            if whole:
                self._narrow(nodes["detour"] <= min(best.cutoff - value + self.margin, 1e300))
        # The prices may exploit what the part leaves out. A part chosen at the new prices often cures that.
        exploited = self.ascent.value - bound > 0.05 * min(best.cost - bound, abs(bound)) or value == math.inf
        self.widening = min(self.widening * (2 if exploited and self._exploited else 1), 1e6)
        self._exploited, self.converged = exploited, self.converged and not exploited
        self._part_is_stale = True
        return guide, whole or guide is None

    def narrow_to(self, grid: Grid) -> None:
        """Take over the windows of another relaxation on the same cells."""
        self.grid, self._part_is_stale = grid, True

    @property
    def suits_recall(self) -> bool:
        """Whether the grid is exact, and its `Arcs` fit in memory."""
        grid = self.grid
        entries = grid.nodes + 2 * len(grid.clock.last_tick) * len(grid.first)
        return (
            grid.clock.size == 1
            and not grid.loose
            and entries * (1 + self.best.crew.size) <= 3 * self.most_nodes
        )

    def arcs(self) -> Arcs | None:
        """The tables for `Recall` at the best prices. There must be no cuts."""
        best, grid, prices = self.best, self.grid, self.ascent.prices
        network, nodes = self._network(grid), np.empty(grid.nodes, NODE)
        if (value := network.solve(prices)) is None or value == math.inf:
            return None
        survey(network, nodes)
        most = min(max(best.cutoff - value, 0), 1e12 * self.margin)
        arcs = Arcs(grid, prices, *network.paths(), nodes, most, 10 * self.margin, best.watch)
        return None if best.finished else arcs

    def _narrow(self, useful: NDArray[np.bool_]) -> None:
        """Cut each window down to the cells through which a path can still beat the incumbent."""
        sizes = self.grid.high - self.grid.low + 1
        begins, places = np.cumsum(sizes) - sizes, np.flatnonzero(useful)
        first, last = np.searchsorted(places, begins), np.searchsorted(places, begins + sizes) - 1
        if (first <= last).all() and (places[last] - places[first] < sizes - 1).any():
            shift = self.grid.low - begins
            self.grid = self.grid.narrowed(places[first] + shift, places[last] + shift)
        if (first > last).any() or self.grid.empty:
            self.best.raise_bound(math.inf)
