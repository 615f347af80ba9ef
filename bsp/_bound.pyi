import numpy as np
from numpy.typing import NDArray

from ._fields import Floats
from ._single.grid import Grid
from ._watch import Watch

class Network:
    def __init__(self, grid: Grid, watch: Watch, forgetful: bool = False) -> None: ...
    def solve(self, prices: Floats, visits: Floats | None = None) -> float | None: ...
    def survey(self, nodes: NDArray[np.void]) -> Floats: ...
