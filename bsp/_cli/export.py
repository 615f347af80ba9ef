"""`bsp export`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from .._files.disk import check_writable
from .._files.export import export as write_model
from .options import Objective
from .tables import Tables, with_tables


@with_tables
def export(
    file: Annotated[Path, Argument(metavar="FILE", help="The problem.")],
    model: Annotated[Path, Argument(metavar="MODEL", help="The file to write: .mps or .lp.")],
    method: Annotated[str, Option(metavar="M", help="mip-a, mip-b or mip-dlsp; for furnaces, mip.")] = "auto",
    objective: Objective = "both",
    *,
    tables: Tables,
) -> None:
    """Write the problem as a MIP, for another solver."""
    check_writable(model, [file, *tables.paths])
    write_model(tables.read(file), model, method, objective=objective)
