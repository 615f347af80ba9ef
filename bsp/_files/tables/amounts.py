"""Cells that hold a number and perhaps its unit: `40`, `2 h`, `1h30`, `1:30`, `1 200 kg`, `EUR 40`."""

import re
from datetime import datetime, time, timedelta
from typing import Any, NamedTuple

from ..._base.errors import InputError, Place, shown
from ..._base.keywords import setting
from .conversion import Conversion, joined, overruled, placed
from .numbers import Numbers, split_unit
from .table import not_negative
from .units import MEASURES, MOMENTS, Term, Unit, parse_unit, term_of
from .workbooks.layout import WithUnit

_CLOCK = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d))?(?:\s*(?:h|hrs?|hours|std))?", re.IGNORECASE)
_PARTS = re.compile(r"(\d{1,6})\s*([^\W\d]+)\s*(\d{1,2})\s*([^\W\d]*)")


class Amount(NamedTuple):
    value: float
    """In the problem's time and money. A rate is always a quantity per time."""
    quantity: Term | None
    """The unit of quantity that it counts, or is per."""

    def counted_in(self, unit: Term | None, power: int = 1) -> float | None:
        """Its value in that unit, or per that unit for a power of -1. None if they do not convert."""
        own = self.quantity
        if not (own and unit and self.value) or (own.dimension, own.size) == (unit.dimension, unit.size):
            return self.value
        above, below = (own.size, unit.size)[::power]
        return self.value * above / below if own.dimension == unit.dimension else None


def _in_two_units(text: str) -> tuple[float, Unit] | None:
    """`1h30` or `1 d 4 h`, in the larger unit."""
    if not (found := _PARTS.fullmatch(text)):
        return None
    large, small = parse_unit(found[2], "time"), parse_unit(found[4] or "min", "time")
    if not large or not small or {large[0].kind, small[0].kind} != {"time"} or large[0].size <= small[0].size:
        return None
    if not found[4] and (large[0].name != "hours" or len(found[3]) != 2):
        return None
    return int(found[1]) + int(found[3]) * small[0].size / large[0].size, large


class Amounts:
    """Reads the cells of one column or matrix."""

    def __init__(self, field: str, numbers: Numbers, conversion: Conversion, place: Place) -> None:
        self.field, self.numbers, self.conversion, self.place = field, numbers, conversion, place
        self._is_time = MEASURES[field] == MEASURES["time"]
        self._factors: dict[Unit, tuple[float, Term | None]] = {}
        self._bare, self._other = False, ""

    @property
    def units(self) -> list[Unit]:
        """Those of the cells that have been read."""
        return list(self._factors)

    def read(self, cell: Any, unit: Unit) -> Amount:
        """`unit` is the one that holds if the cell states none."""
        if isinstance(cell, WithUnit):
            cell, unit = self._as_shown(cell, unit)
        if self._is_time and (length := self._clock(cell, unit)) is not None:
            return Amount(not_negative(length), None)
        if self._is_time and isinstance(cell, str) and (both := _in_two_units(cell)):
            value, unit = both
        else:
            number, text = split_unit(cell)
            unit = overruled(unit, placed(text, self.field)) if text else unit
            value = self.numbers.read(number)
            value = value if self.field in MOMENTS else not_negative(value)
        if not value and not unit:
            return Amount(0, None)
        if unit not in self._factors:
            factor = self.conversion.factor(unit, self.field, self.place)
            self._factors[unit] = factor, term_of(unit, "quantity")
            self._refuse_mixture(unit, factor)
        factor, quantity = self._factors[unit]
        if self.field == "rate" and quantity and quantity.power < 0 and value:
            return Amount(1 / (value * factor), quantity)
        # Dividing keeps 90 minutes at exactly 1.5 hours.
        return Amount(value / float(f"{1 / factor:.15g}") if factor < 1 else value * factor, quantity)

    def _as_shown(self, cell: WithUnit, unit: Unit) -> tuple[float, Unit]:
        """The number and the unit that its format shows, if it shows a unit."""
        terms = parse_unit(cell.word, self.field) or ()
        if all(term.kind == "money" and (term.size == 1 or term.size == cell.scale) for term in terms):
            return cell, unit  # a currency in a format is often just that of the computer
        # Under a header in kg, a format may scale the number to show it in t.
        combined = joined if cell.scale == 1 else overruled
        return cell / cell.scale, combined(unit, placed(cell.word, self.field))

    def _refuse_mixture(self, unit: Unit, factor: float) -> None:
        self._bare = self._bare or not unit
        if factor != 1:
            self._other = "/".join(term.name for term in unit)
        if self._bare and self._other:
            raise InputError(f"some cells are in {self._other}, and some have no unit; give each its unit")

    def _clock(self, cell: Any, unit: Unit) -> float | None:
        if isinstance(cell, time):
            cell = datetime.combine(datetime.min, cell) - datetime.min
        elif isinstance(cell, str) and (found := _CLOCK.fullmatch(cell)):
            if unit and unit[0].size < 3600 and not found[3]:
                raise InputError(f"{shown(cell)} could be hours or minutes; write it as h:mm:ss")
            cell = timedelta(hours=int(found[1]), minutes=int(found[2]), seconds=int(found[3] or 0))
        if not isinstance(cell, timedelta):
            return None
        if not (to := self.conversion.time_unit):
            raise InputError(
                f"{cell} is in hours and minutes; give {setting('time_unit')}, the unit of the other times"
            )
        return cell / timedelta(**{to: 1})
