"""A changeover rule, and which of several rules counts for a pair of products or of attribute values."""

import math
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.errors import InputError
from .._base.fields import MAX_NUMBER, label, name_list, number
from .._base.names import as_name, name_key
from .records import ANY, Source, optional, own_columns

KINDS = "time", "cost"
INITIAL, WILDCARD = -1, -2  # among the positions of values: a line that is not set up, and `ANY`
NO_RULE, SAME = -1, -2  # among the positions of rules: none holds; the two values are the same
Pair = tuple[int, int]
Positions = NDArray[np.intp]
_SEPARATORS = re.compile(r"[,;|+/&]| (?:and|und|et|y) "), re.compile(r"[,;|]")
_AROUND = " []'\""  # as in `['peanut', 'soy']`
_DECIMAL = re.compile(r"^\D*\d+,\d+\D*$")  # as in `0,5 l`
_NONE = "none", "no", "-", "n/a", "free", ""


class Changeover(NamedTuple):
    """See `Plant.add_changeover`. With neither time nor cost, it only keeps `ANY` from covering its pair."""

    before: str | None
    after: str
    time: float | None = None
    cost: float | None = None
    attribute: str | None = None
    lines: tuple[str, ...] = ()
    columns: Mapping[str, Any] | None = None
    source: Source | None = None

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Changeover) and self[:-1] == other[:-1]

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __str__(self) -> str:
        """As a run list names it."""
        before, after = ({ANY: "any", "": "none", None: "start"}.get(end, end) for end in self[:2])
        return f"{self.attribute}: " * bool(self.attribute) + f"{before} to {after}"


def valid_changeover(
    before: object,
    after: object,
    time: object = None,
    cost: object = None,
    attribute: object = None,
    lines: object = (),
    columns: object = None,
) -> Changeover:
    about = optional(label, attribute, "attribute")
    return Changeover(
        None if before is None else as_name(before) if about else label(before, "before"),
        as_name(after) if about else label(after, "after"),
        MAX_NUMBER if time == math.inf else optional(number, time, "time"),
        optional(number, cost, "cost"),
        about,
        name_list(lines, "lines"),
        own_columns(columns, "columns") or None,
    )


def named_values(rules: Iterable[Changeover], attribute: str) -> dict[str, None]:
    """Their keys, in the order of the rules."""
    return {
        name_key(end): None
        for rule in rules
        if rule.attribute == attribute
        for end in rule[:2]
        if end is not None
    }


def listed_values(cell: object, named: Collection[str]) -> frozenset[str]:
    """The keys of the values in a cell such as `peanut, soy`. `named` are the keys that rules name.

    A cell that a rule names whole is one value. So is `red/white`, unless a rule names a part,
    and `soy peanut`, unless rules name all its words.
    """
    key = name_key(cell)
    if key not in named and (whole := key.replace(", ", " ")) in named:  # as a wrapped cell is read
        return frozenset([whole])
    for separator in () if key in named or _DECIMAL.search(key) else _SEPARATORS:
        parts = _parts(key, separator)
        if len(parts) > 1 and (separator is _SEPARATORS[-1] or not parts.isdisjoint(named)):
            return frozenset(next(([each] for each in named if _parts(each, separator) == parts), parts))
    words = frozenset(key.split())
    return words if key not in named and words and all(word in named for word in words) else frozenset([key])


def _parts(key: str, separator: re.Pattern[str]) -> frozenset[str]:
    return frozenset(part.strip(_AROUND) for part in separator.split(key)) - {""}


