"""`auto` from end to end, without the first exact try that would settle each of these problems."""

import itertools

import pytest

import bsp
from bsp._base.run import Run
from bsp._sequencing import turns
from bsp._sequencing.lines.plans_and_bounds import PlansAndBounds
from bsp._sequencing.lines.prove.passes import Passes
from bsp._sequencing.machine import beam
from tests.conftest import SEEDS
from tests.sequencing.lines.oracle import in_free_order, rescaled
from tests.sequencing.lines.prove.test_any_prices import solved
from tests.sequencing.lines.prove.test_relaxation import KINDS
from tests.sequencing.machine.oracle import by_sequences, random_problem


@pytest.fixture(autouse=True)
def no_shortcuts(monkeypatch):
    """Also lets the bound have its own thread, which so few jobs would not get."""
    steps = PlansAndBounds.steps

    def on_all_threads(self):
        if self.search.threads < self.run.threads:
            self.search.close()
            self.search._started, self.search.threads = None, self.run.threads
        return steps(self)

    monkeypatch.setattr(Passes, "try_exact", lambda *_: None)
    monkeypatch.setattr(PlansAndBounds, "steps", on_all_threads)


def assert_proved(result, cost, seed):
    expected = ("infeasible", None) if cost is None else ("optimal", pytest.approx(cost, abs=1e-6))
    assert (result.status, result.cost) == expected, seed


def assert_true(result, cost, seed):
    if result.status in ("optimal", "infeasible"):
        assert_proved(result, cost, seed)
    else:
        assert cost is None or result.bound <= cost + 1e-6, seed


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("kind", [*(kind for kind in KINDS if kind != "deadline order"), "reset"])
def test_tiny_plants_are_proved(kind, threads):
    for seed in range(threads - 1, SEEDS // 3, 2):
        problem, cost = solved(kind, seed)
        assert_proved(bsp.solve(problem, time_limit=None, threads=threads), cost, seed)


@pytest.mark.parametrize("factor", [60, 977.3, 2**0.5])
def test_in_another_unit_of_time(factor):
    for seed in range(SEEDS // 8):
        problem, cost = solved("both", seed)
        assert_proved(bsp.solve(rescaled(problem, factor), time_limit=None, threads=1 + seed % 2), cost, seed)


def test_without_a_common_unit():
    for seed in range(SEEDS // 8):
        problem = random_problem(seed, jobs=5, whole=False)
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(
                Passes, "try_exact", lambda self, *_: self.run(1 << 20, self._completion, drops=False)
            )
            exact = bsp.solve(in_free_order(problem), threads=1)
        assert_proved(
            bsp.solve(in_free_order(problem), time_limit=None, threads=1 + seed % 2), exact.cost, seed
        )
        assert (cost := by_sequences(problem)) is None or exact.cost <= cost + 1e-6, seed


@pytest.fixture
def hand_over(monkeypatch):
    """One machine in deadline order goes to the plant's searches as soon as it has a plan."""

    def first_plans(self):
        self.run_beam(1, valid=False, time_price=self.prohibitive_time_price)

    monkeypatch.setattr(beam.BeamSearch, "first_plans", first_plans)
    for name in ("_FINE_TICKS", "_FEW_JOBS", "_MANY_JOBS", "_SMALL_GAP"):
        monkeypatch.setattr(turns, name, 0)


@pytest.mark.usefixtures("hand_over")
@pytest.mark.parametrize("whole", [True, False])
def test_one_machine_handed_over(whole):
    for seed in range(SEEDS // 4):
        problem = random_problem(seed, jobs=6, idle="keep", whole=whole)
        assert_proved(bsp.solve(problem, time_limit=None, threads=1 + seed % 2), by_sequences(problem), seed)


@pytest.mark.usefixtures("hand_over")
def test_a_plan_that_the_beam_could_not_take_proves_nothing(monkeypatch):
    """As when a limit ends the timing of that plan."""

    class Stopped:
        def __init__(self, *_):
            pass

        def run(self, _):
            return None

    monkeypatch.setattr(turns, "Timings", Stopped)
    for seed in range(SEEDS // 4):
        problem = random_problem(seed, jobs=6, idle="keep")
        with pytest.MonkeyPatch.context() as patch:
            stop_after(patch, 300)
            assert_true(bsp.solve(problem, threads=1), by_sequences(problem), seed)


def stop_after(patch, looks):
    """Ctrl-C, once the searches have asked so often whether to stop."""
    over, count = Run.over, itertools.count()

    def counted(run):
        if next(count) >= looks:
            run.stop()
        return over(run)

    patch.setattr(Run, "over", counted)


@pytest.mark.parametrize("memory", [1e-7, 3e-6, 1e-4, 4])
def test_stopped_at_any_moment_and_short_of_memory(memory):
    for seed in range(SEEDS // 4):
        problem, cost = solved(("both", "sequencing")[seed % 2], seed)
        with pytest.MonkeyPatch.context() as patch:
            stop_after(patch, 3 + 7 * seed % 90)
            result = bsp.solve(problem, time_limit=None, threads=1 + seed // 2 % 2, memory_limit=memory)
        assert_true(result, cost, seed)
