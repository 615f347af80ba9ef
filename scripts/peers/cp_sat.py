"""CP-SAT on the flow formulation, with a worker that keeps all of it in its LP."""

import numpy as np
from ortools.sat.python import cp_model

from .flow import formulate, periods_of
from .lots import Lots, Outcome


def solve(lots: Lots, seconds: float, threads: int) -> Outcome:
    linear, make = formulate(lots)
    model, matrix, weighted = cp_model.CpModel(), linear.matrix().tocsr(), cp_model.LinearExpr.weighted_sum
    values = np.array([model.new_int_var(0, int(high), "") for high in linear.columns["high"]], object)
    lows, highs = (linear.rows[side].clip(-1e9, 1e9).astype(int).tolist() for side in ("low", "high"))
    for begin, end, low, high in zip(matrix.indptr, matrix.indptr[1:], lows, highs, strict=False):
        terms = values[matrix.indices[begin:end]].tolist(), matrix.data[begin:end].astype(int).tolist()
        model.add_linear_constraint(weighted(*terms), low, high)
    model.minimize(weighted(values.tolist(), linear.columns["cost"].astype(int).tolist()))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, threads
    solver.parameters.linearization_level, solver.parameters.cp_model_probing_level = 2, 0
    solver.parameters.extra_subsolvers.append("max_lp")
    status, periods = solver.solve(model), None
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        periods = periods_of(np.array([[solver.value(each) for each in row] for row in values[make]], float))
    return Outcome(solver.wall_time, periods, max(0, solver.best_objective_bound), status == cp_model.OPTIMAL)
