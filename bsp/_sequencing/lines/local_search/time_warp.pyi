from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ...._base.limits import Limits
from ..instance import PlantView
from ..ticks import Indexes

class TimeWarpAnnealer:
    warp: int
    moves: int
    def __init__(
        self, view: PlantView, limits: Limits, lines: Sequence[Indexes], firm: NDArray[np.bool_], seed: int
    ) -> None: ...
    def lines(self) -> list[Indexes]: ...
    def anneal(self, moves: int, temperature: float, weight: float) -> None: ...
