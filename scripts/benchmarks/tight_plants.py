"""The time to a first valid plan, where deadlines leave almost no slack."""

import math
from collections import defaultdict
from itertools import product

import bsp

from .runs import Benchmark, ResultsTable

_SIZES, _LINES, _SEEDS = (100, 300, 1000), (1, 2, 3, 5), range(10, 13)
_DAYS, _LOAD = 10, 0.99
_MOVES = 3000  # an order, in the search for the hidden plan
_TEXT = "Progress comes ten times a second, so a plan may be found sooner than it says here."


def planted(orders: int, lines: int, seed: int) -> bsp.Problem:
    """A plant whose deadlines are the ends of the days of a hidden plan, which fills its busiest line to 99%.

    The hidden plan is the local search's for an order book with due dates, with all its idle time taken out.
    """
    book = bsp.generate.order_book(
        lines=lines, families=orders // 8, orders=orders, days=_DAYS, shifts=False, seed=seed
    )
    plan = bsp.solve(book, "local-search", None, 1, options={"iterations": _MOVES * orders})
    free, ends = defaultdict[str, float](float), {}
    for row in sorted(plan.schedule, key=lambda row: row["end"]):
        free[row["line"]] += row["setup_time"] + row["end"] - row["start"]
        ends[row["job"]] = free[row["line"]]
    day = math.ceil(max(free.values()) / _LOAD / _DAYS)
    jobs = [
        bsp.Job(job.family, job.duration, math.ceil(ends[job.name] / day) * day, job.weight, job.name)
        for job in book.jobs
    ]
    return bsp.Problem(book.families, jobs, book.setup_time, book.setup_cost, lines=book.lines)


def run(benchmark: Benchmark) -> None:
    limit = benchmark.limit(30)
    title = f"Seconds to a first plan at 99% load, with a limit of {limit:g} s"
    header = ["Orders and lines", *(f"Seed {seed}" for seed in _SEEDS)]
    table = ResultsTable(benchmark, "tight-plants.md", title, header, _TEXT)
    for orders, lines in product(_SIZES, _LINES):
        if not benchmark.only or f"{orders}x{lines}" in benchmark.only:
            plants = (planted(orders, lines, seed) for seed in _SEEDS)
            table.add([f"{orders}x{lines}", *(_first_plan(benchmark, each, limit) for each in plants)])
    table.show()


def _first_plan(benchmark: Benchmark, plant: bsp.Problem, limit: float) -> str:
    seconds: list[float] = []

    def stop_at_a_plan(report: bsp.Progress) -> None:
        if report.cost is not None and not seconds:
            seconds.append(report.seconds)
            raise KeyboardInterrupt

    try:
        return benchmark.solve(plant, limit, progress=stop_at_a_plan).status
    except KeyboardInterrupt:
        if not seconds:
            raise
        return f"{seconds[0]:.2f}"
