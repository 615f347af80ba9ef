"""Maximise a Lagrangian bound over its prices: the volume algorithm of Barahona and Anbil."""

import math
from collections.abc import Callable

import numpy as np

from ._fields import Floats

Oracle = Callable[[Floats, Floats], float | None]
"""Given prices, fills in how often the relaxation uses each job. Returns the bound, or None if stopped."""


class Ascent:
    """The best prices so far, and a running average of the subgradients, which points to better ones."""

    def __init__(self, oracle: Oracle, prices: Floats, metric: Callable[[Floats], Floats]) -> None:
        self.prices, self._metric = prices, metric
        self.passes = 0
        self._visits = np.ones(len(prices))
        self._step = 0.02
        self.switch(oracle)
        self._average = 1 - self._visits
        self._direction = metric(self._average)

    def switch(self, oracle: Oracle) -> None:
        """Go on with another relaxation of the same jobs."""
        self._oracle = oracle
        value = oracle(self.prices, self._visits)
        self.value = -math.inf if value is None else value

    def advance(self, target: float) -> None:
        """Try one step toward a bound of `target`."""
        self.passes += 1
        direction = self._direction
        length = direction.dot(self._average)
        trial = self.prices + self._step * (target - self.value) / max(length, 1e-3) * direction
        value = self._oracle(trial, self._visits)
        if value is None:
            return
        slope = 1 - self._visits
        agreement = slope.dot(direction)
        # A short memory gets near the top quickly; a long one is needed to reach it.
        blend = min(max(20 / self.passes, 0.03), 0.4)
        pointer = self._metric(slope)
        spread = length - 2 * agreement + slope.dot(pointer)
        share = min(max((length - agreement) / spread, blend / 10), blend) if spread > 0 else blend
        self._average += share * (slope - self._average)
        self._direction += share * (pointer - direction)
        if value > self.value:
            self.prices, self.value = trial, value
            if agreement >= 0:
                self._step = min(2.0, 1.4 * self._step)
        else:
            self._step = max(1e-7, self._step * (1 - 0.35 * blend))
