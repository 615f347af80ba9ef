"""A plant's Lagrangian bound: its prices and cuts, and the rounds in which they improve.

A round lists the arcs that have flow, moves the prices on the smoothed graph of those, and adds the cuts
that the flow breaks. The prices exploit the arcs that are missing, so they move only within a trust region,
and the arcs that had flow in the last round stay in the graph.
"""

import copy
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from ...._base.fields import Floats
from ...._base.limits import Limits
from ..instance import PlantView
from .ascent import Ascent, Function, dot
from .cut_pool import CutPool
from .cuts import CutPricing
from .grid import LineGrid, Periods, line_grid
from .likely_arcs import LikelyArcs, cell_size
from .network import LineNetwork
from .relaxed import RelaxedPlant
from .smoothing import SmoothedGraph
from .threads import LineThreads

T = TypeVar("T")
_LEAST_STEPS, _MOST_STEPS = 20, 30  # of the ascent in a round; more for many jobs
_FIRST_TRUST, _USUAL_TRUST, _MOST_TRUST = 3.0, 5.0, 30.0  # temperatures, by which a price may move in a round
_OVERSHOOT = 2.0  # temperatures a job: a move is halved if the bound falls so fast at its end
_FEW_REPEATS = 0.2  # the mean square of the jobs' surplus visits, below which the last graph held enough arcs
_SETTLED = 0.35  # temperatures a job, that a round gains
_MOMENTUM = 0.7  # of the last round's move
_FIRST_PASSES = 60  # in which many jobs are still unmade
_LEAST_TRUST = 0.05  # so that the prices never stand still
_QUICK_GROWTH, _SLOW_GROWTH, _SHRINKING = 1.5, 1.2, 0.7  # of the trust: few repeats; else toward the usual
_NODE_PRICES, _NODE_TEMPERATURES = 0.7, 3  # a job has nodes up to so many mean prices and these above its own
_MOST_SLACK = 0.02  # of a cut that stays though it has no price, as it may soon bind again


@dataclass(frozen=True)
class Multipliers:
    prices: Floats
    """The jobs', and then the cuts'."""
    pool: CutPool
    bound: float = -math.inf

    @property
    def of_jobs(self) -> Floats:
        return self.prices[: self.pool.periods.jobs]

    @property
    def margin(self) -> float:
        """More than all the rounding in a bound."""
        return 1e-11 * float(np.abs(self.prices).sum())

    def charges(self) -> tuple[Floats, Floats]:
        """The table of charges, and what `CutPricing.charge` returns."""
        charges = np.zeros(self.pool.periods.entries)
        return charges, CutPricing(self.pool).charge(self.prices, charges)


