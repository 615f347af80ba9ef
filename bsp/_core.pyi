import numpy as np
from numpy.typing import NDArray

from ._guide import Guide
from ._timetable import Model
from ._watch import Watch

class Beam:
    moves: NDArray[np.int32] | None
    bound: float
    complete: bool
    exhaustive: bool
    states: int
    def __init__(self, model: Model, watch: Watch) -> None: ...
    def search(
        self,
        width: int,
        cutoff: float,
        guide: Guide | None = None,
        *,
        debt_share: float = 0.0,
        time_price: float = 0.0,
        sequence: NDArray[np.int32] | None = None,
    ) -> None: ...
