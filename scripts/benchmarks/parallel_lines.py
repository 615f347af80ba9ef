"""The makespan on unrelated lines: plans and bounds on Vallada and Ruiz's instances."""

from statistics import mean

import bsp

from .better_plans import keep
from .runs import Benchmark, Cells, ResultsTable, Table, number
from .sets import PARALLEL

_TEXT = "Each limit has a run of its own, except that an instance which the first proves is not run again."


def run(benchmark: Benchmark) -> None:
    limits = [benchmark.limit(seconds) for seconds in PARALLEL.time_limits]
    header = ["Instance", "Published plan", "Published bound"]
    header += [f"{what} after {limit:g} s" for limit in limits for what in ("Plan", "Bound")]
    header.append("Seconds to the proof")
    title = "`parallel`: the makespan on unrelated lines"
    table = ResultsTable(benchmark, "parallel.md", title, header, _TEXT, lambda rows: _summary(rows, limits))
    for instance, path in benchmark.wanted(PARALLEL).items():
        problem, result = bsp.read(path), None
        row: list[object] = [path.stem, instance.published, instance.published_bound]
        for limit in limits:
            if result is None or result.status != "optimal":
                result = benchmark.solve(problem, limit)
                instance.check(result.status, result.cost, result.bound)
                keep(benchmark, instance, path, result)
            row += [result.cost, result.bound]
        table.add([*row, f"{result.seconds:.2f}" if result and result.status == "optimal" else None])
    table.show_summary()


def _summary(rows: list[Cells], limits: list[float]) -> Table:
    header = ["Limit", "Mean plan", "Mean bound", "Plans better", "Plans worse", "Bounds lower", "Proved"]
    plans, bounds, *ours = ([number(row[k]) or 0 for row in rows] for k in range(1, 3 + 2 * len(limits)))
    lines: list[list[object]] = [["Published", "", _mean_excess(bounds, plans), "", "", "", ""]]
    for limit, costs, lower in zip(limits, ours[::2], ours[1::2], strict=True):
        counts = _below(costs, plans), _below(plans, costs), _below(lower, bounds)
        proved = f"{len(rows) - _below(lower, costs)} of {len(rows)}"
        lines.append(
            [f"{limit:g} s", _mean_excess(costs, plans), _mean_excess(lower, plans), *counts, proved]
        )
    return header, lines


def _mean_excess(values: list[float], plans: list[float]) -> str:
    """Over the published plans."""
    return f"{mean(value / plan - 1 for value, plan in zip(values, plans, strict=True)):+.2%}"


def _below(values: list[float], others: list[float]) -> int:
    return sum(value < other for value, other in zip(values, others, strict=True))
