"""Cycles of rounds, in which the smoothing cools and the bound rises."""

import math
from collections.abc import Iterator

from ..incumbent import PlantIncumbent
from .relaxation import PlantRelaxation

_FIRST_ROUNDS = 16  # of cooling, in the first cycle
_GROWTH = 2.5  # from cycle to cycle
_COLD = 0.025  # of the gap, for each job
_REHEAT = 12  # from the last temperature of a cycle to the first of the next
_TIME_SHARE = 0.95  # of the time left, for the last cycle
_LAST_ROUNDS = 3.5  # are too few to recover from a change of cells
_MANY_JOBS = 100  # with fewer, a cycle is never drawn out, as the search waits for it
_PATIENCE = 2.5  # a factor on the rounds of a large network that no search waits for
# The least share of the temperature that is left after a round, in a cycle that is short of time. The prices
# move by so many temperatures a round, so they would freeze where they are.
_UNSETTLED_COOLING, _SETTLED_COOLING = 0.98, 0.8
_NEXT_CYCLE = 1.5  # of this cycle's rounds: with less time beyond them, it is drawn out to fill the time
_UNSETTLED_ROUND = 0.2  # of a round, is what an unsettled one counts, so that every cycle ends
_LEAST_REHEAT, _COLDEST = 1 / 6, 1 / 2000  # of the first temperature
_WIDEST_GAP = 0.15  # of the cost; a wider one would end the cooling too soon
_EVALUATION_PAUSE = 9  # times as long as the last one took, which leaves them a tenth of the time


class Cooling:
    def __init__(self, best: PlantIncumbent, hot: float) -> None:
        self.best, self._hottest, self._hot, self._rounds = best, hot, hot, float(_FIRST_ROUNDS)
        self.has_time = True
        self._round_seconds = self._evaluation_seconds = self._next_evaluation = 0.0

    def cycle(self, relaxation: PlantRelaxation) -> Iterator[None]:
        """Yields after each round. Unless there is time for a longer cycle too, this one fills the time."""
        run, temperature, done, is_large = self.best.run, self._hot, 0, relaxation.periods.jobs > _MANY_JOBS
        is_patient = is_large and relaxation.plant.has_job_nodes
        left = self._rounds * (_PATIENCE if is_patient else 1)
        next_cycle = _NEXT_CYCLE * left * is_large
        while left > 0:
            began = run.clock
            relaxation.improve(temperature, keeps_cells=left < _LAST_ROUNDS)
            run.short_of_memory |= any(each.short_of_memory for each in relaxation.likely)
            yield
            if any(each.exhausted for each in relaxation.likely):
                self._evaluate(relaxation, last=True)
                self.has_time = False
                return
            done += 1
            self._round_seconds += (run.clock - began - self._round_seconds) / min(done, 3)
            affordable = self._affordable_rounds()
            if done == 2 and affordable < _FIRST_ROUNDS / 2:
                break
            if (fills_time := affordable < left + next_cycle) or relaxation.settled:
                left = (affordable if fills_time else left) - 1
                factor = _cooling_factor(self._cold(relaxation) / temperature, left, is_patient)
                least = _SETTLED_COOLING if relaxation.settled else _UNSETTLED_COOLING
                temperature *= max(factor, least * fills_time)
            else:
                left -= _UNSETTLED_ROUND
            self._evaluate(relaxation, last=left <= 0)
        self.has_time = self._affordable_rounds() >= _FIRST_ROUNDS / 2
        self._hot, self._rounds = (
            min(max(_REHEAT * temperature, _LEAST_REHEAT * self._hottest), self._hottest),
            _GROWTH * self._rounds,
        )

    def _affordable_rounds(self) -> float:
        run = self.best.run
        seconds = _TIME_SHARE * run.left - self._evaluation_seconds
        return seconds / max(self._round_seconds, 1e-6)

    def _cold(self, relaxation: PlantRelaxation) -> float:
        """The temperature below which little of the gap is left to gain."""
        cutoff = self.best.cutoff
        gap = min(cutoff - relaxation.estimate, _WIDEST_GAP * cutoff) / relaxation.periods.jobs
        return min(max(_COLD * gap, _COLDEST * self._hottest), self._hot / 4)

    def _evaluate(self, relaxation: PlantRelaxation, last: bool) -> None:
        """At the end of a cycle; otherwise if a gain is likely and the pause is over."""
        run, began = self.best.run, self.best.run.clock
        if last or (
            self.best.ticks.in_costs(relaxation.estimate) > run.bound and began > self._next_evaluation
        ):
            relaxation.evaluate()
            self.best.raise_bound(self.best.ticks.in_costs(relaxation.best.bound))
            self._evaluation_seconds = run.clock - began
            self._next_evaluation = run.clock + _EVALUATION_PAUSE * self._evaluation_seconds
            run.stats["passes"] = relaxation.passes


def _cooling_factor(share: float, rounds: float, is_patient: bool) -> float:
    """To reach that share of the temperature in so many rounds: geometrically, or longer in the heat."""
    share, rounds = min(share, 1), max(rounds, 1)
    return (1 - (1 - math.sqrt(share)) / rounds) ** 2 if is_patient else math.pow(share, 1 / rounds)
