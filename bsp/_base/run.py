"""One solve's limits, progress and best findings. Every method reports here."""

import math
import signal
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor, wait
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeVar

from .limits import Limits
from .result import Conflict, NearestPlan, Progress, Stop, Verdict

Plan = Sequence[Mapping[str, Any]]
Method = TypeVar("Method", bound=Callable[..., None])
Outcome = TypeVar("Outcome")

_REPORT_EVERY = 0.1  # seconds
_LOOK_EVERY = 0.02  # seconds, while waiting for other threads
_ROUNDING = 1e-6  # of a cost: far more than sums of floats lose
_OUTSIDE_ROUNDING = 1e-9  # stricter, as nothing is lost but a bound if it is exceeded
_STOP_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]

PRECISION = 1e-9  # of a cost: the most that rounding may hide from a proof
ROUNDING_HIDES_PROOF = (
    "Some costs are so large beside the others that rounding could hide a cheaper plan;"
    " with smaller weights or coarser times it may be proved."
)
REPEATABLE_METHODS: set[Callable[..., None]] = set()


def repeatable(method: Method) -> Method:
    """Mark a method that counts its work and follows `Run.clock`, and so can take a limit on work."""
    REPEATABLE_METHODS.add(method)
    return method


class Best(NamedTuple):
    cost: float
    plan: Callable[[], Plan] | None
    """Makes the rows, at any later time and on any thread."""


class _Counter(threading.local):
    """Each thread counts its own work, so that none depends on the pace of another."""

    work = 0.0


