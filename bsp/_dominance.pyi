from collections.abc import Iterable

from ._timetable import Model
from ._watch import Watch
from .rules import Rule

class Rules:
    def __init__(self, rules: Iterable[Rule] = ()) -> None: ...

class Table:
    def __init__(self, model: Model, watch: Watch) -> None: ...
