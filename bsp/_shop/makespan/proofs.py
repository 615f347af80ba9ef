"""Bounds and proofs for the makespan: the machines' loads, and then branch and bound on a small shop."""

import itertools
import math
from collections.abc import Iterator

from ..incumbent import Incumbent
from .bounds import LoadRelaxation
from .tasks import Tasks, tasks_fit
from .tree import MakespanTree

_HIGH_SHARE, _LOW_SHARE = 0.5, 0.03  # of the time: while a proof is likely, and after that
_TREE_STEPS, _TREE_WORK = 5_000_000, 0.015  # between two pauses, and as units of work
_SMALL = 120  # operations, up to which a proof is likely
_FEW_STEPS, _MANY_STEPS = 8, 200  # at the high share on any shop, and where a proof is likely
_MOST_STEPS = 4000  # with no time limit


def makespan_steps(best: Incumbent) -> Iterator[float]:
    """As `auto._take_turns` asks. The first step is made before any local search."""
    relaxation = LoadRelaxation(best.shop)
    best.raise_bound(float(relaxation.bound()))
    yield _HIGH_SHARE
    if len(best.shop.options) > len(best.shop.operations):
        for bound in relaxation.weighted_bounds(int(best.run.bound)):
            best.raise_bound(float(bound))
            yield _HIGH_SHARE
    if tasks_fit(best.shop, best.run.memory):
        yield from tree_steps(best, Tasks(best.shop, relaxation.weights))
    elif tasks_fit(best.shop, math.inf):
        best.run.short_of_memory = True


def tree_steps(best: Incumbent, tasks: Tasks) -> Iterator[float]:
    """One search tries to refute all that beats the plan. Another raises the bound from below."""
    run, upper, lower = best.run, _Attempt(best, tasks), _Attempt(best, tasks)
    trial = _MANY_STEPS if len(best.placed) <= _SMALL else _FEW_STEPS
    endless, stride = math.isinf(run.budget), 0.5  # the share of the gap that `lower` tries to close
    for step in range(_MOST_STEPS) if endless else itertools.count():
        if run.bound >= run.cost or run.proved:
            return
        hopeful = step < trial or upper.steps_left < _MANY_STEPS
        if step % (4 if hopeful else 2) or run.cost - run.bound == 1:
            upper.step(int(run.cost) - 1)
        elif run.bound <= lower.target < run.cost - 1 and (
            lower.steps * stride < 1 or lower.target == run.bound
        ):
            lower.step(lower.target)
        else:
            stride /= 2 if run.bound <= lower.target < run.cost - 1 else 1
            lower.step(int(run.bound + stride * (run.cost - 1 - run.bound)))
        yield _HIGH_SHARE if hopeful or endless else _LOW_SHARE


class _Attempt:
    """A search for a plan within a target. It restarts ever more rarely, with what it has learnt."""

    def __init__(self, best: Incumbent, tasks: Tasks) -> None:
        self.best, self.tree, self.target = best, MakespanTree(best.shop.layout, tasks), -1
        self.steps = self.restarted = 0  # at this target, and at its last restart

    @property
    def steps_left(self) -> float:
        """A rough estimate."""
        explored = self.tree.explored
        return (self.steps - self.restarted) * (1 - explored) / explored if explored > 0.1 else math.inf

    def step(self, target: int) -> None:
        if target != self.target:
            self.target, self.steps = target, 0
        if self.steps >= 4 * self.restarted or not self.steps:
            self.tree.restart(target)
            self.restarted = self.steps
        self.steps += 1
        self.best.run.spend(_TREE_WORK)
        if (placed := self.tree.search(_TREE_STEPS)) is not None:
            self.best.keep(placed)
        elif self.tree.refuted:
            self.best.raise_bound(target + 1.0)
