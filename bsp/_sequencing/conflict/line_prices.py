"""The bottleneck of some jobs: the lines' dual prices, if fractions of jobs are shared out most evenly.

Sinkhorn's scaling solves that linear program. Each job is shared among its lines in proportion to a high
negative power of what it costs on each, and the price of a line rises while it has more than its share.
"""

import numpy as np

from ..._base.fields import Floats

_POWERS = 2.0 ** np.arange(1, 14)  # the last leaves the prices off by some parts in ten thousand
_STEPS = 30  # at each power
_GROWTH = 1.5  # of a step that keeps its direction
_MOST_RISE = 10  # at one power, so that no line drops out for good
_TINY = 1e-30  # in place of zero, which has no logarithm


def line_prices(durations: Floats, capacity: Floats) -> Floats | None:
    """For an hour of each line, from 0 outside the bottleneck to 1. None if the jobs fit, in fractions.

    `durations` is by [job, line], and infinite where the line cannot make the job.
    """
    rows, counts = _alike(durations)
    capacity = np.maximum(capacity, _TINY)
    lengths = np.where(np.isfinite(rows), rows * counts[:, None], 0) / capacity
    log_rows, log_prices = np.log(np.maximum(rows, _TINY)), np.zeros(len(capacity))
    for power in _POWERS:
        log_costs = log_rows + log_prices
        appeal = np.exp(power * (log_costs.min(axis=1, keepdims=True) - log_costs))
        rise, load = _balance(appeal, appeal * lengths, capacity * np.exp(log_prices - log_prices.max()))
        if load.max() <= 1:
            return None
        log_prices += rise / power
    prices = np.exp(log_prices - log_prices.max())
    # Of the sets of the k most loaded lines, take the one whose own jobs exceed its capacity most.
    order = np.argsort(-load, kind="stable")
    last_line = (np.isfinite(rows) * np.argsort(order)).max(axis=1)
    work = np.bincount(last_line, (rows * prices).min(axis=1) * counts, len(order))
    prices[order[np.cumsum(work - (capacity * prices)[order]).argmax() + 1 :]] = 0
    bottleneck: Floats = prices / prices.max()
    return bottleneck


def _balance(appeal: Floats, loads: Floats, worth: Floats) -> tuple[Floats, Floats]:
    """By what logarithm each line's appeal must fall for its load to be the mean by `worth`; and the loads.

    A line's steps grow while they keep their direction, or else a price that is far off would take long.
    """
    rise, last, gain = np.zeros(len(worth)), np.zeros(len(worth)), np.ones(len(worth))
    for _ in range(_STEPS):
        scale = np.exp(-rise)
        load = scale * ((1 / (appeal @ scale)) @ loads)
        if load.max() <= 1:
            break
        step = np.log(np.maximum(load, _TINY) * worth.sum() / (load @ worth))
        gain = np.where(step * last > 0, _GROWTH * gain, 1)
        rise, last = np.clip(rise + gain * step, -_MOST_RISE, _MOST_RISE), step
    return rise, load


def _alike(durations: Floats) -> tuple[Floats, Floats]:
    """Jobs whose durations differ only by a factor count as one: its row, and the sum of the factors."""
    least = durations.min(axis=1)
    rows = (durations[least > 0] / least[least > 0, None]).astype(np.float32)
    keys = rows.view(f"V{rows.itemsize * rows.shape[1]}").ravel()
    _, first, kind = np.unique(keys, return_index=True, return_inverse=True)
    return rows[first].astype(float), np.bincount(kind, least[least > 0]).astype(float)
