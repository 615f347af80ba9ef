"""Branch and bound for partly covered orders, which pay by the later of two jobs' ends.

The other searches bound a plan as if such an order paid by its own job alone. Where the best plan by that
rule has the covering job end later, a moment between the two ends parts the plans: either the covering job
ends by then, which is a deadline, or the order is complete only after it, which is a least lateness.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from ...model.checker import check
from ...model.covered import with_waits_settled
from ...model.parts import Job
from ...model.problem import Problem
from ..incumbent import PlantIncumbent
from ..ticks import PlantTicks
from .passes import prove

_SHARE = 0.5  # of the time left, at most
_NODE_WORK = 3e-3  # units of work to lay out a node, beside its search
_LEAST_GAIN = 1e-10  # of the cost, as for the incumbent's cutoff


@dataclass(frozen=True)
class _Node:
    """In ticks of the clock, by the partly covered order."""

    complete_from: Mapping[str, int]
    covered_by: Mapping[str, int]
    """The last moment at which its covering job may end."""

    def problem(self, ticks: PlantTicks) -> Problem:
        jobs = []
        for job in ticks.problem.jobs:
            # Each is before an end that the job had within its deadline.
            limits = [self.covered_by[order.name] for order in job.covers if order.name in self.covered_by]
            jobs.append(_with_deadline(job, float(min(limits) * ticks.tick)) if limits else job)
        complete = {name: float(moment * ticks.tick) for name, moment in self.complete_from.items()}
        return ticks.problem._with(jobs=with_waits_settled(jobs, complete), _unit=float(ticks.tick))

    def children(self, order: str, paid_until: int, end: int) -> Iterator["_Node"]:
        """The first has the plans in which the order waits, and the second is searched before it."""
        middle = (paid_until + end) // 2
        yield replace(self, complete_from={**self.complete_from, order: middle + 1})
        yield replace(self, covered_by={**self.covered_by, order: middle})


def _with_deadline(job: Job, deadline: float) -> Job:
    """Earliness is counted as before."""
    due = job.deadline if job.due is None else job.due
    return replace(job, deadline=deadline, due=due, weight=0.0 if due is None else job.weight)


def branch_on_waiting(best: PlantIncumbent) -> None:
    """Prove the run's plan, or a better one. Gives up at the first node that is too large to search."""
    run, ticks, covers = best.run, best.ticks, best.ticks.covers
    names = ticks.problem._columns.shown[ticks.order, 0]
    partly = [
        (names[job], names[own], int(due), late_cost)
        for job, own, due, late_cost in zip(
            covers.job, covers.own_job, covers.due, covers.late_cost, strict=True
        )
        if own >= 0
    ]
    if not partly or best.finished:
        return
    nodes = [_Node({order: due for _, order, due, _ in partly}, {})]
    until = run.clock + _SHARE * run.left
    while nodes:
        node, part = nodes.pop(), run.part(until - run.clock)
        run.spend(_NODE_WORK)
        prove(node.problem(ticks), part, min(best.cutoff, run.cost * (1 - _LEAST_GAIN)))
        if not part.proved or part.over():
            return
        if part.plan is None:
            continue
        verdict = check(ticks.problem, part.plan())
        run.offer(verdict.cost, lambda rows=verdict.schedule: rows)  # type: ignore[misc]
        best.offer(ticks.sequences(verdict.schedule))
        ends = {row.job: round(row.end / float(ticks.tick)) for row in verdict.schedule}
        waits = []
        for job, order, _, late_cost in partly:
            if order in ends and (paid_until := max(ends[order], node.complete_from[order])) < ends[job]:
                waits.append((late_cost * (ends[job] - paid_until), order, paid_until, ends[job]))
        if waits:
            nodes += node.children(*max(waits)[1:])
    run.prove(run.cost)
