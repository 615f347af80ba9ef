"""The check mode: each local search's incremental costs against a full evaluation."""

import random
import re
from itertools import product

import numpy as np
import pytest

import bsp
from bsp._base.limits import Limits
from bsp._base.move_check import COMPARISONS
from bsp._base.run import Run
from bsp._furnace import anneal
from bsp._furnace.data import FurnaceData
from bsp._furnace.search import IteratedAnnealing
from bsp._sequencing.lines.instance import PlantView
from bsp._sequencing.lines.local_search.annealing import Annealer, move_names
from bsp._sequencing.lines.local_search.construction import cheapest_insertion, nearest_neighbours
from bsp._sequencing.lines.local_search.parts import whole
from bsp._sequencing.lines.local_search.scales import Scales
from bsp._sequencing.lines.ticks import PlantTicks, Sequences
from bsp._shop import list_scheduling
from bsp._shop.data import ShopData
from bsp._shop.improve import tabu_search
from bsp._shop.layout import PLACED
from bsp.generate import order_book
from tests.conftest import INSTANCES, SEEDS
from tests.furnace.oracle import tiny_furnaces
from tests.sequencing.lines.oracle import in_free_order, random_table, tiny_plant
from tests.sequencing.machine.oracle import random_problem
from tests.shop.oracle import tiny_shop

MISMATCH = "^a bug in bsp: at the move '({})', "


@pytest.fixture(autouse=True)
def check_mode(monkeypatch):
    monkeypatch.setenv("BSP_CHECK_MOVES", "1")
    COMPARISONS.clear()


def unlimited(over=lambda: False):
    return Limits(over, 1e9)


def never_waiting(seed):
    """Lateness alone, on lines that work without a pause: where the scans apply."""
    rng = random.Random(seed)
    most = rng.choice([0, 0, 4, 9])
    families = [bsp.Family(f"F{i}", 0, rng.randint(0, most), rng.randint(0, most)) for i in range(4)]
    jobs = [
        bsp.Job(
            f"F{rng.randrange(4)}", rng.randint(0, 9), due=rng.randint(0, 60), late_cost=rng.randint(0, 5)
        )
        for _ in range(25)
    ]
    lines = [bsp.Line(name) for name in "AB"[: rng.randint(1, 2)]]
    problem = bsp.Problem(families, jobs, random_table(rng, 4, most), random_table(rng, 4, most), lines=lines)
    return problem.with_objective("makespan") if seed % 5 == 0 else problem


