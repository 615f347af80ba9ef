"""In an export, a column `line` or `line no` often numbers the items of an order, and names no lines."""

from ...._base.errors import InputError
from ...._base.keywords import column_setting
from ...._base.names import as_name, name_key
from ...._base.notes import note
from ..measured import MeasuredTable
from .topics import heads_lines, may_head_items


def numbers_items(orders: MeasuredTable, k: int) -> bool | None:
    """None if the column's values leave it open."""
    cells = list(map(as_name, orders.cells_at(k)))
    numbers = set(cells) - {""}
    if not may_head_items(orders.heading(k)) or not all(map(str.isdecimal, numbers)):
        return False
    if len(numbers) == 1 or all(number.endswith("0") for number in numbers):
        return True
    names = orders.cells("order")
    several_rows = "order" in orders.index and len(set(names)) < len(names)
    return True if several_rows and len(set(zip(names, cells, strict=True))) == len(names) else None


def lines_or_items(orders: MeasuredTable, k: int) -> InputError:
    return orders.doubt(k, "could name production lines, or number the items of an order", "line")


def drop_item_numbers(orders: MeasuredTable, known: set[str]) -> None:
    """From the field `line`. `known` has the keys of the lines that the other tables name."""
    keys = set(map(name_key, orders.cells("line"))) - {""}
    if orders.is_chosen("line") or not keys or keys & known or not all(map(str.isdecimal, keys)):
        return
    k = orders.index["line"]
    items = numbers_items(orders, k)
    if items is False:
        if len(keys) == 1 and not known:  # one machine, whatever its number
            del orders.index["line"]
    elif (items and not known) or any(heads_lines(orders.heading(other)) for other in orders.unused()):
        fix = f"if these are production lines, give {column_setting('line', as_name(orders.heading(k)))}"
        note(orders.place("line"), f"not used, as it may number the items of an order; {fix}")
        orders.uses[orders.index.pop("line")] = "the items of an order"
    elif not known:
        raise lines_or_items(orders, k)
