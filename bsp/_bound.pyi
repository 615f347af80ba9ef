from ._fields import Floats
from ._single.campaigns import Campaigns
from ._single.grid import Grid
from ._watch import Watch

class Network:
    def __init__(
        self,
        grid: Grid,
        watch: Watch,
        forgetful: bool = False,
        toll: float = ...,
        campaigns: Campaigns | None = None,
    ) -> None: ...
    def solve(self, prices: Floats, visits: Floats | None = None) -> float | None: ...
    def paths(self) -> tuple[Floats, Floats]: ...
