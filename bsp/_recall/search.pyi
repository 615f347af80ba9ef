import numpy as np
from numpy.typing import NDArray

from .._crew import Crew
from .arcs import Arcs

class Recall:
    complete: bool
    bound: float
    jobs: NDArray[np.int32] | None
    states: int
    def __init__(self, table: Arcs, crew: Crew, width: int, cutoff: float) -> None: ...
