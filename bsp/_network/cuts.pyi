from .._single.campaigns import Campaigns
from .._single.grid import Grid

class Cuts:
    def __init__(self, grid: Grid, pad: int, campaigns: Campaigns | None = None) -> None: ...
