"""Refute one trial makespan after another, until one has a plan."""

import math
from collections.abc import Generator, Iterator

import numpy as np

from ..incumbent import PlantIncumbent
from ..ticks import Indexes
from .columns import Columns
from .partition import Partition
from .paths import ARC, MOST_CELLS
from .steps import Steps

_STEP_WORK = 3e-9  # units of work in a step of the kernels
_PAUSE_WORK, _ARC_WORK = 1e-4, 1e-9  # between two kernels: fixed, and for each arc
_MEMORY_SHARE = 0.6
_USUAL_CELLS = 1000  # of a line's time
_FIRST_TRIAL = 0.93  # of the best makespan: on the way up from a lower one, each would need its own proof
_EVALUATIONS, _MOST_EVALUATIONS = 60, 6  # between two passes over all arcs; and at one makespan, for each job
_REACH, _ARC_PASSES = 0.3, 8  # an arc stays for so many passes after it was within so many prices of the best
# In usual prices: the first step, the first after a change, the least to go on with, and the least of all.
_FIRST_STEP, _FRESH_STEP, _SMALL_STEP, _LAST_STEP = 0.3, 0.05, 0.03, 0.002
_FEW_COLUMNS = 20_000  # are listed before the paths are made elementary
_COLUMNS_A_SECOND, _MOST_COLUMNS = 40_000, 20_000_000  # of the time left
_LAST_BYTES = 1e4  # with so few left, it was the memory that ended a list
_SEARCH_STEPS = 5_000_000  # between two pauses


def cell_size(steps: Steps, makespan: int) -> int | None:
    """In ticks. Steps are rounded down to cells, so that every plan still fits. None may become zero."""
    cell = min(math.ceil(makespan / _USUAL_CELLS), int(steps[:, :, :-1].min()))
    return cell if cell * MOST_CELLS >= makespan else None


class BoundSearch:
    """The incumbent has a plan, for which there is a `cell_size`."""

    def __init__(self, best: PlantIncumbent, steps: Steps) -> None:
        self._best, self._run = best, best.run
        self._cell = cell_size(steps, self._makespan) or 1
        self._jobs, longest = steps.shape[1] - 1, self._makespan // self._cell
        into = steps[:, :, :-1].transpose(0, 2, 1).reshape(-1, self._jobs + 1)
        sources = np.argsort(into, axis=1, kind="stable")
        lengths = np.take_along_axis(into, sources, axis=1)
        fits = lengths <= self._makespan
        self._arcs = np.empty(fits.sum(), ARC)
        self._arcs["source"], self._arcs["ticks"] = sources[fits], lengths[fits] // self._cell
        self._first = np.append(0, np.cumsum(fits.sum(axis=1))).astype(np.int32)
        self._age = np.full(len(self._arcs), _ARC_PASSES, np.uint8)
        self._limits = best.run.limits(_STEP_WORK, _MEMORY_SHARE * best.run.memory)
        self._paths = Columns(self._jobs, len(steps), longest, self._limits)
        # A job has about one good predecessor among as many jobs as there are lines.
        typical = lengths[:, min(len(steps), self._jobs // 2)].reshape(len(steps), -1).min(axis=0)
        self._paths.start_from(np.minimum(typical, self._makespan), _FIRST_STEP)
        self._least = 0
        """Cells: every makespan below this is refuted."""
        self._steps = self._refute_all()
        self.ended = False
        """It can do no more."""
        self._found: list[Indexes] = []

    @property
    def _makespan(self) -> int:
        assert self._best.plan
        return self._best.makespan(self._best.plan)

    def report(self) -> None:
        """Between two steps, on the caller's thread."""
        if self._found:
            self._best.offer_sequences(self._found)
            self._found = []
        self._best.raise_bound(self._best.ticks.in_costs(self._least * self._cell))

    def step(self) -> None:
        self._run.spend(_PAUSE_WORK + _ARC_WORK * len(self._arcs))
        self.ended = next(self._steps, True) is True

    def _refute_all(self) -> Iterator[None]:
        """By prices on paths; then by a search of few columns; then both again with elementary paths."""
        paths, trial = self._paths, int(_FIRST_TRIAL * self._makespan) // self._cell
        while self._least * self._cell < self._makespan:
            if (yield from self._refute_by_prices(trial)):
                trial += 1
                if paths.stride > _SMALL_STEP:
                    continue
            elif trial > self._least:
                trial = self._least
            elif paths.list_columns(self._most_columns()):
                if not (yield from self._refute_by_search()):
                    return
                self._least = trial = trial + 1
            elif paths.elementary:
                self._run.short_of_memory |= self._limits.memory < _LAST_BYTES
                return
            else:
                paths.elementary = True
            paths.start_from(paths.best, _FRESH_STEP)
            yield

    def _most_columns(self) -> int:
        most = min(_COLUMNS_A_SECOND * self._run.left, _MOST_COLUMNS)
        return max(int(most), _FEW_COLUMNS) if self._paths.elementary else _FEW_COLUMNS

    def _refute_by_prices(self, trial: int) -> Generator[None, None, bool]:
        """The prices move on the likely arcs alone. Only a pass over all arcs proves anything."""
        paths, evaluations, going = self._paths, 0, True
        while True:
            marks = np.zeros(len(self._arcs), np.uint8)
            paths.use(self._arcs, self._first, trial)
            self._least = max(self._least, paths.mark_likely(marks, _REACH))
            self._age = np.where(marks, 0, np.minimum(self._age + 1, _ARC_PASSES))
            self._limits.rethrow()
            yield
            settled = paths.stride < _LAST_STEP or evaluations > _MOST_EVALUATIONS * self._jobs or not going
            if paths.least_surplus < 0 or settled:
                return paths.least_surplus < 0
            likely = np.flatnonzero(self._age < _ARC_PASSES)
            paths.use(self._arcs[likely], np.searchsorted(likely, self._first).astype(np.int32), trial)
            going, evaluations = paths.lower_surplus(_EVALUATIONS), evaluations + _EVALUATIONS

    def _refute_by_search(self) -> Generator[None, None, bool]:
        search = Partition(self._paths)
        while not search.search(_SEARCH_STEPS):
            self._limits.rethrow()
            yield
        self._found = search.plan()
        return search.complete and not search.found