class Values:
    """The products, or the values that they have of one attribute, numbered from 0.

    An attribute's values are the same whatever their case and spaces, and a blank is one like any other.
    """

    def __init__(
        self, attribute: str | None, of_products: Sequence[object], named: Collection[str] = ()
    ) -> None:
        self.attribute, self.names = attribute, list[str]()
        self._position: dict[object, int] = {}
        self.of_product = np.array([*map(self._added, of_products), INITIAL], np.intp)
        self.held = len(self.names)
        """The values of the products come first."""
        self.lists: dict[int, frozenset[int]] = {}
        """The parts of each value that lists several."""
        for position in range(self.held if attribute else 0):
            if (keys := listed_values(self.names[position], named)) != {name_key(self.names[position])}:
                self.lists[position] = frozenset(map(self._added, sorted(keys)))
        words = [word for word in _NONE if word in self._position or word in named]
        self.none = self._added(next(iter(words), "")) if self.lists else INITIAL
        """The value that stands for an empty list."""
        self._position.setdefault(ANY, WILDCARD)  # unless it is really the name of one

    def _added(self, value: object) -> int:
        position = self._position.setdefault(name_key(value) if self.attribute else value, len(self.names))
        if position == len(self.names):
            self.names.append(as_name(value) if self.attribute else str(value))
        return position

    def changes(self, g: int, i: int) -> list[Pair]:
        """Between two lists: from each value that is left to each that is new."""
        before, after = (self.lists.get(end, frozenset([end])) - {self.none} for end in (g, i))
        if before == after:
            return []
        return list(product(sorted(before - after) or [self.none], sorted(after - before) or [self.none]))

    def pair(self, rule: Changeover) -> Pair:
        return INITIAL if rule.before is None else self._added(rule.before), self._added(rule.after)

    def which(self, g: int, i: int) -> str:
        before, after = (repr(ANY if end < 0 else self.names[end]).replace("''", "(blank)") for end in (g, i))
        if g == INITIAL:
            return f"the initial setup of {f'the {self.attribute} ' * bool(self.attribute)}{after}"
        what = f"change of {self.attribute}" if self.attribute else "changeover"
        return f"the {what} from {before} to {after}"


class Rules:
    """The rules that give the times, or the costs, between the values of one `Values`."""

    def __init__(self) -> None:
        self.given: dict[str, dict[Pair, int]] = {}
        """For each line, or `ANY`: the positions of its rules, in their order."""
        self._arrays: dict[str, tuple[Positions, Positions]] = {}

    def _on(self, line: str) -> list[tuple[Positions, Positions]]:
        keys = [key for key in dict.fromkeys((ANY, line)) if key in self.given]
        for key in keys:
            if key not in self._arrays:
                given = self.given[key]
                self._arrays[key] = np.array(list(given), np.intp), np.array(list(given.values()), np.intp)
        return [self._arrays[key] for key in keys]

    def hold_on(self, line: str) -> bool:
        return bool(self._on(line))

    def has_initial(self, line: str) -> bool:
        return any((pairs[:, 0] == INITIAL).any() for pairs, _ in self._on(line))

    def square(self, size: int, line: str, unlisted: Sequence[Pair]) -> Positions:
        """The rule that counts for each pair. Row = from, with a last row for `INITIAL`.

        A rule with fewer wildcards counts first, then the line's own, then the earlier one. No wildcard
        covers the `unlisted` pairs.
        """
        found, rules = np.full((size + 1, size), NO_RULE, np.intp), self._on(line)
        wildcards = [(pairs == WILDCARD).sum(axis=1) for pairs, _ in rules]
        # The weakest are written first.
        for count in (2, 1):
            for (pairs, positions), each in zip(rules, wildcards, strict=True):
                for k in np.flatnonzero(each == count)[::-1]:
                    g, i = (slice(size) if end == WILDCARD else end for end in pairs[k])
                    found[g, i] = positions[k]
        if unlisted:
            found[tuple(np.array(unlisted).T)] = NO_RULE
        for (pairs, positions), each in zip(rules, wildcards, strict=True):
            found[pairs[each == 0, 0], pairs[each == 0, 1]] = positions[each == 0]
        np.fill_diagonal(found, SAME)
        return found


def rule_error(rule: Changeover, kind: str, cause: str) -> InputError:
    return rule.source.cell(kind).error(cause) if rule.source else InputError(f"changeovers: {cause}")
