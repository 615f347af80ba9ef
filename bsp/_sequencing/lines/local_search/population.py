"""A few good and different plans, which are crossed to give the annealer new starts (a memetic algorithm)."""

import math

import numpy as np

from ...._base.fields import Floats
from ..ticks import Indexes, PlantTicks, Sequences
from .workers import Found

_ALIKE = 0.15  # two plans are, if at most this share of the jobs have different successors


class Population:
    def __init__(self, ticks: PlantTicks, size: int, rng: np.random.Generator) -> None:
        self.ticks, self.size, self.rng = ticks, size, rng
        self.members: list[Found] = []
        self._successors: list[Indexes] = []
        self.stalled = 0
        """Plans in a row that it has not taken."""

    @property
    def full(self) -> bool:
        return len(self.members) >= self.size

    def add(self, found: Found) -> None:
        """A plan competes with a member that is much like it, or else with the worst."""
        successors = _successors(found.plan)
        distances = [  # plans of one cost mostly differ only where the order does not matter
            0 if math.isclose(member.cost, found.cost) else int((successors != other).sum())
            for member, other in zip(self.members, self._successors, strict=True)
        ]
        if distances and min(distances) <= _ALIKE * len(successors):
            rival = int(np.argmin(distances))
        elif self.full:
            rival = int(np.argmax([member.cost for member in self.members]))
        else:
            self.members.append(found)
            self._successors.append(successors)
            self.stalled = 0
            return
        self.stalled += 1
        if found.cost <= self.members[rival].cost:
            self.stalled *= found.cost > self.members[rival].cost * (1 - 1e-9)
            self.members[rival], self._successors[rival] = found, successors

    def child(self) -> Sequences:
        """Order crossover: one parent keeps a stretch of time, and the other jobs follow the second."""
        first, second = (self.members[k].plan for k in self.rng.permutation(len(self.members))[[0, -1]])
        (lines, shares), (other_lines, other_shares) = _places(self.ticks, first), _places(self.ticks, second)
        low, high = np.sort(self.rng.uniform(-0.2, 1.2, 2))
        kept = (low <= shares) & (shares <= high)
        # A job of the second parent that falls within the stretch goes to its nearer end.
        outside = np.where(other_shares < (low + high) / 2, other_shares - 2, other_shares + 2)
        lines, keys = np.where(kept, lines, other_lines), np.where(kept, shares, outside)
        jobs = np.lexsort((keys, lines)).astype(np.int32)
        if self.ticks.ordered:  # each family's places go to its jobs in their order
            family = self.ticks.family
            jobs[np.argsort(family[jobs], kind="stable")] = np.argsort(family, kind="stable")
        starts = np.searchsorted(np.sort(lines), np.arange(len(first.first))).astype(np.int32)
        return Sequences(jobs, starts, np.zeros(len(jobs), np.int64))


def _successors(plan: Sequences) -> Indexes:
    successors = np.empty_like(plan.jobs)
    successors[plan.jobs] = np.roll(plan.jobs, -1)
    successors[plan.jobs[plan.first[-1] :]] = -1
    return successors


def _places(ticks: PlantTicks, plan: Sequences) -> tuple[Indexes, Floats]:
    """For each job: its line, and the share of the jobs that end before it (or its date, if skipped)."""
    sizes, position = np.diff(plan.first, append=len(plan.jobs)), np.argsort(plan.jobs)
    lines = np.repeat(np.arange(len(sizes), dtype=np.int32), sizes)[position]
    ends = position if ticks.reset else ticks.clock_ends(plan)  # under `reset` the ends need not rise
    rank = np.argsort(np.lexsort((position, np.where(ends < np.inf, ends, ticks.due))))
    return lines, (rank + 0.5) / len(rank)
