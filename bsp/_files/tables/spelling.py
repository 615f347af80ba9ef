"""How a plan's table spells the problem's names, so that each comes back from its cell."""

import json
from collections import Counter
from collections.abc import Sequence
from typing import Any

from ..._base.names import as_name, name_key
from ..._base.words import printable
from .workbooks.layout import filled
from .writing import storable_text, unguarded

_INVISIBLE = "\u200b\ufeff"  # the reader drops these from a cell's ends, as it does spaces


def _as_read(name: str) -> str:
    return storable_text(name).strip()


def is_plain(name: str) -> bool:
    """Whether its cell gives it back as it is."""
    return _as_read(name).strip(_INVISIBLE) == name


def quoted_names(names: Sequence[str]) -> dict[str, str]:
    """The names that their cells would not tell from others, each as a JSON string, such as `" pad"`."""
    cells = {name: _as_read(name) for name in names}
    taken, quoted = Counter(cells.values()), {}
    for name, cell in cells.items():
        if (cell != name and taken[cell] > 1) or cell != cell.strip(_INVISIBLE):
            quoted[name] = json.dumps(name)
            while quoted[name] in taken:
                quoted[name] = json.dumps(quoted[name])
            taken[quoted[name]] = 1
    return quoted


class NameReader:
    """From a cell to the problem's own spelling of a name. In a CSV file, formulas are `guarded`."""

    def __init__(self, names: Sequence[str], guarded: bool) -> None:
        forms = name_key, as_name, json.dumps, printable, str.strip, _as_read, str  # the last wins
        self._names = {form(name): name for form in forms for name in names}
        self._names |= {cell: name for name, cell in quoted_names(names).items()}
        self._guarded = guarded

    def __call__(self, cell: Any) -> str:
        text = cell if isinstance(filled(cell), str) else as_name(cell)
        bare = unguarded(text)
        readings = [bare, bare.strip(), text] if self._guarded else [text, bare]
        readings += [name_key(bare), text.removeprefix("'")]  # earlier releases guarded only a cell's start
        return next((self._names[each] for each in readings if each in self._names), text)
