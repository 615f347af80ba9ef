"""The options for a planner's tables, which every command that reads a problem has."""

import functools
import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from .._base.garbage import keep_until_exit
from .._base.notes import collected_notes, with_notes
from .._files.plans import read_plan
from .._files.problems import read_any
from .._files.tables.roles import OTHER_TABLES
from .._files.tables.settings import Settings, column_choices
from .._files.tables.settings_sheet import with_settings_file
from .._kinds import AnyProblem
from .options import FamilyOrder
from .terminal import print_notes

_OPTIONS: dict[str, tuple[Any, str, str]] = {
    "changeovers": (list[Path], "FILE", "The changeovers: a list or a matrix. May be repeated."),
    "families": (Path, "FILE", "The families' holding costs, rates, stock and attributes."),
    "lines": (Path, "FILE", "The lines, and the family that each is set up for."),
    "shifts": (Path, "FILE", "The working hours: days, from, to and line."),
    "downtime": (Path, "FILE", "Holidays and maintenance: from, to and line."),
    "settings": (Path, "FILE", "Any of the options below, as `bsp inspect --out` saves them."),
    "late_cost": (float, "X", "For each unit of time that an order is late, if it states none."),
    "changeover_cost": (float, "X", "Added for each unit of changeover time."),
    "combine": (str, "RULE", "The changeover times of attributes: their sum (the default) or max."),
    "over_breaks": (str, "RULE", "A job may pause (the default) over a break, or never."),
    "idle": (str, "RULE", "keep (the default): a pause keeps the setup. reset: it does not."),
    "initial_family": (str, "NAME", "The family that the machine is set up for at the start."),
    "start_date": (str, "DATE", "When the machine is free, such as '2027-03-01 06:00'."),
    "time_unit": (str, "UNIT", "seconds, minutes, hours, days or weeks."),
    "time_zone": (str, "NAME", "The plant's, such as Europe/Berlin, so that its clocks change."),
    "bare_date": (str, "WHEN", "A deadline with no time is the end (the default) or start of its day."),
    "date_order": (str, "ORDER", "dmy, mdy or ymd, for dates like 03/04/2027."),
    "decimal": (str, "MARK", "point or comma, for numbers like 1,200."),
    "encoding": (str, "NAME", "Of text that is not Unicode, such as cp1250."),
    "matrix": (str, "WHAT", "What a matrix holds if it does not say: time, cost or both."),
    "missing_changeover": (str, "RULE", "One that is not listed is zero, forbidden, or like its reverse."),
    "column": (list[str], "FIELD=HEADER", "Which column holds a field. May be repeated."),
    "ignore_column": (list[str], "HEADER", "A column that is not to be read. May be repeated."),
}


@dataclass(frozen=True)
class Tables:
    others: Mapping[str, Any]
    """The files beside the orders, by their flag: a path, a list of them, or None."""
    settings: Settings
    settings_file: Path | None

    @property
    def paths(self) -> list[Path]:
        given = filter(None, (*self.others.values(), self.settings_file))
        return [path for each in given for path in (each if isinstance(each, list) else [each])]

    def read(self, file: Path) -> AnyProblem:
        problem = read_any(file, self.others, self.settings)
        keep_until_exit(problem)
        print_notes(problem.notes)
        return problem

    def read_plan(self, file: Path, problem: AnyProblem) -> list[Mapping[str, Any]]:
        """Its notes join the problem's."""
        with collected_notes() as notes:
            rows = read_plan(file, problem, self.settings)
        print_notes(notes)
        with_notes(problem, notes)
        return rows


def with_tables(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command these options, and `--family-order`, in place of its keyword `tables`."""

    @functools.wraps(command)
    def wrapped(**arguments: Any) -> None:
        given = {key: arguments.pop(key) for key in ("family_order", *_OPTIONS)}
        columns = column_choices(given.pop("column") or ())
        paths = {key: given.pop(key) or None for key in OTHER_TABLES}
        given["ignore_columns"] = given.pop("ignore_column") or None
        saved = given.pop("settings")
        with collected_notes() as notes:
            settings = with_settings_file(saved, Settings(**given, columns=columns or None))
        print_notes(notes)
        command(**arguments, tables=Tables(paths, settings, saved))

    parameters = [each for each in inspect.signature(command).parameters.values() if each.name != "tables"]
    annotations: dict[str, Any] = {"family_order": FamilyOrder}
    for key, (kind, metavar, text) in _OPTIONS.items():
        option = Option(
            "--" + key.replace("_", "-"), metavar=metavar, help=text, rich_help_panel="A planner's tables"
        )
        annotations[key] = Annotated[kind | None, option]
    for key, annotation in annotations.items():
        parameters.append(
            inspect.Parameter(key, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)
        )
    wrapped.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    wrapped.__annotations__ = {each.name: each.annotation for each in parameters}
    return wrapped
