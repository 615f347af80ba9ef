"""What the parts of the reproduction share: progress, solving, and the saving of tables and figures."""

import hashlib
import os
import pickle
import platform
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, TypeVar

from matplotlib.figure import Figure
from rich.progress import Progress

import bsp

T = TypeVar("T")


def machine() -> str:
    info = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return f"{named[1] if named else platform.machine()}, {os.cpu_count()} cores"


def mean(values: Iterable[float | None], form: str = ".3f") -> str:
    known = [value for value in values if value is not None]
    return format(sum(known) / len(known), form) if known else "-"


def settled(results: Iterable[bsp.Result]) -> list[bsp.Result]:
    """The results that are proofs."""
    return [result for result in results if result.status in ("optimal", "infeasible")]


def markdown(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    def line(cells: Iterable[object]) -> str:
        return "| " + " | ".join(f"{c:.10g}" if isinstance(c, float) else str(c) for c in cells) + " |"

    return "\n".join([line(header), line("---" for _ in header), *map(line, rows)])


class Study:
    def __init__(self, folder: Path, quick: bool, progress: Progress, saved: Path, resume: bool) -> None:
        self.folder, self.quick, self._progress = folder, quick, progress
        self._saved, self._resume = saved, resume
        saved.mkdir(parents=True, exist_ok=True)
        folder.mkdir(parents=True, exist_ok=True)

    def each(self, label: str, items: Sequence[T]) -> Iterator[T]:
        """Go through `items` under a progress bar."""
        task = self._progress.add_task(label, total=len(items))
        for item in items:
            yield item
            self._progress.advance(task)
        self._progress.remove_task(task)

    def solve(
        self, label: str, problems: Sequence[Any], method: str, limit: float, **more: Any
    ) -> list[bsp.Result]:
        """Solve each problem, on one thread unless `more` says otherwise."""
        results = []
        more.setdefault("threads", 1)
        for problem in self.each(f"{label}: {method}", problems):
            key = repr((problem._key(), method, limit, more))
            path = self._saved / f"{method}-{hashlib.sha256(key.encode()).hexdigest()[:20]}.pickle"
            if not (self._resume and path.exists()):
                result = bsp.solve(problem, method, limit, **more)
                if result.stopped == "interrupt":
                    raise KeyboardInterrupt
                path.with_suffix(".part").write_bytes(pickle.dumps(result))
                path.with_suffix(".part").replace(path)
            results.append(pickle.loads(path.read_bytes()))
        return results

    def agree(self, *runs: Sequence[bsp.Result]) -> None:
        """Stop if, on any instance, one method's plan contradicts another's bound."""
        for results in zip(*runs, strict=True):
            cost = min((r.cost for r in results if r.cost is not None), default=float("inf"))
            if any((float("inf") if r.bound is None else r.bound) > cost * (1 + 1e-6) for r in results):
                raise RuntimeError(f"the methods contradict each other: {results}")

    def table(
        self, name: str, title: str, header: Sequence[str], rows: Iterable[Sequence[object]], note: str = ""
    ) -> None:
        lines = [f"# {title}", "", markdown(header, rows)]
        path = self.folder / f"{name}.md"
        path.write_text("\n".join(lines + ["", note] * bool(note)) + "\n", encoding="utf-8")
        print(f"wrote {path}", file=sys.stderr)

    def figure(self, name: str, figure: Figure) -> None:
        figure.savefig(self.folder / f"{name}.png", dpi=130, metadata={"Software": None})
        figure.savefig(self.folder / f"{name}.pdf", metadata={"CreationDate": None})
        print(f"wrote {self.folder / name}.png and .pdf", file=sys.stderr)
