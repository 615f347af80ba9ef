"""A sheet with a header: its columns by field, and errors that name the cell."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from difflib import SequenceMatcher
from itertools import chain, islice
from typing import Any, TypeVar

from ..._base.errors import InputError, Place, letters, shown
from ..._base.keywords import column_setting
from ..._base.names import as_name, name_key
from ..._planning.records import Source
from .headers import PLANT_FIELDS, Fields, header_key, other_keys, ranks, singular
from .numbers import Numbers
from .settings import Settings
from .sheets import Line, Sheet
from .units import MEASURES

T = TypeVar("T")
HEAD = 30  # the header is among this many filled rows
_SAMPLE = 200  # cells; to parse all of a long column would double the time of reading
_OTHER_WORDS = "released", "shipcost", "platecost", "stocked", "slotsize"  # near a field's name, but no slips
_LETTERED_LINE = re.compile(r"line[ _-][a-z]")  # `Line A` is not the Spanish `linea`


def limited(lines: Iterable[Line], most: int, place: Place) -> list[Line]:
    if len(kept := list(islice(lines, most + 1))) > most:
        raise place.at(kept[-1][0]).error(f"the table is beyond the limit of {most:,} rows")
    return kept


def sample(cells: Iterable[Any]) -> list[Any]:
    """Different filled cells from all over a column, which are enough to tell what it holds."""
    distinct = [cell for cell in dict.fromkeys(cells) if cell is not None]
    return distinct[:: 1 + len(distinct) // _SAMPLE]


def not_negative(value: float) -> float:
    if value < 0:
        raise InputError(f"must not be negative, got {value:g}")
    return value


def _used(k: int, found: Mapping[str, list[int]]) -> bool:
    return any(k in each for each in found.values())


def candidates(cells: Sequence[Any], fields: Fields, settings: Settings) -> dict[str, list[int]]:
    """For each field that this row could head, the columns with its best name."""
    chosen = settings.columns or {}
    found: dict[str, list[int]] = {}
    keys = {k: header_key(c) for k, c in enumerate(cells) if c is not None and not settings.ignores(c)}
    texts = {k: cells[k] for k in keys if isinstance(cells[k], str)}
    taken = {
        k: field
        for field in fields
        if field in chosen
        for k in keys
        if name_key(cells[k]) == name_key(chosen[field])
    }
    keys = {
        k: key
        for k, key in keys.items()
        if k not in taken and not _LETTERED_LINE.fullmatch(name_key(cells[k]))
    }
    for field, headers in fields.items():
        places = [k for k in taken if taken[k] == field]
        others = {k: other_keys(text, field) for k, text in texts.items() if k in keys}
        for rank in ranks(headers):
            # A unit in a name does not lower its rank, but an ending such as `_id` does.
            exact = [k for k, key in keys.items() if key in rank]
            with_unit = [k for k, each in others.items() if field in MEASURES and rank & each]
            # `due week` may repeat `due date`, but `setup_min` is not `cleaning time` over again.
            places = places or (sorted({*exact, *with_unit}) if field == "time" else exact or with_unit)
        for rank in (*ranks(headers), {""}):
            places = places or [k for k, each in others.items() if rank & each]
        for rank in ranks(headers) if field != "order" else ():  # `orders` counts them
            places = places or [k for k, key in keys.items() if singular(key) in rank and not _used(k, found)]
        if field in PLANT_FIELDS and field not in taken.values():
            places = [k for k in places if not _used(k, found)]
        if places:
            found[field] = places
    if "due" in found and "deadline" in fields:
        if "deadline" not in found:
            found["deadline"] = found.pop("due")
        elif "deadline" in chosen and "due" not in chosen and header_key(chosen["deadline"]) != "deadline":
            del found["due"]  # the choice was between the two
    return found


class Table:
    """The `open_fields` may be missing, or fit several columns, until `settle` is called for them.

    With any such, the caller must also call `refuse_misspelt`.
    """

    def __init__(
        self,
        sheet: Sheet,
        fields: Fields,
        required: Sequence[str],
        most: int,
        settings: Settings,
        open_fields: Collection[str] = (),
    ) -> None:
        self.sheet, self.settings = sheet, settings
        if not (head := list(islice(sheet.lines, HEAD))):
            raise sheet.place.error("the table is empty")
        options = [candidates(cells, fields, settings) for _, cells in head]
        at = max(
            range(len(head)), key=lambda k: (all(each in options[k] for each in required), len(options[k]))
        )
        (self.header_row, self.header), found = head[at], options[at]
        self.index = {field: places[0] for field, places in found.items()}
        self.rivals = {field: places for field, places in found.items() if len(places) > 1}
        self.settle(*(field for field in found if field not in open_fields), required=False)
        if (k := self.index.get("time")) is not None and k == self.index.get("cost"):
            fix = f"choose with {column_setting('time')} or {column_setting('cost')}"
            raise self.column_fault(k, f"could be the time or the cost; {fix}")
        self.settle(*(field for field in required if field not in open_fields))
        self.lines = limited(chain(head[at + 1 :], sheet.lines), most, sheet.place)
        for row, cells in self.lines if sheet.delimiter else ():
            if any(cell is not None for cell in cells[len(self.header) :]):
                cause = (
                    f"more cells than the header has; put quotes round any with a {sheet.delimiter!r} in it"
                )
                raise sheet.place.at(row).error(cause)
        self._fields = fields
        if not open_fields:
            self.refuse_misspelt(range(len(self.header)))

    def settle(self, *fields: str, required: bool = True) -> None:
        for field in fields:
            if places := self.rivals.get(field):
                both = " and ".join(f"{letters(k)} ({shown(self.header[k])})" for k in places[:2])
                raise self.fault(
                    f"columns {both} could both be the {field}; choose with {column_setting(field)}"
                )
            if required:
                self.require(field)

    def is_chosen(self, field: str) -> bool:
        """Whether the user has said that this column is the field."""
        header = (self.settings.columns or {}).get(field)
        return field in self.index and name_key(header) == name_key(self.heading(self.index[field]))

    def refuse_misspelt(self, columns: Iterable[int]) -> None:
        """A column that almost names a missing field must not pass for an extra one."""
        missing = [field for field in self._fields if field not in self.index]
        if "due" in missing and self.is_chosen("deadline"):
            missing.remove("due")
        for k in columns:
            if k in self.index.values() or self.settings.ignores(cell := self.heading(k)):
                continue
            if field := _almost(header_key(cell), missing):
                fix = f"rename it, or give {column_setting(field)}"
                raise self.column_fault(k, f"looks like {field!r}; {fix}")

    def require(self, *fields: str) -> None:
        if not any(field in self.index for field in fields):
            have = ", ".join(shown(cell) for cell in self.header[:12] if cell is not None)
            wanted = " or ".join(map(repr, fields))
            raise self.fault(f"no column {wanted} among {have}; name it with {column_setting(fields[0])}")

    def fault(self, cause: str) -> InputError:
        return self.sheet.place.at(self.header_row).error(cause)

    def column_fault(self, k: int, cause: str) -> InputError:
        error = self.fault(f"{self.named(k)} {cause}")
        error.column, error.header = letters(k), as_name(self.heading(k)) or None
        return error

    def heading(self, k: int) -> Any:
        return self.header[k] if k < len(self.header) else None

    def named(self, k: int) -> str:
        return f"column {letters(k)}" + ("" if self.heading(k) is None else f" ({shown(self.heading(k))})")

    def cells(self, field: str) -> list[Any]:
        return self.cells_at(self.index.get(field, -1))

    def cells_at(self, k: int) -> list[Any]:
        return [cells[k] if 0 <= k < len(cells) else None for _, cells in self.lines]

    def one_to_one(self, k: int, other: int) -> bool:
        """Whether two columns say the same, as a code and its name do."""
        pairs = {
            (name_key(a), name_key(b))
            for a, b in set(zip(self.cells_at(k), self.cells_at(other), strict=True))
        }
        return len(pairs) == len({a for a, _ in pairs}) == len({b for _, b in pairs})

    def clear(self, field: str, is_blank: Callable[[Any], bool]) -> None:
        k = self.index[field]
        for _, cells in self.lines:
            if k < len(cells) and is_blank(cells[k]):
                cells[k] = None

    def place(self, field: str, line: int | None = None) -> Place:
        k, row = self.index[field], self.header_row if line is None else self.lines[line][0]
        return self.sheet.place.at(row, k, as_name(self.heading(k)))

    def sources(self) -> list[Source]:
        columns = {field: (k, as_name(self.heading(k))) for field, k in self.index.items()}
        return [Source(self.sheet.place.at(row), columns, self.header_row) for row, _ in self.lines]

    def column(self, field: str, read: Callable[[Any], T]) -> list[T]:
        values: list[T] = []
        try:
            for cell in self.cells(field):
                values.append(read(cell))
        except InputError as error:
            raise self.place(field, len(values)).error(error) from None
        return values

    def numbers(self, *fields: str) -> Numbers:
        return self.numbers_at(self.index.get(field, -1) for field in fields)

    def numbers_at(self, columns: Iterable[int]) -> Numbers:
        cells = chain.from_iterable(map(self.cells_at, columns))
        return Numbers(cells, self.settings.decimal, self.sheet.point_is_usual)

    def amounts(self, field: str, numbers: Numbers) -> list[float | None]:
        """Plain numbers that are not negative, or None."""
        return self.column(field, lambda cell: None if cell is None else not_negative(numbers.read(cell)))


def _almost(key: str, fields: Iterable[str]) -> str | None:
    for field in fields if key not in _OTHER_WORDS else ():
        wanted = header_key(field)
        if sorted(key) == sorted(wanted) or SequenceMatcher(None, key, wanted).ratio() > 0.85:
            return field
    return None
