from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ..layout import Layout
from .subproblem import LotSolver

class BranchAndBound:
    def __init__(self, shop: Layout, tables: LotSolver, origin: int, tick_size: int) -> None: ...
    def begin(self, cutoff: float, found: Callable[[float, NDArray[np.void]], float]) -> None: ...
    def search(self, steps: int, cutoff: float = ...) -> bool: ...