class PlantRelaxation:
    """`best` has the highest bound so far. Other threads may read it."""

    def __init__(
        self,
        plant: RelaxedPlant,
        view: PlantView,
        start: Multipliers,
        limits: Limits,
        threads: LineThreads | None = None,
    ) -> None:
        self.plant, self.view, self.limits, self.pool = plant, view, limits, copy.copy(start.pool)
        self._threads = threads or LineThreads()
        self.periods: Periods = start.pool.periods
        self.grids = [line_grid(plant, self.periods, k, plant.cell) for k in range(len(plant.lines))]
        self.prices = start.prices.copy()
        np.minimum(start.of_jobs, plant.price_cap, out=self.prices[: self.periods.jobs])
        self.best = Multipliers(self.prices, start.pool)
        self.estimate = 0.0
        """Of the bound, by the graph on which the prices are sought."""
        self.passes = 0
        self._centre, self._trust = self.prices, _FIRST_TRUST
        self._most_cost: Floats | None = None
        """[job]: it has nodes of its own where it costs no more, which is well above its price."""
        self._stride_factor = np.ones(self.periods.jobs)
        self.likely = [
            LikelyArcs(plant, self.periods, view, k, limits.memory) for k in range(len(plant.lines))
        ]
        self.settled = True
        """Whether the last round gained so little that the next may be colder."""
        self._before, self._has_momentum = self.prices, False
        self._cell = 0
        """Of the likely arcs."""

    def _on_lines(self, task: Callable[[int, Limits], T]) -> list[T]:
        return self._threads.map(task, len(self.grids), self.limits)

    def network(self, grid: LineGrid, charges: Floats, limits: Limits | None = None) -> LineNetwork:
        if self._most_cost is not None:
            grid = grid.with_job_nodes(self._most_cost)
        return LineNetwork(self.view, grid, self.periods, charges, limits or self.limits)

    def evaluate(self) -> None:
        """Take the bound at the present prices, on the whole network."""
        now = Multipliers(self.prices, copy.copy(self.pool))
        charges = now.charges()[0]
        bound = sum(self._on_lines(lambda k, limits: self.network(self.grids[k], charges, limits).forward()))
        bound += now.of_jobs.sum() - now.margin - self.plant.tie_cost
        if bound > self.best.bound and not self.limits.stopped:
            self.best = replace(now, bound=float(bound))

    def improve(self, temperature: float, keeps_cells: bool = False) -> None:
        """One round."""
        jobs, pricing = self.periods.jobs, CutPricing(self.pool)
        charges, flows = np.zeros((2, self.periods.entries))
        self._extrapolate()
        if not (keeps_cells and self._cell):
            self._choose_cells(temperature)
        if len(graphs := self._graphs(pricing, temperature)) < len(self.likely):
            return
        self.estimate = sum(graph.shortest for graph in graphs) + float(self._centre[:jobs].sum())

        def smoothed_bound(prices: Floats) -> tuple[float, Floats]:
            self.passes += 1
            pricing.charge(prices, charges)
            lengths = self._on_lines(lambda k, limits: graphs[k].evaluate(charges, flows, limits))
            return sum(lengths) + float(prices[:jobs].sum()), pricing.gradient(flows)

        with np.errstate(all="ignore"):  # a step too far overflows, and is taken back
            ascent = self._start_ascent(smoothed_bound, temperature)
            first, steps = ascent.value, min(max(jobs // 30, _LEAST_STEPS), _MOST_STEPS)
            for _ in range(steps if math.isfinite(first) else 0):
                if self.limits.stopped or not ascent.step():
                    break
        self.prices = ascent.point
        if self.limits.stopped or not math.isfinite(flows.sum() + first):
            return
        self._on_lines(lambda k, _: self.likely[k].remember())
        self._renew_cuts(flows, ascent.gradient[jobs:])
        self.settled = ascent.value - first <= _SETTLED * temperature * jobs
        self._has_momentum = self.settled

    def _extrapolate(self) -> None:
        """The price of time rises only slowly, as many prices must rise with it. So a move is carried on."""
        jobs, last = self.periods.jobs, self.prices
        if self._has_momentum:
            self.prices = last + _MOMENTUM * (last - self._before)
            np.minimum(self.prices[:jobs], self.plant.price_cap, out=self.prices[:jobs])
            np.maximum(self.prices[jobs:], 0, out=self.prices[jobs:])
        self._before, self._has_momentum, self.settled = last, False, True

    def _choose_cells(self, temperature: float) -> None:
        earned = float(self.prices[: self.periods.jobs].sum()) - self.estimate if self.passes else 0
        time_price = max(earned, 0) / sum(line.horizon + 1 for line in self.plant.lines)
        if (cell := cell_size(self.plant, temperature, time_price, self._cell)) != self._cell:
            self._cell, self._trust = cell, min(self._trust, _FIRST_TRUST)
            for likely in self.likely:
                likely.use_cells(cell, time_price)

    def _graphs(self, pricing: CutPricing, temperature: float) -> list[SmoothedGraph]:
        """One for each line, unless a limit comes first."""
        if self.plant.has_job_nodes:
            worth = np.maximum(self.prices[: self.periods.jobs], 0)
            self._most_cost = worth + _NODE_PRICES * worth.mean() + _NODE_TEMPERATURES * temperature
        charges, centre = np.zeros((2, self.periods.entries))
        pricing.charge(self.prices, charges)
        pricing.charge(self._centre, centre)
        graphs = self._on_lines(
            lambda k, limits: self.likely[k].graph(charges, centre, temperature, self._most_cost, limits)
        )
        return [graph for graph in graphs if graph is not None]

    def _start_ascent(self, function: Function, temperature: float) -> Ascent:
        """From where the last round ended, or from part of the way there if the new arcs say so."""
        jobs, move = self.periods.jobs, self.prices - self._centre
        for share in (1, 1 / 2, 1 / 4, 1 / 8, 0):
            value, gradient = function(self._centre + share * move)
            if math.isfinite(value) and dot(gradient, move) > -_OVERSHOOT * temperature * jobs:
                break
        self._centre = self._centre + share * move
        self._adapt_trust(share, gradient[:jobs])
        stride = temperature * np.append(self._stride_factor, np.ones(len(move) - jobs))
        low, high = self._centre - self._trust * stride, self._centre + self._trust * stride
        low[jobs:], high[:jobs] = np.maximum(low[jobs:], 0), np.minimum(high[:jobs], self.plant.price_cap)
        # A lower price exploits no missing cycle, and is the way back from a move that went too far.
        low[:jobs] = np.minimum(low[:jobs], self._centre[:jobs] - _USUAL_TRUST * temperature)
        point = np.clip(self._centre, low, high)
        return Ascent(function, point, low, high, stride * max(1, self._trust / 4), (value, gradient))

    def _adapt_trust(self, share: float, unmade: Floats) -> None:
        if share < 1:
            self._trust = max(self._trust * math.sqrt(max(share, 1 / 8)), _LEAST_TRUST)
        elif (np.minimum(unmade, 0) ** 2).mean() < _FEW_REPEATS:
            self._trust = min(_QUICK_GROWTH * self._trust, _MOST_TRUST)
        else:
            self._trust *= _SLOW_GROWTH if self._trust < _USUAL_TRUST else _SHRINKING
        # The price of a job that stays unmade has far to go, and may move ever faster. After a move
        # that went too far, jobs are unmade only because cycles have crowded them out.
        stuck = (unmade > 0.99) & (self.passes > _FIRST_PASSES) & (share == 1)
        self._stride_factor = np.where(stuck, np.minimum(2 * self._stride_factor, 1e6), 1)

    def _renew_cuts(self, flows: Floats, violation: Floats) -> None:
        jobs = self.periods.jobs
        kept = (self.prices[jobs:] > 0) | (self._centre[jobs:] > 0) | (violation > -_MOST_SLACK)
        self.pool.keep(kept)
        if self.periods.groups > 1:
            self.pool.separate(flows, self.limits)
        added = np.zeros(len(self.pool.job) - kept.sum())
        self.prices, self._centre, self._before = (
            np.concatenate([each[:jobs], each[jobs:][kept], added])
            for each in (self.prices, self._centre, self._before)
        )
