"""Where Theorem 4 holds: a job may as well run right before its family's next, if it is not due earlier.

The proof moves the job there and shifts the work between them earlier by its duration. That must not
raise the holding costs, and the two jobs that it leaves behind must be able to follow each other.
"""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from .ticks import Ticks

_MOST_TRIPLES = 3e6  # of families; with more, the check costs more than the rule saves


def clinging_jobs(ticks: "Ticks") -> NDArray[np.bool_]:
    """For each job, whether the rule is proved for it."""
    with np.errstate(divide="ignore", invalid="ignore"):
        density = ticks.weight / ticks.duration
    neutral = np.isnan(density)  # no weight and no duration
    clings: NDArray[np.bool_] = neutral | (density >= density.max(where=~neutral, initial=0))
    clings[ticks.first[1:][ticks.used] - 1] = False
    families = np.flatnonzero(np.bincount(ticks.family[clings]))
    if (triples := len(families) * len(ticks.used) ** 2) > _MOST_TRIPLES:
        return np.zeros_like(clings)
    proved = np.zeros_like(ticks.used)
    for some in np.array_split(families, 1 + triples // 100_000):  # in little memory
        proved[some] = _can_be_skipped(ticks, some)
    return clings & proved[ticks.family]  # type: ignore[no-any-return]


def _can_be_skipped(ticks: "Ticks", families: NDArray[np.intp]) -> NDArray[np.bool_]:
    """For each of `families`, whether any two setups by way of it can give way to one, at no more cost."""
    times = np.vstack([ticks.setup_time, ticks.initial_time])
    costs = np.vstack([ticks.setup_cost, ticks.initial_cost])
    # By way of a family, from one, to another.
    time, cost = (each.T[families, :, None] + each[families, None] for each in (times, costs))
    direct = (times <= time) & (costs <= cost)
    if ticks.reset:
        # The time saved is a pause. An initial setup must fit in it, or pulling the block must pay.
        direct[:, :-1] &= ((time - times) * ticks.weight.sum() <= cost - costs)[:, :-1]
        direct |= (times[-1] <= time) & (costs[-1] <= cost)
    among = np.outer([*ticks.used, True], ticks.used)
    return np.asarray(direct.all(axis=(1, 2), where=among))
