"""A plant's typical costs and times, from which the search takes its settings."""

import numpy as np

from ...._base.fields import Floats, Ints
from ..ticks import PlantTicks

_BAN = 20  # times the median: such a changeover stands for a ban, and would distort the mean
# Without setups a line that never waits is settled soon by swaps, and needs short cycles and wide cooling.
_EXCHANGE_SHARE, _SWAPS_EXCHANGE_SHARE = 0.88, 0.6
_CYCLE_LENGTH, _SWAPS_CYCLE_LENGTH = 30, 2
# From a cycle's first temperature to its last. Changeovers and timing together leave the narrowest range.
_COOLING = {"setups and timing": 6, "setups": 20, "timing": 80, "swaps": 1000}
_LINES_HEAT, _LINES_COOLING = 2.5, 2.0  # factors: a family changes its line only while the plan is hot


class Scales:
    def __init__(self, ticks: PlantTicks) -> None:
        families = ticks.families
        times, costs = ticks.setup_time[:, :families, :families], ticks.setup_cost[:, :families, :families]
        possible = (times <= ticks.horizon) & ~np.eye(families, dtype=bool)
        setup_time, self.time_spread = _mean_and_spread(times[possible])
        setup_cost, self._cost_spread = _mean_and_spread(costs[possible])
        self.has_setups = bool(setup_time or setup_cost)
        shortest = ticks.duration.min(axis=0, where=ticks.duration >= 0, initial=1 << 62)
        self.job_time = float(shortest.mean()) + setup_time / 2 or 1.0
        """What a job takes of its line, in ticks."""
        self.reach = int(self.job_time / 2) + 1
        calendar = max(ticks.calendars, key=lambda each: len(each.break_at))
        last_date = max(int(ticks.due.max()), 1)
        self.stretch = min(last_date / max(int(calendar.working(np.array(last_date))), 1), 5.0)
        """Ticks of the clock in a working tick."""
        weight = ticks.weight.mean() * self.stretch
        late_cost = (ticks.late_cost.mean() + ticks.covers.late_cost.sum() / len(shortest)) * self.stretch
        price = float(ticks.tick) * ticks.makespan + 5 * weight + late_cost
        self.job_cost = float(setup_cost + price * self.job_time) or 1.0
        """What it may cost to put one job in a poor place."""
        self.time_value = float(price + 0.2 * setup_cost / self.job_time) or 1 / self.job_time
        """A guess at the worth of a tick on a line."""
        self.changeover = setup_cost + self.time_value * setup_time
        """What a usual one costs, with its time."""
        self.date_value = 1e-3 * self.time_value / len(shortest)
        waits = ticks.weight.any() or ticks.release.any() or any(len(c.break_at) for c in ticks.calendars)
        has_deadlines = (ticks.deadline < ticks.horizon).any()
        never_waits = not (waits or has_deadlines or ticks.reset or ticks.ordered or len(ticks.covers.job))
        self.exchange_share = never_waits * (_EXCHANGE_SHARE if self.has_setups else _SWAPS_EXCHANGE_SHARE)
        """Of the moves. Exchanges need lines that work without a pause, and jobs with one due date."""
        self.ruins = not (ticks.reset or ticks.makespan or (never_waits and len(ticks.lines) == 1))
        """Whether the search ruins and recreates. On one line that never waits, the exchanges do better."""
        self.cycle_length = _SWAPS_CYCLE_LENGTH if never_waits and not self.has_setups else _CYCLE_LENGTH
        """A small plan's moves in a cycle, for each pair of jobs."""
        if self.has_setups:
            self.cooling = _COOLING["setups and timing" if price else "setups"]
        else:
            self.cooling = _COOLING["swaps" if never_waits else "timing"]
        self.heat = 1.0
        """A factor on the first temperature."""
        if len(ticks.lines) > 1:
            self.heat, self.cooling = _LINES_HEAT, round(_LINES_COOLING * self.cooling)
        self.first_temperature = self.temperature(price, price / 10)

    def temperature(self, time_price: float, own_price: float) -> float:
        """From a plan's mean prices: of a tick on a line, and of a tick in one job's end.

        At this temperature a changeover that is somewhat worse than another is often accepted.
        """
        changeover = self._cost_spread + time_price * self.time_spread
        displacement = (
            own_price * self.job_time * (0.15 if self.has_setups else 3 if self.exchange_share else 1)
        )
        return self.heat * max(0.75 * changeover + displacement, 0.005 * self.job_cost)


def _mean_and_spread(values: Floats | Ints) -> tuple[float, float]:
    """Without the outliers that stand for a ban. Even equal changeovers differ from having none."""
    if not (values > 0).any():
        return 0.0, 0.0
    values = values[:: 1 + len(values) // 300_000]
    usual = values[values <= _BAN * np.median(values[values > 0])] if values.any() else values
    return float(usual.mean()), float(max(usual.std(), 0.2 * usual.mean()))
