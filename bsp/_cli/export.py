"""`bsp export`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from .. import _export
from .._io.files import check_target
from .._io.problems import read
from .options import Objective


def export(
    file: Annotated[Path, Argument(metavar="FILE", help="The problem.")],
    model: Annotated[Path, Argument(metavar="MODEL", help="The file to write: .mps or .lp.")],
    method: Annotated[str, Option(metavar="M", help="mip-a, mip-b or mip-dlsp; for furnaces, mip.")] = "auto",
    objective: Objective = "both",
) -> None:
    """Write the problem as a MIP, for another solver."""
    check_target(model, [file])
    _export.export(read(file), model, method, objective=objective)
