from collections.abc import Iterable

from ._timetable import Model
from ._watch import Watch
from .rules import Rule

class Archive:
    size: int
    def __init__(
        self,
        model: Model,
        watch: Watch,
        rules: Iterable[Rule],
        theorem_5: bool,
        theorem_6: bool,
        printed: bool,
    ) -> None: ...
