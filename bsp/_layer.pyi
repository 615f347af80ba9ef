from ._timetable import Model
from ._watch import Watch

class Layers:
    def __init__(self, model: Model, watch: Watch) -> None: ...
