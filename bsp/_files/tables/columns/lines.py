"""Which column of a table names lines."""

import re
from collections.abc import Collection, Iterable, Sequence
from typing import Any

from ...._base.keywords import column_setting
from ...._base.names import as_name, name_key
from ...._base.notes import Risk, note
from ..dates import may_be_date
from ..lines import ALL_LINES, SEPARATORS
from ..measured import MeasuredTable
from ..numbers import is_amount
from ..table import sample
from ..units import words_of
from .item_numbers import drop_item_numbers, lines_or_items, numbers_items
from .topics import LINE_NOUNS, heads_lines, may_head_items, speaks_of, yes_or_no

LINE_NAME = re.compile(rf"(?:{LINE_NOUNS})[ _#-]*(?:\d+\w?|(?<=[ _-])[a-z])|l-?\d\d?", re.IGNORECASE)
"""A name that says by itself that it is a line's."""


def find_line_columns(
    lines: MeasuredTable | None,
    orders: MeasuredTable,
    others: Sequence[MeasuredTable],
    calendars: Sequence[MeasuredTable],
) -> set[str]:
    """Give each table its field `line` if it has one, or refuse it. Returns the keys of the lines' names."""
    tables = [*others, *calendars, orders]
    if lines:
        _find_listed(lines)
    known = _named([*filter(None, [lines]), *tables[:-1]])
    drop_item_numbers(orders, known)
    known |= _named([orders])
    codes = {key for k in code_columns(lines) for key in _keys(lines.cells_at(k))} if lines else set()
    for table in tables:
        if "line" not in table.index:
            _find_by_header(table, known | codes, table is orders)
            known |= _named([table])
    for table in tables:
        for k in table.unused():
            _judge_by_values(table, k, known)
    for table in calendars:
        _refuse_shared_names(table, [*others, orders])
    return known


def code_columns(lines: MeasuredTable) -> list[int]:
    """Those of the table of lines that name each line in another way."""
    return [
        k
        for k in lines.unused()
        if (heads_lines(header := lines.heading(k)) or speaks_of(header, "product"))
        and len(set(map(name_key, lines.cells_at(k))) - {""}) == len(lines.lines)
    ]


def _keys(cells: Iterable[Any], known: Collection[str] = ()) -> set[str]:
    """Of the names in cells that may each list several."""
    texts = set(map(name_key, set(cells))) - {"", *ALL_LINES}
    parts = (part for text in texts for part in ([text] if text in known else SEPARATORS.split(text)))
    return set(map(str.strip, parts)) - {""}


def _named(tables: Iterable[MeasuredTable]) -> set[str]:
    """Each cell counts whole and in parts, as a slash may be part of a name."""
    cells = {cell for table in tables for cell in table.cells("line")}
    return _keys(cells) | _keys(cells, set(map(name_key, cells)))


def _find_listed(lines: MeasuredTable) -> None:
    """In the table of lines, any column of equipment will do, and so will the only one."""
    columns = lines.unused()
    found = [k for k in columns if speaks_of(lines.heading(k), "equipment")]
    found.sort(key=lambda k: not heads_lines(lines.heading(k)))
    if "line" not in lines.index and (found or len(columns) == 1):
        lines.take("line", (found or columns)[0])
    lines.settle("line")


def _holds_names(cells: Iterable[Any]) -> bool:
    filled = sample(cells)
    answers = set(map(yes_or_no, filled))
    if True in answers and None not in answers:
        return False
    return not any(may_be_date(cell) or (is_amount(cell) and "." in as_name(cell)) for cell in filled)


