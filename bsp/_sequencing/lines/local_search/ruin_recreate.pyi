from ...._base.limits import Limits
from ..ticks import PlantTicks

class RuinAndRecreate:
    def __init__(self, ticks: PlantTicks, changeover: float, limits: Limits, seed: int) -> None: ...
