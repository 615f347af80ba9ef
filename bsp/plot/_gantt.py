"""The Gantt chart of any kind of problem."""

from typing import TYPE_CHECKING

from .._errors import InputError
from .._io.plans import AnyPlan
from .._kinds import AnyProblem, kind_of, load
from .._result import Result
from .._solve import check
from .._words import cost_split, percent

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def gantt(problem: AnyProblem, plan: AnyPlan, ax: "Axes | None" = None) -> "Axes":
    """Draw a plan on `ax`, or on a new figure of a fitting size, and return the axes."""
    if isinstance(plan, Result) and plan.cost is None:
        raise InputError(f"there is no plan to draw: the status is {plan.status}")
    verdict = check(problem, plan)
    drawn: Axes = load(kind_of(problem).painter)(problem, verdict.schedule, ax)
    costs = plan.costs if isinstance(plan, Result) else verdict.costs  # a result knows its objective
    title = f"Cost {cost_split(sum(costs.values()), costs)}"
    if not verdict.valid:
        title += " (not a valid plan)"
    elif isinstance(plan, Result):
        title += " (optimal)" if plan.status == "optimal" else f" (gap {percent(plan.gap or 0)})"
    drawn.set_title(title, loc="left", fontsize=11)
    return drawn
