"""Run a plant's three searches together: the local search, the network's bound, and the search over sets.

The search over sets takes turns with the local search. So does the bound if there is only one thread, or if
the run must be repeatable; otherwise it has threads of its own. Whichever is gaining gets the longer turns.
"""

from collections.abc import Callable, Generator, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass

from .bounds.lot_sizing_bound import lot_sizing_bound
from .local_search.driver import LocalSearch
from .prove.passes import MOST_JOBS, Passes
from .prove.prover import Prover
from .prove.threads import LineThreads

_FIRST_MOVES = 1000  # a job, for a plan that the first prices can start from
_FIRST_SHARE = 0.03  # of the time left, at most
_STALLED = 1.5  # the local search is, after so many times as long as its last plan took
# Shares of the time: while the local search is gaining, and once it has stalled.
_BOUND_SHARES = 0.4, 0.55
_PASS_SHARES = 0.3, 0.85
_IDLE_PASS_SHARES = 0.05, 0.3  # if they are far from a proof, and find no plans
_IDLE_CYCLES = 20  # of the local search, after which it lends the bound its threads
_LENT_SHARES, _LOAN = (0, 0.4), 0.05  # the latter in seconds
_BOUND_MEMORY, _PASS_MEMORY = 0.4, 0.6  # shares of the limit, as both hold their memory at once
_BOUND_STEP_WORK, _PASS_STEP_WORK = 7e-9, 6e-9  # units of work in a step of their kernels
_TURN_WORK = 4e-3  # in a step of either, beside its kernels


@dataclass
class _Turns:
    step: Callable[[], bool]
    """Returns whether there was anything to do."""
    spent: float = 0.0


class PlansAndBounds:
    """The caller drives `first_steps` and then `steps`, and may take each new plan between two steps."""

    def __init__(self, search: LocalSearch) -> None:
        self.search, self.best, self.run = search, search.best, search.run
        self._closed, self._bounding = False, True
        best, run = self.best, self.run
        limits = run.limits(_PASS_STEP_WORK, _PASS_MEMORY * run.memory, self._must_stop)
        self._passes = Passes(best, limits) if search.jobs <= MOST_JOBS else None
        limits = run.limits(_BOUND_STEP_WORK, _BOUND_MEMORY * run.memory, self._must_stop)
        self._threads = LineThreads()
        self._prover = Prover(best, limits, self._passes.before if self._passes else None, self._threads)
        self._last_plan = run.clock, best.cost

    def _must_stop(self) -> bool:
        return self._closed or self.run.proved or self.run.over()

    def first_steps(self) -> Iterator[None]:
        """A try at a quick proof, a first bound and a first plan."""
        best, run, search = self.best, self.run, self.search
        if self._passes:
            self._passes.try_exact()
            self._passes.limits.rethrow()
        if not best.finished:
            best.raise_bound(lot_sizing_bound(best.ticks, lambda: best.finished))
        moves = min(search.cycle_moves, _FIRST_MOVES * search.jobs)
        yield from search.rounds(moves, run.clock + _FIRST_SHARE * run.left)

    def steps(self) -> Generator[None, None, None]:
        """Until a proof or a limit. Closing it ends the bound's threads."""
        search, steps = self.search, self._bound_steps()
        bound, passes = _Turns(lambda: next(steps, False)), _Turns(self._make_pass)
        loans = _Turns(lambda: thread is not None and self._lend_threads(thread))
        with ThreadPoolExecutor(search.threads) as pool:
            self._threads.pool = pool
            thread = pool.submit(all, steps) if search.threads > 1 and not self.run.repeatable else None
            try:
                if thread:  # it has half of the threads, but at most one for each line
                    search.spare_threads = min(search.threads // 2, len(self.best.ticks.lines))
                    self._threads.helpers = search.spare_threads - 1
                for _ in search.rounds(until=self.run.budget):
                    yield
                    if thread is None:
                        yield from self._turn(bound, _BOUND_SHARES)
                    elif thread.done():
                        search.spare_threads = 0
                        thread.result()
                    elif search.idle_cycles >= _IDLE_CYCLES and len(self.best.ticks.lines) > 1:
                        yield from self._turn(loans, _LENT_SHARES)
                    if self._passes:
                        shares = _PASS_SHARES if self._passes.promising else _IDLE_PASS_SHARES
                        yield from self._turn(passes, shares)
            finally:
                self._closed, search.spare_threads = True, 0
        if thread:
            thread.result()

    def _bound_steps(self) -> Iterator[bool]:
        """If the bound runs out of memory, the other searches can still go on."""
        try:
            for _ in () if self._must_stop() else self._prover.steps():
                self._prover.limits.rethrow()
                if self._must_stop():
                    break
                yield True
            self._prover.limits.rethrow()
        except MemoryError:
            self.run.short_of_memory = True
        self._bounding = False

    def _lend_threads(self, bound: Future[bool]) -> bool:
        """For a moment. Returns whether the bound can use more."""
        helpers, self._threads.helpers = self._threads.helpers, self.search.threads - 1
        wait([bound], _LOAN)
        self._threads.helpers = helpers
        return not (bound.done() or self._must_stop())

    def _make_pass(self) -> bool:
        assert self._passes is not None
        made = not self._must_stop() and self._passes.step(self._prover.relaxation, self._bounding)
        self._passes.limits.rethrow()
        return made

    def _turn(self, turns: _Turns, shares: tuple[float, float]) -> Iterator[None]:
        run = self.run
        if self.best.cost < self._last_plan[1]:
            self._last_plan = run.clock, self.best.cost
        share, going = shares[run.clock > _STALLED * self._last_plan[0]], True
        while going and turns.spent < share * run.clock:
            began = run.clock
            if going := turns.step():
                run.spend(_TURN_WORK)
                yield
            turns.spent += run.clock - began
        self._last_plan = self._last_plan[0], self.best.cost  # plans from these turns do not count
