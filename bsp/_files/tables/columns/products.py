"""Which columns name the products: those in which the orders and the other tables have the same names."""

from collections.abc import Collection

from ...._base.names import as_name, name_key
from ...._planning.records import ANY
from ..dates import is_date
from ..measured import MeasuredTable
from ..numbers import is_amount
from .topics import speaks_of


def find_product_columns(
    orders: MeasuredTable, families: MeasuredTable | None, in_changeovers: Collection[str]
) -> None:
    """Settle the field `family` of both tables. `in_changeovers` has the keys of the names there."""
    if families:
        _match_with_families(orders, families)
    else:
        _match_with_changeovers(orders, set(in_changeovers))
    for table in filter(None, (orders, families)):
        first, *others = table.rivals.get("family", [-1])
        if others and all(table.one_to_one(first, k) for k in others):  # a name beside a code
            table.take("family", first)
        table.settle("family")


def _keys(table: MeasuredTable, k: int) -> set[str]:
    return set(map(name_key, set(table.cells_at(k)))) - {""}


def _options(table: MeasuredTable) -> list[int]:
    """The columns that could name the products, from the likeliest on."""
    headed = table.rivals.get("family") or [k for k in [table.index.get("family")] if k is not None]
    if table.is_chosen("family"):
        return headed
    unused = table.unused()
    likely = [k for k in unused if speaks_of(table.heading(k), "product")]
    texts = [
        k for k in unused if not any(is_date(cell) or is_amount(cell) for cell in table.cells_at(k)[:20])
    ]
    return list(
        dict.fromkeys([*headed, *likely, *texts, *(k for k in [table.index.get("order")] if k is not None)])
    )


def _take(table: MeasuredTable, k: int, other: str) -> None:
    if k != table.index.get("family") or "family" in table.rivals:
        table.take("family", k, f"read as the family, as the {other} have the same names")


def _mostly_among(keys: set[str], others: set[str]) -> bool:
    """The rest will be refused as unknown."""
    return bool(keys) and 2 * len(keys & others) >= len(keys)


def _match_with_families(orders: MeasuredTable, families: MeasuredTable) -> None:
    """A table of products has a row for each, on each line. A column of their groups repeats its names."""
    lines = list(map(name_key, families.cells("line")))

    def repeats(k: int) -> bool:
        return len(set(zip(map(name_key, families.cells_at(k)), lines, strict=True))) < len(lines)

    listed = {k: _keys(families, k) for k in _options(families)}
    headed = orders.index.get("family"), families.index.get("family")
    pairs = []
    for own in _options(orders):
        keys = _keys(orders, own)
        if own == headed[0] or headed[0] is None or speaks_of(orders.heading(own), "product"):
            pairs += [
                (own, k)
                for k, names in listed.items()
                if _mostly_among(keys, names) or ((own, k) == headed and keys & names)
            ]
    if pairs:
        own, k = min(pairs, key=lambda pair: repeats(pair[1]))
        _take(orders, own, "families")
        _take(families, k, "orders")


def _match_with_changeovers(orders: MeasuredTable, names: set[str]) -> None:
    options, headed = _options(orders), orders.index.get("family")
    if headed is not None and "family" not in orders.rivals and _keys(orders, headed) & names:
        return
    if found := [k for k in options if _mostly_among(_keys(orders, k), names)]:
        if ANY in names and headed is not None and found[0] not in orders.rivals.get("family", ()):
            cause = f"has the names of the changeovers, which {as_name(orders.heading(headed))!r} has not"
            raise orders.doubt(found[0], cause, "family")
        _take(orders, found[0], "changeovers")
    elif options == [orders.index.get("order")]:
        orders.take("family", options[0], "no column names a family, so each order is a family of its own")
