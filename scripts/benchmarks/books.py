"""Order books: plans after 1 s and 10 s, gaps after a minute, five seeds, and a minute against a long run."""

import csv
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import bsp

from .fresh_run import fresh_run
from .runs import Benchmark, ResultsTable, excess, held_at
from .sets import Contradiction

_DEADLINES = {"lines": 1, "shifts": False, "deadlines": True}
SHAPES: dict[str, dict[str, Any]] = {
    "week": {"families": 15, "orders": 60, "days": 7, "load": 0.65, **_DEADLINES},
    "fortnight": {"families": 40, "orders": 150, "days": 14, **_DEADLINES},
    "month": {"families": 80, "orders": 400, "days": 28, **_DEADLINES},
    "two-months": {"families": 150, "orders": 1000, "days": 60, **_DEADLINES},
    "shifts": {"lines": 1, "families": 15, "orders": 50, "days": 14},
    "three-lines": {"lines": 3, "families": 40, "orders": 150, "days": 14, "load": 0.78},
    "overloaded": {"lines": 5, "families": 80, "orders": 500, "days": 21, "load": 0.9, "optional": 0.3},
    "ten-lines": {"lines": 10, "families": 200, "orders": 2000, "days": 28, "load": 0.72},
}
_LEAST_JOBS = 400  # for a long run
_SEEDS = 5


@dataclass(frozen=True)
class Book:
    path: Path
    problem: bsp.Problem
    reference: float | None

    @property
    def name(self) -> str:
        return f"`{self.path.stem}`"


def chosen_books(benchmark: Benchmark) -> list[Book]:
    """Those of `--books`, or else generated ones, as far as `--only` allows."""
    books = []
    for path, reference in _listed(benchmark.books) if benchmark.books else _generated(benchmark):
        if benchmark.wants(path):
            if not isinstance(problem := bsp.read(path), bsp.Problem):
                raise bsp.InputError(f"{path}: this is no order book")
            books.append(Book(path, problem, reference))
    if not books:
        raise bsp.InputError("found no order book to run; see --books and --only")
    return books


def _listed(folder: Path) -> Iterator[tuple[Path, float | None]]:
    with (folder / "reference.csv").open(encoding="utf-8", newline="") as file:
        for line, row in enumerate(csv.DictReader(file), 2):
            try:
                yield folder / row["file"], float(row["cost"]) if row["cost"] else None
            except (KeyError, ValueError):
                raise bsp.InputError(f"{file.name}: line {line}: expected a file and a cost") from None


def _generated(benchmark: Benchmark) -> Iterator[tuple[Path, None]]:
    for name, shape in SHAPES.items():
        if benchmark.wants(path := benchmark.scratch / f"{name}.json"):
            bsp.write(bsp.generate.order_book(**shape), path)
            yield path, None


def results_table(
    benchmark: Benchmark, name: str, title: str, header: list[str], text: str = ""
) -> ResultsTable:
    """The books of `--books` have a file of their own."""
    if benchmark.books:
        return ResultsTable(benchmark, f"{name}-own.md", title, header, text)
    return ResultsTable(benchmark, f"{name}.md", f"{title}, generated with seed 0", header, text)


def _with_reference(benchmark: Benchmark, *cells: Any) -> tuple[Any, ...]:
    """These cells or headers, unless the books are generated and so have no reference."""
    return cells if benchmark.books else ()


def short_runs(benchmark: Benchmark) -> None:
    """Each limit has a run of its own. Progress comes ten times a second, so a first plan may be sooner."""
    books, short, full = chosen_books(benchmark), benchmark.limit(1), benchmark.limit(10)
    after = [f"After {short:g} s", f"After {full:g} s"]
    header = ["Book", "Lines", "Jobs", *after, "The first above the second", "Bound", "First plan by"]
    header += ["Peak memory", *_with_reference(benchmark, "Reference", *(f"{at}, above it" for at in after))]
    table = results_table(benchmark, "books", "Order books", header)
    largest = max(books, key=lambda book: len(book.problem.jobs))
    for book in books:
        reports: list[bsp.Progress] = []
        early = benchmark.solve(book.problem, short)
        late = benchmark.solve(book.problem, full, progress=reports.append)
        first = next((f"{each.seconds:.2f} s" for each in reports if each.cost is not None), "no plan")
        costs = early.cost, late.cost, excess(early.cost, late.cost)
        above = [excess(run.cost, book.reference) for run in (early, late)]
        memory = fresh_run(book.path, full, benchmark.threads).peak_memory if book is largest else None
        sizes = len(book.problem.lines), len(book.problem.jobs)
        reference = _with_reference(benchmark, book.reference, *above)
        table.add([book.name, *sizes, *costs, late.bound, first, memory, *reference])
    table.show()


def gaps(benchmark: Benchmark) -> None:
    limit, marks = benchmark.limit(60), [benchmark.limit(1), benchmark.limit(10)]
    header = [
        "Book",
        "Lines",
        "Jobs",
        *_with_reference(benchmark, "Reference"),
        "Cost",
        "Bound",
        "Gap",
        "Proved",
    ]
    header += [*(f"Bound at {mark:g} s" for mark in marks), "Peak memory"]
    text = (
        "Each book is run once, in a fresh process. The gap is (cost - bound) / cost. "
        "An early bound is the last that the run had reported by then."
    )
    table = results_table(benchmark, "gaps", f"Gaps on order books after {limit:g} s", header, text)
    refuted = []
    for book in chosen_books(benchmark):
        run = fresh_run(book.path, limit, benchmark.threads)
        end, sizes = run.reports[-1], (len(book.problem.lines), len(book.problem.jobs))
        gap = None if end.gap is None else f"{end.gap:.2%}"
        proved = f"{run.status}, in {end.seconds:.2f} s" if run.status in ("optimal", "infeasible") else "no"
        early = [held_at(run.reports, mark).bound for mark in marks]
        reference = _with_reference(benchmark, book.reference)
        table.add([book.name, *sizes, *reference, end.cost, end.bound, gap, proved, *early, run.peak_memory])
        if book.reference is not None and (end.bound is None or end.bound > book.reference * (1 + 1e-9)):
            refuted.append(book.path.name)
    table.show()
    if refuted:
        raise Contradiction(f"{', '.join(refuted)}: the reference is cheaper than the run holds possible")


def seeds(benchmark: Benchmark) -> None:
    limit = benchmark.limit(10)
    header = ["Book", *(f"Seed {seed}" for seed in range(_SEEDS)), "The dearest above the cheapest"]
    table = results_table(benchmark, "seeds", f"Books with several lines after {limit:g} s", header)
    for book in chosen_books(benchmark):
        if len(book.problem.lines) > 1:
            costs = [benchmark.solve(book.problem, limit, seed=seed).cost for seed in range(_SEEDS)]
            found = [cost for cost in costs if cost is not None]
            table.add([book.name, *costs, excess(max(found), min(found)) if found == costs else "no plan"])
    table.show()


def long_runs(benchmark: Benchmark) -> None:
    short, long = benchmark.limit(60), benchmark.long_seconds
    header = ["Book", "Jobs", f"After {short:g} s", f"After {long:g} s", "The first above the second"]
    table = results_table(benchmark, "long", "Large order books", header)
    for book in chosen_books(benchmark):
        if len(book.problem.jobs) >= _LEAST_JOBS:
            early, late = (benchmark.solve(book.problem, seconds).cost for seconds in (short, long))
            table.add([book.name, len(book.problem.jobs), early, late, excess(early, late)])
    table.show()
