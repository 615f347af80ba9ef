"""A solve on a thread of its own."""

import threading
from collections.abc import Callable, Iterator
from functools import partial
from typing import Self

from ._base.result import Result
from ._base.run import Run
from ._solve import Solve


class BackgroundSolve:
    """The handle that `bsp.solve_in_background` returns. Any thread may use it.

    Iterate over it to get each better plan as a `Result`, until the solve ends. The search is asked for its
    plan about ten times a second. Leaving a `with` block stops the solve.
    """

    __module__ = "bsp"

    def __init__(self, solve: Solve, for_user: Callable[[Result], Result] = lambda result: result) -> None:
        self._solve, self._for_user, self._changed = solve, for_user, threading.Condition()
        self._plans: list[Callable[[], Result]] = []
        """The caller's thread makes and checks their rows, and only if it asks for them."""
        self._cost, self._must_stop = float("inf"), False
        self._outcome: Result | BaseException | None = None
        threading.Thread(target=self._work, name="bsp solve").start()

    def _work(self) -> None:
        outcome: Result | BaseException
        try:
            outcome = self._for_user(self._solve.result(self._watch))
        except BaseException as error:
            outcome = error
        with self._changed:
            self._outcome = outcome
            self._changed.notify_all()

    def _watch(self, run: Run) -> None:
        if run.stopped is None and (self._must_stop or not threading.main_thread().is_alive()):
            run.stopped = "request"
        cost, plan = run.best
        if plan and cost < self._cost:
            with self._changed:
                self._cost = cost
                self._plans.append(partial(self._solve.so_far, plan, run.bound, run.seconds))
                self._changed.notify_all()

    def __iter__(self) -> Iterator[Result]:
        given, cost, is_last = 0, float("inf"), False
        while not is_last:
            with self._changed:
                while given == len(self._plans) and not self.done:
                    self._changed.wait()
                is_last = given == len(self._plans)
            result = self.result() if is_last else self._for_user(self._plans[given]())
            given += 1
            if result.cost is not None and result.cost < cost:
                cost = result.cost
                yield result

    @property
    def done(self) -> bool:
        return self._outcome is not None

    @property
    def best(self) -> Result | None:
        """The best plan so far, or the final result. None while there is neither."""
        if self.done:
            return self.result()
        return self._for_user(self._plans[-1]()) if self._plans else None

    def result(self, timeout: float | None = None) -> Result:
        """Wait for the end. Raises what the solve raised, or TimeoutError after `timeout` seconds."""
        with self._changed:
            if (outcome := self._changed.wait_for(lambda: self._outcome, timeout)) is None:
                raise TimeoutError(f"the solve has not ended after {timeout} s")
        if isinstance(outcome, BaseException):
            raise outcome
        return outcome

    def stop(self) -> Result:
        """End the solve as a limit would, and return its result."""
        self._must_stop = True
        return self.result()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()
