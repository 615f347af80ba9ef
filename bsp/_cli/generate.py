"""`bsp generate`: a subcommand for each function of `bsp.generate`, with its parameters as options."""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

from typer import Option, Typer

from .. import generate
from .._base.errors import InputError
from .._base.fields import whole
from .._files.disk import check_writable
from .._files.problems import as_json, write
from .._kinds import AnyProblem
from .switches import Command, Group

app = Typer(cls=Group, no_args_is_help=True, help="Make seeded random problems of the papers' classes.")


def _output(
    out: Annotated[Path | None, Option(metavar="PATH", help="A file; with --count, a folder.")] = None,
    count: Annotated[int | None, Option(metavar="N", help="Make N problems, from --seed on.")] = None,
) -> None:
    """The options that every subcommand has."""


def _add(name: str, make: Callable[..., AnyProblem]) -> None:
    def command(out: Path | None, count: int | None, seed: int, **shape: Any) -> None:
        if count is None and out is None:
            print(as_json(make(**shape, seed=seed)))
        elif out is None:
            raise InputError("--count: name a folder with --out")
        elif count is None:
            check_writable(out)
            write(make(**shape, seed=seed), out)
        else:
            for each in range(seed, seed + whole(count, "--count", 1)):
                problem = make(**shape, seed=each)
                try:
                    out.mkdir(parents=True, exist_ok=True)
                except OSError as error:
                    raise InputError(f"{out}: cannot be made a folder: {error.strerror}") from None
                sizes = [str(value) for key, value in shape.items() if (key, value) != ("families", 0)]
                write(problem, out / ("-".join([name, *sizes, str(each)]) + ".json"))

    parameters = [p for function in (make, _output) for p in inspect.signature(function).parameters.values()]
    command.__signature__ = inspect.Signature([p.replace(kind=p.KEYWORD_ONLY) for p in parameters])  # type: ignore[attr-defined]
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    app.command(name, cls=Command, help=inspect.getdoc(make))(command)


for _name in generate.__all__:
    _add(_name.replace("_", "-"), getattr(generate, _name))
