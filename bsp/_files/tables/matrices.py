"""The layout of changeover matrices on a sheet: where each is, which way round, and what its titles say."""

import re
from dataclasses import dataclass, field
from typing import Any

from ..._base.errors import InputError, Place, shown
from ..._base.names import as_name, name_key
from .conversion import joined, placed
from .headers import FROM_WORDS, TO_WORDS, bracketed, header_key, name_stem
from .names import Names
from .sheets import Line, Sheet
from .units import Unit, fits, is_unfixed, parse_unit, words_of

_ENDS = dict.fromkeys(FROM_WORDS, "from") | dict.fromkeys(TO_WORDS, "to")
_NO_FAMILY = {"", "initial", "initialsetup", "start", "startup", "idle", "none", "empty"}
_SIDE = {"↓", "⬇", "▼", "row", "rows", "down", "side", "zeile", "zeilen"}
_TOP = {"→", "➡", "►", "▶", "column", "columns", "col", "cols", "across", "top", "spalte", "spalten"}
_KIND_WORDS = {
    "cost": re.compile(r"cost|price|kosten|^couts?$|^custos?$"),
    "time": re.compile(r"time|duration|hours|minutes|zeit|dauer|^temp[so]$|tiempo|duree|tijd"),
}


@dataclass(frozen=True)
class MatrixSheet:
    """A sheet of changeovers that is no list."""

    sheet: Sheet
    lines: list[Line]
    added_columns: int = 0
    """For names that the sheet lacks."""
    holds: list[str] = field(default_factory=list)
    """A sentence for each matrix that has been read."""

    def at(self, row: int, column: int) -> Place:
        return self.sheet.place.at(row, max(column - self.added_columns, 0))

    def labelled(self, lines: list[Line], added_columns: int) -> "MatrixSheet":
        return MatrixSheet(self.sheet, lines, added_columns, self.holds)

    def labels(self) -> set[Any]:
        """The first cell of each row."""
        return {next(cell for cell in cells if cell is not None) for _, cells in self.lines}


@dataclass
class Matrix:
    margin: int
    """The column of the families on its side."""
    lines: list[Line]
    """The first has the families along the top."""
    titles: list[str]
    """The corner, the cells above from near to far, and the sheet's name."""
    axes: set[tuple[str, str]] = field(default_factory=set)
    """Such as ("side", "from"), for a word that is written beside an axis."""

    def edges(self) -> list[Any]:
        (_, header), *body = self.lines
        return [*header[self.margin + 1 :], *(cells[self.margin] for _, cells in body)]

    def entries(self) -> tuple[list[Any], list[Any]]:
        """The filled cells on the diagonal, and the others."""
        (_, header), *body = self.lines
        top, diagonal, others = list(map(name_key, header)), list[Any](), list[Any]()
        for _, cells in body:
            side = name_key(cells[self.margin])
            for key, cell in list(zip(top, cells, strict=False))[self.margin + 1 :]:
                if cell is not None:
                    (diagonal if key == side else others).append(cell)
        return diagonal, others

    def from_is_on_top(self) -> bool:
        axes = self.axes.union(*(_stated_axes(title, k == 0) for k, title in enumerate(self.titles)))
        ways = {(axis == "top") == (end == "from") for axis, end in axes}
        if len(ways) > 1 or (not ways and _end(self.titles[0]) == "to"):
            raise InputError(
                "which way round is this matrix? Write 'from \\ to' or 'to \\ from' in its corner"
            )
        return True in ways

    def kinds(self, size: int) -> list[str]:
        """Time, cost or both, from the nearest title that speaks of `size` of them."""
        return next((kinds for title in self.titles if len(kinds := _kinds(title)) == size), [])

    def unit(self, kind: str) -> Unit:
        unit: Unit = ()
        for k, title in enumerate(self.titles):
            if _kinds(title) and kind not in _kinds(title):
                continue
            for each in _units(title, kind):
                unit = joined(unit, each)
            for text in bracketed(title) if _kinds(title) == [kind] or not (k or _kinds(title)) else ():
                one_word = text.isalpha() and text.casefold() not in {*_SIDE, *_TOP, *_ENDS}
                if parse_unit(text, kind) or (one_word and k < len(self.titles) - 1 and not unit):
                    unit = placed(text, kind)
            if unit:
                break
        return unit


