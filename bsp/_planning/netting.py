"""Netting: what is left to make of a family's orders, given its stock and its lot size."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from .._base.names import some
from .._base.result import tidy


@dataclass(frozen=True)
class NetOrder:
    order: str
    ordered: float
    from_stock: float
    from_surplus: float
    """Of lots that are made for earlier orders."""
    made: float
    covers: tuple[str, ...]
    """The later orders that take of its surplus."""

    @property
    def is_covered(self) -> bool:
        return self.ordered > 0 and not self.made


@dataclass(frozen=True)
class Netting:
    family: str
    unit: str
    """Of all its quantities; empty if none is stated."""
    stock: float
    lot_size: float
    orders: tuple[NetOrder, ...]
    left_over: float

    def __str__(self) -> str:
        def amount(value: float) -> str:
            return f"{value:.10g} {self.unit}".strip()

        ordered, taken, made = (
            sum(getattr(each, key) for each in self.orders) for key in ("ordered", "from_stock", "made")
        )
        lots = f" in lots of {amount(self.lot_size)}" if self.lot_size else ""
        text = f"{amount(ordered)} ordered, {amount(taken)} from stock, {amount(made)} to make{lots}"
        covered = [repr(each.order) for each in self.orders if each.is_covered]
        text += f", {amount(self.left_over)} left over" if self.left_over else ""
        return f"{self.family!r}: {text}" + (f"; covered, and not made: {some(covered)}" if covered else "")


def net(
    family: str, unit: str, stock: float, lot_size: float, orders: Sequence[tuple[str, float]]
) -> Netting:
    """`orders` are names and quantities, the earliest first."""
    in_stock, surplus = stock, 0.0
    rows: list[tuple[str, float, float, float, float, list[str]]] = []
    covers: list[str] = []  # of the last order that is made
    for name, ordered in orders:
        from_stock = min(in_stock, ordered)
        from_surplus = min(surplus, needed := _less(ordered, from_stock))
        in_stock, surplus = _less(in_stock, from_stock), _less(surplus, from_surplus)
        made = needed = _less(needed, from_surplus)
        if from_surplus:
            covers.append(name)
        if needed and lot_size:
            made = in_lots(needed, lot_size)
            surplus, covers = _less(made, needed), []
        rows.append((name, ordered, from_stock, from_surplus, made, covers if made else []))
    netted = tuple(NetOrder(*row[:-1], tuple(row[-1])) for row in rows)
    return Netting(family, unit, stock, lot_size, netted, tidy(in_stock + surplus))


def in_lots(needed: float, lot_size: float) -> float:
    """Rounded up to whole lots, if there is a lot size."""
    return tidy(lot_size * math.ceil(needed / lot_size * (1 - 1e-12))) if lot_size else needed


def _less(amount: float, taken: float) -> float:
    """Without the rounding noise that would start a lot of its own."""
    if not taken:
        return amount
    return tidy(amount - taken) if amount - taken > 1e-9 * amount else 0.0
