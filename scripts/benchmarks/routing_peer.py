"""Setup costs under deadlines, which is vehicle routing: our plan after a second against PyVRP's."""

from dataclasses import replace

import peers

import bsp

from .plant_peers import write_hint
from .runs import Benchmark, ResultsTable, excess

_SHAPES = (1, 40, 150, 14), (3, 40, 150, 14), (5, 80, 500, 21), (10, 200, 1000, 14)


def setup_book(lines: int, families: int, orders: int, days: int, seed: int = 0) -> bsp.Problem:
    """With no shifts, no holding costs, and each family's orders in free order."""
    book = bsp.generate.order_book(lines, families, orders, days, shifts=False, deadlines=True, seed=seed)
    return replace(book, family_order="free").with_objective("setup")


def compare(benchmark: Benchmark) -> None:
    short, long = benchmark.limit(1), benchmark.limit(60)
    header = ["Orders x lines", f"bsp, {short:g} s", f"PyVRP, {long:g} s", "Ours above that"]
    table = ResultsTable(benchmark, "routing-peer.md", "Setup costs under deadlines, beside PyVRP", header)
    for shape in _SHAPES:
        if benchmark.wants(path := benchmark.scratch / f"{shape[2]}x{shape[0]}.json"):
            bsp.write(problem := setup_book(*shape), path)
            own = benchmark.solve(problem, short).cost
            verdict, why = peers.run_from_hint(
                "PyVRP", path, write_hint(benchmark, problem), long, benchmark.threads
            )
            theirs = None if verdict is None else verdict.cost
            table.add([path.stem, own, theirs or f"no plan ({why})", excess(own, theirs)])
    table.show()
