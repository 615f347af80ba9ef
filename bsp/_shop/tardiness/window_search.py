"""Raise the Lagrangian bound by best-first branching on the windows in which operations start.

The dual is weak because it lets an operation be spread thinly over distant times. A branch makes it start
either by its mean time or after it, and the prices are adapted from those of the parent.
"""

import heapq
import math
from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from ..._base.fields import Floats, Ints
from ..incumbent import Incumbent
from .dual import Dual, table_memory
from .price_ascent import PriceAscent

_PASSES = 60  # for a node
_STATES = 2e7  # in the passes between two pauses
_NODE_BYTES = 1000  # beside its prices
_MOST_BYTES = 5e8  # of the leaves, under any limit

Splits = tuple[tuple[int, int, bool], ...]
"""As `LotSolver.restrict` takes them."""


class Node(NamedTuple):
    bound: float
    number: int
    splits: Splits
    prices: Floats
    branch: tuple[int, int] | None
    """The operation and the time at which to split it. None if no start is in doubt."""


class WindowSearch:
    """It takes over the `dual`, which must have a price for each tick."""

    def __init__(self, best: Incumbent, dual: Dual) -> None:
        self.best, self.dual, self.nodes = best, dual, 0
        shop = best.shop
        options = shop.options[shop.operations["first"]]
        self._kinds, self._spans = options["kind"], np.maximum(options["span"] // dual.tick_size, 1)
        self._ascent = PriceAscent(dual.solver, dual.price_sums, dual.solutions, 3 * self._spans.mean())
        step = min(0.35, 0.3 * (25 / len(shop.lots)) ** 1.5)  # among more lots, a split moves prices less
        self._steps = np.geomspace(step, step / 12, _PASSES)

    def steps(self, prices: Floats) -> Iterator[None]:
        """Ends with a proof, when the weakest node cannot be split, or when memory is short."""
        best, run = self.best, self.best.run
        leaves = [(yield from self._solve(0.0, (), prices))]
        while True:
            node = heapq.heappop(leaves)
            best.raise_bound_on_better(best.shop.rounded_up(min(node.bound, run.cost)))
            if run.proved or node.branch is None:
                return
            if (size := len(leaves) * (prices.nbytes + _NODE_BYTES)) > table_memory(run):
                run.short_of_memory = True
                return
            if size > _MOST_BYTES:
                return
            for later in (False, True):
                splits = *node.splits, (*node.branch, later)
                heapq.heappush(leaves, (yield from self._solve(node.bound, splits, node.prices)))

    def _solve(self, bound: float, splits: Splits, prices: Floats) -> Generator[None, None, Node]:
        """The node of these splits, from its parent's bound and prices."""
        dual, run = self.dual, self.best.run
        self.nodes += 1
        dual.solver.restrict(splits)
        bound = max(bound, dual.restricted_bound(prices, known=False))
        if math.isinf(bound):
            return Node(bound, self.nodes, splits, prices, None)
        self._ascent.begin(prices, max(bound, 0.1 * run.cost) / self._spans.sum())
        starts, total = np.empty((_PASSES, len(self._spans)), np.int64), np.empty(dual.shape)
        tail, passes = _PASSES // 4, max(int(_STATES / dual.states.sum()), 1)
        for first, stop in ((0, _PASSES - tail), (_PASSES - tail, _PASSES)):
            total[:] = 0
            for n in range(first, stop, passes):
                self._ascent.advance(self._steps[n : min(n + passes, stop)], total, starts[n:])
                dual.count_passes(min(passes, stop - n))
                yield
        prices = total / tail
        bound = max(bound, dual.restricted_bound(prices, known=True))
        self.best.repair(dual.relaxed_plan())
        return Node(bound, self.nodes, splits, prices, self._choose(starts[tail:]))

    def _choose(self, starts: Ints) -> tuple[int, int] | None:
        """The operation whose starts in these passes lie furthest apart, weighted by the price it pays."""
        horizon, sums = self.dual.shape[1], self.dual.price_sums
        starts = np.minimum(starts, horizon)
        paid = sums[self._kinds, np.minimum(starts + self._spans, horizon)] - sums[self._kinds, starts]
        means = starts.mean(axis=0)
        scores = np.abs(starts - means).mean(axis=0) * (paid.mean(axis=0) + 1e-9)
        operation = int(scores.argmax())
        return (operation, int(means[operation])) if scores[operation] > 0 else None
