"""What a user can say about how tables are to be read."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

from ..._base.calendar import SECONDS
from ..._base.errors import InputError, shown
from ..._base.fields import choice, number
from ..._base.keywords import setting
from ..._base.names import name_key
from ..._base.records import set_fields
from ..._base.time_zones import valid_zone
from ..._planning.data import CHOICES, PRICES

UNITS = {word: unit for unit in SECONDS for word in (unit, unit[:-1], unit[0])}
UNITS |= {"sec": "seconds", "min": "minutes", "mins": "minutes", "hr": "hours", "hrs": "hours"}
_CHOICES: dict[str, Collection[str]] = {
    **CHOICES,
    "bare_date": ("start", "end"),
    "date_order": ("dmy", "mdy", "ymd"),
    "decimal": ("point", "comma"),
    "matrix": ("time", "cost", "both"),
    "time_unit": UNITS,
}


@dataclass(frozen=True, kw_only=True)
class Settings:
    idle: str | None = None
    family_order: str | None = None
    initial_family: str | None = None
    start_date: str | date | None = None
    time_unit: str | None = None
    time_zone: str | None = None
    bare_date: str | None = None
    date_order: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    matrix: str | None = None
    missing_changeover: str | None = None
    combine: str | None = None
    changeover_cost: float | None = None
    late_cost: float | None = None
    over_breaks: str | None = None
    columns: Mapping[str, str] | None = None
    ignore_columns: Sequence[str] | None = None

    def __post_init__(self) -> None:
        for key, known in _CHOICES.items():
            if (value := getattr(self, key)) is not None:
                choice(value, setting(key), known)
        for key in PRICES:
            if (value := getattr(self, key)) is not None:
                set_fields(self, **{key: number(value, setting(key))})
        if not isinstance(self.columns, Mapping | None):
            raise InputError(f"columns: expected a mapping from fields to headers, got {shown(self.columns)}")
        if isinstance(self.ignore_columns, str):
            set_fields(self, ignore_columns=[self.ignore_columns])
        if not isinstance(self.ignore_columns, Sequence | None):
            raise InputError(f"ignore_columns: expected a list of headers, got {shown(self.ignore_columns)}")
        if self.time_zone is not None:
            set_fields(self, time_zone=valid_zone(self.time_zone, setting("time_zone")))
        if self.time_unit:
            set_fields(self, time_unit=UNITS[self.time_unit])

    def of_table(self, role: str) -> "Settings":
        """A field such as `orders.line` is for that table alone."""
        own = {
            key.removeprefix(f"{role}."): header
            for key, header in (self.columns or {}).items()
            if key.startswith(f"{role}.")
        }
        return replace(self, columns={**(self.columns or {}), **own}) if own else self

    def ignores(self, header: object) -> bool:
        return any(name_key(header) == name_key(each) for each in self.ignore_columns or ())


def column_choices(texts: Iterable[str]) -> dict[str, str]:
    """The header of each field, from texts like `deadline=Liefertag`."""
    columns = {}
    for text in texts:
        field, equals, header = text.partition("=")
        if not equals:
            raise InputError(f"column: expected FIELD=HEADER, got {shown(text)}")
        columns[field.strip()] = header
    return columns
