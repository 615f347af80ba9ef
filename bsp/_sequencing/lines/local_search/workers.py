"""The annealers and their threads. They work in rounds of a fixed number of moves."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

import numpy as np

from ..incumbent import PlantIncumbent
from ..ticks import Sequences
from .annealing import Annealer
from .construction import nearest_neighbours
from .parts import Part, join, split, whole
from .scales import Scales

T = TypeVar("T")
_STEP_WORK = 6e-9  # units of work in a step of an annealer
_ROUND_WORK, _JOB_WORK = 3e-4, 1e-6  # in handing out a round and taking in its plans: fixed, and for each job
# The jobs, near in date, among which a job's neighbours are sought: fewer on a large plant, to save time.
_LEAST_WINDOW, _MOST_WINDOW, _MOST_PAIRS = 100, 600, 3 * 10**6
# Shares of the memory limit. Where the annealers are large, there is no search over sets to take them.
_SLOTS_SHARE, _TIMING_SHARE = 0.4, 0.2
_SLOT_BYTES, _OTHER_ROWS = 80, 5  # an annealer has two slots for each job on each line, and so many more


def affordable_threads(best: PlantIncumbent) -> int:
    """For how many annealers the memory limit has room. There is always one."""
    size = _SLOT_BYTES * len(best.ticks.order) * (2 * len(best.ticks.lines) + _OTHER_ROWS)
    return max(int(_SLOTS_SHARE * best.run.memory / max(size, 1)), 1)


@dataclass(frozen=True)
class Found:
    """The best valid plan of a thread's round."""

    cost: float
    plan: Sequences


class Workers:
    def __init__(self, best: PlantIncumbent, scales: Scales, threads: int, rng: np.random.Generator) -> None:
        self.best, self.scales, self._rng = best, scales, rng
        self.penalty, self.adapts_penalty = 10 * scales.time_value, True
        self._pool, self._closed = ThreadPoolExecutor(threads), False
        view, run, family = best.view, best.run, best.ticks.family
        window = min(max(_MOST_PAIRS // len(family), _LEAST_WINDOW), _MOST_WINDOW)
        neighbours = nearest_neighbours(view, best.limits, scales.time_value, scales.date_value, window)
        by_family = np.argsort(family, kind="stable").astype(np.int32)
        limits = partial(run.limits, _STEP_WORK, _TIMING_SHARE * run.memory / threads, self._must_stop)
        self._annealers = [
            Annealer(view, limits(), neighbours, by_family, scales, seed)
            for seed in rng.integers(1 << 63, size=threads).tolist()
        ]

    def _must_stop(self) -> bool:
        return self._closed or self.best.run.proved or self.best.run.over()

    def close(self) -> None:
        self._closed = True
        self._pool.shutdown()

    def together(self, tasks: Iterable[Callable[[], T]]) -> list[T]:
        return self.best.run.in_parallel(self._pool, tasks)

    def temperature(self, plan: Sequences) -> float:
        """One at which a plan like this begins to change freely."""
        annealer = self._prepared()[0]
        annealer.load(plan.jobs, plan.first, plan.ends, np.full_like(whole(plan).free, -1))
        return self.scales.temperature(*annealer.mean_prices())

    def anneal_each(
        self, plans: list[Sequences], moves: int, heat: tuple[float, float]
    ) -> tuple[list[Sequences], list[Found | None]]:
        """Each thread takes a plan of its own, from one temperature to the other."""
        results = self._anneal([[whole(plan)] for plan in plans], moves, heat)
        return [parts[0].plan for parts in results], self._found(len(plans))

    def anneal_together(
        self, plan: Sequences, moves: int, heat: tuple[float, float], threads: int
    ) -> tuple[Sequences, list[Found | None]]:
        """So many threads share one plan."""
        parts = split(self.best.ticks, plan, threads, self._rng, whole_lines=not self.scales.ruins)
        results = self._anneal([parts[k::threads] for k in range(threads)], moves, heat)
        joined = join(parts, [results[k % threads][k // threads] for k in range(len(parts))])
        return joined, self._found(threads)

    def _prepared(self) -> list[Annealer]:
        ticks, plan = self.best.ticks, self.best.plan
        for annealer in self._annealers:
            annealer.penalty, annealer.adapts_penalty = self.penalty, self.adapts_penalty
            if ticks.makespan:  # the lines are to end before the best plan does
                target = np.array(self.best.makespan(plan) - 1 - self.scales.reach // 8 if plan else 0)
                annealer.aim_at_makespan(int(target), np.array([c.working(target) for c in ticks.calendars]))
        return self._annealers

    def _anneal(self, shares: list[list[Part]], moves: int, heat: tuple[float, float]) -> list[list[Part]]:
        def anneal(annealer: Annealer, parts: list[Part]) -> list[Part]:
            done, size = [], max(sum(part.size for part in parts), 1)
            for part in parts:
                annealer.load(part.plan.jobs, part.plan.first, part.plan.ends, part.free)
                annealer.anneal(moves * part.size // size, *heat)
                jobs, first, ends, free = annealer.current()
                done.append(Part(Sequences(jobs, first, ends), free))
            return done

        tasks = [partial(anneal, *each) for each in zip(self._prepared(), shares, strict=False)]
        results = self.together(tasks)
        self.best.run.spend(_ROUND_WORK + _JOB_WORK * len(self.best.ticks.order))
        self.penalty = max(annealer.penalty for annealer in self._annealers[: len(shares)])
        return results

    def _found(self, threads: int) -> list[Found | None]:
        ticks = self.best.ticks
        return [
            Found(ticks.in_costs(each.best_cost), Sequences(*each.best()))
            if each.best_cost < np.inf
            else None
            for each in self._annealers[:threads]
        ]
