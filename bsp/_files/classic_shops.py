"""The classic text layouts of job shops (OR-Library, Taillard) and flexible job shops (Brandimarte)."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import chain, islice
from typing import Any, NamedTuple

from .._base.errors import InputError
from .._base.fields import whole
from .._base.notes import note
from .._shop.problem import MAX_LOTS, MAX_TIME, MAX_TYPES, ShopProblem, limited
from .pigment import parse_number

_HEADER = re.compile(r"\d+\s+\d+(\s+\d[\d.,]*)?", re.ASCII)
_BANNER = re.compile(r"\++(\s*EOF\s*\++)?|instance\s+\S+", re.IGNORECASE)
_TAILLARD = re.compile(r"\s*Nb of jobs, *Nb of machines", re.IGNORECASE)
_NUMBERS = re.compile(r"[-+.,\d\s]+")
_Route = list[list[tuple[int, int]]]
"""For each operation, its pairs of machine and time."""


class _Job(NamedTuple):
    place: str
    numbers: list[int]


class _Layout(NamedTuple):
    route: Callable[[_Job, int], _Route]
    first: int
    """The usual number of the first machine."""


def _lines(text: str) -> Iterator[tuple[str, str]]:
    """With their places. Comments are left out, as is OR-Library's banner with its description."""
    in_banner = False
    for k, line in enumerate(text.split("\n"), 1):
        if not (line := line.partition("#")[0].strip()):
            continue
        after_banner, in_banner = in_banner, bool(_BANNER.fullmatch(line))
        if not in_banner and (not after_banner or _NUMBERS.fullmatch(line)):
            yield f"line {k}", line


def is_classic_shop(text: str) -> bool:
    """The pigment layouts begin with one number a line."""
    first, second, *_ = *(line for _, line in islice(_lines(text[:200_000]), 2)), "", ""
    if _TAILLARD.match(first):
        return True
    return bool(_HEADER.fullmatch(first) and re.match(r"$|[-+]?\d\S*\s", second))


def _fixed_route(job: _Job, machines: int) -> _Route:
    if len(job.numbers) != 2 * machines:
        raise InputError(
            f"{job.place}: expected {2 * machines} numbers, a machine and a time for each of "
            f"{machines} operations, got {len(job.numbers)}"
        )
    return [[pair] for pair in zip(job.numbers[::2], job.numbers[1::2], strict=True)]


def _flexible_route(job: _Job, machines: int) -> _Route:
    (place, numbers), route, at = job, [], 1
    count = whole(numbers[0], f"{place}: the number of operations", 1)
    for j in range(1, count + 1):
        if at == len(numbers):
            raise InputError(f"{place}: the job declares {count} operations but holds {j - 1}")
        options = whole(numbers[at], f"{place}: the number of options of operation {j}", 1)
        if len(pairs := numbers[at + 1 : at + 1 + 2 * options]) < 2 * options:
            raise InputError(
                f"{place}: expected {2 * options} numbers for the options of operation {j}, got {len(pairs)}"
            )
        route.append(list(zip(pairs[::2], pairs[1::2], strict=True)))
        at += 1 + len(pairs)
    if at < len(numbers):
        raise InputError(f"{place}: more numbers follow than the job's {count} operations take")
    return route


_FIXED, _FLEXIBLE = _Layout(_fixed_route, 0), _Layout(_flexible_route, 1)


def _first_machine(routes: list[_Route], machines: int, usual: int) -> int:
    """0 or 1, whichever leaves fewer machines out of range."""
    used = Counter(machine for route in routes for options in route for machine, _ in options)
    return usual if used[0] == used[machines] else int(used[machines] > used[0])


def _fit(layout: _Layout, jobs: list[_Job], machines: int) -> tuple[int, bool, bool]:
    """How many rows have the layout's shape, whether the machines are in range, and counted as usual."""
    routes = []
    for job in jobs:
        try:
            routes.append(layout.route(job, machines))
        except InputError:
            continue
    first = _first_machine(routes, machines, layout.first)
    in_range = all(0 <= m - first < machines for route in routes for options in route for m, _ in options)
    return len(routes), in_range, first == layout.first


