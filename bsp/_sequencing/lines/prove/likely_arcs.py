"""The part of the network on which prices are sought: the arcs that have flow, on coarse cells."""

import numpy as np
from numpy.typing import NDArray

from ...._base.fields import Floats
from ...._base.limits import Limits
from ..instance import PlantView
from .collector import collect
from .graph import ARC, union
from .grid import LineGrid, Periods, line_grid
from .network import LineNetwork
from .relaxed import RelaxedPlant
from .smoothing import SmoothedGraph

Arcs = NDArray[np.void]
_FIRST_FLOW, _LEAST_FLOW = 1e-10, 1e-6  # that an arc needs. At first, any job may come to be repeated
_FLOW_ON_NEW_CELLS = 1e-8
_KEPT_FLOW = 0.01  # of that, for an arc of the last round
_ROUNDING = 2.5  # temperatures, that a cell's time may be worth
_MOST_STEPS = 4e7  # in a pass over the whole network
_MOST_ARCS = 4e6
_COARSEST = 2  # cells a job
_JOBS_A_STRETCH = 25  # after which the weights of the paths are rescaled
_ARC_BYTES = 120  # in all the copies of a round


def cell_size(plant: RelaxedPlant, temperature: float, time_price: float, present: int) -> int:
    """As coarse as the temperature allows. A change loses the last arcs, so it is never a small one."""
    wanted = plant.job_length / max(time_price * plant.job_length / _ROUNDING / temperature, _COARSEST)
    finest = max(min(plant.steps_a_tick / _MOST_STEPS, plant.job_length / _COARSEST), plant.cell)
    cell = round(max(wanted, finest) / plant.cell) * plant.cell
    return present if (0.8 if wanted < finest else 0.55) * present < cell < 1.8 * present else cell


class LikelyArcs:
    """Of one line."""

    def __init__(
        self, plant: RelaxedPlant, periods: Periods, view: PlantView, line: int, memory: float
    ) -> None:
        self.plant, self.periods, self.view, self.line = plant, periods, view, line
        self._least_flow = _FIRST_FLOW if plant.groups < len(plant.group) else _FLOW_ON_NEW_CELLS
        share = (len(plant.lines[line].jobs) + 1) / sum(len(each.jobs) + 1 for each in plant.lines)
        self._is_cramped = memory / 2 / _ARC_BYTES < _MOST_ARCS
        self._most_arcs = int(share * min(_MOST_ARCS, memory / 2 / _ARC_BYTES))
        self.short_of_memory = False
        """Whether the limit has cost it arcs."""
        self._grid: LineGrid | None = None
        self._last: tuple[Arcs, SmoothedGraph] | None = None
        self._kept: tuple[Arcs, NDArray[np.uint8]] | None = None

    @property
    def exhausted(self) -> bool:
        """Whether there is no path, or no room even for the arcs with most flow."""
        return self._least_flow > 0.1

    def use_cells(self, cell: int, time_price: float) -> None:
        self._grid, self._kept = line_grid(self.plant, self.periods, self.line, cell, time_price), None
        self._least_flow = min(self._least_flow, _FLOW_ON_NEW_CELLS)

    def graph(
        self, charges: Floats, centre: Floats, temperature: float, most_cost: Floats | None, limits: Limits
    ) -> SmoothedGraph | None:
        """The arcs that have flow at `charges`, for charges near `centre`. None if a limit has come first.

        `most_cost` is as in `LineGrid.with_job_nodes`.
        """
        assert self._grid is not None
        grid = self._grid if most_cost is None else self._grid.with_job_nodes(most_cost)
        network = LineNetwork(self.view, grid, self.periods, charges, limits)
        network.forward(temperature)
        room = np.empty(self._most_arcs, ARC)
        while (count := collect(network, self._least_flow, room)) <= 0:
            if limits.stopped or self.exhausted:
                return None
            self.short_of_memory |= count < 0 and self._is_cramped
            self._least_flow *= 1000 if self._least_flow < 1e-9 else 10
        arcs = union(room[:count], *self._kept) if self._kept else room[:count]
        stretches = 1 + self.periods.jobs // len(self.plant.lines) // _JOBS_A_STRETCH
        self._last = arcs, SmoothedGraph(arcs, centre, temperature, stretches, limits)
        return self._last[1]

    def remember(self) -> None:
        """The next graph will also have the arcs that had flow in this one's last evaluation."""
        assert self._last is not None
        (arcs, graph), self._last = self._last, None
        self._kept = arcs, graph.carrying(_KEPT_FLOW * self._least_flow)
        self._least_flow = min(30 * self._least_flow, max(_LEAST_FLOW, self._least_flow / 2))
