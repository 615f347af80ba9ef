from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._timetable import Model
from ._watch import Watch

class Timings:
    def __init__(self, model: Model, watch: Watch, printed: bool) -> None: ...
    def run(
        self, sequence: NDArray[np.int32], trace: list[Any] | None = None
    ) -> tuple[dict[str, Any], NDArray[np.int32]] | None: ...

def compare(
    model: Model, a: dict[str, Any], b: dict[str, Any], left: NDArray[np.int32], printed: bool
) -> bool: ...
