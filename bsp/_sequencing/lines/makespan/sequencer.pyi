import numpy as np
from numpy.typing import NDArray

MOST_JOBS: int
LONGEST: int

class Sequencer:
    work: int
    searches: int
    cut_short: int
    def __init__(self, steps: NDArray[np.int32], most_jobs: int) -> None: ...
