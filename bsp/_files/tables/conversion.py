"""The problem's own units of time and money, and the conversion of a table's units to them."""

from collections.abc import Iterable

from ..._base.calendar import SECONDS
from ..._base.errors import InputError, Place, shown
from ..._base.keywords import setting
from ..._base.notes import Risk, note
from .units import MEASURES, STD, Term, Unit, fits, is_unfixed, parse_unit, same_currency, term_of

_EXAMPLES = {"quantity": "kg, l or pcs", "cost": "EUR", "rate": "kg/h or h/t", "holding_cost": "EUR/kg/day"}
_EXAMPLES |= {"stock": "kg, l or pcs", "lot_size": "kg, l or pcs", "skip_cost": "EUR", "late_cost": "EUR/day"}


def placed(text: str, field: str) -> Unit:
    """The unit that a text states for a field, or a refusal."""
    unit = parse_unit(text, field)
    if unit is not None and fits(unit, field):
        return unit
    if unit is None:
        cause = "is not a unit that bsp knows"
    elif is_unfixed(unit):
        cause = "has no fixed size"
    else:
        cause = f"is not a unit of a {field.replace('_', ' ')}"
    raise InputError(f"{shown(text)} {cause}; use one such as {_EXAMPLES.get(field, 'min, h or days')}")


def joined(first: Unit, second: Unit) -> Unit:
    """Two statements about one number, which must not differ."""
    if STD in second and term_of(first, "time"):
        return first
    for term in second:
        if (other := term_of(first, term.kind)) and not _alike(other, term):
            raise InputError(f"the unit is given both as {other.name} and as {term.name}")
    return overruled(first, second)


def _alike(a: Term, b: Term) -> bool:
    return a == b or (a.kind == "money" and same_currency(a, b) and (a.size, a.power) == (b.size, b.power))


def overruled(general: Unit, special: Unit) -> Unit:
    return (*special, *(term for term in general if not term_of(special, term.kind)))


class Conversion:
    """Converts times and money. Quantities are left to `same_quantity`, as each family may have its own."""

    def __init__(self, time_unit: str | None) -> None:
        self.time_unit = time_unit
        self._stated: dict[str, dict[Term, Place]] = {"time": {}, "money": {}}
        self._unstated: dict[str, dict[str, Place]] = {"time": {}, "money": {}}

    def factor(self, unit: Unit, field: str, place: Place) -> float:
        """What a number in this unit is multiplied by."""
        factor = 1.0
        for kind in (kind for kind in self._stated if kind in MEASURES[field][0]):
            if (term := term_of(unit, kind)) is None:
                self._unstated[kind].setdefault(field, place)
                continue
            size = self._time(term) if kind == "time" else self._money(term)
            self._stated[kind].setdefault(term._replace(power=1), place)
            if size != 1:
                to = self.time_unit if kind == "time" else term.dimension
                note(place, f"converted from {term.name} to {to}", Risk.LOW)
            factor *= size**term.power
        return factor

    def _time(self, term: Term) -> float:
        if term.name == STD.name and self.time_unit not in (None, "hours"):
            raise InputError("'Std' could mean hours or standard; write the unit like '(h)' or '(min)'")
        if self.time_unit:
            return term.size / SECONDS[self.time_unit]
        for other, place in self._stated["time"].items():
            if other.size != term.size:
                raise InputError(
                    f"in {term.name}, but {place} is in {other.name}; give {setting('time_unit')}"
                )
        return 1

    def _money(self, term: Term) -> float:
        for other, place in self._stated["money"].items():
            if not same_currency(term, other):
                both = f"in {term.dimension}, but {place} is in {other.dimension}"
                raise InputError(f"{both}; give all costs in one currency")
        return term.size

    def settle_unstated(self) -> None:
        """Once all is read: numbers with no unit share that of the others, unless that is in doubt."""
        for term, place in self._stated["money"].items():
            for bare in self._unstated["money"].values() if term.size != 1 else ():
                raise bare.error(f"has no unit, but {place} is in {term.name}; state it in the header")
        for term, place in () if self.time_unit else self._stated["time"].items():
            for field, bare in self._unstated["time"].items():
                if field in ("duration", "rate") and term.name != "hours":
                    cause = f"has no unit of time, but {place} is in {term.name}"
                    raise bare.error(
                        f"{cause}; give {setting('time_unit')}, the unit of times that state none"
                    )
                note(
                    bare,
                    f"taken to be in {term.name}, like the other times; if not, give {setting('time_unit')}",
                    Risk.HIGH,
                )


def same_quantity(terms: Iterable[Term | None], family: str) -> bool:
    """Whether a family's quantities, rate and holding cost need no conversion. None is an unstated unit."""
    terms = list(terms)
    stated = list({(term.dimension, term.size): term for term in terms if term}.values())
    for other in stated[1:]:
        both = f"both {stated[0].name} and {other.name} are in use"
        if other.dimension != stated[0].dimension:
            raise InputError(f"{both}, which do not convert; measure {family!r} in one unit")
        if None in terms:
            raise InputError(
                f"{both}, so the quantities and the rate of {family!r} must each state their unit"
            )
    return len(stated) < 2
