from ._watch import Watch

class Trail:
    def __init__(self, watch: Watch) -> None: ...