def _layout(jobs: list[_Job], machines: int, place: str, has_mean: bool) -> _Layout:
    fixed, flexible = (_fit(layout, jobs, machines) for layout in (_FIXED, _FLEXIBLE))
    if has_mean:
        return _FIXED if fixed[:2] > flexible[:2] and fixed[0] == len(jobs) else _FLEXIBLE
    if fixed == flexible and fixed[:2] == (len(jobs), True):
        raise InputError(
            f"{place}: the rows fit both a job shop and a flexible one; "
            "for a flexible one, add the mean number of options to this line"
        )
    return _FLEXIBLE if flexible > fixed else _FIXED


def _operation(pairs: list[tuple[int, int]], first: int, machines: int, place: str) -> dict[str, Any]:
    times: dict[str, int] = {}
    for machine, time in pairs:
        if not 0 <= machine - first < machines:
            raise InputError(
                f"{place}: machine {machine} is out of range; expected {first} to {first + machines - 1}"
            )
        if (name := f"M{machine - first + 1}") in times:
            note(place, f"an operation lists machine {machine} twice; the shorter time counts")
        times[name] = min(time, times.get(name, time))
    return {"options": [{"machine_type": name, "time": time} for name, time in times.items()]}


def _job(place: str, line: str) -> _Job:
    return _Job(place, [limited(parse_number(word, place), place, 0, MAX_TIME) for word in line.split()])


def _first_of_taillard(lines: list[tuple[str, str]]) -> list[tuple[str, str]]:
    """The lines of numbers. His files hold ten instances each."""
    others = [k for k, (_, line) in enumerate(lines) if k and _TAILLARD.match(line)]
    if others:
        cause = f"the file holds {len(others) + 1} instances, and only the first is read"
        note(lines[others[0]][0], f"{cause}; save any other in a file of its own")
    own = lines[1 : min(others, default=len(lines))]
    numbers = [
        (place, line) for place, line in own if line.casefold().rstrip(" :") not in ("times", "machines")
    ]
    if not numbers or len(numbers[0][1].split()) < 2:
        raise InputError(f"{lines[0][0]}: the numbers of jobs and machines must follow")
    return numbers


def _paired(rows: list[_Job], count: int, machines: int, place: str) -> list[_Job]:
    """From Taillard's rows, which are each job's times and then each job's machines."""
    if len(rows) != 2 * count:
        raise InputError(
            f"{place}: expected {count} rows of times and {count} of machines, got {len(rows)} rows"
        )
    for row in rows:
        if len(row.numbers) != machines:
            raise InputError(f"{row.place}: expected {machines} numbers, got {len(row.numbers)}")
    return [
        _Job(route.place, list(chain(*zip(route.numbers, times.numbers, strict=True))))
        for times, route in zip(rows[:count], rows[count:], strict=True)
    ]


def read_classic_shop(text: str) -> ShopProblem:
    lines = list(_lines(text))
    is_taillard = bool(_TAILLARD.match(lines[0][1]))
    (place, header), *rows = _first_of_taillard(lines) if is_taillard else lines
    sizes = [parse_number(word, place) for word in header.split()[:2]]
    count = limited(sizes[0], f"{place}: the number of jobs", 1, MAX_LOTS)
    machines = limited(sizes[1], f"{place}: the number of machines", 1, MAX_TYPES)
    if is_taillard or (len(rows) == 2 * count and all(len(line.split()) == machines for _, line in rows)):
        jobs = _paired([_job(*row) for row in rows], count, machines, place)
        layout, rows = _FIXED._replace(first=1), rows[count:]
    else:
        jobs = [_job(*row) for row in rows[:count]]
        layout = _layout(jobs, machines, place, len(header.split()) > 2) if jobs else _FIXED
    routes = [layout.route(job, machines) for job in jobs]
    if len(rows) != count:
        where = rows[count][0] if len(rows) > count else place
        raise InputError(f"{where}: the file declares {count} jobs but holds {len(rows)} rows")
    first = _first_machine(routes, machines, layout.first)
    lots = [
        {"name": f"J{k}", "operations": [_operation(pairs, first, machines, job.place) for pairs in route]}
        for k, (job, route) in enumerate(zip(jobs, routes, strict=True), 1)
    ]
    return ShopProblem([{"name": f"M{h + 1}"} for h in range(machines)], lots, objective="makespan")
