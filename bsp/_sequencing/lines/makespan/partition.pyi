from ..ticks import Indexes
from .columns import Columns
from .pricing import Pricing

class Partition(Pricing):
    nodes: int
    found: bool
    complete: bool
    def __init__(self, listed: Columns) -> None: ...
    def search(self, steps: int) -> bool: ...
    def plan(self) -> list[Indexes]: ...
