"""`bsp check`."""

import json
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from .. import _api
from .._base.errors import file_place, located
from .._base.result import Verdict
from .._base.words import printable
from .._kinds import view_of, with_objective
from .._report.save import plan_format, save
from .._views.view import View
from .options import Objective, Out, check_outputs
from .tables import Tables, with_tables
from .terminal import cost_text, print_late_and_skipped, print_notes


@with_tables
def check(
    file: Annotated[Path, Argument(metavar="FILE", help="The problem.")],
    plan: Annotated[Path, Argument(metavar="PLAN", help="A plan, or sequences: JSON, CSV or a workbook.")],
    objective: Objective = "both",
    as_json: Annotated[bool, Option("--json", help="Print one JSON object and nothing else.")] = False,
    out: Out = None,
    *,
    tables: Tables,
) -> None:
    """Price a plan and name each rule that it breaks. A plan with no times is timed at least cost.

    Exit status: 0 the plan is valid, 1 it breaks a rule, 2 bad input.
    """
    check_outputs((file, plan, *tables.paths), ((each, plan_format) for each in out or ()))
    problem = with_objective(tables.read(file), objective)
    rows = tables.read_plan(plan, problem)
    with located(file_place(plan)):
        verdict = _api.check(problem, rows)
    print_notes(text for text in verdict.notes if text not in problem.notes)
    try:
        for target in out or ():
            save(problem, verdict, target)
    finally:  # a full disk must not lose the verdict
        _print(verdict, view_of(problem), as_json)
    raise Exit(0 if verdict.valid else 1)


def _print(verdict: Verdict, view: View, as_json: bool) -> None:
    if as_json:
        print(json.dumps(verdict.to_dict()))
    else:
        for violation in verdict.violations:
            print(printable(str(violation)))
        print_late_and_skipped(verdict, view)
        count = len(verdict.violations)
        print(f"The plan is not valid: {count} fault{'s' * (count > 1)}." if count else "The plan is valid.")
        print(f"Cost: {cost_text(verdict.cost, verdict.costs)}")
