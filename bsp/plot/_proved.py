"""Instances proved over time."""

from collections.abc import Mapping, Sequence

from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator

from ._lanes import new_axes


def proved_over_time(times: Mapping[str, Sequence[float]], instances: int, limit: float) -> Axes:
    """A curve for each method, from the seconds of its proofs."""
    ax = new_axes(7.5, 4.2)
    every = [max(seconds, 1e-4) for each in times.values() for seconds in each]
    last = max([*every, limit if limit < float("inf") else 0, 1e-3])
    first = min(*every, last / 10, last) / 1.5
    for method, each in times.items():
        ordered = sorted(max(seconds, 1e-4) for seconds in each)
        counts = [*range(len(each) + 1), len(each)]
        ax.step([first, *ordered, last], counts, where="post", label=f"{method} ({len(each)})")
    ax.set(xscale="log", xlim=(first, last), ylim=(-0.02 * instances, 1.03 * instances))
    ax.set(xlabel="Seconds an instance", ylabel=f"Instances proved, of {instances}")
    ax.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    ax.yaxis.set_major_locator(MaxNLocator(integer=True))
    ax.grid(color="#e5e5e5", linewidth=0.5)
    ax.spines[["top", "right"]].set_visible(False)
    ax.legend(frameon=False, loc="upper left", bbox_to_anchor=(1, 1))
    return ax
