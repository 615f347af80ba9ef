"""How the two engines take turns on one machine in deadline order. Plans pass between them here alone.

Where the network has a cell for each tick, the beam soon has a plan near its bound, and the local search is
hardly needed. In fine time, as on an order book in minutes, the network must be coarse and guides the beam
poorly. There the problem goes to the engine for lines. Where that must not or cannot prove a plan, under a
user's rules, `reset` or huge weights, its local search goes first and gets most of the effort.
"""

import math
from collections.abc import Generator, Iterator, Sequence
from contextlib import ExitStack, closing
from functools import cached_property

import numpy as np

from .._base.run import PRECISION, Run
from .lines.incumbent import PlantIncumbent
from .lines.local_search.driver import LocalSearch
from .lines.plans_and_bounds import PlansAndBounds
from .lines.ticks import Sequences
from .machine.beam import BeamSearch
from .machine.search.incumbent import Incumbent
from .machine.search.timings import Timings
from .machine.search.user_rules import RuleBase
from .model.problem import Problem
from .model.tolerance import holding_noise, negligible_cost

_FINE_TICKS = 16  # in a typical job, from which on time is fine
_FEW_JOBS = 40  # that the beam proves soon, even in fine time
_SMALL_GAP = 0.02  # within which the beam goes on alone
_FIRST_WORK = 2e8  # steps of the beam, before the local search has a turn; some tenths of a second
_WORK_A_MOVE = 60  # the beam's steps that take as long as one move
_FIRST_SHARE, _MOST_SHARE = 0.5, 2  # of the beam's effort since the last turn, for the local search
_FIRST_CYCLES, _MOST_MOVES = 10, 5e8  # of a local search that goes first
_MANY_JOBS = 120  # in fine time, for which the beam gets no try
_TRY_WORK, _TRY_SHARE = 3e8, 0.03  # the end of that try, in steps and as a share of the run's budget
_TIME_SHARE = 0.85  # of the time left, for one turn at most: the beam needs the rest for a bound


def solve(problem: Problem, run: Run, rules: Sequence[RuleBase]) -> None:
    if best := Incumbent.prepare(problem, run):
        with closing(best.thread_pool), ExitStack() as cleanup:
            lines = _LinesTurns(problem, best, cleanup, may_prove=not rules and problem.idle != "reset")
            for _ in BeamSearch(best, rules).steps():
                try:
                    with closing(lines.turn()) as steps:
                        for _ in steps:
                            lines.hand_over_plan()
                finally:  # a proof must be about the plan that is returned
                    lines.hand_over_plan()


class _LinesTurns:
    """The turns of the engine for lines. It is not built before its first."""

    def __init__(self, problem: Problem, machine: Incumbent, cleanup: ExitStack, may_prove: bool) -> None:
        self.problem, self.machine, self.run = problem, machine, machine.run
        self._cleanup, self._proves = cleanup, may_prove
        self._best: PlantIncumbent | None = None
        self._both: PlansAndBounds | None = None
        self._handed_over: Sequences | None = None
        self._work_served, self._share = 0.0, _FIRST_SHARE

    @cached_property
    def _search(self) -> LocalSearch:
        self._best = PlantIncumbent(self.problem, self.run, reports=False)
        return self._cleanup.enter_context(closing(LocalSearch(self._best)))

    @cached_property
    def _least_clear_cost(self) -> float:
        """Below this, the engine's rounding could swamp a cost. The beam's cannot."""
        noise = float(holding_noise(self.problem).sum())
        return noise / PRECISION if noise > negligible_cost(self.problem) else 0.0

    @property
    def _may_prove(self) -> bool:
        return self._proves and self.run.bound >= self._least_clear_cost

    def hand_over_plan(self) -> None:
        """Give the machine's incumbent any new plan, timed again in its own ticks."""
        best, machine = self._best, self.machine
        if best is None or (plan := best.plan) is None or plan is self._handed_over:
            return
        self._handed_over = plan
        families = self.problem._family_of[best.ticks.order[plan.jobs]].astype(np.int32)
        if found := Timings(machine.view, machine.limits, False).run(families):
            machine.offer(found[1])
        else:  # a limit has ended the timing
            best.report()

    def turn(self) -> Generator[None, None, None]:
        """The steps that are due between two of the beam's, if any."""
        machine, durations, first = self.machine, self.machine.ticks.duration, self._best is None
        if machine.bound >= machine.cost * (1 - _SMALL_GAP):
            return
        fine = len(durations) > _FEW_JOBS and np.median(durations) >= _FINE_TICKS
        work = machine.limits.work - self._work_served
        if not (fine and (self._may_prove or first)) and work < max(_FIRST_WORK, self._work_served):
            return
        search = self._search
        yield
        if self.run.plan and self.run.cost < search.best.cost:
            search.best.offer(search.ticks.sequences(self.run.plan()))
        if fine and self._may_prove:
            yield from self._take_over()
        elif fine and first:
            moves = min(_FIRST_CYCLES * search.cycle_moves, _MOST_MOVES)
            yield from self._anneal(math.inf if moves == _MOST_MOVES and self.run.left < math.inf else moves)
        else:
            yield from self._anneal(self._share * work / _WORK_A_MOVE)

    def _anneal(self, moves: float) -> Iterator[None]:
        """The share of the next turn doubles if this one finds a better plan, and else halves."""
        machine, run, cost = self.machine, self.run, self.machine.cost
        yield from self._search.rounds(moves, run.clock + _TIME_SHARE * run.left)
        self._work_served = machine.limits.work
        gains = machine.cost < cost or machine.moves is None
        self._share = min(2 * self._share, _MOST_SHARE) if gains else self._share / 2

    def _take_over(self) -> Iterator[None]:
        """For good, once the beam has had a short try and there is a plan."""
        machine, run, search = self.machine, self.run, self._search
        if self._both is None:
            self._both = PlansAndBounds(search)
            yield from self._both.first_steps()
            yield
        if machine.moves is None:
            yield from self._anneal(machine.limits.work / _WORK_A_MOVE)
        elif (
            search.jobs > _MANY_JOBS or machine.limits.work > _TRY_WORK or run.clock > _TRY_SHARE * run.budget
        ):
            yield from self._both.steps()
