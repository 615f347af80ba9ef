"""`bsp solve`."""

import json
import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from .. import _solve
from .._fields import number, whole
from .._io.files import check_target
from .._io.plans import plan_format, write_plan
from .._io.problems import read
from .._kinds import with_objective
from .._options import parse_options
from ..plot._files import picture_format, save
from .options import Objective
from .terminal import print_result, progress_text, status_line

_EXIT = {"optimal": 0, "feasible": 0, "infeasible": 1, "unknown": 3}


def solve(
    file: Annotated[Path, Argument(metavar="FILE", help="The problem; its kind is told from its content.")],
    method: Annotated[str, Option(metavar="M", help="The method; auto picks the best.")] = "auto",
    time_limit: Annotated[float, Option(metavar="SECONDS", help="Stop with the best plan by then.")] = 60,
    memory_limit: Annotated[float, Option(metavar="GB", help="The most memory for the search.")] = 4,
    threads: Annotated[int | None, Option(metavar="N", help="By default, the cores available.")] = None,
    seed: Annotated[int, Option(metavar="K", help="For methods that draw random numbers.")] = 0,
    objective: Objective = "both",
    option: Annotated[list[str] | None, Option(metavar="NAME=VALUE", help="A setting of the method.")] = None,
    start: Annotated[Path | None, Option(metavar="PLAN", help="A valid plan to improve on.")] = None,
    as_json: Annotated[bool, Option("--json", help="Print one JSON object and nothing else.")] = False,
    out: Annotated[Path | None, Option(metavar="PLAN", help="Save the result as JSON.")] = None,
    plot: Annotated[Path | None, Option(metavar="PICTURE", help="Draw the plan: .png, .svg or .pdf.")] = None,
) -> None:
    """Find a cheapest plan and prove it.

    Exit status: 0 a plan was found, 1 proved infeasible, 2 bad input, 3 no plan within the limits.
    """
    if time_limit != float("inf"):
        number(time_limit, "--time-limit")
    whole(seed, "--seed")
    whole(1 if threads is None else threads, "--threads", 1)
    used = [path for path in (file, start) if path]
    for target, format_of in ((out, plan_format), (plot, picture_format)):
        if target:
            check_target(target, used)
            format_of(target)
            used.append(target)
    problem = with_objective(read(file), objective)
    with status_line() as show:
        result = _solve.solve(
            problem,
            method,
            time_limit,
            threads,
            seed,
            memory_limit=memory_limit,
            start=start,
            options=parse_options(option),
            progress=lambda progress: show(progress_text(progress)),
        )
    try:
        if out:
            write_plan(result, out)
        if plot and result.cost is not None:
            save(problem, result, plot)
        elif plot:
            print("bsp: there is no plan to draw", file=sys.stderr)
    finally:  # a full disk must not lose the result
        if as_json:
            print(json.dumps(result.to_dict()))
        else:
            print_result(result)
    raise Exit(_EXIT[result.status])
