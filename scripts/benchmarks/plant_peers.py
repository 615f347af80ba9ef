"""Our plan after a second against those of our `cp` and of PyJobShop, which start from a due-date plan."""

import json
from pathlib import Path

import peers
from peers.plant_terms import obstacles

import bsp
from bsp._sequencing.model.due_date_plan import due_date_plan

from .books import Book, chosen_books, results_table
from .runs import Benchmark


def compare(benchmark: Benchmark) -> None:
    short, limit = benchmark.limit(1), benchmark.peer_seconds
    header = ["Book", "Due-date plan", f"bsp, {short:g} s", f"`cp`, {limit:g} s", f"PyJobShop, {limit:g} s"]
    table = results_table(
        benchmark, "plant-peers", "Order books beside other solvers", [*header, "Ours no dearer"]
    )
    for book in chosen_books(benchmark):
        hint = write_hint(benchmark, book.problem)
        verdict = bsp.check(book.problem, json.loads(hint.read_bytes()))
        start = verdict if verdict.valid else None
        own = benchmark.solve(book.problem, short).cost
        theirs = [_cp(benchmark, book, start), _pyjobshop(benchmark, book, start, hint)]
        ahead = own is not None and all(
            own <= cost * (1 + 1e-9) for cost in theirs if isinstance(cost, float)
        )
        begun = verdict.cost if verdict.valid else "invalid: a hint for PyJobShop, no start for `cp`"
        cells = [_beside(cost, own) for cost in theirs]
        table.add([book.name, begun, "no plan" if own is None else own, *cells, "yes" if ahead else "no"])
    table.show()


def write_hint(benchmark: Benchmark, problem: bsp.Problem) -> Path:
    """The due-date plan, which may miss deadlines."""
    path = benchmark.scratch / "due-date-plan.json"
    path.write_text(json.dumps(due_date_plan(problem)), encoding="utf-8")
    return path


def _beside(cost: float | str, own: float | None) -> float | str:
    return f"{cost:.10g} ({cost / own:.3g} times ours)" if own and isinstance(cost, float) else cost


def _cp(benchmark: Benchmark, book: Book, start: bsp.Verdict | None) -> float | str:
    """The plan's cost, or why there is none."""
    try:
        result = benchmark.solve(book.problem, benchmark.peer_seconds, method="cp", start=start)
    except bsp.InputError as error:
        return f"refused: {error}"
    if result.cost is None:
        return f"no plan ({result.stopped or result.status})"
    return float(bsp.check(book.problem, result).cost)


def _pyjobshop(benchmark: Benchmark, book: Book, start: bsp.Verdict | None, hint: Path) -> float | str:
    """The plan's cost, or why there is none. Like `cp`, it keeps the start if it finds nothing cheaper."""
    if reasons := obstacles(book.problem):
        return "cannot state " + "; ".join(reasons)
    found, why = peers.run_from_hint("PyJobShop", book.path, hint, benchmark.peer_seconds, benchmark.threads)
    verdicts = [each for each in (start, found) if each is not None]
    return float(min(each.cost for each in verdicts)) if verdicts else f"no plan ({why})"
