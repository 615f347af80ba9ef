"""Prove a line that never waits by successive sublimation, as Tanaka, Fujikuma and Araki do.

The network has a group for each job, so it can drop the arcs between two jobs that had better be swapped.
Then job after job is made to occur exactly once, until the shortest path is a plan or too long.
"""

import math
from collections.abc import Iterator

import numpy as np

from ..incumbent import PlantIncumbent
from .collector import collect
from .graph import ARC, Paths
from .relaxation import PlantRelaxation

_ARC_BYTES = 150  # in all the copies of a step


def sublimate(relaxation: PlantRelaxation, best: PlantIncumbent, most_arcs: float) -> Iterator[None]:
    """At the relaxation's prices. Gives up at `most_arcs`."""
    multipliers, periods, limits = relaxation.best, relaxation.periods, relaxation.limits
    charges, base = multipliers.charges()[0], float(multipliers.of_jobs.sum()) - multipliers.margin
    is_short = limits.memory < most_arcs * _ARC_BYTES
    most_arcs = int(min(most_arcs, limits.memory / _ARC_BYTES))
    network, arcs = relaxation.network(relaxation.grids[0], charges), np.empty(most_arcs, ARC)
    reach = best.cutoff - base - network.forward()
    if (count := collect(network, reach, arcs, swaps=True) if reach >= 0 else 0) < 0:
        best.run.short_of_memory |= is_short and not limits.stopped
        return
    arcs, split = arcs[:count], np.zeros(periods.jobs, bool)
    del network
    while len(arcs) and (paths := Paths(arcs, charges, limits)).shortest + base <= best.cutoff:
        best.raise_bound_on_better(best.ticks.in_costs(paths.shortest + base))
        path = arcs[paths.path()]
        made = path["job"][(path["job"] >= 0) & (path["entry"] < periods.left_out)]
        visits = np.bincount(path["job"] + 1, minlength=periods.jobs + 1)[1:]
        if np.bincount(made).max(initial=0) <= 1:
            best.offer_sequences([made])
        if not split.any():
            arcs = paths.within(best.cutoff - base)
        if split.all() or len(arcs) > most_arcs:
            best.run.short_of_memory |= is_short and not split.all()
            return
        yield
        # The job with the fewest arcs splits the fewest nodes.
        sizes = np.bincount(arcs["job"] + 1, minlength=periods.jobs + 1)[1:]
        job = int(np.lexsort((sizes, visits == 1, split))[0])
        split[job], cap = True, relaxation.plant.price_cap[job]
        if len(arcs):
            arcs = Paths(arcs, charges, limits, job, cap, periods.left_out + job).within(best.cutoff - base)
    if not limits.stopped:
        best.raise_bound_on_better(math.inf)
