"""At given prices the lines' networks are independent, so several threads can work on them."""

from collections.abc import Callable
from concurrent.futures import Executor
from typing import TypeVar

from ...._base.limits import Limits

T = TypeVar("T")


class LineThreads:
    def __init__(self, pool: Executor | None = None) -> None:
        self.pool = pool
        self.helpers = 0
        """The threads of the pool that may join the caller's. Another thread may change it at any time."""

    def map(self, task: Callable[[int, Limits], T], lines: int, limits: Limits) -> list[T]:
        """The task's outcome for each line. A helper is stopped only once `limits` have stopped."""
        numbers, outcomes = iter(range(lines)), dict[int, T]()

        def work(own: Limits) -> None:
            for number in numbers:
                outcomes[number] = task(number, own)

        count = min(self.helpers, lines - 1)
        futures = [self.pool.submit(work, limits.for_worker()) for _ in range(count) if self.pool]
        work(limits)
        for future in futures:
            if not future.cancel():  # a helper that has not begun has nothing left to do
                future.result()
        return [outcomes[number] for number in range(lines)]