class Run:
    """A method offers plans and bounds, and asks `over()` every few milliseconds.

    It shares out its effort by `clock`, `budget` and `left`. They are in seconds, unless there is a limit on
    work. Then they are in counted work, and nothing that a method decides may depend on real time or on a
    race between threads. A unit of work is about a second; of threads that work at once, one is counted.
    """

    def __init__(
        self,
        time_limit: float = math.inf,
        memory: float = 4e9,
        threads: int = 1,
        seed: int = 0,
        progress: Callable[[Progress], object] | None = None,
        work_limit: float | None = None,
        cost_tolerance: float = 0.0,
    ) -> None:
        self.time_limit, self.memory, self.threads, self.seed = time_limit, memory, threads, seed
        self.work_limit, self._counter, self._work_before = work_limit, _Counter(), 0.0
        self.cost_tolerance = cost_tolerance
        """By how much a cost may be off because times are rounded."""
        self.cost_noise = 0.0
        """By how much the method's own sums may be off."""
        self.harmless_noise = 0.0
        """So much of that does not matter, however cheap the plans are."""
        self.start: Verdict | None = None
        """The plan that the user gave to start from. It has been offered already."""
        self.first_sequences: Any = None
        """What a start that could not be made valid has become, in the local search's own terms."""
        self.nearest_sequences: Callable[[], Plan] | None = None
        """Makes rows for the sequences that have missed their deadlines least. Their times do not count."""
        self.best = Best(math.inf, None)
        """Read this once to get a cost and a plan that belong together while other threads offer plans."""
        self._own_bound = self._outside_bound = self._proved_cost = self._outside_proof = 0.0
        self.proved = False
        """No plan is cheaper than `plan`; or, with no plan, none exists."""
        self.reason: str | None = None
        self.conflict: Conflict | None = None
        self.nearest_plan: NearestPlan | None = None
        self.stopped: Stop | None = None
        self.short_of_memory = False
        """The limit on memory has ended or weakened a search for a proof, while others went on."""
        self.stats: dict[str, int] = {}
        self._progress, self._lock = progress, threading.Lock()
        self._whole: Run | None = None
        self._began = time.perf_counter()
        self._next_report, self._thread = 0.0, threading.get_ident()

    def part(self, budget: float, threads: int = 1) -> "Run":
        """A run for a subproblem. It takes at most `budget` of this one's clock, and ends if this does."""
        time_limit, work_limit = (math.inf, budget) if self.repeatable else (budget, None)
        part = Run(time_limit, self.memory, threads, self.seed, None, work_limit, self.cost_tolerance)
        part._whole, part._counter, part._work_before = self, self._counter, self._counter.work
        return part

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._began

    @property
    def repeatable(self) -> bool:
        return self.work_limit is not None

    @property
    def clock(self) -> float:
        return self._counter.work - self._work_before if self.repeatable else self.seconds

    @property
    def budget(self) -> float:
        """The reading of `clock` at which the run ends."""
        return self.time_limit if self.work_limit is None else self.work_limit

    @property
    def left(self) -> float:
        return self.budget - self.clock

    def spend(self, work: float) -> None:
        """Count work that no `limits` count."""
        self._counter.work += work

    def limits(self, step: float, memory: float, over: Callable[[], bool] | None = None) -> Limits:
        """For kernels whose steps each count as `step` units of work."""
        return Limits(over or self.over, memory, lambda steps: self.spend(steps * step))

    def in_parallel(self, pool: Executor, tasks: Iterable[Callable[[], Outcome]]) -> list[Outcome]:
        """Wait for all tasks. Each counts its work on from now, and the longest then counts for the run."""

        def counted(task: Callable[[], Outcome], work: float) -> tuple[Outcome, float]:
            self._counter.work = work
            return task(), self._counter.work

        futures = [pool.submit(counted, task, self._counter.work) for task in tasks]
        while wait(futures, _LOOK_EVERY).not_done:  # this thread alone reports progress and hears of Ctrl-C
            self.over()
        self._counter.work = max(future.result()[1] for future in futures)
        return [future.result()[0] for future in futures]

    @property
    def cost(self) -> float:
        return self.best.cost

    @property
    def plan(self) -> Callable[[], Plan] | None:
        return self.best.plan

    @property
    def bound(self) -> float:
        return max(self._own_bound, self._outside_bound)

    def offer(self, cost: float, plan: Callable[[], Plan]) -> None:
        """Keep a valid plan if it is the cheapest yet. `plan` makes its rows, from data that never change."""
        with self._lock:
            if cost < self.cost:
                self.check_bound(max(self._own_bound, self._proved_cost), cost)
                self.best = Best(cost, plan)
                if cost < self._outside_bound * (1 - _OUTSIDE_ROUNDING):
                    self._outside_bound = 0.0
                if cost < self._outside_proof * (1 - _ROUNDING):
                    self._outside_proof, self.proved = 0.0, False

    def restart(self, start: Verdict) -> None:
        """Forget all plans, bounds and proofs, as the costs have changed."""
        self._own_bound = self._outside_bound = self._proved_cost = self._outside_proof = 0.0
        self.start, self.best = start, Best(start.cost, lambda: start.schedule)
        self.proved, self.cost_noise, self.first_sequences = False, 0.0, None

    @property
    def swamped(self) -> bool:
        """Whether the best plan is so cheap that the `cost_noise` matters. That ends the search."""
        return self.cost_noise > max(PRECISION * self.cost, self.harmless_noise)

    def raise_bound(self, bound: float, outside: bool = False) -> None:
        """No plan at all costs less. One that does shows a bug, or discards an `outside` solver's bound."""
        if self.cost_noise > PRECISION * bound:
            bound -= self.cost_noise
        with self._lock:
            if not outside:
                self.check_bound(bound, self.cost)
                self._own_bound = max(self._own_bound, bound)
            elif self.cost >= bound * (1 - _OUTSIDE_ROUNDING):
                self._outside_bound = max(self._outside_bound, bound)

    def prove(self, cost: float) -> None:
        """No plan costs less than the one at `cost`, or none exists if that is infinite."""
        self._proved_cost, self.proved = min(cost, self.cost), True

    def prove_outside(self, cost: float) -> None:
        """The same on an outside solver's word. A cheaper plan withdraws the proof, whenever it is found."""
        with self._lock:
            if self.cost >= cost * (1 - _ROUNDING):
                self._outside_proof, self.proved = cost, True

    def exceeds(self, amount: float, cost: float) -> bool:
        """Whether it is above that cost by more than rounding."""
        return amount > cost * (1 + _ROUNDING) + self.cost_tolerance

    def check_bound(self, bound: float, cost: float) -> None:
        """Hold a bound on all plans against the cost of a valid one."""
        if self.exceeds(bound, cost):
            raise RuntimeError(f"a bug in bsp: the lower bound is {bound}, but a valid plan costs {cost}")

    def over(self) -> bool:
        """Whether the method must stop now. Reports progress on the way, if on the caller's thread."""
        seconds, own_thread = self.seconds, threading.get_ident() == self._thread
        if seconds >= self._next_report and own_thread:
            self._next_report = seconds + _REPORT_EVERY
            cost, plan = self.best
            self.report(Progress(seconds=seconds, cost=cost if plan else None, bound=min(self.bound, cost)))
        if self._whole and self._whole.over():
            self.stopped = self.stopped or self._whole.stopped
            return True
        if self.stopped is None and seconds >= self.time_limit:
            self.stopped = "time"
        if self.stopped is None and self.repeatable and self.left <= 0:
            if not own_thread:  # the other tasks may have work left
                return True
            self.stopped = "work"
        return self.stopped is not None or self.swamped

    def stop(self, *_: object) -> None:
        self.stopped = "interrupt"

    def report(self, progress: Progress) -> None:
        if self._progress is not None:
            self._progress(progress)

    @contextmanager
    def interruptible(self) -> Iterator[None]:
        """Let Ctrl-C end the search like a limit, and so any signal that the program treats as Ctrl-C.

        Any other handler is left in place.
        """
        with handlers_replaced(signal.default_int_handler, self.stop):
            try:
                yield
            except KeyboardInterrupt:
                self.stop()
            except MemoryError:
                self.stopped = "memory"


@contextmanager
def handlers_replaced(old: Any, new: Any) -> Iterator[None]:
    """Any other handler stays, such as the one by which `nohup` ignores a signal."""
    may_set = threading.current_thread() is threading.main_thread()
    replaced = [each for each in _STOP_SIGNALS if may_set and signal.getsignal(each) is old]
    for each in replaced:
        signal.signal(each, new)
    try:
        yield
    finally:
        for each in replaced:
            signal.signal(each, old)
