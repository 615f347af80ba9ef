from .._watch import Watch

class Outbox:
    def __init__(self, watch: Watch, cells: int, entries: int, words: int, width: int) -> None: ...
