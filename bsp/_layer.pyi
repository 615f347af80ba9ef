from ._timetable import Model
from ._watch import Watch

class Pool:
    def __init__(self, watch: Watch, width: int) -> None: ...

class Layer:
    def __init__(self, model: Model, watch: Watch) -> None: ...
