"""A plant from a planner's tables: orders, changeovers, families, lines, shifts and downtime."""

from collections.abc import Mapping
from typing import Any

from ..._base.errors import InputError, unknown
from ..._base.garbage import collector_paused
from ..._base.keywords import setting
from ..._planning.plant import Plant
from .plant_tables import FIELDS, PlantTables
from .reader import plant_of
from .roles import sheets_by_role
from .settings import Settings
from .settings_sheet import with_settings_sheet
from .sheets import Sheet

_FIELDS = {field: None for fields in FIELDS.values() for field in fields}
_FIELDS |= {f"{role}.{field}": None for role, fields in FIELDS.items() for field in fields}


@collector_paused()
def from_sheets(sheets: list[Sheet], others: Mapping[str, Any], flags: Settings) -> Plant:
    """`others` are the tables that are given apart from `sheets`, by the names of their flags."""
    return plant_of(tables_in(sheets, others, flags))


def tables_in(sheets: list[Sheet], others: Mapping[str, Any], flags: Settings) -> PlantTables:
    sheets, settings = with_settings_sheet(sheets, flags)
    for field in settings.columns or ():
        if field not in _FIELDS:
            raise InputError(f"{setting('columns')}: {unknown('field', field, _FIELDS)}")
    return PlantTables(sheets_by_role(sheets, others, settings), settings)
