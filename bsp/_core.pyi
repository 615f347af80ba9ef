from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from ._archive import Archive
from ._crew import Crew
from ._guide import Guide
from ._timetable import Model
from ._timings import Timings
from .rules import Rule

class Beam:
    moves: NDArray[np.int32] | None
    bound: float
    complete: bool
    exhaustive: bool
    states: int
    pruned_by_rules: int
    def __init__(self, model: Model, crew: Crew, rules: Iterable[Rule] = ()) -> None: ...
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

class DepthFirst:
    counters: dict[str, int]
    complete: bool
    def __init__(
        self,
        timings: Timings,
        archive: Archive,
        feasibility_bound: bool,
        cost_bound: bool,
        guide: Guide | None = None,
    ) -> None: ...
    def next_plan(self, cutoff: float) -> NDArray[np.int32] | None: ...
    def forget_path(self) -> None: ...
