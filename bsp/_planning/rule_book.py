"""The times and costs between products that follow from the rules for products and for their attributes."""

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from .._base.errors import InputError, Place
from .._base.fields import MAX_NUMBER, Floats
from .._base.keywords import setting
from .._base.notes import note
from .changeovers import (
    INITIAL,
    KINDS,
    NO_RULE,
    SAME,
    WILDCARD,
    Changeover,
    Pair,
    Positions,
    Rules,
    Values,
    named_values,
    rule_error,
)
from .data import PlantData
from .records import ANY


class RuleBook:
    """Products are their positions in the plant. The line `ANY` is any that has no rules of its own."""

    def __init__(self, plant: PlantData) -> None:
        self.plant, rules = plant, plant.changeovers
        self.place: Place | str = next((rule.source.table for rule in rules if rule.source), "changeovers")
        self._products = Values(None, list(plant.products))
        self._values = {None: self._products} | {
            name: Values(
                name,
                [each.attributes.get(name) for each in plant.products.values()],
                named_values(rules, name),
            )
            for name in dict.fromkeys(rule.attribute for rule in rules if rule.attribute)
        }
        self._rules = {name: {kind: Rules() for kind in KINDS} for name in self._values}
        self._crossed_out: list[Pair] = []
        for position, rule in enumerate(rules):
            self._add(position, rule)
        self.kinds = [kind for kind in KINDS if any(each[kind].given for each in self._rules.values())]
        """Those that some rule gives. The others are zero."""
        self._amounts = {  # the last two are those of `SAME` and `NO_RULE`
            kind: np.array([*(getattr(rule, kind) or 0 for rule in rules), 0, 0], float) for kind in KINDS
        }

    def _add(self, position: int, rule: Changeover) -> None:
        values = self._values[rule.attribute]
        pair = values.pair(rule)
        if rule.time is None and rule.cost is None and not rule.attribute:
            self._crossed_out += [pair] * (WILDCARD not in pair)
        for kind, amount in zip(KINDS, (rule.time, rule.cost), strict=True):
            if amount and pair[0] == pair[1] != WILDCARD:
                what = f"a value of {rule.attribute}" if rule.attribute else "a family"
                raise rule_error(
                    rule, kind, f"a changeover from {what} to itself must be zero, got {amount:g}"
                )
            for line in () if amount is None else rule.lines or (ANY,):
                first = (
                    self._rules[rule.attribute][kind].given.setdefault(line, {}).setdefault(pair, position)
                )
                if first != position and (counts := getattr(self.plant.changeovers[first], kind)) != amount:
                    cause = f"{values.which(*pair)} is listed before, with the {kind} {counts:g}"
                    if not rule.attribute and WILDCARD not in pair:
                        raise rule_error(rule, kind, cause)
                    note(self.place, f"{cause}, which counts, and not {amount:g}")

    def _square(self, values: Values, rules: Rules, line: str) -> Positions:
        size = len(values.names)
        square = rules.square(size, line, [] if values.attribute else self._crossed_out)
        if self.plant.missing_changeover == "reverse":
            square[:size] = np.where(square[:size] == NO_RULE, square[:size].T, square[:size])
        return square

    @staticmethod
    def _fill_lists(square: Positions, values: Values, amounts: Floats) -> None:
        """One changeover does all that a list of values calls for, so the rule that asks most counts."""
        rules, of_rule = square.tolist(), amounts.tolist()
        for g, i in product((*range(values.held), INITIAL), range(values.held)):
            if g in values.lists or i in values.lists:
                found = [rules[before][after] for before, after in values.changes(g, i)]
                square[g, i] = (
                    NO_RULE if NO_RULE in found else max(found, key=of_rule.__getitem__, default=SAME)
                )

    def _squares(self, line: str) -> Iterator[tuple[str, Values, Positions]]:
        """What adds up to a changeover: for each kind, the rules between products and between values."""
        of_products = self._rules[None]
        of_attributes = [
            (kind, self._values[name], rules)
            for name, by_kind in self._rules.items()
            for kind, rules in by_kind.items()
            if name and rules.hold_on(line)
        ]
        any_initial = any(rules.has_initial(line) for rules in of_products.values())
        only_crosses = not any(rules.hold_on(line) for rules in of_products.values())
        for kind in self.kinds or ["time"]:
            rules = of_products[kind]
            if of_attributes and not (rules.hold_on(line) or self._crossed_out):
                continue
            square = self._square(self._products, rules, line)
            # Beside attributes, the rules for products are extras, and need not cover every pair.
            free = square == NO_RULE
            if not of_attributes:
                free[:INITIAL] = False
                free[INITIAL] &= not any_initial
            for pair in self._crossed_out if of_attributes and (rules.hold_on(line) or only_crosses) else ():
                free[pair] = False
            square[free] = SAME
            yield kind, self._products, square
        for kind, values, rules in of_attributes:
            square = self._square(values, rules, line)
            if not rules.has_initial(line):
                square[INITIAL] = SAME
            if values.lists:
                self._fill_lists(square, values, self._amounts[kind])
            yield kind, values, square

    def tables(self, sources: Sequence[int], targets: Sequence[int], line: str) -> Floats:
        """Times and costs, one above the other."""
        plant, found = self.plant, np.zeros((2, len(sources), len(targets)))
        for kind, values, square in self._squares(line):
            rows, columns = values.of_product[list(sources)], values.of_product[list(targets)]
            rules = square.take(columns, axis=1)
            if (missing := rules == NO_RULE).any():
                if plant.missing_changeover == "forbidden":
                    found[0][missing[rows]] = MAX_NUMBER
                elif plant.missing_changeover != "zero" and (lacking := missing.any(axis=1)[rows]).any():
                    g = rows[lacking.argmax()]
                    on = "" if line == ANY else f" on line {line!r}"
                    cause = f"no {kind} is listed for {values.which(g, columns[missing[g].argmax()])}{on}"
                    fix = setting("missing_changeover", "zero", "reverse", "forbidden")
                    raise InputError(f"{cause}; add it, or give {fix}")
            total = found[KINDS.index(kind)]
            join = np.maximum if kind == "time" and plant.combine == "max" else np.add
            join(total, self._amounts[kind][rules][rows], out=total)
        np.minimum(found[0], MAX_NUMBER, out=found[0])
        if price := plant.changeover_cost:
            found[1] += price * np.where(found[0] < MAX_NUMBER, found[0], 0)
        return found

    def applying(self, sources: Sequence[int], targets: Sequence[int], line: str) -> list[list[Changeover]]:
        """For the changeover from each source to its target, the rules that give it a time or a cost."""
        found: list[dict[int, Changeover]] = [{} for _ in sources]
        for kind, values, square in self._squares(line):
            rules = square[values.of_product[list(sources)], values.of_product[list(targets)]]
            for k in np.flatnonzero(self._amounts[kind][rules]):
                found[k][rules[k]] = self.plant.changeovers[rules[k]]
        return [list(each.values()) for each in found]
