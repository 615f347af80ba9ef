"""The default furnace method: annealing for plans, the relaxation for a bound, and L_SS for small proofs."""

import math
from concurrent.futures import ThreadPoolExecutor

from .._base.fields import Floats
from .._base.run import Run
from .._solvers.highs import TOLERANCE, solve_unchecked
from .._solvers.linear_model import LinearModel
from .._solvers.worker import isolated
from .counting import first_conflict, prepare
from .data import FurnaceData
from .mip import initial_run_limit, prove
from .model import pairs, runs_to_prove
from .problem import FurnaceProblem
from .relaxation import FurnaceRelaxation
from .search import IteratedAnnealing, encode

_SMALL = 150  # pairs of a run and an order, up to which L_SS is worth a try
_LARGE = 20_000  # pairs of a machine and an order, from which on the relaxation is too slow
_FIRST_PLAN_SECONDS = 0.2  # without a worker, which can take over a second to load its solver
_PROOF_SHARE, _MOST_PROOF_SECONDS = 0.7, 600  # of the time left; the rest is for plans
_BOUND_SHARES, _MOST_BOUND_SECONDS = (0.4, 0.8), 120  # on one thread, and while others seek plans
_LP_SHARE = 0.85  # an LP that is cut short gives no bound at all, so it may exceed those


def solve(problem: FurnaceProblem, run: Run) -> None:
    if prepare(data := FurnaceData(problem), run):
        until = run.seconds + _FIRST_PLAN_SECONDS
        IteratedAnnealing(data, run, retimes=False).rounds(run.seed, until, most=1)
        isolated(
            "HiGHS", _search, problem, run, start=run.start and [dict(row) for row in run.start.schedule]
        )


def _search(problem: FurnaceProblem, run: Run, start: list[dict[str, object]] | None) -> None:
    data = FurnaceData(problem)
    search = IteratedAnnealing(data, run)
    if start:
        search.starts.insert(0, encode(data, data.runs_of(start)))
    search.rounds(run.seed, most=2)
    with ThreadPoolExecutor(run.threads) as pool:
        workers = [
            pool.submit(search.rounds, run.seed + (k << 32)) for k in range(2, min(run.threads, 16) + 1)
        ]
        _bound(data, run, search)
        search.rounds(run.seed + (1 << 32), most=4)
        small = pairs(data, min(initial_run_limit(data), runs_to_prove(data, run.cost))) <= _SMALL
        if not run.proved and (
            small or (run.cost == math.inf and pairs(data, initial_run_limit(data)) <= 10 * _SMALL)
        ):
            prove(data, run, until=run.seconds + min(_PROOF_SHARE * run.left, _MOST_PROOF_SECONDS))
        search.rounds(run.seed + 1)
        for worker in workers:
            worker.result()


def _bound(data: FurnaceData, run: Run, search: IteratedAnnealing) -> None:
    """Solve the relaxation for part of the time. Its solution is also a good plan to anneal from."""
    if pairs(data, 1) > _LARGE or run.over():
        return
    budget = min(_BOUND_SHARES[run.threads > 1] * run.left, _MOST_BOUND_SECONDS)
    began, linear = run.seconds, FurnaceRelaxation(data).model
    linear.relax()
    _raise_bound(data, run, linear, min(_LP_SHARE * (run.time_limit - began), _MOST_BOUND_SECONDS))
    spent = run.seconds - began
    if not run.proved and spent < budget / 10:
        relaxation = FurnaceRelaxation(data)
        if (solution := _raise_bound(data, run, relaxation.model, 0.75 * budget - spent)) is not None:
            search.starts += [encode(data, relaxation.runs_of(solution))] * 3


def _raise_bound(data: FurnaceData, run: Run, model: LinearModel, seconds: float) -> Floats | None:
    found = solve_unchecked(model, run, seconds, gap=1e-3)
    bound = found.bound
    if bound > run.cost * (1 - 1e-5) or bound == math.inf:  # a claim of proof; see `minimise`
        bound = min(bound, solve_unchecked(model, run, seconds, presolve=False).bound)
    if bound == run.cost == math.inf:
        run.prove_outside(bound)
        run.reason = first_conflict(
            data, run, lambda part: solve_unchecked(FurnaceRelaxation(part).model, run, 5).bound == math.inf
        )
    elif bound <= run.cost * (1 + TOLERANCE):
        run.raise_bound(bound * (1 - 10 * TOLERANCE), outside=True)
        if run.cost < math.inf and bound >= run.cost * (1 - TOLERANCE):
            run.prove_outside(bound)
    return found.solution
