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
    families = np.unique(ticks.family[clings])
    if len(families) * len(ticks.used) ** 2 > _MOST_TRIPLES:
        return np.zeros_like(clings)
    return clings & np.isin(ticks.family, [family for family in families if _can_be_skipped(ticks, family)])


def _can_be_skipped(ticks: "Ticks", family: int) -> bool:
    """Whether any two setups by way of `family` can give way to one, at no more cost."""
    among = np.ix_(np.append(ticks.used, True), ticks.used)
    times = np.vstack([ticks.setup_time, ticks.initial_time])
    costs = np.vstack([ticks.setup_cost, ticks.initial_cost])
    time, cost = times[:, [family]] + times[family], costs[:, [family]] + costs[family]
    direct = (times <= time) & (costs <= cost)
    if ticks.reset:
        # The time saved is a pause. An initial setup must fit in it, or pulling the block must pay.
        direct[:-1] &= ((time - times) * ticks.weight.sum() <= cost - costs)[:-1]
        direct |= (times[-1] <= time) & (costs[-1] <= cost)
    return bool(direct[among].all())
