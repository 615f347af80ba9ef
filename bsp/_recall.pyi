import numpy as np
from numpy.typing import NDArray

from ._arcs import Arcs
from ._crew import Crew

class Recall:
    complete: bool
    bound: float
    jobs: NDArray[np.int32] | None
    states: int
    def __init__(self, table: Arcs, crew: Crew, width: int, cutoff: float) -> None: ...
