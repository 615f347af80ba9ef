"""The compiled simulated annealing of `discrete-optimization`, after Ceschia, Di Gaspero and Schaerf.

Each core runs its own seed. The cooling is fitted to the time. The solver's temperatures and its penalty on
late orders suit changeovers of about 150, so the costs are scaled to that.
"""

import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from discrete_optimization.lotsizing.capacitatedmultiitem.problem import CapacitatedMultiItemLSP
from discrete_optimization.lotsizing.capacitatedmultiitem.solvers.sa_fast import (
    SimulatedAnnealingLotSizingSolverFast,
)

from .lots import Lots, Outcome

_LEVELS = 350  # of temperature, each 1% below the last


def _anneal(lots: Lots, seconds: float, seed: int) -> tuple[float, float, list[int]]:
    items = len(lots.demand)
    problem = CapacitatedMultiItemLSP(*lots.demand.shape, lots.demand, 1, lots.changeover, lots.holding * 1.0)
    scale = 150 / lots.changeover.mean()

    def run(moves: int) -> tuple[float, float, list[int]]:
        level = max(moves // _LEVELS, 1)
        solver = SimulatedAnnealingLotSizingSolverFast(
            problem, T0=37.0, alpha=0.99, n_s=level, n_a=level // 5 + 1, max_iterations=moves
        )
        solver.changeover_costs_np *= scale
        solver.stock_costs_np *= scale
        began = time.perf_counter()
        results = solver.solve(seed=seed)
        spent, (plan, _) = time.perf_counter() - began, results.get_best_solution_fit()
        periods = [int(i) if 0 <= i < items else -1 for i in plan.list_item_per_time]
        return spent, sum(problem.evaluate(plan).values()), periods

    trial = 30_000
    run(trial)  # compiles; it takes several of the solver's chunks, lest a later one compile again
    while (spent := run(trial)[0]) < 1:
        trial *= 3
    return run(int(trial * seconds / spent))


def solve(lots: Lots, seconds: float, threads: int) -> Outcome:
    with ProcessPoolExecutor(threads) as pool:
        spent, costs, plans = zip(*pool.map(partial(_anneal, lots, seconds), range(threads)), strict=True)
    return Outcome(max(spent), plans[costs.index(min(costs))])
