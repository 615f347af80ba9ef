"""HiGHS on the flow formulation."""

import time
import warnings

from scipy.optimize import Bounds, LinearConstraint, milp

from .flow import formulate, periods_of
from .lots import Lots, Outcome


def solve(lots: Lots, seconds: float, threads: int) -> Outcome:
    model, make = formulate(lots)
    columns, rows = model.columns, LinearConstraint(model.matrix(), model.rows["low"], model.rows["high"])
    warnings.filterwarnings("ignore", "Unrecognized options detected")  # SciPy passes them on all the same
    # Costs are whole, so a gap below 1 is a proof.
    options = {"time_limit": seconds, "mip_rel_gap": 0, "mip_abs_gap": 0.99, "threads": threads}
    bounds, began = Bounds(columns["low"], columns["high"]), time.perf_counter()
    result = milp(
        columns["cost"], integrality=columns["integer"], bounds=bounds, constraints=rows, options=options
    )
    periods = None if result.x is None else periods_of(result.x[make])
    return Outcome(
        time.perf_counter() - began, periods, max(0, result.mip_dual_bound or 0), result.status == 0
    )
