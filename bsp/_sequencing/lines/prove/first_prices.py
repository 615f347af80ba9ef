"""Where the search for prices starts, and how far in time the network must reach."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...._base.fields import Floats, Ints
from ..incumbent import PlantIncumbent
from ..ticks import Indexes, PlantTicks, Sequences
from .relaxed import Horizon, RelaxedLine, RelaxedPlant

_HOLDING_SHARE = 0.8  # of the holding costs in a first plan, whose long changeovers overstate them
_NEAR_SHARE = 0.1  # of the jobs, over which those costs are averaged
_HOLDING_HEAT = 0.45  # a factor on the first temperature, as those prices are a good start
_MANY_JOBS, _SIZE_POWER = 500, 0.6  # beyond so many it falls further, as a hot round has the most arcs


def first_prices(ticks: PlantTicks, plan: Sequences | None) -> Floats:
    """What each job costs in a plan: its lateness, and what its time costs the others.

    Prices that are too low are mended sooner than those that are too high. So setups are left out, and
    where earliness has a cost, so is lateness, of which a first plan then says little.
    """
    prices = np.zeros(len(ticks.family))
    if plan is None:
        return prices
    if ticks.weight.any():
        return _HOLDING_SHARE * _holding_prices(ticks, plan)
    for line in _used_lines(ticks, plan):
        late = ticks.calendars[line.number].clock(line.ends, False) - ticks.due[line.jobs]
        slope = ticks.late_cost[line.jobs] * (late > 0)
        blocks = np.split(slope, line.pauses)
        time_price = np.concatenate([np.cumsum(block[::-1])[::-1] - block for block in blocks])
        time_price += ticks.makespan / len(ticks.lines)
        prices[line.jobs] = slope * late + time_price * (ticks.duration[line.number, line.jobs] + line.setup)
    return prices


def _holding_prices(ticks: PlantTicks, plan: Sequences) -> Floats:
    """A job's work makes those before it end earlier. The rate is the mean of the jobs near it by date."""
    rate, made = np.zeros((2, len(ticks.family)))
    for line in _used_lines(ticks, plan):
        stretch = max(ticks.calendars[line.number].clock(line.ends[-1], False) / max(line.ends[-1], 1), 1)
        blocks = np.split(ticks.weight[line.jobs], line.pauses)
        rate[line.jobs] = stretch * np.concatenate([np.cumsum(block) - block for block in blocks])
        made[line.jobs] = 1
    window = np.ones(math.ceil(_NEAR_SHARE * len(rate)))
    rate = np.convolve(rate, window, "same") / np.maximum(np.convolve(made, window, "same"), 1)
    prices: Floats = rate * ticks.duration.min(axis=0, where=ticks.duration >= 0, initial=ticks.horizon)
    return prices


class _Line(NamedTuple):
    number: int
    jobs: Indexes
    ends: Ints
    setup: float
    """The mean time."""
    pauses: Ints
    """The positions before which it is idle."""


def _used_lines(ticks: PlantTicks, plan: Sequences) -> Iterator[_Line]:
    """Those that have a job."""
    for line, (begin, end) in enumerate(pairwise(plan.first.tolist())):
        if end > begin:
            jobs, ends = plan.jobs[begin:end], plan.ends[begin:end]
            family = np.append(ticks.start_family[line], ticks.family[jobs])
            setups = ticks.setup_time[ticks.table[line], family[:-1], family[1:]]
            pauses = np.flatnonzero(np.diff(ends, prepend=0) > ticks.duration[line, jobs] + setups)
            yield _Line(line, jobs, ends, float(setups.mean()), pauses)


def horizon(best: PlantIncumbent, prices: Floats) -> Horizon:
    """Beyond the likely one, each job costs well over its price."""
    ticks, plan = best.ticks, best.plan
    if plan is None:
        return Horizon(ticks.horizon, ticks.horizon)
    if ticks.makespan:
        return Horizon(best.makespan(plan), best.makespan(plan))
    worth = np.minimum(
        1.3 * prices + ticks.setup_cost[ticks.setup_time <= ticks.horizon].max(), ticks.skip_cost
    )
    # A job that costs nothing, however late, can follow all others.
    lateness = np.where(ticks.late_cost > 0, worth / np.maximum(ticks.late_cost, 1e-200), np.inf)
    free = (ticks.late_cost + ticks.weight == 0) & (ticks.deadline >= ticks.horizon) & ~ticks.setup_cost.any()
    last = np.minimum(ticks.due + lateness, ticks.deadline).max(where=~free, initial=0)
    made = best.makespan(plan) if plan.first[-1] else 0
    return Horizon(int(max(last, min(made, 1.2 * last) if ticks.weight.any() else made)), ticks.horizon)


def setup_prices(plant: RelaxedPlant) -> Floats:
    """What each job must pay for the setups into it and out of it."""
    prices = np.full(len(plant.group), np.inf)
    for line in plant.lines:
        least = (line.own_cost + _least_out(line)[plant.group])[line.jobs]
        prices[line.jobs] = np.minimum(prices[line.jobs], least)
    return np.where(prices < np.inf, prices, 0)


def _least_out(line: RelaxedLine) -> Floats:
    least = line.setup_cost[:-1].min(axis=1)
    return np.where(least < np.inf, least, 0)


def first_temperature(plant: RelaxedPlant, prices: Floats) -> float:
    """One at which a path often takes a dearer changeover, or has a job in a worse place."""
    ticks, line = plant.ticks, max(plant.lines, key=lambda each: len(each.jobs))
    possible, price = line.setup_time[:-1] < np.inf, float(np.abs(prices).mean())
    costs = (line.setup_cost[:-1] - _least_out(line)[:, None])[possible]
    setups = costs + price / plant.job_length * line.setup_time[:-1][possible]
    changeover = min(setups.mean(), 3 * np.median(setups) + setups.mean() / 10) if len(setups) else 0
    displacement = (ticks.weight.mean() + 0.3 * ticks.late_cost.mean()) * plant.job_length
    temperature = max(0.08 * float(changeover + displacement), 0.02 * price)
    if ticks.weight.any():
        temperature *= _HOLDING_HEAT * math.pow(min(_MANY_JOBS / len(prices), 1), _SIZE_POWER)
    return temperature or 1.0
