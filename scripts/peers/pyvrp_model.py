"""PyVRP on a plant's setup costs: BOOK HINT SECONDS THREADS. The last line printed has its status and plan.

A line is a vehicle with matrices of its own, a job is a client, and a changeover is the way between two.
The plant must have whole numbers and deadlines, and no breaks, releases or optional jobs.
"""

import json
import sys
from collections.abc import Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime

import bsp

from .plant_terms import setups

Rows = Sequence[Mapping[str, Any]]
_BAN = 10**7  # the distance and the duration of the way to a job that the line cannot make


def _durations(problem: bsp.Problem) -> Any:
    """[line, job]"""
    times = [[job.duration_on(line.name) for job in problem.jobs] for line in problem.lines]
    return np.nan_to_num(np.array(times, float), nan=_BAN).astype(np.int64)


def _matrix(problem: bsp.Problem, line: bsp.Line, key: str, extra: Any) -> Any:
    """The depot is location 0, and the way back to it is free. `extra` is added to the ways into each job."""
    position: dict[object, int] = {family.name: i for i, family in enumerate(problem.families)}
    family = [position[job.family] for job in problem.jobs]
    matrix = np.zeros((len(family) + 1,) * 2, np.int64)
    matrix[:, 1:] = setups(problem, line, key)[np.ix_([-1, *family], family)] + extra
    np.fill_diagonal(matrix, 0)
    return matrix


def _data(problem: bsp.Problem) -> Any:
    """A client's service is the job's least duration. What a slower line adds is part of the way there."""
    durations = _durations(problem)
    least, lines = durations.min(axis=0), list(zip(problem.lines, durations, strict=True))
    return pyvrp.ProblemData(
        [pyvrp.Location(0, 0) for _ in range(len(least) + 1)],
        [
            pyvrp.Client(k, service_duration=time, tw_late=round(job.deadline) - time)
            for k, (job, time) in enumerate(zip(problem.jobs, least.tolist(), strict=True), 1)
        ],
        [pyvrp.Depot(0)],
        [pyvrp.VehicleType(profile=k) for k in range(len(lines))],
        [_matrix(problem, line, "setup_cost", _BAN * (own == _BAN)) for line, own in lines],
        [_matrix(problem, line, "setup_time", own - least) for line, own in lines],
    )


def _start(problem: bsp.Problem, data: Any, hint: Rows) -> Any:
    number = {job.name: k for k, job in enumerate(problem.jobs)}
    visits = [[number[row["job"]] for row in hint if row["line"] == line.name] for line in problem.lines]
    return pyvrp.Solution(data, [pyvrp.Route(data, each, k) for k, each in enumerate(visits) if each])


def _search(book: str, hint: Rows, seconds: float, seed: int) -> tuple[float, Rows | None]:
    """The cost and the rows of its best valid plan."""
    problem = bsp.read(book)
    assert isinstance(problem, bsp.Problem)
    data, durations = _data(problem), _durations(problem).tolist()
    start = _start(problem, data, hint)
    result = pyvrp.solve(data, MaxRuntime(seconds), seed, collect_stats=False, initial_solution=start)
    rows = [
        {
            "job": problem.jobs[visit.idx].name,
            "line": problem.lines[route.vehicle_type()].name,
            "start": visit.end_time - durations[route.vehicle_type()][visit.idx],
            "end": visit.end_time,
        }
        for route in result.best.routes()
        for visit in route.schedule()
        if visit.is_client()
    ]
    return result.cost(), rows if result.cost() < _BAN else None


if __name__ == "__main__":
    book, hint, seconds, threads = sys.argv[1:]
    search = partial(_search, book, json.loads(Path(hint).read_bytes()), float(seconds))
    with ProcessPoolExecutor(int(threads)) as pool:  # it has one thread, so each core takes a seed
        rows = min(pool.map(search, range(int(threads))), key=lambda found: found[0])[1]
    print("\n" + json.dumps(["feasible" if rows else "unknown", rows]))