def loaded_annealer(problem, seed=0):
    ticks = PlantTicks(problem)
    view, scales = PlantView(ticks), Scales(ticks)
    neighbours = nearest_neighbours(view, unlimited(), scales.time_value, scales.date_value, 100)
    by_family = np.argsort(ticks.family, kind="stable").astype(np.int32)
    annealer = Annealer(view, unlimited(), neighbours, by_family, scales, seed)
    annealer.adapts_penalty = True
    if ticks.makespan:
        target = np.array(int(ticks.duration.max(axis=0).sum()) // len(ticks.lines))
        annealer.aim_at_makespan(int(target), np.array([each.working(target) for each in ticks.calendars]))
    plan = Sequences(*cheapest_insertion(view, unlimited(), scales.time_value, scales.time_value, 60))
    annealer.load(plan.jobs, plan.first, plan.ends, whole(plan).free)
    return annealer, scales.first_temperature


PLANTS = {
    "every field": lambda seed: tiny_plant(seed, jobs=5 + seed % 30),
    "makespan": lambda seed: tiny_plant(seed, jobs=5 + seed % 30).with_objective("makespan"),
    "keep": lambda seed: random_problem(seed, jobs=25, idle="keep"),
    "reset": lambda seed: random_problem(seed, jobs=25, idle="reset", whole=seed % 2),
    "reset in free order": lambda seed: in_free_order(random_problem(seed, jobs=25, idle="reset")),
    "never waiting": never_waiting,
}


@pytest.mark.parametrize("kind", PLANTS)
def test_the_moves_on_lines(kind):
    for seed in range(SEEDS):
        problem = PLANTS[kind](seed)
        if problem.jobs:
            annealer, heat = loaded_annealer(problem, seed)
            annealer.anneal(15_000, 10 * heat, heat / 10)
    assert COMPARISONS.total() > 1000 * SEEDS
    if kind == "every field":  # a job reversed in its place stays as it is, and a skipped one is in no swap
        impossible = re.compile("reverse a job nearby|swap .* among the skipped|.* by a scan")
        assert {name for name in move_names() if not impossible.match(name)} <= set(COMPARISONS)
    if kind == "never waiting":
        assert min(COMPARISONS["exchange by a scan"], COMPARISONS["swap by a scan"]) > 100 * SEEDS


def test_a_book_that_threads_share_gets_the_same_plan_with_and_without_checks(monkeypatch):
    def plan():
        options = {"iterations": 60_000}
        return bsp.solve(order_book(orders=260), "local-search", None, 2, options=options).schedule

    checked = plan()
    assert COMPARISONS.total() > 1000
    COMPARISONS.clear()
    monkeypatch.delenv("BSP_CHECK_MOVES")
    assert plan() == checked
    assert not COMPARISONS


def test_a_stale_cost_on_a_line_is_found():
    jobs = [bsp.Job("A", 5, 7, release=1) for _ in range(20)]
    annealer, heat = loaded_annealer(bsp.Problem([bsp.Family("A")], jobs))
    annealer.penalty *= 2  # the slots still have their costs at the old one
    with pytest.raises(RuntimeError, match=MISMATCH.format("|".join(move_names())) + "the cost is"):
        annealer.anneal(1000, heat, heat)


def anneal_furnaces(data, seed, change=lambda data: None):
    annealer = anneal.Annealer(data, unlimited(), seed, 100)
    start = IteratedAnnealing(data, Run()).starts[0]
    change(data)
    annealer.anneal(start, 600, 300, 1, 1000)


def test_the_moves_on_furnaces():
    for seed in range(SEEDS // 2):
        problem = tiny_furnaces(seed, max_runs=None) if seed % 4 else bsp.read(INSTANCES / "furnaces.json")
        if (data := FurnaceData(problem)).demand.any():
            anneal_furnaces(data, seed)
    assert min(COMPARISONS[name] for name in anneal.MOVES.values()) > SEEDS // 2


def test_a_wrong_cost_on_furnaces_is_found():
    data = FurnaceData(bsp.read(INSTANCES / "furnaces.json"))
    with pytest.raises(RuntimeError, match=MISMATCH.format("|".join(anneal.MOVES.values())) + "the cost is"):
        anneal_furnaces(data, 0, lambda data: data.warm_cost.fill(1))


def search_shop(shop, limits, seed, moves):
    relaxed = np.zeros(len(shop.operations), PLACED)
    relaxed["option"] = shop.operations["first"]
    scheduler = list_scheduling.ListScheduler(shop.layout, limits, seed)
    if shop.makespan:
        tabu_search.TabuSearch(shop.layout, limits, seed).improve(scheduler.repair(relaxed)[1], moves, 0)
    else:
        scheduler.anneal(relaxed, moves, 50, 1, 100)


def test_the_moves_in_shops():
    for seed, objective in product(range(SEEDS), ["makespan", "tardiness", "squared-tardiness"]):
        problem = tiny_shop(seed, lots=2 + seed % 9, operations=6, every_field=True)
        search_shop(ShopData(problem.with_objective(objective)), unlimited(), seed, 500)
    assert min(COMPARISONS[name] for name in tabu_search.MOVES + list_scheduling.MOVES) > 100 * SEEDS


def test_the_moves_in_a_classic_shop():
    rng, machines = random.Random(0), [f"M{k}" for k in range(6)]
    routes = [rng.sample(machines, 6) for _ in range(10)]
    lots = [
        {"operations": [{"options": [{"machine_type": name, "time": rng.randint(0, 20)}]} for name in route]}
        for route in routes
    ]
    problem = bsp.ShopProblem([{"name": name} for name in machines], lots, objective="makespan")
    search_shop(ShopData(problem), unlimited(), 0, 2000)
    assert COMPARISONS["move an operation earlier"] and COMPARISONS["move an operation later"]


@pytest.mark.parametrize(("objective", "kernel"), [("makespan", tabu_search), ("tardiness", list_scheduling)])
def test_a_stale_time_in_a_shop_is_found(objective, kernel):
    shop = ShopData(tiny_shop(1, lots=12, operations=6).with_objective(objective))

    def lengthen_operations():
        shop.options["span"] += 1
        return False

    with pytest.raises(RuntimeError, match=MISMATCH.format("|".join(kernel.MOVES))):
        search_shop(shop, unlimited(lengthen_operations), 0, 30_000)
