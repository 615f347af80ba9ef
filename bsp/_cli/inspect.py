"""`bsp inspect`."""

import shlex
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from .._base.errors import InputError
from .._base.names import some
from .._base.records import fields_of
from .._base.words import printable
from .._files.disk import check_target, write_atomically
from .._files.tables import inspection
from .._files.tables.settings import Settings
from .._files.tables.writing import csv_text
from .._planning.plant import Plant
from .tables import Tables, with_tables
from .terminal import print_table


@with_tables
def inspect(
    files: Annotated[list[Path], Argument(metavar="FILES", help="A workbook, or CSV files in any order.")],
    out: Annotated[
        Path | None, Option(metavar="SETTINGS", help="Save this reading as a .csv file, for --settings.")
    ] = None,
    *,
    tables: Tables,
) -> None:
    """Show what each sheet and column of a planner's tables is taken for.

    Exit status: 0 the tables can be solved as they are, 2 they are refused.
    """
    if out:
        check_target(out, [*files, *tables.paths])
        if out.suffix.lower() != ".csv":
            raise InputError(f"{out}: settings are saved as .csv")
    found = inspection.inspect(files, tables.others, tables.settings)
    for sheet in found.sheets:
        print(printable(f"{sheet.place}: {sheet.summary}"), end="\n\n")
        print_table([column._asdict() for column in sheet.columns])
    if found.notes:
        print("Notes, the riskiest first:", *(f"- {printable(text)}" for text in found.notes), "", sep="\n")
    if found.error:
        raise found.error
    assert found.plant
    print(printable(_summary(found.plant)))
    if out:
        write_atomically(out, csv_text(found.as_settings()).encode())
        print(f"Saved this reading in {printable(str(out))}, without the start date.")
    given = {role: each if isinstance(each, list) else [each] for role, each in found.others.items()}
    files_given = [
        word for role, paths in given.items() for path in paths for word in (f"--{role}", str(path))
    ]
    flags = _flags(tables.settings)
    if out:
        flags = ["--settings", str(out), *_flags(Settings(start_date=tables.settings.start_date))]
    print(
        "To solve it, run:\n\n  "
        + printable(shlex.join(["bsp", "solve", str(found.orders), *files_given, *flags]))
    )


def _summary(plant: Plant) -> str:
    lines = f"the lines {some(list(plant.lines))}" if len(plant.lines) > 1 else "one line"
    hours = "in shifts" if plant.shifts else "round the clock"
    return f"In all: {len(plant.orders):,} orders of {len(plant.products):,} families, on {lines}, {hours}."


def _flags(settings: Settings) -> list[str]:
    given = fields_of(settings)
    pairs = [("column", f"{field}={header}") for field, header in (given.pop("columns") or {}).items()]
    pairs += [("ignore-column", header) for header in given.pop("ignore_columns") or ()]
    pairs += [(key.replace("_", "-"), str(value)) for key, value in given.items() if value is not None]
    return [word for flag, value in pairs for word in (f"--{flag}", value)]
