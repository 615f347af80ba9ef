"""The method `mip`: L_SS on HiGHS, with as many runs as a proof needs."""

import math

import numpy as np

from .._base.run import Run
from .._solvers.highs import TOLERANCE, minimise, solve_unchecked
from .._solvers.worker import isolated
from .counting import first_conflict, least_cost, prepare, room_for_runs
from .data import FurnaceData
from .model import MOST_PAIRS, LssModel, pairs, runs_to_prove
from .problem import FurnaceProblem
from .retiming import improve_timing


def solve(problem: FurnaceProblem, run: Run, *, confirm: bool = True, relaxed: bool = False) -> None:
    if prepare(FurnaceData(problem), run):
        isolated("HiGHS", _search, problem, run, confirm=confirm, relaxed=relaxed)


def _search(problem: FurnaceProblem, run: Run, confirm: bool, relaxed: bool) -> None:
    data = FurnaceData(problem)
    if relaxed:
        model = LssModel(data, runs := initial_run_limit(data)).model
        model.relax()
        bound = solve_unchecked(model, run).bound
        run.raise_bound(min(bound, _bound_beyond(data, runs)) * (1 - 10 * TOLERANCE), outside=True)
    else:
        prove(data, run, confirm)


def initial_run_limit(data: FurnaceData) -> int:
    """The runs a machine to begin with: the user's limit, or else a few more than the demand needs."""
    room, enough = room_for_runs(data), math.ceil(2 * sum(data.least_runs()) / len(data.longest)) + 1
    return int(max(1, room if data.max_runs <= 4 * enough else min(room, enough)))


def _bound_beyond(data: FurnaceData, runs: int) -> float:
    """A bound on the plans in which some machine has more than `runs`."""
    return math.inf if runs >= room_for_runs(data) else least_cost(data, runs + 1)


def prove(data: FurnaceData, run: Run, confirm: bool = True, until: float = math.inf) -> None:
    """Solve L_SS. A limit of runs that is not the user's is raised until it cannot hide a cheaper plan."""
    runs = int(max(1, min(initial_run_limit(data), runs_to_prove(data, run.cost))))
    while True:
        lss, beyond = LssModel(data, runs), _bound_beyond(data, runs)
        bound, proved = minimise(
            lss.model,
            run,
            lambda x, lss=lss: data.offer(run, lss.lots(x)),  # type: ignore[misc]
            confirm,
            finish=lambda x, lss=lss: improve_timing(data, run, lss.lots(x)),  # type: ignore[misc]
            outside=beyond,
            until=until,
        )
        proved_cost = run.cost
        run.raise_bound(min(bound, beyond), outside=True)
        run.stats["runs"] = runs
        if proved and beyond >= proved_cost * (1 - TOLERANCE):
            run.prove_outside(proved_cost)
            if proved_cost == math.inf:
                run.reason = first_conflict(data, run, lambda part: _impossible(part, run, runs))  # noqa: B023
            return
        runs = int(max(runs + 1, min(2 * runs, runs_to_prove(data, run.cost))))
        if not proved or pairs(data, runs) > MOST_PAIRS:
            return


def _impossible(data: FurnaceData, run: Run, runs: int) -> bool:
    model = LssModel(data, runs).model
    model.columns.change("cost", np.arange(model.columns.count), 0)
    return solve_unchecked(model, run).bound == math.inf
