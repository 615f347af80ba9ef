"""An attribute of the families, such as colour, as changeover rules name its values."""

import re
from collections.abc import Container, Iterable, Mapping
from difflib import get_close_matches
from typing import Any

from ..._base.errors import InputError, Place, located, shown
from ..._base.names import as_name, name_key
from ..._base.notes import Risk, note
from ..._planning.changeovers import listed_values
from ..._planning.records import ANY
from .headers import header_key
from .matrices import says_no_family
from .workbooks.layout import filled

_BLANK = "none", "blank", "empty", ""  # the last is a dash


def _resembled(key: str, others: Iterable[str]) -> str | None:
    """`250 ml` is no slip for `350 ml`, nor `type a` for `type b`."""

    def marks(text: str) -> list[str]:
        return re.findall(r"\d+|\b\w\b", text)

    close = get_close_matches(key[:100], [each for each in others if marks(each) == marks(key)], 1, 0.75)
    return close[0] if close else None


def _word_of(key: str, others: Container[str]) -> str | None:
    return next((word for word in key.split() if word in others), None)


class Attribute:
    """Values are the same whatever their case and spaces. A blank is a value like any other."""

    def __init__(self, header: str, cells: Mapping[int, Any], families: list[str]) -> None:
        self.header = header
        self._spelling: dict[str, str] = {}
        self._held: dict[str, list[str]] = {}
        """The families that have each value."""
        self._named: dict[str, list[Place]] = {}
        for i, family in enumerate(families):
            with located(f"the {header} of {family!r}"):
                self._held.setdefault(self._key(filled(cells[i]) if i in cells else None), []).append(family)

    def _key(self, cell: Any) -> str:
        self._spelling.setdefault(key := name_key(cell), as_name(cell))
        return key

    def _shown(self, key: str) -> str:
        return shown(self._spelling[key]) if key else "(blank)"

    def read(self, cell: Any, is_source: bool, place: Place) -> str | None:
        """The value that a rule names. None is a line that is not set up."""
        key = name_key(cell)
        if cell is None and not is_source:
            raise InputError("the cell is empty; write * for any value, or 'none' for a blank one")
        if cell is None or key not in self._held:
            if key == ANY:
                return ANY
            if cell is not None and header_key(key.strip("()")) in _BLANK:
                cell = None
            elif is_source and says_no_family(cell):
                if cell is None and "" in self._held:
                    note(place, f"read as an initial setup; for a blank {self.header}, write 'none'")
                return None
        self._named.setdefault(key := self._key(cell), []).append(place)
        return self._spelling[key]

    def account_for_values(self, place: Place) -> None:
        """A value that no family has is a slip if it is named just once, and almost like one they have."""
        for whole, families in list(self._held.items()):
            if (parts := listed_values(whole, self._named)) != {whole}:
                del self._held[whole]
                for part in sorted(parts):
                    self._held.setdefault(self._key(part), []).extend(families)
                if len(parts) > 1 and not parts.isdisjoint(self._named):
                    cause = f"the {self.header} {self._shown(whole)} is read as a list"
                    note(place, f"{cause}: of the rules for the values that change, the greatest counts")
        for key, places in self._named.items():
            if key not in self._held and key:
                close, cause = (
                    _resembled(key, self._held),
                    f"no family has the {self.header} {self._shown(key)}",
                )
                hint = f"; did you mean {self._shown(close)}?" if close else ""
                if close and len(places) == 1:
                    raise places[0].error(cause + hint)
                note(places[0], f"not used: {cause}{hint}")
        for key, (family, *others) in self._held.items():
            if not key:
                who = repr(family) + " and others" * bool(others)
                note(place, f"the {self.header} of {who} is blank, which is a value of its own")
            elif key not in self._named and (
                close := _resembled(key, self._named) or _word_of(key, self._named)
            ):
                cause = f"no row names the {self.header} {self._shown(key)} of {family!r}"
                note(place, f"{cause}; did you mean {self._shown(close)}?", Risk.HIGH)
