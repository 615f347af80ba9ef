"""Which networks bound a plant, and in which order."""

import math
from collections.abc import Iterator

import numpy as np

from ...._base.limits import Limits
from ..incumbent import PlantIncumbent
from ..ticks import Indexes
from .cooling import Cooling
from .cut_pool import CutPool
from .first_prices import first_prices, first_temperature, horizon, setup_prices
from .grid import Periods
from .groups import family_groups
from .precedence import Relation
from .relaxation import Multipliers, PlantRelaxation
from .relaxed import Horizon, RelaxedPlant, allows_swaps, may_wait
from .sublimation import sublimate
from .threads import LineThreads

_MOST_JOBS = 5000
_FEW_JOBS = 40  # that a search can prove without nodes for the jobs
_SINGLE_JOBS = 100  # at most, for a network with a group for each job
_SMALL_GAP, _SINGLE_JOBS_THEN = 0.02, 300  # so near a proof, that network is worth more jobs
_LEAST_GROUPS, _GROUPS = 36, 8e5  # the latter is their square, times the jobs
_GROUPS_A_SECOND, _LONG_RUN = 5e4, 120  # the same times the lines, for each second up to so many
_STEPS = 6e8  # of a pass over the whole network
_MOST_ENTRIES = 1.2e6  # in the table of charges
_ENTRY_BYTES = 64  # in all the copies of a round
_PERIODS = 100  # about, on a large single line
_FIRST_ARCS, _ARCS_GROWTH = 1e7, 3  # of a sublimation, and from one to the next
_MOST_HIDDEN = 0.5  # of the jobs; a network that leaves out more gives no useful bound
_NEARLY_SINGLE = 0.8  # families a job, from which on joining them saves little
_LARGE_FAMILY = 3  # jobs on average, from which on sublimation serves


def _least_seconds(jobs: int) -> float:
    """A hopeful guess at the first cycle. With less time, its thread is of more use to the local search."""
    return max(8e-4 * math.pow(jobs, 1.5), 0.015 * jobs)


class Prover:
    """Raises the incumbent's bound. `before` is None if the plant is too large for a search over sets."""

    def __init__(
        self,
        best: PlantIncumbent,
        limits: Limits,
        before: Relation | None,
        threads: LineThreads | None = None,
    ) -> None:
        self.best, self.limits, self.before, self._threads = best, limits, before, threads
        self.ticks, self.jobs = best.ticks, len(best.ticks.order)
        self.relaxation: PlantRelaxation | None = None

    def steps(self) -> Iterator[None]:
        """Yields often. Ends when there is no more that it can do in the time left."""
        best, run = self.best, self.best.run
        if self.jobs > _MOST_JOBS or _least_seconds(self.jobs) > run.left:
            return
        prices = first_prices(self.ticks, best.plan)
        reach = horizon(best, prices)
        plant = self._by_families(reach)
        if plant.hidden.mean() > _MOST_HIDDEN:
            return
        start = Multipliers(prices + setup_prices(plant), CutPool(self._periods(plant), plant.group))
        self.relaxation = relaxation = self._relaxation(plant, start)
        cooling, most_arcs = Cooling(best, first_temperature(plant, prices)), _FIRST_ARCS
        while cooling.has_time:
            yield from cooling.cycle(relaxation)
            most = (
                _SINGLE_JOBS_THEN if relaxation.best.bound > (1 - _SMALL_GAP) * best.cutoff else _SINGLE_JOBS
            )
            if self._suits_sublimation and plant.cell == 1:
                yield from self._sublimate(relaxation.best, most_arcs)
                most_arcs *= _ARCS_GROWTH
            elif relaxation.plant.groups < self.jobs <= most:
                self.relaxation = relaxation = self._by_single_jobs(relaxation.best, reach)

    @property
    def _suits_sublimation(self) -> bool:
        """Whether swaps within large families rule out most arcs."""
        ticks = self.ticks
        simple = len(ticks.lines) == 1 and allows_swaps(ticks) and not may_wait(ticks)
        return simple and _LARGE_FAMILY * ticks.families <= self.jobs <= _SINGLE_JOBS_THEN

    def _relaxation(self, plant: RelaxedPlant, start: Multipliers) -> PlantRelaxation:
        return PlantRelaxation(plant, self.best.view, start, self.limits, self._threads)

    def _relaxed(self, group: Indexes, reach: Horizon, job_nodes: bool = False) -> RelaxedPlant:
        steps = min(_STEPS, self.limits.memory / 2)
        plant = RelaxedPlant(self.ticks, group, reach, steps, self.before, job_nodes)
        self.best.run.short_of_memory |= steps < _STEPS and plant.steps_a_tick > steps
        return plant

    def _by_families(self, reach: Horizon) -> RelaxedPlant:
        """Many families are joined, unless nearly each is a single job or there is time for them all."""
        ticks, most = self.ticks, max(int(math.sqrt(_GROUPS / self.jobs)), _LEAST_GROUPS)
        nearly_single = self.before is not None and ticks.families > _NEARLY_SINGLE * self.jobs
        affordable = _GROUPS_A_SECOND * min(self.best.run.left, _LONG_RUN)
        if nearly_single or ticks.families**2 * self.jobs * len(ticks.lines) <= affordable:
            most = ticks.families
        job_nodes = max(min(most, ticks.families), _FEW_JOBS) < self.jobs and not self._suits_sublimation
        return self._relaxed(family_groups(ticks, most)[ticks.family], reach, job_nodes)

    def _periods(self, plant: RelaxedPlant) -> Periods:
        """Short ones give stronger cuts, but a large plant would need too many rounds to find them."""
        jobs_a_period = max(self.jobs / _PERIODS / math.sqrt(len(plant.lines)), 2)
        entries = min(_MOST_ENTRIES, self.limits.memory / 4 / _ENTRY_BYTES)
        count = min(self.jobs / jobs_a_period, entries / (self.jobs + plant.groups**2))
        return Periods(plant, max(int(count / len(plant.lines)), 1))

    def _by_single_jobs(self, last: Multipliers, reach: Horizon) -> PlantRelaxation:
        """With a group for each job, precedences rule out arcs, and cuts can tell all jobs apart."""
        plant = self._relaxed(np.arange(self.jobs, dtype=np.int32), reach)
        pool = last.pool.by_job(Periods(plant, last.pool.periods.per_line))
        return self._relaxation(plant, Multipliers(last.prices, pool))

    def _sublimate(self, last: Multipliers, most_arcs: float) -> Iterator[None]:
        end = self.ticks.horizon
        plant = self._relaxed(np.arange(self.jobs, dtype=np.int32), Horizon(end, end))
        if plant.cell == 1 and not plant.hidden.any():
            start = Multipliers(last.of_jobs, CutPool(Periods(plant, 1), plant.group))
            yield from sublimate(self._relaxation(plant, start), self.best, most_arcs)
