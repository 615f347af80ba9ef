"""The bounds and proofs for both tardiness objectives, with every field, against brute force."""

import math
import random
from itertools import islice

import numpy as np
import pytest

import bsp
from bsp._base.run import Best, Run
from bsp._shop.data import ShopData
from bsp._shop.incumbent import Incumbent
from bsp._shop.tardiness.dual import Dual
from bsp._shop.tardiness.proofs import tree_steps
from bsp._shop.tardiness.volume import VolumeAlgorithm
from bsp._shop.tardiness.window_search import WindowSearch
from tests.shop.oracle import optimum, tiny_shop

SEEDS = 240


def shop(seed, **sizes):
    objective = ("tardiness", "squared-tardiness")[seed % 2]
    return tiny_shop(seed, every_field=True, **sizes).with_objective(objective)


class Unaided(Incumbent):
    """Repairs no plans, and overrates its first, so that none can hide a bound that is too high."""

    def repair(self, relaxed):
        if math.isinf(self.run.cost):
            super().repair(relaxed)
            self.run.best = Best(2 * self.run.cost + 10, self.run.plan)


@pytest.mark.parametrize("coarse", [False, True])
def test_the_tree_alone_finds_the_optimum(coarse):
    for seed in range(SEEDS):
        problem, run = (
            shop(seed, lots=3 + (seed % 20 == 0 and not coarse), scale=1 + seed % 3 * coarse),
            Run(),
        )
        best = Unaided(ShopData(problem), run)
        tick_size = 2 + seed // 6 % 4 if coarse else 1
        volume = VolumeAlgorithm(Dual(best.shop, run, best.horizon, 1 + seed % 3, tick_size))
        for _ in range(seed % 25):
            volume.advance(run.cost)
        list(tree_steps(best, volume))
        assert run.proved, seed
        assert bsp.check(problem, run.plan()).cost == run.cost == optimum(problem), seed


def test_no_bound_is_above_the_optimum():
    for seed in range(SEEDS // 3):
        problem, run = shop(seed, scale=1 + seed % 3), Run()
        least = optimum(problem)
        volume = VolumeAlgorithm(Dual(ShopData(problem), run, 5 + seed % 60, tick_size=1 + seed // 2 % 4))
        for _ in range(40):
            volume.advance(least + 10)
        assert run.bound <= least, seed


def test_tiny_shops_are_proved():
    for seed in range(SEEDS // 3):
        result = bsp.solve(problem := shop(seed))
        assert (result.status, result.cost) == ("optimal", optimum(problem)), seed


def test_branching_on_windows_raises_the_bound_but_never_above_the_optimum():
    raised = 0
    for seed in range(SEEDS // 3):
        problem, run = shop(seed, scale=1 + seed % 3), Run()
        best, least = Unaided(ShopData(problem), run), optimum(problem)
        horizon = best.horizon if seed % 5 else 8
        volume = VolumeAlgorithm(Dual(best.shop, run, horizon, tick_size=max(seed // 2 % 6 - 2, 1)))
        for _ in range(40):
            volume.advance(least + 10)
        root = run.bound
        for _ in islice(WindowSearch(best, volume.dual).steps(volume.prices), 60):
            pass
        assert run.bound <= least, seed
        raised += run.bound > root
    assert raised > SEEDS // 30


def test_a_split_loses_no_schedule_of_a_lot_and_keeps_to_its_windows():
    for seed in range(SEEDS):
        rng, data = random.Random(seed), ShopData(shop(seed, lots=1, operations=4))
        dual = Dual(data, Run(), 30)
        prices, splits = np.random.default_rng(seed).exponential(5, dual.shape).round(), ()
        whole = dual.restricted_bound(prices, known=False)
        for _ in range(4):
            split, parts = (rng.randrange(len(data.operations)), rng.randrange(dual.shape[1])), {}
            for later in (False, True):
                dual.solver.restrict(narrower := (*splits, (*split, later)))
                if math.isfinite(part := dual.restricted_bound(prices, known=False)):
                    assert all((dual.solutions["start"][j] > time) == after for j, time, after in narrower)
                    assert dual.restricted_bound(prices, known=True) == part, seed
                    parts[narrower] = part
            assert min(parts.values()) == whole, seed
            splits, whole = rng.choice(list(parts.items()))
