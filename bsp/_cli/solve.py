"""`bsp solve`."""

import json
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from .. import _api
from .._base.errors import InputError
from .._base.garbage import keep_until_exit
from .._base.result import Result
from .._base.signals import signals_held
from .._files.plans import read_until
from .._files.tables.dates import is_date
from .._kinds import AnyProblem, view_of, with_objective
from .._report.save import check_savable
from .options import Objective, Out, parse_options
from .outputs import check_outputs, deliver
from .tables import Tables, with_tables
from .terminal import print_notes, print_result, progress_text, status_line

_EXIT = {"optimal": 0, "feasible": 0, "infeasible": 1, "unknown": 3}


@with_tables
def solve(
    file: Annotated[Path, Argument(metavar="FILE", help="The problem; its kind is told from its content.")],
    method: Annotated[str, Option(metavar="M", help="The method; auto picks the best.")] = "auto",
    time_limit: Annotated[float, Option(metavar="SECONDS", help="Stop with the best plan by then.")] = 60,
    work_limit: Annotated[
        float | None, Option(metavar="UNITS", help="Stop after this work, repeatably. A unit is about 1 s.")
    ] = None,
    memory_limit: Annotated[float, Option(metavar="GB", help="The most memory for the search.")] = 4,
    threads: Annotated[int | None, Option(metavar="N", help="By default, the cores available.")] = None,
    seed: Annotated[int, Option(metavar="K", help="For methods that draw random numbers.")] = 0,
    objective: Objective = "both",
    option: Annotated[list[str] | None, Option(metavar="NAME=VALUE", help="A setting of the method.")] = None,
    start: Annotated[Path | None, Option(metavar="PLAN", help="A plan to repair and improve on.")] = None,
    keep: Annotated[
        Path | None, Option(metavar="PLAN", help="Leave its jobs that start before --until as they are.")
    ] = None,
    until: Annotated[
        str | None, Option(metavar="WHEN", help="A time or a date. Only kept jobs start before it.")
    ] = None,
    as_json: Annotated[bool, Option("--json", help="Print one JSON object and nothing else.")] = False,
    out: Out = None,
    plot: Annotated[Path | None, Option(metavar="PICTURE", help="Draw the plan: .png, .svg or .pdf.")] = None,
    *,
    tables: Tables,
) -> None:
    """Find a cheapest plan and prove it.

    Exit status: 0 a plan was found, 1 proved infeasible, 2 bad input, 3 no plan within the limits.
    Any other is a failure.
    """
    if start and is_date(str(start)) and not start.exists():
        raise InputError("--start takes a plan to improve on; a date goes in --start-date")
    if (keep is None) != (until is None):
        raise InputError("--keep PLAN and --until WHEN go together")
    check_outputs((file, start, keep, *tables.paths), out or (), plot)
    problem = with_objective(tables.read(file), objective)
    for target in out or ():
        check_savable(problem, target)
    start_rows, kept_rows = (plan and tables.read_plan(plan, problem) for plan in (start, keep))
    with signals_held():
        with status_line() as show:
            result = _api.solve(
                problem,
                method,
                time_limit,
                threads,
                seed,
                memory_limit=memory_limit,
                work_limit=work_limit,
                start=start_rows,
                keep=kept_rows,
                until=None if until is None else read_until(until, problem, tables.settings),
                options=parse_options(option),
                progress=lambda progress: show(progress_text(progress)),
            )
        keep_until_exit(result)
        print_notes(text for text in result.notes if text not in problem.notes)
        attempts = deliver(problem, result, lambda: _print(problem, result, as_json), out or (), plot)
    raise attempts.exit(_EXIT[result.status])


def _print(problem: AnyProblem, result: Result, as_json: bool) -> None:
    if as_json:
        print(json.dumps(result.to_dict()))
    else:
        print_result(result, view_of(problem))
