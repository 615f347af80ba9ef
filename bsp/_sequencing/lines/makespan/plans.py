"""One thread's annealing: its settings, which follow from the plant's times, and its cycles."""

import math
from itertools import pairwise

import numpy as np

from ...._base.fields import Floats
from ..incumbent import PlantIncumbent
from ..ticks import Indexes, PlantTicks
from .annealing import LINE_DRAWS, Annealer
from .sequencer import LONGEST, Sequencer
from .steps import Steps

_STEP_WORK = 4e-9  # units of work in a step of the annealer
_MOVES = 20_000  # between two looks at the clock
_BALANCING_STEPS = 100
# The share of the searches for a sequence that may be cut short, once there have been so many.
_MOST_CUT_SHORT, _FIRST_SEARCHES = 0.05, 200
_HOT, _COLD = 0.75, 0.37  # the temperatures of a cycle, in `Scales.change`
_LINE_SPREAD = 0.6  # likewise: a line on which a job takes so much longer is tried e times less often
_FIRST_CYCLE = 2000  # moves a job


class Scales:
    """All are in ticks."""

    def __init__(self, ticks: PlantTicks, steps: Steps) -> None:
        lines, jobs = ticks.duration.shape
        some = steps[:, : jobs : 1 + jobs // 50, :jobs]
        setups = np.append((some - ticks.duration[:, None, :])[some <= LONGEST], 0)
        # In a good plan, a job has about the best of the setups from the others on its line.
        least, setup = np.quantile(setups, [0.001, 0.8 / (jobs / lines + 1)])
        durations = np.where(ticks.duration >= 0, ticks.duration, np.inf)
        priced = _balanced(durations, setup)
        first, second = np.sort(priced, axis=0)[:2]
        gaps = (second - first)[second < np.inf]
        self.change = float(setup - least + 1 + gaps.sum() / max(len(gaps), 1) / 2)
        """By about so much does a job that changes lines lengthen the plan."""
        self.choices = _line_choices(priced, _LINE_SPREAD * self.change)
        self.usual = np.minimum(durations + setup / 2, LONGEST).astype(np.int32, order="C")
        self.margin = round(2 * (setup - least) + 3)


def _balanced(durations: Floats, setup: float) -> Floats:
    """[line, job]: at prices for the lines' time under which the jobs would load them evenly."""
    lengths = durations + setup + 1
    finite, prices = np.where(np.isfinite(lengths), lengths, 0), np.ones(len(lengths))
    for _ in range(_BALANCING_STEPS):
        priced = lengths * prices[:, None]
        shares = (priced.min(axis=0) / priced) ** 8
        loads = (shares / shares.sum(axis=0) * finite).sum(axis=1)
        prices *= np.clip(loads / loads.mean(), 0.1, 10) ** 0.1
        prices /= prices.mean()
    balanced: Floats = lengths * prices[:, None]
    return balanced


def _line_choices(priced: Floats, scale: float) -> Indexes:
    """A line is tried ever less often as it is dearer. The cheapest, where the job mostly is, gives way."""
    weights = np.exp((priced.min(axis=0) - priced) / scale).T
    second = np.sort(weights, axis=1)[:, -2]
    weights[np.arange(len(weights)), weights.argmax(axis=1)] = np.minimum(1.5 * second + 0.05, 1)
    ends = np.cumsum(weights, axis=1) / weights.sum(axis=1, keepdims=True)
    draws = (np.arange(LINE_DRAWS) + 0.5) / LINE_DRAWS
    return np.array([np.searchsorted(each, draws) for each in ends], np.int32)


class PlanSearch:
    """It begins at the incumbent's plan."""

    def __init__(self, best: PlantIncumbent, steps: Steps, scales: Scales, most_jobs: int, seed: int) -> None:
        assert best.plan
        self._best, self._scales, self._jobs = best, scales, steps.shape[1] - 1
        self._limits = best.run.limits(_STEP_WORK, 0)
        self._sequencer = Sequencer(steps, most_jobs)
        self._annealer = Annealer(
            self._sequencer, self._limits, scales.choices, scales.usual, scales.margin, seed
        )
        lines = [best.plan.jobs[begin:end] for begin, end in pairwise(best.plan.first.tolist())]
        ends = [best.plan.ends[end - 1] if end > begin else 0 for begin, end in pairwise(best.plan.first)]
        self._annealer.load(lines, ends)
        self._moves = 0

    @property
    def is_suited(self) -> bool:
        """It is not if subtours are hard to remove, as where setups are symmetric or fall into groups."""
        return self._sequencer.cut_short <= _MOST_CUT_SHORT * max(self._sequencer.searches, _FIRST_SEARCHES)

    def aim(self) -> None:
        """At a plan that is better than the incumbent's."""
        assert self._best.plan
        self._annealer.target = self._best.makespan(self._best.plan) - 1

    def step(self) -> None:
        """Each cycle cools a little, and is twice as long as the last."""
        progress = math.log2(1 + self._moves / (_FIRST_CYCLE * self._jobs)) % 1
        self._annealer.anneal(_MOVES, self._scales.change * _HOT * (_COLD / _HOT) ** progress)
        self._moves += _MOVES
        self._limits.rethrow()

    def offer(self) -> None:
        if (lines := self._annealer.best()) is not None:
            self._best.offer_sequences(lines)
