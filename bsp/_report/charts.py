"""What the page's scripts need to draw the Gantt chart and the stock."""

from collections.abc import Sequence
from datetime import UTC
from typing import Any

from .._base.calendar import SECONDS
from .._base.result import Row
from .._base.words import printable
from .._views.layout import Layout
from .._views.stock import Curve
from .._views.view import View

_LONGEST_PLAN = 20 * 365 * SECONDS["days"]  # for which the page is told when the clocks change


def calendar_of(view: View) -> dict[str, Any] | None:
    """Time 0, the unit and the changes of the clocks, in milliseconds.

    The wall clock is given as UTC, so that no browser shifts it.
    """
    if not (calendar := view.calendar):
        return None
    start = calendar.start.replace(tzinfo=UTC).timestamp()
    changes = [(1000 * time, 1000 * ahead) for time, ahead in calendar.clock_changes(_LONGEST_PLAN)]
    return {"start": 1000 * start, "unit": 1000 * SECONDS[calendar.unit], "changes": changes}


def gantt(view: View, layout: Layout) -> dict[str, Any]:
    """Each kind's bars are in order of lane and time, as [lane, start, end, colour, row]."""
    return {
        "lanes": list(map(printable, layout.lanes)),
        "nameKey": view.name_key,
        "laneKeys": view.lane_keys,
        "span": layout.span,
        "colours": list(map(printable, layout.colours)),
        "bars": {
            kind: [(*bar[:4], bar.row) for bar in sorted(bars, key=lambda bar: bar[:3])]
            for kind, bars in layout.bars.items()
            if bars
        },
    }


def stock(view: View, rows: Sequence[Row], layout: Layout) -> dict[str, Any]:
    """A curve for each family, item or lot, and the total of each unit."""
    label, curves, units, totals = view.stock(rows, layout.span[1])
    colour = {name: k for k, name in enumerate(layout.colours)}

    def points(curve: Curve) -> dict[str, Any]:
        return {"x": curve.times.tolist(), "y": [float(f"{y:.6g}") for y in curve.levels.tolist()]}

    return {
        "what": view.groups,
        "label": label,
        "totals": [{"unit": printable(unit), **points(curve)} for unit, curve in totals.items()],
        "curves": [
            {"name": printable(name), "unit": printable(units.get(name, "")), "colour": colour.get(name)}
            | points(curve)
            for name, curve in curves.items()
        ],
    }
