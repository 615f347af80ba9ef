"""Options that several commands share."""

from typing import Annotated

from typer import Option

Objective = Annotated[
    str,
    Option(
        metavar="WHAT", help="Which costs count on a single machine: both, setup, earliness or feasibility."
    ),
]
