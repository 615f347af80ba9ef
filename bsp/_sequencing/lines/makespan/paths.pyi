import numpy as np
from numpy.typing import NDArray

from ...._base.limits import Limits
from ..ticks import Indexes
from .pricing import Pricing

ARC: np.dtype[np.void]
MOST_CELLS: int

class Paths(Pricing):
    makespan: int
    def __init__(self, jobs: int, lines: int, longest: int, limits: Limits) -> None: ...
    def use(self, arcs: NDArray[np.void], first: Indexes, makespan: int) -> None: ...
    def mark_likely(self, marks: NDArray[np.uint8], reach: float) -> int: ...
