"""`bsp check`."""

import json
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from .. import _api
from .._base.errors import file_place, located
from .._base.result import Verdict
from .._base.signals import signals_held
from .._base.words import printable
from .._kinds import view_of, with_objective
from .._report.save import check_savable
from .._views.view import View
from .options import Objective, Out
from .outputs import check_outputs, deliver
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
    check_outputs((file, plan, *tables.paths), out or ())
    problem = with_objective(tables.read(file), objective)
    for target in out or ():
        check_savable(problem, target)
    rows = tables.read_plan(plan, problem)
    with located(file_place(plan)):
        verdict = _api.check(problem, rows)
    with signals_held():
        print_notes(text for text in verdict.notes if text not in problem.notes)
        attempts = deliver(problem, verdict, lambda: _print(verdict, view_of(problem), as_json), out or ())
    raise attempts.exit(0 if verdict.valid else 1)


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
