"""A command's outputs: tried before its work, and written after it so that no failure loses that work."""

import json
import sys
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path

from typer import Exit

from .._base.result import Result, Verdict
from .._base.words import printable
from .._files.disk import check_writable, write_rescue
from .._kinds import AnyProblem
from .._report.save import keep_old_plan, lacks_plan, plan_format, save
from ..plot._files import check_drawable
from ..plot._files import save as draw
from .exit_status import CLOSED_PIPE, report_failure


def check_outputs(inputs: Iterable[Path | None], plans: Sequence[Path], picture: Path | None = None) -> None:
    """Before any work is done."""
    used = [path for path in inputs if path]
    for target in plans:
        check_writable(target, used)
        plan_format(target)
        used.append(target)
    if picture:
        check_writable(picture, used)
        check_drawable(picture)


class Attempts:
    """Steps that are all tried. A failure is reported at once, and then decides the exit status."""

    def __init__(self) -> None:
        self.failure = 0

    def succeeds(self, step: Callable[[], object]) -> bool:
        try:
            step()
        except BaseException as error:  # a panic in a Rust library is no Exception
            self.report(error)
            return False
        return True

    def report(self, error: BaseException) -> None:
        self.failure = max(self.failure, report_failure(error))

    def exit(self, answer: int) -> Exit:
        return Exit(self.failure or answer)


def rescue(what: str, data: bytes, suffix: str) -> Path:
    path = write_rescue(data, suffix)
    print(f"bsp: {what} saved in {printable(str(path))} instead", file=sys.stderr)
    return path


def deliver(
    problem: AnyProblem,
    result: Result | Verdict,
    show: Callable[[], None],
    plans: Sequence[Path],
    picture: Path | None = None,
) -> Attempts:
    """Save, draw and show a result. If a failure leaves no file that `check` can read, rescue the plan."""
    attempts = Attempts()
    saved = [plan_format(each) for each in plans if attempts.succeeds(partial(save, problem, result, each))]
    if picture:
        attempts.succeeds(partial(_draw, problem, result, picture))
    safe = lacks_plan(result) or any(form != ".html" for form in saved)
    rescue_plan = partial(_rescue_plan, result)
    if attempts.failure and not safe:
        safe = attempts.succeeds(rescue_plan)
    shown = attempts.succeeds(show) and attempts.succeeds(sys.stdout.flush)
    if not (shown or safe or attempts.failure == CLOSED_PIPE):  # a pipe's reader has had what it wanted
        attempts.succeeds(rescue_plan)
    return attempts


def _rescue_plan(result: Result | Verdict) -> None:
    """By no writer of ours, as it may be the one that has failed."""
    rescue("the plan is", json.dumps(result.to_dict()).encode(), ".json")


def _draw(problem: AnyProblem, result: Result | Verdict, picture: Path) -> None:
    if lacks_plan(result):
        print("bsp: there is no plan to draw", file=sys.stderr)
        keep_old_plan(picture)
    else:
        draw(problem, result, picture)
