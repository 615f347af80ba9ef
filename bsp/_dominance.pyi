from ._timetable import Model
from ._watch import Watch

class Table:
    def __init__(self, model: Model, watch: Watch) -> None: ...
