"""Cycles of annealing: how long, how hot, and from which plans.

All choices are made between the threads' rounds. So a search that is limited by its moves or its work,
and not by time, is repeatable.
"""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from ...._base.fields import Floats
from ..incumbent import PlantIncumbent
from ..ticks import Indexes, Sequences
from .construction import cheapest_insertion
from .first_plan import FirstPlanSearch, suits_time_warp
from .population import Population
from .scales import Scales
from .workers import Found, Workers, affordable_threads

_MOST_THREADS = 16
_TINY = 10  # jobs, which get one thread, and more heat: each move changes so much of their plan
# With fewer jobs, each thread anneals a plan of its own, from a population.
_SHARED_FROM, _SHARED_FROM_WITH_RUIN = 130, 250
_POPULATION, _PATIENCE = 8, 24  # its size, and the plans in a row that it refuses before it is replaced
_MOST_DEPTH, _INSERTION_PLACES = 60, 10**7  # that the first plan tries: for a job on a line, and in all
# Rounds are long, so that their fixed work stays small. Yet a cycle needs several, to cool by the clock.
_ROUND, _ROUND_A_JOB, _LEAST_ROUND_A_JOB = 100_000, 300, 20  # moves
_ROUNDS_A_CYCLE = 20
# Cycles are short until there is a valid plan.
_FIRST_CYCLE_MOVES, _FIRST_CYCLE_SHARE = 1000, 1 / 12  # a job, and of the time left
_SEEKING_MOVES, _SEEKING_SHARE = 50, 1 / 4  # likewise; the moves grow with each cycle
# Some times as many then go to the search in stages. The larger the plant, the less the cycles achieve.
_LEAST_STAGES_FACTOR, _MOST_STAGES_FACTOR, _JOBS_A_FACTOR = 3, 20, 50
_ENDLESS_GROWTH = 4  # with no limit, a cycle has at most so many times all earlier moves
# The penalty on a tick past a deadline, in what a tick is worth. While no plan is valid, costs hardly count.
_INSERTION_PENALTY, _USUAL_PENALTY, _SEEKING_PENALTY = 100, 10, 1000
_MOST_INVALID_ROUNDS = 2  # after which a plan goes back to the best that it has been
_STRICTNESS_DECAY = 0.9  # an exponent: the weight of a job that is no longer late returns to 1
_MAIN_SHARE, _DESCENT = 0.8, 0.1  # of a cycle, before its final descent; and of the temperature, after it
_FULL_HEAT_MOVES = 10_000  # a job; with fewer, there would be no time to mend what full heat undoes
_WIDE_COOLING = 100  # beyond this, every other cycle ends sooner, and so has longer where it is warm
_CHILD_HEAT = 0.55  # of the first temperature for one line, so that a child keeps much of its parents
_RESET_EXCESS = 1.02  # under `reset` the annealer's costs are a little too high


