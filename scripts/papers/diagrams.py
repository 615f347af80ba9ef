"""The papers' small charts: a schedule on each line, over a shared time axis."""

from collections.abc import Mapping, Sequence
from typing import Any

from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle

import bsp

SHADES = ["#a6cee3", "#fdbf6f", "#b2df8a", "#cab2d6", "#fb9a99"]
_SETUP: dict[str, Any] = {"facecolor": "#dddddd", "hatch": "////", "edgecolor": "#555555"}


class Chart:
    def __init__(self, problem: bsp.Problem, lines: float, since: float = 0, width: float = 9) -> None:
        self.figure = Figure(figsize=(width, 1.0 + 0.36 * lines), layout="constrained")
        self.ax = ax = self.figure.add_subplot()
        self.shade = {family.name: SHADES[i] for i, family in enumerate(problem.families)}
        self.labels: dict[float, str] = {}
        self.line = -1.0
        until = int(max(job.deadline for job in problem.jobs))
        ax.set(
            xlim=(since - 0.1, until + 0.1),
            xticks=range(int(since), until + 1, 1 + until // 30),
            xlabel="Time",
        )
        ax.spines[["top", "right", "left"]].set_visible(False)
        ax.tick_params(axis="y", length=0)
        ax.grid(axis="x", color="#e8e8e8", linewidth=0.5)
        ax.set_axisbelow(True)

    def begin(self, label: str, space: float = 0) -> None:
        self.line += 1 + space
        self.labels[self.line] = label

    def box(self, start: float, end: float, text: str = "", **style: Any) -> None:
        look: dict[str, Any] = {"edgecolor": "black", "linewidth": 0.6} | style
        self.ax.add_patch(Rectangle((start, self.line - 0.36), end - start, 0.72, **look))
        self.ax.text((start + end) / 2, self.line, text, ha="center", va="center_baseline", fontsize=7.5)

    def cells(self, label: str, texts: Sequence[object], space: float = 0) -> None:
        """A line with an entry for each period."""
        self.begin(label, space)
        for period, text in enumerate(texts):
            self.box(period, period + 1, str(text), facecolor="white", edgecolor="#999999")

    def schedule(self, label: str, rows: Sequence[Mapping[str, Any]], space: float = 0) -> None:
        self.begin(label, space)
        for row in rows:
            if row.get("setup_time"):
                self.box(row["start"] - row["setup_time"], row["start"], **_SETUP)
            self.box(row["start"], row["end"], row["job"], facecolor=self.shade[row["family"]])

    def deadlines(self, problem: bsp.Problem, label: str, space: float = 0) -> None:
        """A line for each family, with its jobs ending at their deadlines."""
        for i, family in enumerate(problem.families):
            rows = [
                {
                    "job": job.name,
                    "family": job.family,
                    "start": job.deadline - job.duration,
                    "end": job.deadline,
                }
                for job in problem.jobs
                if job.family == family.name
            ]
            self.schedule(f"{label}family {i + 1}", rows, space * (i == 0))

    def finish(self) -> Figure:
        self.ax.set_yticks(list(self.labels), list(self.labels.values()), fontsize=9)
        self.ax.set_ylim(self.line + 0.6, -0.6)
        keys = [Patch(label=name, facecolor=shade, edgecolor="black") for name, shade in self.shade.items()]
        keys.append(Patch(label="Setup", **_SETUP))
        self.figure.legend(
            handles=keys, loc="outside lower right", ncols=len(keys), frameon=False, fontsize=8
        )
        return self.figure
