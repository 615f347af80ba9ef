from collections.abc import Iterable

from ._watch import Watch
from .rules import Rule

class Rules:
    def __init__(self, rules: Iterable[Rule] = ()) -> None: ...

class Table:
    def __init__(self, most: Iterable[int], watch: Watch) -> None: ...
