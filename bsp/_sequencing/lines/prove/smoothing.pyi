import numpy as np
from numpy.typing import NDArray

from ...._base.fields import Floats
from ...._base.limits import Limits

class SmoothedGraph:
    @property
    def shortest(self) -> float: ...
    def __init__(
        self, arcs: NDArray[np.void], charges: Floats, temperature: float, stretches: int, limits: Limits
    ) -> None: ...
    def evaluate(self, charges: Floats, flows: Floats, limits: Limits) -> float: ...
    def carrying(self, least: float) -> NDArray[np.uint8]: ...
