"""Orders that wait for another's job. One that has a job of its own too is complete at the later end."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..._base.fields import Floats
from ..._base.result import tidy
from .parts import CoveredOrder, Job
from .problem import Problem
from .tolerance import Tolerance


class CoveredRow(NamedTuple):
    """A covered order in a plan."""

    order: CoveredOrder
    place: int
    """Of the row of the job that covers it."""
    late_by: float
    """When that job ends."""
    added_cost: float
    """Beyond what its own job pays."""


def covered_rows(problem: Problem, names: Sequence[str], ends: Sequence[float] | Floats) -> list[CoveredRow]:
    """For rows with these jobs and ends: the orders that are complete only when another's job ends."""
    if not problem._columns.covers:
        return []
    place, found = {name: k for k, name in enumerate(names)}, []
    noise = Tolerance(problem).in_lateness(np.array(ends))

    def late_by(order: CoveredOrder, k: int) -> float:
        return max(ends[k] - order.due if ends[k] - order.due > noise[k] else 0.0, order.least_late_by)

    for job, order in problem._columns.covers:
        k, own = place.get(str(problem.jobs[job].name)), place.get(order.name)
        is_skipped = own is None and order.name in problem._columns.position
        if k is None or is_skipped or (own is not None and ends[own] >= ends[k]):
            continue
        added = late_by(order, k) - (0 if own is None else late_by(order, own))
        found.append(CoveredRow(order, k, tidy(late_by(order, k)), order.late_cost * added))
    return found


def in_sequence(jobs: Sequence[Job]) -> list[Job]:
    """For jobs that follow each other on a line: the later of an order's two jobs pays for it, unnamed."""
    found: list[Job] = []
    later: set[str | None] = set()
    covered_later: set[str] = set()
    for job in reversed(jobs):
        covers = tuple(order._replace(name="") for order in job.covers if order.name not in later)
        found.append(replace(job, covers=covers, late_cost=job.late_cost * (job.name not in covered_later)))
        later.add(job.name)
        covered_later.update(order.name for order in job.covers)
    return found[::-1]


def beside_kept(jobs: Sequence[Job], kept: Mapping[Job, float]) -> tuple[Job, ...]:
    """These jobs, with what is left to pay once the `kept` ones have been priced at their ends."""
    ends = {job.name: end for job, end in kept.items()}

    def rest(order: CoveredOrder) -> CoveredOrder:
        return order._replace(due=max(order.due, ends.get(order.name, order.due)))

    jobs = [replace(job, covers=tuple(map(rest, job.covers))) if job.covers else job for job in jobs]
    return with_waits_settled(jobs, {order.name: end for job, end in kept.items() for order in job.covers})


def with_waits_settled(jobs: Sequence[Job], complete: Mapping[str, float]) -> tuple[Job, ...]:
    """Each of these partly covered orders pays by its own job alone, but is not `complete` sooner."""

    def settled(job: Job) -> Job:
        covers = [order for order in job.covers if order.name not in complete]
        if (end := complete.get(str(job.name))) is None or job.due is None:
            return replace(job, covers=tuple(covers)) if job.covers else job
        itself = CoveredOrder("", job.due, job.late_cost, max(end - job.due, 0))
        return replace(job, late_cost=0.0, covers=(*covers, itself))

    return tuple(map(settled, jobs))
