from ._timetable import Model
from .rules import Rule

def audit(model: Model, rule: Rule) -> list[tuple[tuple[int, ...], float]] | None: ...