class LocalSearch:
    """Offers its plans to the incumbent. Close it after use."""

    def __init__(self, best: PlantIncumbent) -> None:
        self.best, self.ticks, self.run = best, best.ticks, best.run
        self.jobs, self.scales = len(best.ticks.order), Scales(best.ticks)
        most_threads = min(_MOST_THREADS, affordable_threads(best))
        self.threads = 1 if self.jobs <= _TINY else min(self.run.threads, most_threads)
        self.spare_threads = 0
        """Those of `threads` that are at work elsewhere. It may change between rounds."""
        self.rng = np.random.default_rng(self.run.seed)
        self.moves = self._cycles = 0
        self.idle_cycles = 0
        """Those in a row that have ended with no better plan."""
        self._invalid_rounds: list[int] = []
        """For each plan of the cycle: those in a row in which it was never valid."""
        self._strictness = np.ones(self.jobs)
        self._speed = 1e6
        """Moves a second. It matters only under a limit of time."""
        self._started: Workers | None = None
        self._stages: FirstPlanSearch | None = None
        self._population = Population(self.ticks, _POPULATION, self.rng)
        depth, value = min(_MOST_DEPTH, _INSERTION_PLACES // self.ticks.duration.size), self.scales.time_value
        first = cheapest_insertion(best.view, best.limits, value, _INSERTION_PENALTY * value, depth)
        self.plan = Sequences(*first)
        """Where the last cycle ended. It may miss deadlines."""
        self._least_missed = math.inf
        best.offer(self.plan)
        self._keep_if_nearest(self.plan)
        if self.run.first_sequences is not None:  # of a start that was beyond repair
            self.plan = self.run.first_sequences
            self._keep_if_nearest(self.plan)

    @property
    def _workers(self) -> Workers:
        self._started = self._started or Workers(self.best, self.scales, self.threads, self.rng)
        return self._started

    def close(self) -> None:
        if self._started:
            self._started.close()

    @property
    def _free_threads(self) -> int:
        return self.threads - self.spare_threads

    @property
    def _apart(self) -> bool:
        """Whether each thread anneals a plan of its own."""
        return self.jobs < (_SHARED_FROM_WITH_RUIN if self.scales.ruins else _SHARED_FROM)

    @property
    def cycle_moves(self) -> int:
        """Of all threads: the length beyond which a new cycle gains more than a longer one."""
        if self._apart:
            return self._free_threads * (300 + self.scales.cycle_length * self.jobs**2)
        return 6 * self.jobs**3

    def rounds(self, moves: float = math.inf, until: float = math.inf) -> Iterator[None]:
        """Anneal for so many moves, or until that reading of the run's clock. Yields after each round.

        A short cycle comes first, so that there is a fair plan whenever the search is stopped.
        """
        last_move = self.moves + moves
        while self.moves < last_move and self.run.clock < until and not self.best.finished:
            length, seconds = min(self.cycle_moves, last_move - self.moves), until - self.run.clock
            if self._cycles == 0:
                length = min(length / 4, _FIRST_CYCLE_MOVES * self.jobs)
                seconds *= _FIRST_CYCLE_SHARE
            elif self.best.plan is None:
                most = _SEEKING_MOVES * self.jobs * self.threads * (5 + self._cycles)
                length, seconds = min(length, most), _SEEKING_SHARE * seconds
                factor = min(max(self.jobs // _JOBS_A_FACTOR, _LEAST_STAGES_FACTOR), _MOST_STAGES_FACTOR)
                yield from self._in_stages(min(self.moves + factor * most, last_move), until)
                if self.best.plan or self.moves >= last_move:
                    continue
            elif math.isinf(seconds) and math.isinf(moves):
                length = min(length, _ENDLESS_GROWTH * self.moves)
            cost = self.best.cost
            yield from self._cycle(max(length, 1), max(seconds, 0.01))
            self._cycles += 1
            self.idle_cycles = self.idle_cycles + 1 if self.best.cost == cost < math.inf else 0
            self.run.stats["iterations"] = self.moves

    def _in_stages(self, last_move: float, until: float) -> Iterator[None]:
        """Go on with the search that seeks only a first valid plan."""
        if not suits_time_warp(self.ticks):
            return
        search = self._stages = self._stages or FirstPlanSearch(self.best, self.plan, self.scales, self.rng)
        while self.moves < last_move and self.run.clock < until and not (search.ended or self.best.finished):
            attempts = self._workers.together([search.attempt() for _ in range(self._free_threads)])
            self.moves += sum(each.moves for each in attempts)
            search.take(attempts)
            yield

    def late_jobs(self) -> list[str]:
        """The names of those that miss their deadlines where the last cycle ended."""
        return [str(self.ticks.problem.jobs[k].name) for k in self.ticks.order[self._late_jobs()]]

    def _late_jobs(self) -> Indexes:
        return np.compress(self._past_deadlines(self.plan) > 0, self.plan.jobs)

    def _past_deadlines(self, plan: Sequences) -> Floats:
        """For each job that is made: the ticks of working time by which it misses its deadline."""
        lines = np.repeat(np.arange(len(self.ticks.lines)), np.diff(plan.first))
        jobs, ends = plan.jobs[: len(lines)], plan.ends[: len(lines)]
        past: Floats = np.maximum(ends - self.ticks.latest[lines, jobs], 0.0)
        return past

    def _keep_if_nearest(self, plan: Sequences) -> None:
        """While there is no valid plan."""
        if self.run.plan is None and (missed := self._past_deadlines(plan).sum()) < self._least_missed:
            copy = Sequences(plan.jobs.copy(), plan.first.copy(), plan.ends.copy())
            self._least_missed, self.run.nearest_sequences = missed, partial(self.ticks.rows, copy)

    def _set_penalties(self, seeks_valid: bool) -> None:
        """Until there is a valid plan costs hardly count, and jobs that stay late count more and more.

        That is Morris's breakout method: it fills in the local minima in which a few jobs are a little late.
        """
        workers = self._workers
        if seeks_valid or not workers.adapts_penalty:
            workers.penalty = (_SEEKING_PENALTY if seeks_valid else _USUAL_PENALTY) * self.scales.time_value
            self._strictness = self._strictness**_STRICTNESS_DECAY if seeks_valid else np.ones(self.jobs)
            self._strictness[self._late_jobs()] *= 1 + seeks_valid
            self.best.view.set_strictness(self._strictness)
        workers.adapts_penalty = not seeks_valid

    def _cycle(self, moves: float, seconds: float) -> Iterator[None]:
        """Cool from hot to cold, as fast as the first of the two limits needs."""
        run, seeks_valid = self.run, self.best.plan is None and self._cycles > 0
        self._set_penalties(seeks_valid)
        plans, hot, cold = self._start(min(moves, self._speed * seconds))
        found: list[Found | None] = [None] * len(plans)
        self._invalid_rounds = [0] * len(plans)
        began, first_move, progress, step = run.clock, self.moves, 0.0, 0.0
        while progress < 1 and not self.best.finished and not (seeks_valid and self.best.plan):
            done, threads = self.moves - first_move, len(plans) if self._apart else self._free_threads
            in_time = max(self._speed * seconds / _ROUNDS_A_CYCLE, _LEAST_ROUND_A_JOB * self.jobs)
            most = min(in_time, _MAIN_SHARE * moves, moves - done) / threads
            count = math.ceil(min(max(_ROUND, _ROUND_A_JOB * self.jobs // threads), most))
            step = max(count * threads / moves, step)
            heat = _temperature(hot, cold, progress), _temperature(hot, cold, progress + step)
            self.moves += count * threads
            plans = self._round(plans, count, heat, found, cool=progress > _MAIN_SHARE)
            if progress == 0 and self.best.plan and not self._population.full:  # it would be the start again
                found = [None] * len(plans)
            yield
            self._speed = (self.moves - first_move) / (run.clock - began)
            reached = max((self.moves - first_move) / moves, (run.clock - began) / seconds)
            progress, step = reached, reached - progress
        self.plan = plans[0]
        for each in filter(None, found if self._apart else ()):
            self._population.add(each)

    def _start(self, moves: float) -> tuple[list[Sequences], float, float]:
        """The plans to anneal, and the first and last temperature."""
        start = self.best.plan or self.plan
        if not self._workers.adapts_penalty:  # it is the penalty that shapes the search
            usual = self._workers.penalty * self.scales.job_time * 0.5 * 0.05 ** self.rng.random()
        else:
            usual = self._workers.temperature(start) if self._cycles else self.scales.first_temperature
        hot, cold = usual, usual / self.scales.cooling
        if self.scales.cooling > _WIDE_COOLING and self._cycles % 2:
            cold *= self.scales.cooling / _WIDE_COOLING
        if not self._apart:
            if self.moves > moves:  # a later cycle, which may keep more of the best plan
                hot *= self.rng.uniform(0.4, 1)
            heat_share = min((moves / self.jobs / _FULL_HEAT_MOVES) ** 0.4, 1)
            return [start], hot * heat_share, cold * heat_share**0.5
        if self._population.stalled > _PATIENCE:
            self._population = Population(self.ticks, _POPULATION, self.rng)
        if self.best.plan and all(
            each.cost > self.best.cost * (1 + 1e-9) for each in self._population.members
        ):
            self._population.add(Found(self.best.cost, self.best.plan))  # it may have come from the prover
        starts, tiny = [start] * self._free_threads, self.jobs <= _TINY
        if self.best.plan is None:
            return starts, hot * 10**tiny, cold
        if self._population.full:
            children = [self._population.child() for _ in starts]
            return children, hot / self.scales.heat * _CHILD_HEAT * 2 ** self.rng.uniform(-1, 1), cold
        return starts, hot * 4 ** self.rng.uniform(0, 3 if tiny else 1), cold

    def _round(
        self,
        plans: list[Sequences],
        moves: int,
        heat: tuple[float, float],
        found: list[Found | None],
        cool: bool,
    ) -> list[Sequences]:
        """`found` keeps each plan's best of the cycle."""
        best = self.best
        if self._apart or self._free_threads == 1:
            plans, new = self._workers.anneal_each(plans, moves, heat)
        else:
            joined, new = self._workers.anneal_together(plans[0], moves, heat, self._free_threads)
            plans = [joined]
            if cool or best.plan is None:
                best.offer(joined)
        cheapest = min(filter(None, new), key=lambda each: each.cost, default=None)
        new = new if self._apart else [cheapest]
        found[:] = [_cheaper(*pair) for pair in zip(found, new, strict=True)]
        excess = _RESET_EXCESS if self.ticks.reset else 1 - 1e-10
        overstates = (self.ticks.covers.own_job >= 0).any()  # a partly covered order pays in both its jobs
        if cheapest and (overstates or cheapest.cost < best.cost * excess):
            best.offer(cheapest.plan)
        for plan in plans:
            self._keep_if_nearest(plan)
        return self._revert_if_stuck(plans, new, found)

    def _revert_if_stuck(
        self, plans: list[Sequences], new: list[Found | None], found: list[Found | None]
    ) -> list[Sequences]:
        """A plan that misses deadlines round after round is in a local minimum that no penalty mends."""
        for k, (valid, earlier) in enumerate(zip(new, found, strict=True)):
            self._invalid_rounds[k] = 0 if valid else self._invalid_rounds[k] + 1
            if self._invalid_rounds[k] >= _MOST_INVALID_ROUNDS and self.best.plan:
                plans[k] = earlier.plan if earlier else self.best.plan
        return plans


def _cheaper(old: Found | None, new: Found | None) -> Found | None:
    return new if old is None or (new and new.cost <= old.cost) else old


def _temperature(hot: float, cold: float, progress: float) -> float:
    """Geometric cooling, and then a quick descent below `cold`."""
    cooling, descent = (
        min(progress / _MAIN_SHARE, 1),
        min(max((progress - _MAIN_SHARE) / (1 - _MAIN_SHARE), 0), 1),
    )
    return float(hot * (cold / hot) ** cooling * _DESCENT**descent)
