"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

from typer import Option

from .._base.errors import InputError, shown

Objective = Annotated[
    str,
    Option(
        metavar="WHAT",
        help="Which costs count: both, setup, earliness or feasibility. Or a time: setup-time or makespan. "
        "For a shop: squared-tardiness, tardiness or makespan; both keeps the file's.",
    ),
]
Out = Annotated[
    list[Path] | None,
    Option(metavar="PLAN", help="Save as .json, .csv, .xlsx or an .html report. May be repeated."),
]
FamilyOrder = Annotated[
    str | None,
    Option(metavar="ORDER", help="deadline: a family's jobs run in deadline order. free: in any order."),
]


def parse_options(settings: list[str] | None) -> dict[str, object]:
    """Options from the command line's NAME=VALUE."""
    options: dict[str, object] = {}
    for setting in settings or ():
        key, equals, text = (part.strip() for part in setting.partition("="))
        if not equals:
            raise InputError(f"--option: expected NAME=VALUE, got {shown(setting)}")
        try:
            value: object = float(text)
        except ValueError:
            value = {"true": True, "on": True, "false": False, "off": False}.get(text.lower(), text)
        options[key.replace("-", "_")] = value
    return options
