"""Read a problem from any file, told by its content, and write one as JSON."""

import re

from .._errors import InputError, located
from .._fields import choice
from .._kinds import KINDS, AnyProblem, kind_of
from . import json_text
from .files import PathLike, decode, read_bytes, write_atomically
from .minizinc import read_minizinc
from .pigment import read_pigment


def read(path: PathLike) -> AnyProblem:
    """Read a problem: JSON in one of bsp's forms, or a public `.psp`, `.dzn` or Coppé file."""
    with located(path):
        text = decode(read_bytes(path))
        if text.lstrip()[0] in "{[":
            return _from_json(json_text.parse(text))
        if re.match(r"\s*[-+.\d]", text):
            return read_pigment(text)
        if re.match(r"\s*(%|/\*|\w+\s*=)", text):
            return read_minizinc(text)
        raise InputError("line 1: not a problem file: expected JSON, MiniZinc data or a number of periods")


def _from_json(document: object) -> AnyProblem:
    forms = {form: kind for kind in KINDS for form in kind.forms}
    if not isinstance(document, dict):
        raise InputError("expected a JSON object with a 'format', got a list")
    if "format" not in document:
        raise InputError(f"the key 'format' is missing; it is one of {', '.join(map(repr, forms))}")
    return forms[choice(document["format"], "format", forms)].from_document(document)


def write(problem: AnyProblem, path: PathLike, format: str | None = None) -> None:
    """Write a problem as JSON: as `dlsp/1` if it was made from demand, unless `format` is `bsp/1`."""
    write_atomically(path, (as_json(problem, format) + "\n").encode())


def as_json(problem: AnyProblem, form: str | None = None) -> str:
    kind = kind_of(problem)
    return json_text.render(
        kind.to_document(problem, None if form is None else choice(form, "format", kind.forms))
    )
