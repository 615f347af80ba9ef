"""Read a problem from any file, told by its content, and write one as JSON."""

import re
from collections.abc import Callable, Mapping
from typing import Any

from .._base.errors import InputError, file_place, located
from .._base.fields import choice
from .._base.garbage import collector_paused
from .._base.keywords import setting
from .._base.notes import collected_notes, with_notes
from .._base.records import fields_of
from .._kinds import KINDS, AnyProblem, kind_of, with_family_order
from .._planning import documents as plant_documents
from .._planning.plant import Plant, as_problem
from . import json_text
from .classic_shops import is_classic_shop, read_classic_shop
from .disk import PathLike, read_bytes, write_atomically
from .encodings import decode
from .minizinc import read_minizinc
from .pigment import read_pigment
from .tables.headers import known_headers
from .tables.plants import from_sheets
from .tables.settings import Settings
from .tables.sheets import delimiter_of, text_sheet, workbook_sheets
from .tables.workbooks.reading import is_workbook
from .unrelated_lines import is_unrelated_lines, read_unrelated_lines
from .wtsds import is_wtsds, read_wtsds

_FOR_PLANS = "encoding", "decimal", "date_order", "columns"  # settings that a plan's table may need


def read(path: PathLike, *, family_order: str | None = None) -> AnyProblem:
    """Read a problem: JSON in one of bsp's forms, a public benchmark's text file, or a workbook.

    With `family_order="free"` a family's jobs may run in any order, and not only in that of their deadlines.
    """
    return read_any(path, {}, Settings(family_order=family_order))


def read_any(path: PathLike, others: Mapping[str, object], settings: Settings) -> AnyProblem:
    """`others` are the tables beside the orders, by the names of their flags."""
    with located(file_place(path)):
        data = read_bytes(path)
    return parse(data, path, others, settings)


def parse(
    data: bytes,
    path: PathLike,
    others: Mapping[str, object] | None = None,
    settings: Settings | None = None,
) -> AnyProblem:
    with collected_notes() as notes:
        found = parse_any(data, path, others or {}, settings or Settings())
    if isinstance(found, Plant):
        found.notes = tuple(notes)
    return with_notes(as_problem(found), notes)


def parse_any(
    data: bytes,
    path: PathLike,
    others: Mapping[str, object],
    settings: Settings,
    tables_expected: bool = False,
) -> AnyProblem | Plant:
    """If `tables_expected`, all text but JSON is taken for a table."""
    with located(file_place(path)):
        text = "" if is_workbook(data) else decode(data, path, settings.encoding)
        if _is_json(text):
            reader: Callable[[str], AnyProblem | Plant] | None = _from_json
        else:
            reader = None if tables_expected or not text else _reader(text, any(others.values()))
        if reader:
            for key, value in (fields_of(settings) | dict(others)).items():
                if value is not None and key not in (*_FOR_PLANS, "family_order"):
                    raise InputError(f"{setting(key)} is for a table of orders, and this is none")
            with collector_paused():
                found = reader(text)
            if not isinstance(found, Plant):
                return with_family_order(found, settings.family_order)
            with located("table_settings"):
                Settings(**found.table_settings)
            found.family_order = settings.family_order or found.family_order
            return found
    sheets = [text_sheet(text, path)] if text else workbook_sheets(data, path)
    return from_sheets(sheets, others, settings)


def _is_json(text: str) -> bool:
    return bool(
        re.match(r"\s*(\{|\[\s*([][{\"\d]|$))", text) or re.search(r'"format"\s*:\s*"\w+/', text[:2000])
    )


def _reader(text: str, more_tables: object) -> Callable[[str], AnyProblem] | None:
    """None for a table."""
    if is_wtsds(text):
        return read_wtsds
    if is_unrelated_lines(text):
        return read_unrelated_lines
    if is_classic_shop(text):
        return read_classic_shop
    lines, delimiter = text[:20_000].split("\n"), delimiter_of(text)
    if not re.match(r"\s*(%|/\*)", text) and any(known_headers(line.split(delimiter)) > 1 for line in lines):
        return None
    if re.match(r"\s*[-+.\d]", text):
        return read_pigment
    if re.match(r"\s*(%|/\*|(?!sep=)\w+\s*=)", text):
        return read_minizinc
    if more_tables or sum(delimiter in line for line in lines) > 1:
        return None
    raise InputError("line 1: not a problem file: expected JSON, a table of orders or a benchmark instance")


def _from_json(text: str) -> AnyProblem | Plant:
    document = json_text.parse(text)
    forms: dict[str, Callable[[Any], AnyProblem | Plant]] = {
        form: kind.from_document for kind in KINDS for form in kind.forms
    } | {plant_documents.FORM: plant_documents.from_document}
    if not isinstance(document, dict):
        raise InputError("expected a JSON object with a 'format', got a list")
    if "format" not in document:
        raise InputError(f"the key 'format' is missing; it is one of {', '.join(map(repr, forms))}")
    return forms[choice(document["format"], "format", forms)](document)


def write(problem: AnyProblem | Plant, path: PathLike, format: str | None = None) -> None:
    """Write a problem as JSON: by default with lines as `bsp/2`, demand as `dlsp/1` and others as `bsp/1`.

    A shop is written as `jobshop/1` if that holds it, and else as `jobshop/2`. A `Plant` is written
    whole, as `plant/1`.
    """
    write_atomically(path, (as_json(problem, format) + "\n").encode())


def as_json(problem: AnyProblem | Plant, form: str | None = None) -> str:
    if isinstance(problem, Plant) and form in (None, plant_documents.FORM):
        return json_text.render(plant_documents.to_document(problem))
    kind = kind_of(problem := as_problem(problem))
    return json_text.render(
        kind.to_document(problem, None if form is None else choice(form, "format", kind.forms))
    )
