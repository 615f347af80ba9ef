"""Distinct names for the orders, and the note on orders that may not be open."""

import re
from collections import Counter
from collections.abc import Callable, Sequence

from ..._base.errors import shown
from ..._base.keywords import column_setting
from ..._base.names import as_name, name_key, some
from ..._base.notes import Risk, note
from ..._planning.records import Order
from .dates import is_date
from .headers import header_key
from .measured import MeasuredTable

_ORDER_WORDS = re.compile(r"order|job|auftrag|\b(wo|po|so)\b", re.IGNORECASE)
_STATUS = re.compile(r"status|state|statut|estado|stato|zustand|статус|状态|状態")
_NOT_OPEN = re.compile(
    r"\b(cancel|done|closed|complete|finished|shipped|delivered|deleted|void|rejected|(on )?hold|blocked"
    r"|storn|erledigt|abgeschlossen|fertig\b|geliefert|gesperrt|annul|anulad|termin[éa]|cl[oô]tur|livré"
    r"|cerrad|chius|geannuleerd|отмен|取消|完了|完成)"
)


def distinct_names(
    table: MeasuredTable, orders: Sequence[Order], size: Callable[[int], tuple[float, float]]
) -> list[str]:
    """The lines of one order are told apart by family, then by `size`, so that sorting renames none."""
    names, families = [order.name for order in orders], [order.product for order in orders]
    counts, taken = Counter(names), set(names)
    shared = [line for line, name in enumerate(names) if counts[name] > 1]
    alike = Counter((names[line], families[line]) for line in shared)
    seen: dict[tuple[str, ...], int] = {}
    number = Counter[tuple[str, str]]()
    for line in sorted(shared, key=size):
        row, cells = table.lines[line]
        order, family = key = names[line], families[line]
        if (first := seen.setdefault(tuple(map(as_name, cells)), row)) != row:
            cause = f"{shown(order)} is an exact copy of row {first}; delete it, or give it another name"
            raise table.place("order", line).error(cause)
        while names[line] in taken:
            number[key] += 1
            names[line] = f"{order} ({family}{f' {number[key]}' * (max(alike[key], number[key]) > 1)})"
        taken.add(names[line])
    if shared:
        listed = some([f"{names[line]!r} in row {table.lines[line][0]}" for line in shared])
        note(table.place("order"), f"each line of an order is a job of its own: {listed}")
    return names


def note_unnamed(table: MeasuredTable) -> None:
    """Names by row change when a row is deleted."""
    for k in table.unused() if "order" not in table.index else ():
        header, cells = as_name(table.heading(k)), table.cells_at(k)
        if (
            _ORDER_WORDS.search(header)
            and len(set(cells) - {None}) == len(cells) > 1
            and not is_date(cells[0])
        ):
            fix = f"to name them by {table.named(k)}, give {column_setting('order', header)}"
            note(table.sheet.place, f"the orders are named by their rows; {fix}")
            return


def note_status(table: MeasuredTable) -> None:
    for k in table.unused():
        if _STATUS.search(header_key(table.heading(k))):
            rows: dict[str, list[int]] = {}
            for (row, _), cell in zip(table.lines, table.cells_at(k), strict=True):
                rows.setdefault(name_key(cell), []).append(row)
            for status in filter(_NOT_OPEN.search, rows):
                where = f"{table.sheet.place}: row{'s' * (len(rows[status]) > 1)} {some(rows[status])}"
                note(
                    where,
                    f"planned, although the status is {shown(status)}; delete what is not to be made",
                    Risk.HIGH,
                )
