"""Large tables fit the limit on memory, and a proof that is short of it says so."""

import random
import time
import tracemalloc

import pytest

import bsp
from bsp._base.run import Run
from bsp._sequencing.lines.incumbent import PlantIncumbent
from bsp._sequencing.lines.local_search.driver import LocalSearch
from bsp._solvers import worker
from tests.conftest import ROOT
from tests.shop.oracle import tiny_shop


def traced(action):
    """Its outcome, and the most bytes that Python and NumPy held for it."""
    tracemalloc.start()
    try:
        return action(), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def says_so(result):
    return any("short of memory" in text for text in result.notes)


@pytest.mark.parametrize("seed", range(4))
def test_a_small_shop_with_long_times_is_small_and_proved(seed):
    problem = tiny_shop(seed, scale=10_000).with_objective("tardiness")
    result, peak = traced(lambda: bsp.solve(problem, threads=1, time_limit=None, work_limit=20))
    assert result.status == "optimal" and not says_so(result)
    assert peak < 5e7


def test_the_sample_of_a_small_shop_with_long_times():
    if not (path := ROOT.parent / "shared/samples/hard-inputs/small-shop-long-times.json").exists():
        pytest.skip("the samples are not in ../shared")
    problem = bsp.read(path)
    result, peak = traced(lambda: bsp.solve(problem, time_limit=None, work_limit=20))
    assert (result.status, result.cost) == ("optimal", 52736) and peak < 5e7


def test_there_are_no_more_annealers_than_fit():
    rng, lines = random.Random(0), [bsp.Line(f"L{k}") for k in range(20)]
    jobs = [bsp.Job("A", rng.randint(1, 9), 10_000) for _ in range(2000)]
    problem = bsp.Problem(["A"], jobs, lines=lines)
    searches = [LocalSearch(PlantIncumbent(problem, Run(memory=size, threads=8))) for size in (1, 4e7, 4e9)]
    assert [search.threads for search in searches] == [1, 2, 8]
    assert traced(lambda: searches[1]._workers)[1] < 2e7
    searches[1].close()


@pytest.mark.parametrize(
    "problem", [bsp.generate.order_book(orders=60), bsp.generate.shop(200)], ids=["plant", "shop"]
)
def test_a_proof_that_is_short_of_memory_says_so(problem):
    for memory_limit in (0.002, 4):
        result = bsp.solve(problem, threads=1, time_limit=None, work_limit=1.5, memory_limit=memory_limit)
        assert (result.status, result.stopped) == ("feasible", "work")
        assert says_so(result) == (memory_limit < 4)


def hoard(_problem, _run):
    held = b"x" * 300_000_000
    time.sleep(600)
    return held


def test_a_worker_that_passes_the_limit_is_ended(monkeypatch):
    monkeypatch.setattr(worker, "_library_folders", lambda real=worker._library_folders: [*real(), str(ROOT)])
    worker.isolated("Mock", hoard, None, run := Run(time_limit=60, memory=1e6))
    assert run.stopped == "memory"
