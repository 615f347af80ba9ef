"""Split a plan into parts that threads can change at the same time, and join the results.

A part is a stretch of time on all lines, and one job on each line stays in place between two stretches. With
enough lines it may be a set of whole lines instead. A thread times its part against the whole plan as it was.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..ticks import Indexes, PlantTicks, Sequences


@dataclass(frozen=True)
class Part:
    plan: Sequences
    free: Indexes
    """For each line, and then for the skipped jobs: the range of positions that may change, or (-1, -1)."""

    @property
    def size(self) -> int:
        return int(np.diff(self.free).sum())


def whole(plan: Sequences) -> Part:
    sizes = np.diff(plan.first, append=len(plan.jobs))
    return Part(plan, np.column_stack([0 * sizes, sizes]).astype(np.int32))


def split(
    ticks: PlantTicks, plan: Sequences, threads: int, rng: np.random.Generator, whole_lines: bool
) -> list[Part]:
    """Random parts. There may be one more than `threads`: the first and the last then go together."""
    sizes = np.diff(plan.first)
    by_lines = whole_lines and len(sizes) >= 2 * threads
    ranges = _by_lines(sizes, threads, rng) if by_lines else _by_time(ticks, plan, threads, rng)
    skipped = plan.jobs[plan.first[-1] :]
    owner, parts = rng.integers(0, len(ranges), len(skipped)), []
    for number, free in enumerate(ranges):  # a part's own skipped jobs come last, where new ones are added
        jobs = np.concatenate(
            [plan.jobs[: plan.first[-1]], skipped[owner != number], skipped[owner == number]]
        )
        free = np.vstack([free, [(owner != number).sum(), len(skipped)]]).astype(np.int32)
        parts.append(Part(Sequences(jobs, plan.first, plan.ends), free))
    return parts


def _by_lines(sizes: Indexes, threads: int, rng: np.random.Generator) -> list[Indexes]:
    owner, every = rng.permutation(len(sizes)) % threads, np.column_stack([0 * sizes, sizes])
    return [np.where(owner[:, None] == thread, every, -1) for thread in range(threads)]


def _by_time(ticks: PlantTicks, plan: Sequences, threads: int, rng: np.random.Generator) -> list[Indexes]:
    ends = [
        calendar.clock(plan.ends[begin:end], False)
        for calendar, (begin, end) in zip(ticks.calendars, pairwise(plan.first.tolist()), strict=True)
    ]
    if ticks.reset:  # its ends are not final, and need not rise
        ends = [np.arange(len(ends[0]))]
    moments = np.quantile(np.concatenate([*ends, [0]]), (rng.random() + np.arange(threads)) / threads)
    fixed = np.array([[-1, *np.searchsorted(each, moments), len(each)] for each in ends]).T
    return [np.where((a < b)[:, None], np.column_stack([a + 1, b]), -1) for a, b in pairwise(fixed)]


def join(before: Sequence[Part], after: Sequence[Part]) -> Sequences:
    """The plan with each part as it has become."""
    plan, lines = before[0].plan, len(before[0].free) - 1
    pieces: list[tuple[Sequences, int, int]] = []
    first = [0]
    for line in range(lines + 1):
        done = plan.first[line]
        for old, new in zip(before, after, strict=True):
            if old.free[line, 0] >= 0:
                if line < lines:
                    pieces.append((plan, done, plan.first[line] + old.free[line, 0]))
                    done = plan.first[line] + old.free[line, 1]
                begin, end = new.plan.first[line] + new.free[line]
                pieces.append((new.plan, begin, end))
        if line < lines:
            pieces.append((plan, done, plan.first[line + 1]))
            first.append(sum(end - begin for _, begin, end in pieces))
    jobs = np.concatenate([source.jobs[begin:end] for source, begin, end in pieces])
    ends = np.concatenate([source.ends[begin:end] for source, begin, end in pieces])
    return Sequences(jobs, np.array(first, np.int32), ends)
