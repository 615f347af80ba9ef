import numpy as np
from numpy.typing import NDArray

from ._fields import Floats
from ._single.campaigns import Campaigns
from ._single.grid import Grid
from ._single.ticks import Ticks

NODE: np.dtype[np.void]

class Guide:
    def __init__(
        self,
        ticks: Ticks,
        grid: Grid,
        nodes: NDArray[np.void],
        prices: Floats,
        any_path: Floats,
        margin: float,
        campaigns: Campaigns | None = None,
    ) -> None: ...
