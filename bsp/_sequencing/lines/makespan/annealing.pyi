from collections.abc import Sequence

from ...._base.limits import Limits
from ..ticks import Indexes
from .sequencer import Sequencer

LINE_DRAWS: int

class Annealer:
    target: int
    def __init__(
        self, sequencer: Sequencer, limits: Limits, choices: Indexes, usual: Indexes, margin: int, seed: int
    ) -> None: ...
    def load(self, lines: Sequence[Indexes], lengths: Sequence[int]) -> None: ...
    def anneal(self, moves: int, temperature: float) -> None: ...
    def best(self) -> list[Indexes] | None: ...
