"""The `bsp` command."""

import sys
import warnings
from typing import Annotated

import typer

from .. import __version__
from .._base.keywords import speaking_of_flags
from .._base.signals import signals_as_ctrl_c
from . import generate
from .bench import bench
from .check import check
from .exit_status import exit_status
from .export import export
from .inspect import inspect
from .sequences import sequences
from .solve import solve
from .switches import Command, Group
from .template import template
from .terminal import print_notes

app = typer.Typer(cls=Group, add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
for command in (solve, check, inspect, template, bench, sequences, export):
    app.command(cls=Command)(command)
app.add_typer(generate.app, name="generate")


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"bsp {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Exact lot sizing and batch scheduling with changeovers."""


@speaking_of_flags()
def _run() -> None:
    said: set[str] = set()

    def note(message: Warning | str, *_: object, **__: object) -> None:
        if str(message) not in said:
            said.add(str(message))
            print_notes([str(message)])

    with signals_as_ctrl_c(), warnings.catch_warnings():
        warnings.showwarning = note
        warnings.simplefilter("ignore", UnicodeWarning)  # it is among the reader's notes too
        app(prog_name="bsp")


def main() -> None:
    sys.exit(exit_status(_run))
