"""The names for a matrix that lacks them on one edge or on both."""

import re
from collections.abc import Sequence
from itertools import takewhile
from typing import Any

from ..._base.names import as_name, name_key, some
from ..._base.notes import Risk, note
from .matrices import MatrixSheet
from .measured import MeasuredTable
from .numbers import is_amount


def _is_entry(cell: Any) -> bool:
    return is_amount(cell) or name_key(cell) in ("", "-", "x", "n/a")


def _is_square(rows: Sequence[Sequence[Any]]) -> bool:
    """Of entries, with nothing on its diagonal."""
    size = len(rows)
    return (
        size > 1
        and max(map(len, rows)) <= size <= min(map(len, rows)) + 1
        and all(_is_entry(cell) for row in rows for cell in row)
        and not any(re.search("[1-9]", as_name(row[k])) for k, row in enumerate(rows) if k < len(row))
    )


def _has_numbers_as_labels(rows: Sequence[Sequence[Any]], ordered: set[str]) -> bool:
    """They make a matrix look like a larger one with no labels."""
    top, side = set(map(name_key, rows[0][1:])), {name_key(row[0]) for row in rows[1:]}
    return ordered <= top or (top == side and len(top) == len(rows) - 1 and 2 * len(top & ordered) > len(top))


def with_labels(given: MatrixSheet, listed: Sequence[str], orders: MeasuredTable) -> MatrixSheet:
    """`listed` are the families of their own table, if there is one. Any other sheet is left as it is."""
    lines = given.lines
    for _, cells in lines:
        while cells[-1] is None:
            cells.pop()
    titles = list(takewhile(lambda line: len(line[1]) == 1 and not _is_entry(line[1][0]), lines))
    lines = lines[len(titles) :]
    rows = [cells for _, cells in lines]
    ordered = list({name_key(cell): as_name(cell) for cell in orders.cells("family")}.values())
    if not rows or (rows[0][0] is None and not _is_square(rows)):
        return given
    if _is_square(rows) and not _has_numbers_as_labels(rows, set(map(name_key, ordered))):
        names = _in_order(given, len(rows), listed, ordered, len(orders.lines))
        text = f"the matrix has no names, so its rows (from) and columns (to) are taken to be {some(names)}"
        note(given.sheet.place, text, Risk.HIGH)
        body = [(row, [name, *cells]) for name, (row, cells) in zip(names, lines, strict=True)]
        return given.labelled([*titles, (lines[0][0], [None, *names]), *body], added_columns=1)
    if len(rows[0]) == len(rows) - 1 and _is_square(rows[1:]):
        note(given.sheet.place, "the rows of the matrix are taken to be in the order of its columns")
        body = [(row, [name, *cells]) for name, (row, cells) in zip(rows[0], lines[1:], strict=True)]
        return given.labelled([*titles, (lines[0][0], [None, *rows[0]]), *body], added_columns=1)
    if not any(_is_entry(row[0]) for row in rows) and _is_square([row[1:] for row in rows]):
        note(given.sheet.place, "the columns of the matrix are taken to be in the order of its rows")
        return given.labelled(
            [*titles, (lines[0][0], [None, *(row[0] for row in rows)]), *lines], added_columns=0
        )
    return given


def _in_order(
    given: MatrixSheet, size: int, listed: Sequence[str], ordered: list[str], rows: int
) -> list[str]:
    """As their table lists them. Failing that, only an order that the names and the orders agree on."""

    def natural(name: str) -> list[Any]:
        return [part.zfill(20) if part.isdecimal() else part for part in re.split(r"(\d+)", name.casefold())]

    names = list(listed) or ordered
    fix = "write the families along its top and down its side"
    if len(names) != size:
        raise given.sheet.place.error(
            f"the matrix has {size} rows and no names, for {len(names)} families; {fix}"
        )
    by_name, numbered = sorted(names, key=natural), all(map(str.isdecimal, names))
    if by_name == names or (not numbered and (listed or rows == size)):
        return names
    if numbered and not listed and rows > size:
        return by_name
    raise given.sheet.place.error(f"the matrix has no names, and their order is not clear; {fix}")
