from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from .._watch import Watch
from ._layout import Layout
from ._lots import LotSolver

class Tree:
    def __init__(self, shop: Layout, tables: LotSolver, origin: int, watch: Watch) -> None: ...
    def search(self, cutoff: float, found: Callable[[float, NDArray[np.void]], float]) -> bool: ...
