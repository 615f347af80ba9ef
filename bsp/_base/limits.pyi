from collections.abc import Callable

class Limits:
    work: int
    stopped: bool
    memory: float
    def __init__(
        self, over: Callable[[], bool], memory: float, count: Callable[[int], None] | None = None
    ) -> None: ...
    def for_worker(self) -> Limits: ...
    def rethrow(self) -> None: ...
