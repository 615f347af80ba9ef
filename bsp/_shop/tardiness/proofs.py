"""Bounds and proofs for tardiness: the Lagrangian bound, and then two kinds of branch and bound."""

import math
from collections.abc import Iterator
from itertools import zip_longest

from ..._base.fields import Floats
from ..data import Placement
from ..incumbent import Incumbent
from .branch_and_bound import BranchAndBound
from .dual import Dual, table_memory
from .volume import VolumeAlgorithm
from .window_search import WindowSearch

_SMALL = 60  # operations, up to which a search of all sequences is worth a try
_TREE_STEPS, _TREE_WORK = 20_000, 3e-3  # between two pauses, and as units of work
_MOST_SECONDS = 600  # for the branching, if there is no time limit
_HIGH_SHARE, _SHARE, _LOW_SHARE = 0.5, 0.25, 0.1  # of the time; the rest is for plans
_PRICES_FIRST, _BRANCHING_LATER = 3, 12  # seconds: until the one, and from the other, the share may be high
_LEAST_GAIN = 0.015  # of the gap, in a window of passes; with less, the prices have converged
_SMALL_GAIN, _LARGE_GAIN = 0.01, 0.1  # of the gap, by a doubling of the nodes
_AIMS = 0.1, 0.25, 0.45, 0.7, 1  # shares of the gap; a search up to a low cost ends soon, and gives a bound


def tardiness_steps(best: Incumbent) -> Iterator[float]:
    """As `auto._take_turns` asks. The relaxed plans are repaired, as starts for the local search."""
    yield _HIGH_SHARE
    run, horizon = best.run, best.horizon
    volume = VolumeAlgorithm(Dual(best.shop, run, horizon))
    window, before = min(50 + 2 * len(best.placed), 250), volume.value  # passes
    while True:
        volume.advance(min(run.cost, 1.5 * volume.value + 0.1 * run.cost))
        best.repair(volume.dual.relaxed_plan())
        if volume.passes % window == 0:
            if volume.value - before < _LEAST_GAIN * (run.cost - volume.value):
                break
            before = volume.value
        yield _HIGH_SHARE if run.clock < _PRICES_FIRST else _SHARE
    if len(best.placed) <= _SMALL:
        windows = _window_steps(best, Dual(best.shop, run, horizon), volume.prices)
        shares: Iterator[float] = (_HIGH_SHARE for _ in zip_longest(tree_steps(best, volume), windows))
    else:
        shares = _window_steps(best, volume.dual, volume.prices)
    for share in shares:
        if run.clock > _MOST_SECONDS and math.isinf(run.budget):
            return
        yield share


def _window_steps(best: Incumbent, dual: Dual, prices: Floats) -> Iterator[float]:
    """The share follows the part of the gap that the last doubling of the nodes has closed."""
    run, search = best.run, WindowSearch(best, dual)
    gain, nodes, before = 0.05, 32, run.bound
    for _ in search.steps(prices):
        if search.nodes >= nodes:
            gain, nodes, before = (run.bound - before) / max(run.cost - before, 1e-300), 2 * nodes, run.bound
            if gain < _LARGE_GAIN and math.isinf(run.budget):
                return
        high = gain >= _LARGE_GAIN and run.clock >= _BRANCHING_LATER
        yield _LOW_SHARE if gain < _SMALL_GAIN else _HIGH_SHARE if high else _SHARE


def tree_steps(best: Incumbent, volume: VolumeAlgorithm) -> Iterator[None]:
    """Search all plans up to a rising cost. Each search that ends raises the bound."""
    run, shop, dual = best.run, best.shop, volume.dual
    if 8 * dual.states.sum() > table_memory(run):
        run.short_of_memory = True
        return
    dual.set_prices(volume.prices)
    dual.solver.allocate(keep=True)
    dual.solver.fill_all(dual.price_sums)
    tree = BranchAndBound(shop.layout, dual.solver, dual.origin, dual.tick_size)
    margin = 4 * dual.margin(run.cost)

    def cutoff() -> float:
        return min(aim, shop.cutoff(run.cost)) + margin

    def found(cost: float, placed: Placement) -> float:
        best.keep(placed)
        return cutoff()

    base = run.bound
    for share in _AIMS:
        aim = run.cost - (1 - share) * (run.cost - base)
        tree.begin(cutoff(), found)
        while not tree.search(_TREE_STEPS, cutoff()):
            run.spend(_TREE_WORK)
            yield
        best.raise_bound_on_better(math.inf if aim >= shop.cutoff(run.cost) else shop.rounded_up(aim))
        if run.proved:
            return
