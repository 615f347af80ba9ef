"""Rows of totals and subtotals, which are no orders."""

import re
from functools import cache
from itertools import accumulate
from math import isclose
from typing import Any

from ..._base.errors import InputError, shown
from .numbers import split_unit
from .table import Table
from .units import MEASURES, MOMENTS, words_of

_WORDS = re.compile(
    r"(sub|sous|grand|zwischen|gesamt|end|teil|del)?(totals?|totale[ns]?|totaux|totaal|totalt|sum|summe|summa|suma"
    r"|soma|somme|somma|gesamt|ergebnis)|insgesamt|razem|celkem|toplam|yhteensa|osszesen|итого?|всего|合計|合计|小計"
    r"|小计|総計|总计|總計|합계|소계"
)


def says_total(cell: Any) -> bool:
    if not isinstance(cell, str) or (cell.isascii() and not _WORDS.search(cell.lower())):
        return False
    return any(map(_WORDS.fullmatch, words_of(cell[:100])))


def total_lines(table: Table, required: tuple[str, ...]) -> list[int]:
    """A row that has all that a record needs is skipped only in a table of orders with no dates."""
    columns = {field: table.cells(field) for field in table.index}
    measured = [field for field in columns if field in MEASURES]
    orders, families = table.cells("order"), table.cells("family")
    found: list[int] = []

    @cache
    def values(field: str) -> tuple[list[float], list[float]]:
        numbers = table.numbers(field)

        def value(cell: Any) -> float:
            try:
                return numbers.read(split_unit(cell)[0])
            except InputError:
                return 0

        each = list(map(value, columns[field]))
        return each, [0, *accumulate(each)]

    def sums(field: str, line: int) -> bool:
        """Of the rows since the last total, or of all the others."""
        each, before = values(field)
        if not each[line]:
            return False
        options = [before[line] - before[found[-1] + 1 if found else 0], before[-1] - each[line]]
        options.append(before[line] - sum(each[k] for k in found))
        return any(isclose(each[line], total, rel_tol=1e-6) for total in options)

    for line, (_, cells) in enumerate(table.lines):
        if all(columns[field][line] is not None for field in required):
            label = orders[line] or families[line]
            first = found[-1] + 1 if found else 0
            if not {"deadline", "duration", "quantity"} & columns.keys():
                continue
            if "deadline" not in columns:  # then a total lacks nothing
                found += [line] * (
                    line > first and says_total(label) and any(sums(f, line) for f in measured)
                )
            elif line - first > 1 and says_total(label) and any(sums(field, line) for field in measured):
                cause = f"is {shown(label)} an order, or the total of the rows above?"
                fix = "Give an order a name of its own, or clear the deadline of a total"
                raise table.place("deadline", line).error(f"{cause} {fix}")
            continue
        names = {
            f: column[line] for f, column in columns.items() if f not in MEASURES and column[line] is not None
        }
        others = {field for field, name in names.items() if not says_total(name)}
        filled = [f for f in measured if columns[f][line] is not None and not says_total(columns[f][line])]
        summed = [field for field in filled if sums(field, line)]
        dated = "deadline" in filled and "deadline" not in summed
        if len(others) < len(names) or (not names and any(map(says_total, cells))):
            total = "order" not in others and (bool(summed) or not (others or dated))
        else:
            total = not names and bool(summed) and not dated
        unnamed = orders[line] is None and line > 0 and orders[line - 1] is not None
        if not total and unnamed and summed and "deadline" in columns and not set(MOMENTS) & set(filled):
            cause = "with no name and no date, this could be an order or a subtotal; name it, or delete it"
            raise table.place("deadline", line).error(cause)
        if total:
            found.append(line)
    return found
