import numpy as np
from numpy.typing import NDArray

from ._fields import Ints
from ._single.ticks import Ticks

class Model:
    def __init__(self, ticks: Ticks) -> None: ...
    def replay(self, moves: NDArray[np.int32]) -> tuple[float, Ints, Ints]: ...