def _find_by_header(table: MeasuredTable, known: set[str], of_orders: bool) -> None:
    """A header such as `machine_id` is believed, unless its values are not the lines of the other tables."""
    headed = {
        k: _keys(table.cells_at(k), known)
        for k in table.unused()
        if heads_lines(table.heading(k)) and _holds_names(table.cells_at(k))
    }
    for k in sorted(headed, key=lambda k: (known.isdisjoint(headed[k]), may_head_items(table.heading(k)))):
        items, strange = of_orders and numbers_items(table, k), known.isdisjoint(headed[k])
        # One name for all orders is that of the only line, or of the work centre that has all the lines.
        if strange and (items or (len(headed[k]) < 2 and (of_orders or not known))):
            continue
        if items or (items is None and strange):
            raise lines_or_items(table, k)
        if strange and known:
            raise table.doubt(k, "could name lines, but has none of those in the other tables", "line")
        for other, keys in headed.items() if strange else ():
            if len(keys) > 1 and not may_head_items(table.heading(other)) and not table.one_to_one(k, other):
                raise table.doubt(k, f"could name the lines, and so could {table.named(other)}", "line")
        table.take("line", k, "read as the line")
        return


def _judge_by_values(table: MeasuredTable, k: int, known: set[str]) -> None:
    header, cells = table.heading(k), table.cells_at(k)
    if may_head_items(header) or speaks_of(header, "item number") or not _holds_names(cells):
        return
    if not (keys := _keys(cells, known)) or (
        "line" in table.index and table.one_to_one(k, table.index["line"])
    ):
        return
    equipment = speaks_of(header, "equipment")
    # A priority of 1 or a class A need not be the line 1 or A.
    telling = equipment or not all(len(key) == 1 or key.isdecimal() for key in keys)
    if not equipment and speaks_of(header, "description", "priority", *([] if telling else ["product"])):
        if telling and keys <= known:
            fix = f"to use it, give {column_setting('line', as_name(header))}"
            note(
                table.sheet.place, f"{table.named(k)} holds names of lines, but is not used; {fix}", Risk.HIGH
            )
    elif 2 * len(keys & known) < len(keys):
        measure = all(map(is_amount, keys)) and len(words_of(as_name(header))) > 1  # as `oven minutes` is
        if (
            len(keys) > 1
            and not known
            and ((equipment and not measure) or all(map(LINE_NAME.fullmatch, keys)))
        ):
            raise table.doubt(k, f"could name {len(keys)} lines, which would be planned as one", "line")
    elif "line" in table.index:
        if telling and not table.is_chosen("line"):
            cause = f"holds names of lines, as {table.named(table.index['line'])} does"
            raise table.doubt(k, f"{cause}; list all that are allowed in one cell, as in 'East, West'")
    elif keys <= known and telling and not speaks_of(header, "doubtful line"):
        table.take("line", k, "read as the line, as it holds the names of lines")
    else:
        raise table.doubt(k, "holds names of lines, so it could say which line is meant", "line")


def _refuse_shared_names(calendar: MeasuredTable, others: Sequence[MeasuredTable]) -> None:
    """Hours for something that the orders or the products name too would else hold for every line."""
    for k in calendar.unused() if "line" not in calendar.index else ():
        keys = {key for key in _keys(calendar.cells_at(k)) if not key.isdecimal()}
        if not keys or speaks_of(calendar.heading(k), "description", "shift") or not _holds_names(keys):
            continue
        for table in others:
            for other in (each for each in table.unused() if keys <= _keys(table.cells_at(each))):
                cause = f"could name lines, as {table.sheet.place} has the same names in {table.named(other)}"
                raise calendar.doubt(k, cause, "line")


def refuse_untold_rows(table: MeasuredTable, fields: Sequence[str], what: str) -> None:
    """If only an unused column tells apart rows that agree in these fields, it could be the line."""
    if "line" in table.index:
        return
    rows = [tuple(map(name_key, row)) for row in zip(*map(table.cells, fields), strict=True)]
    if len(set(rows)) == len(rows):
        return
    telling = [
        k
        for k in table.unused()
        if len(set(zip(rows, map(name_key, table.cells_at(k)), strict=True))) == len(rows)
        and not speaks_of(table.heading(k), "description", "product", "step")
    ]
    for k in sorted(telling, key=lambda k: any(map(is_amount, table.cells_at(k)))):
        raise table.doubt(k, f"is all that tells the rows of {what} apart, so it could name lines", "line")
