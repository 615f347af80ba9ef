"""The time-cost diagram that explains Theorem 5 (Figure 6 of Jordan and Drexl, 1997)."""

import math
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ..theory import Timetable


def _ceiling(table: "Timetable", weight: float, since: float) -> tuple[list[float], list[float]]:
    """The corners of the cost of starting earlier: rising by `weight`, up to the cost of an initial setup."""
    most = table.family.initial_setup_cost
    times = [since, max(since, table.start - most / weight if weight else since), table.start]
    return times, [table.tail_cost + min(most, weight * (table.start - time)) for time in times]


def time_cost(first: "Timetable", second: "Timetable", ax: "Axes | None" = None) -> "Axes":
    """Draw the most that `first` and the least that `second` can cost if made to start earlier.

    Where the first line is nowhere above the second, Theorem 5 as printed lets `first` dominate.
    """
    from ._lanes import INK, colour, new_axes

    ax = ax or new_axes(6, 4)
    early, late = sorted((first.start, second.start))
    pull_back = first.pull_back_time
    since = min(early, pull_back) if math.isfinite(pull_back) else early
    since -= (late - since) * 0.8 or 1
    for table, weight, style, shade, label in (
        (first, first.block_weight, "-", colour(0), r"$\sigma$: upper bound (pull the first block)"),
        (
            second,
            second.job_weight,
            "--",
            colour(3),
            r"$\overline{\sigma}$: lower bound (pull the first job)",
        ),
    ):
        ax.plot(*_ceiling(table, weight, since), style, color=shade, label=label, marker="o", markevery=[2])
    marks: dict[float, list[str]] = {}
    for time, name in (
        (first.start, r"$t(\sigma)$"),
        (second.start, r"(ii) $t(\overline{\sigma})$"),
        (pull_back, r"(iii) $pbt(\sigma)$"),
    ):
        if math.isfinite(time):
            marks.setdefault(time, []).append(name)
    for time, names in marks.items():
        ax.axvline(time, color=INK, linewidth=0.5, linestyle=":")
        where = {"xycoords": ("data", "axes fraction"), "textcoords": "offset points", "xytext": (0, 3)}
        ax.annotate(" = ".join(names[::-1]), (time, 1), rotation=90, ha="center", fontsize=9, **where)  # type: ignore[arg-type]
    ax.set(xlabel="Start time", ylabel="Cost", xlim=(since, late + 0.1 * (late - since)))
    ax.spines[["top", "right"]].set_visible(False)
    ax.legend(fontsize=8, loc="lower left", framealpha=1)
    return ax
