"""The changeovers of a planner's tables: a row a pair of families or of attribute values, or matrices."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches
from itertools import chain
from typing import Any

from ..._base.errors import InputError, Place, located, unknown
from ..._base.names import as_name, name_key
from ..._base.notes import note
from ..._planning.changeovers import KINDS, Changeover
from ..._planning.records import ANY, Source, own_columns
from .attributes import Attribute
from .conversion import Conversion
from .forbidden import allowed_rows, says_forbidden, with_forbidden
from .headers import CHANGEOVERS, FAMILIES, header_key, ranks
from .lines import LINE, LineNames
from .matrices import Matrix, MatrixSheet, find_matrices, says_no_family
from .matrix_entries import MatrixEntries, is_word
from .measured import MeasuredTable
from .names import Names
from .settings import Settings

CHANGEOVER_RULES = (
    CHANGEOVERS | LINE | {"attribute": "attribute|attributes,attribute name|characteristic|merkmal"}
)


class Changeovers:
    """`attributes` has, for each further header of the families, its cell by family."""

    def __init__(
        self,
        names: Names,
        lines: LineNames,
        attributes: Mapping[str, Mapping[int, Any]],
        conversion: Conversion,
        settings: Settings,
    ) -> None:
        self.names, self.lines, self.attributes = names, lines, attributes
        self.conversion, self.settings = conversion, settings
        self.rules: list[Changeover] = []
        self.used_attributes: dict[str, Attribute] = {}
        self.names_every_family = True
        """False once a `*` or an attribute stands for families."""
        self._place = Place()
        self._mentions: dict[str | None, list[Place]] = {}
        self._lists: list[MeasuredTable] = []
        self._allowed: list[Changeover] = []
        self._forbidden: list[Changeover] = []
        """These two have no amounts. They join the `rules` when all tables have been added."""

    def add_matrices(self, given: MatrixSheet) -> None:
        self._place = self._place if any(self._place) else given.sheet.place
        if not (matrices := find_matrices(given.sheet, given.lines, self.names)):
            wanted = "columns 'from', 'to', 'time' and 'cost', or a matrix with the families on both edges"
            raise given.sheet.place.error(f"expected {wanted}")
        for matrix in matrices:
            self._add_matrix(given, matrix)

    @property
    def sole_attribute(self) -> str | None:
        """The one on which all changeovers depend, if there is such."""
        about = {rule.attribute for rule in (*self.rules, *self._allowed, *self._forbidden)}
        return about.pop() if len(about) == 1 else None

    def has(self, kind: str) -> bool:
        return any(getattr(rule, kind) is not None for rule in self.rules)

    @property
    def has_initial(self) -> bool:
        return any(rule.before is None and rule[2:4] != (None, None) for rule in self.rules)

    def account_for_columns(self) -> None:
        """Once all are added, as times and costs may be in separate tables."""
        missing = [kind for kind in KINDS if not self.has(kind)]
        for table in self._lists:
            table.refuse_numbers_for(*missing)
            table.note_unused(shown=True)
            for kind in filter(table.index.__contains__, missing):
                note(table.place(kind), f"the column is empty, so each changeover's {kind} is zero")
        self.rules = with_forbidden(self.rules, self._allowed, self._forbidden)
        if self._stars_are_initial():
            self.rules = [rule._replace(before=None) if rule.before == ANY else rule for rule in self.rules]
            note(self._place, "every pair is listed, so the rows from '*' are read as initial setups")
        for attribute in self.used_attributes.values():
            attribute.account_for_values(self._place)
        if self.used_attributes and any(
            rule[2:5] != (None,) * 3 and not rule.attribute for rule in self.rules
        ):
            note(
                self._place, "the rows for families count as one more attribute, and are zero where unlisted"
            )

    def _stars_are_initial(self) -> bool:
        """A row from `*` to each family, beside every pair, can only be meant as the initial setups."""
        families = self.names.names
        if self.names_every_family or self.used_attributes or ANY in families:
            return False
        if any(rule.lines or rule.after == ANY for rule in self.rules):
            return False
        given = [{rule[:2] for rule in self.rules if getattr(rule, kind) is not None} for kind in KINDS]
        return any(given) and all(
            (None, i) not in each and all((g, i) in each for g in (ANY, *families) if g != i)
            for each in filter(None, given)
            for i in families
        )

    def _target(self, cell: Any) -> str:
        if cell == ANY and self.names.find(cell) is None:
            self.names_every_family = False
            return ANY
        return self.names.name(cell)

    def _source(self, cell: Any) -> str | None:
        nothing = cell != ANY and self.names.find(cell) is None and says_no_family(cell)
        return None if nothing else self._target(cell)

    def _attribute(self, cell: Any) -> Attribute | None:
        """None for a row about families."""
        if cell is None:
            return None
        headers = [h for key in (name_key, header_key) for h in self.attributes if key(h) == key(cell)]
        if not headers:
            if any(header_key(cell) in rank for rank in ranks(FAMILIES["family"])):
                return None
            fix = "" if self.attributes else "; an attribute is a further column of the families"
            raise InputError(unknown("attribute", as_name(cell), self.attributes) + fix)
        return self._used(headers[0])

    def _named_by(self, cells: Iterable[Any], place: Place) -> Attribute | None:
        """Changeovers may name no families, but their groups, or their names where the orders have codes."""
        keys = {name_key(cell) for cell in set(cells) if cell != ANY and not says_no_family(cell)}
        as_families = sum(self.names.find(key) is not None for key in keys)
        counts = {h: len(keys & set(map(name_key, each.values()))) for h, each in self.attributes.items()}
        if not counts or counts[header := max(counts, key=counts.__getitem__)] <= as_families:
            return None
        note(place, f"read as changeovers between values of the families' column {header!r}")
        return self._used(header)

    def _used(self, header: str) -> Attribute:
        if header not in self.used_attributes:
            self.used_attributes[header] = Attribute(header, self.attributes[header], self.names.names)
            self.names_every_family = False
        return self.used_attributes[header]

    def _ends(self, table: MeasuredTable, field: str, about: list[Attribute | None]) -> list[Any]:
        rows, is_source = enumerate(about), field == "from"

        def read(cell: Any) -> str | None:
            row, attribute = next(rows)
            if attribute:
                return attribute.read(cell, is_source, table.place(field, row))
            return self._source(cell) if is_source else self._target(cell)

        return table.column(field, read)

    def add_list(self, table: MeasuredTable) -> None:
        self._place = self._place if any(self._place) else table.sheet.place
        allowed = allowed_rows(table)
        if not any(kind in table.index for kind in KINDS):
            table.refuse_numbers_for(*KINDS)
        table.require(*KINDS, *["allowed"] * bool(allowed))
        self._lists.append(table)
        about, lines = table.column("attribute", self._attribute), self.lines.of_rows(table)
        if "attribute" not in table.index:
            about = [self._named_by([*table.cells("from"), *table.cells("to")], table.sheet.place)] * len(
                about
            )
        targets = self._ends(table, "to", about)
        pairs = list(zip(self._ends(table, "from", about), targets, strict=True))
        of_families = {row: pair for row, pair in enumerate(pairs) if not about[row]}
        counts = Counter(chain.from_iterable(of_families.values()))
        for row, pair in of_families.items():
            for field, family in zip(("from", "to"), pair, strict=True):
                if counts[family] < len(self.names.names) - 1 or not self.names_every_family:
                    self._mentions.setdefault(family, []).append(table.place(field, row))
        numbers = table.numbers(*KINDS)
        forbidden = {row for row, each in enumerate(allowed or ()) if not each}
        for k in (table.index[kind] for kind in KINDS if kind in table.index):
            for row, ((_, cells), (g, i)) in enumerate(zip(table.lines, pairs, strict=True)):
                if k < len(cells) and is_word(cells[k]):
                    forbidden |= {row} if says_forbidden(cells[k]) else set()
                    cells[k] = None if g == i != ANY or row in forbidden else cells[k]
        amounts = zip(*(table.values(kind, numbers, self.conversion) for kind in KINDS), strict=True)
        rules = [
            Changeover(
                g,
                i,
                time,
                cost,
                attribute and attribute.header,
                on,
                own_columns(own, "columns") or None,
                source,
            )
            for (g, i), (time, cost), attribute, on, own, source in zip(
                pairs, amounts, about, lines, table.own_cells(), table.sources(), strict=True
            )
        ]
        for row, rule in enumerate(rules):
            if row in forbidden:
                self._forbidden += [rule] * (rule.before != rule.after or rule.after == ANY)
                continue
            self._allowed += [rule] * bool(allowed)
            self.rules += [rule] * (rule.time is not None or rule.cost is not None)

    def _add_matrix(self, given: MatrixSheet, matrix: Matrix) -> None:
        corner = given.at(matrix.lines[0][0], matrix.margin)
        attribute = self._named_by(matrix.edges(), given.sheet.place)

        def name(cell: Any, is_source: bool, place: Place) -> str | None:
            if attribute:
                return attribute.read(cell, is_source, place)
            return self._source(cell) if is_source else self._target(cell)

        with located(corner):
            entries = MatrixEntries(given, matrix, self.settings, self.conversion)
        for pair, place, entry in entries.read(name, self.names):
            rule = Changeover(
                *pair, attribute=attribute.header if attribute else None, source=Source(place, {})
            )
            if isinstance(entry, bool):
                (self._allowed if entry else self._forbidden).append(rule)
            else:
                self.rules.append(rule._replace(time=entry.get("time"), cost=entry.get("cost")))

    def refuse_misspelt(self, used: Sequence[int]) -> None:
        """A family with no orders that is named just once, and almost like another, is a slip."""
        ordered = [self.names.names[i] for i in used]
        for name, places in self._mentions.items():
            stray = name != ANY and len(places) == 1 and name not in ordered
            if name and stray and (close := get_close_matches(name, ordered, 1, 0.75)):
                raise places[0].error(f"no order has the family {name!r}; did you mean {close[0]!r}?")
