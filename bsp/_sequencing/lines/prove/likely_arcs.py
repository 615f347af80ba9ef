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
_FIRST_FLOW, _LEAST_FLOW = 1e-12, 1e-6  # that an arc needs. At first, any job may come to be repeated
_FLOW_ON_NEW_CELLS = 1e-8
_KEPT_FLOW = 0.01  # of that, for an arc of the last round
_ROUNDING = 2.5  # temperatures, that a cell's time may be worth
_MOST_STEPS = 4e7  # in a pass over the whole network
_MOST_ARCS = 4e6
_COARSEST = 4  # cells a job
_ARC_BYTES = 120  # in all the copies of a round


class LikelyArcs:
    def __init__(self, plant: RelaxedPlant, periods: Periods, view: PlantView, limits: Limits) -> None:
        self.plant, self.periods, self.view, self.limits = plant, periods, view, limits
        self.cell, self._least_flow = (
            0,
            _FIRST_FLOW if plant.groups < len(plant.group) else _FLOW_ON_NEW_CELLS,
        )
        self._most_arcs = int(min(_MOST_ARCS, limits.memory / 2 / _ARC_BYTES))
        self.short_of_memory = False
        """Whether the limit has cost it arcs."""
        self._grids: list[LineGrid] = []
        self._last: tuple[Arcs, NDArray[np.uint8]] | None = None

    @property
    def exhausted(self) -> bool:
        """Whether there is no path, or no room even for the arcs with most flow."""
        return self._least_flow > 0.1

    def choose_cell(self, temperature: float, time_value: float, keeps: bool) -> bool:
        """Whether the cells have changed. `time_value` is what the paths earn on all lines."""
        plant = self.plant
        time_price = max(time_value, 0) / sum(line.horizon + 1 for line in plant.lines)
        wanted = plant.job_length / max(time_price * plant.job_length / _ROUNDING / temperature, _COARSEST)
        finest = max(min(plant.steps_a_tick / _MOST_STEPS, plant.job_length / 3), plant.cell)
        cell = round(max(wanted, finest) / plant.cell) * plant.cell
        if (keeps and self.cell) or (0.8 if wanted < finest else 0.55) * self.cell < cell < 1.8 * self.cell:
            return False
        self.cell, self._last = cell, None
        self._least_flow = min(self._least_flow, _FLOW_ON_NEW_CELLS)
        self._grids = [line_grid(plant, self.periods, k, cell, time_price) for k in range(len(plant.lines))]
        return True

    def arcs(self, charges: Floats, temperature: float, most_cost: Floats | None) -> Arcs | None:
        """None if a limit has come first. `most_cost` is as in `LineGrid.with_job_nodes`."""
        arcs, count, grids = np.empty(self._most_arcs, ARC), 0, self._grids
        for number, grid in enumerate(grids, 1):
            likely = grid if most_cost is None else grid.with_job_nodes(most_cost)
            network = LineNetwork(self.view, likely, self.periods, charges, self.limits)
            network.forward(temperature)
            room, source = (
                arcs[count : len(arcs) * number // len(grids)],
                arcs[count - 1]["head"] if count else 0,
            )
            while (added := collect(network, self._least_flow, room, source)) <= 0:
                if self.limits.stopped or self.exhausted:
                    return None
                self.short_of_memory |= added < 0 and self._most_arcs < _MOST_ARCS
                self._least_flow *= 1000 if self._least_flow < 1e-9 else 10
            count += added
        return union(arcs[:count], *self._last) if self._last else arcs[:count]

    def remember(self, arcs: Arcs, graph: SmoothedGraph) -> None:
        self._last = arcs, graph.carrying(_KEPT_FLOW * self._least_flow)
        self._least_flow = min(30 * self._least_flow, max(_LEAST_FLOW, self._least_flow / 2))
