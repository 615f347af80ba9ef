"""What the parts share."""

import csv
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from papers.study import markdown

import bsp


@dataclass
class Setting:
    data: Path
    out: Path
    threads: int
    peer_seconds: float

    @cached_property
    def reference(self) -> dict[str, dict[str, str]]:
        with (self.data / "reference.csv").open(encoding="utf-8") as file:
            return {row["file"]: row for row in csv.DictReader(file)}

    def name(self, path: Path | str) -> str:
        return Path(path).relative_to(self.data).as_posix()

    def solve(self, problem: object, seconds: float, threads: int | None = None) -> bsp.Result:
        assert isinstance(problem, bsp.Problem)
        result = bsp.solve(problem, time_limit=seconds, threads=threads or self.threads)
        if result.stopped == "interrupt":
            raise KeyboardInterrupt
        return result

    def save(self, name: str, title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
        self.out.mkdir(parents=True, exist_ok=True)
        (self.out / name).write_text(f"# {title}\n\n{markdown(header, rows)}\n", encoding="utf-8")


def show(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(markdown(header, rows), end="\n\n", flush=True)
