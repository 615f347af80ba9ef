from typing import Any

from numpy.typing import NDArray

from .._fields import Floats
from .._single.grid import Grid
from .._watch import Watch

class Arcs:
    def __init__(
        self,
        grid: Grid,
        prices: Floats,
        paths: Floats,
        idle: Floats,
        nodes: NDArray[Any],
        most: float,
        margin: float,
        watch: Watch,
    ) -> None: ...