def _units(title: str, kind: str) -> list[Unit]:
    """Units among other words. `Week 9` and `second line` state none."""
    found, words = [], words_of(title)
    for k, word in enumerate(words):
        unit = parse_unit(word, kind)
        alone = len(words) == 1 or word in map(str.casefold, bracketed(title)) or words[k - 1] == "in"
        alone = alone or (
            0 < k == len(words) - 1 and any(p.search(words[k - 1]) for p in _KIND_WORDS.values())
        )
        if unit and is_unfixed(unit) and alone:
            raise InputError(f"{shown(word)} has no fixed size; use a unit such as min, h or EUR")
        if (
            not unit
            or not fits(unit, kind)
            or (kind == "time" and k and words[k - 1].isdigit() and not alone)
        ):
            continue
        short = unit[0].size <= 3600 and word not in ("second", "s", "m", "std")
        if kind == "cost":
            scaled = [parse_unit(" ".join(words[j : j + 2]), kind) for j in (max(k - 1, 0), k)]
            found.append(max((u for u in [unit, *scaled] if u and fits(u, kind)), key=lambda u: u[0].size))
        elif alone or short or word == "days":
            found.append(unit)
    return found


def _kinds(title: str) -> list[str]:
    words = words_of(title)
    named = [kind for word in words for kind, pattern in _KIND_WORDS.items() if pattern.search(word)]
    return list(dict.fromkeys(named)) or [kind for kind in ("time", "cost") if _units(title, kind)]


def _end(cell: Any) -> str | None:
    """`from` or `to`, if the cell says no more than that."""
    return _ENDS.get(name_stem(cell)) if isinstance(cell, str) else None


def _stated_axes(title: str, corner: bool) -> set[tuple[str, str]]:
    words = re.findall(r"[^\W\d_]+|[↓⬇▼→➡►▶]", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title).casefold())
    places = [k for k, word in enumerate(words) if word in _ENDS]
    ends = [_ENDS[words[k]] for k in places]
    axes = ["side" if word in _SIDE else "top" for word in words if word in _SIDE or word in _TOP]
    if ends and len(axes) == len(ends) == len(set(ends)) == len(set(axes)):
        return set(zip(axes, ends, strict=True))
    if len(ends) == len(set(ends)) == 2 and (corner or places[1] - places[0] == 1 or "\\" in title):
        return {("side", ends[0])}
    return set()


def says_no_family(cell: Any) -> bool:
    """Whether the cell may stand for a machine that is not set up."""
    return header_key(as_name(cell).strip("()")) in _NO_FAMILY


def _families(cells: list[Any]) -> set[str]:
    return {name_key(cell) for cell in cells if not says_no_family(cell)}


def find_matrices(sheet: Sheet, lines: list[Line], names: Names) -> list[Matrix]:
    """A matrix begins at a row whose cells name the rows below; the cells above it are its titles."""
    outer = min((next(k for k, c in enumerate(cells) if c is not None) for _, cells in lines), default=0)
    beside = [cells[outer] for _, cells in lines if any(c is not None for c in cells[outer + 1 : outer + 2])]
    labelled = len(beside) > 1 and any(map(_end, beside)) and all(c is None or _end(c) for c in beside)
    margin = outer + labelled
    lines = [(row, cells + [None] * (margin + 1 - len(cells))) for row, cells in lines]
    labels = {name_key(cells[margin]) for _, cells in lines}
    found: list[Matrix] = []
    titles: list[str] = []
    axes: set[tuple[str, str]] = set()
    for row, cells in lines:
        edge = [name_key(cell) for cell in cells[margin + 1 :] if cell is not None]
        named = sum(key in labels or names.find(key) is not None for key in edge)
        again = bool(found) and _families(edge) == _families(found[-1].lines[0][1][margin + 1 :])
        above = _end(edge[0]) if len(set(edge)) == 1 and not named else None
        # A merged title stands in each of its cells.
        merged = set(edge) == {name_key(cells[margin])} and len(edge) > 1 and not edge[0][0].isdigit()
        if edge and not (above or merged) and (again or (not found and 2 * named >= len(edge))):
            name = re.sub(r"\.\w{3,4}$", "", sheet.name)
            name = name if len(name) > 1 or not name.isascii() else ""  # `m.csv` states no minutes
            corner = " ".join(dict.fromkeys(as_name(cell) for cell in cells[outer : margin + 1])).strip()
            found.append(Matrix(margin, [(row, cells)], [corner, *titles[::-1], name], axes))
            titles, axes = [], set()
        elif found and not (above or merged) and (edge or names.find(cells[margin]) is not None):
            found[-1].lines.append((row, cells))
            if labelled and (end := _end(cells[outer])):
                found[-1].axes.add(("side", end))
        else:
            titles += dict.fromkeys(as_name(cell) for cell in cells if cell is not None)
            axes |= {("top", above)} if above else set()
    return found
