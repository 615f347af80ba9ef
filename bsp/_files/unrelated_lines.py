"""Vallada and Ruiz's instances: the makespan on unrelated parallel lines with sequence-dependent setups."""

import re
from collections.abc import Iterator

import numpy as np

from .._base.errors import InputError, shown
from .._base.fields import MAX_NUMBER, Floats, whole
from .._sequencing.model.lines import MAX_LINES, Line
from .._sequencing.model.parts import MAX_FAMILIES, Family, Job
from .._sequencing.model.problem import Problem
from .pigment import parse_number

_OPENING = re.compile(r"\s*\d+[ \t]+\d+[ \t]+1\s*\n\s*\d+\s*\n")
_Rows = Iterator[tuple[str, list[str]]]  # the place of each line of text, and its words


def is_unrelated_lines(text: str) -> bool:
    return bool(_OPENING.match(text))


def read_unrelated_lines(text: str) -> Problem:
    """Each job is its own family, and a line's first job needs no setup. Job 0 of the file is `J1`."""
    rows = ((f"line {k}", words) for k, line in enumerate(text.split("\n"), 1) if (words := line.split()))
    (place, sizes), (second, again) = next(rows), next(rows)
    jobs = whole(parse_number(sizes[0], place), f"{place}: the number of jobs", 1)
    lines = whole(parse_number(sizes[1], place), f"{place}: the number of machines", 1)
    if jobs > MAX_FAMILIES or lines > MAX_LINES:
        raise InputError(
            f"{place}: the limits are {MAX_FAMILIES} jobs, each a family, and {MAX_LINES} machines"
        )
    if parse_number(again[0], second) != lines:
        raise InputError(f"{second}: expected the number of machines again, {lines}, got {again[0]}")
    durations = [_durations(rows, job, lines) for job in range(jobs)]
    _expect(rows, "SSD")
    made = [Line(f"M{line}", setup_time=_setup_times(rows, line, jobs)) for line in range(lines)]
    for place, words in rows:
        raise InputError(
            f"{place}: expected nothing after the last setup times, got {shown(' '.join(words))}"
        )
    families = [Family(f"F{job + 1}") for job in range(jobs)]
    problem = Problem(families, [Job(job, each) for job, each in enumerate(durations)], lines=made)
    return problem.with_objective("makespan")


def _next(rows: _Rows, what: str) -> tuple[str, list[str]]:
    if (row := next(rows, None)) is None:
        raise InputError(f"the file ends before {what}; is it cut off?")
    return row


def _expect(rows: _Rows, title: str) -> None:
    place, words = _next(rows, repr(title))
    if words != [title]:
        raise InputError(f"{place}: expected {title!r}, got {shown(' '.join(words))}")


def _numbers(rows: _Rows, count: int, what: str) -> tuple[str, list[float]]:
    place, words = _next(rows, what)
    if len(words) != count:
        raise InputError(f"{place}: expected {count} numbers for {what}, got {len(words)}")
    if (
        "".join(words).isascii()
        and "".join(words).isdigit()
        and max(numbers := list(map(float, words))) < MAX_NUMBER
    ):
        return place, numbers
    return place, [parse_number(word, place) for word in words]


def _durations(rows: _Rows, job: int, lines: int) -> dict[str, float]:
    place, numbers = _numbers(rows, 2 * lines, f"the machines and times of job {job}")
    if sorted(numbers[::2]) != list(range(lines)):
        raise InputError(f"{place}: expected each machine from 0 to {lines - 1} once, before its time")
    return {f"M{line:.0f}": time for line, time in zip(numbers[::2], numbers[1::2], strict=True)}


def _setup_times(rows: _Rows, line: int, jobs: int) -> Floats:
    """Row = from. No job follows itself, so the diagonal means nothing."""
    _expect(rows, f"M{line}")
    times = np.array(
        [_numbers(rows, jobs, f"the setups from job {job} on M{line}")[1] for job in range(jobs)]
    )
    np.fill_diagonal(times, 0)
    return times
