"""Read a planner's tables, or a saved plant."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import fields
from datetime import date
from typing import Any

from .._base.errors import InputError, file_place, located, unknown
from .._base.notes import by_risk, collected_notes
from .._planning.plant import Plant
from .._sequencing.model.problem import Problem
from .disk import read_bytes
from .problems import parse_any
from .tables.plants import from_sheets
from .tables.roles import OTHER_TABLES
from .tables.settings import Settings
from .tables.settings_sheet import with_settings_file
from .tables.sheets import sheets_of


def read_plant(orders: Any, changeovers: Any = None, families: Any = None, **keywords: Any) -> Plant:
    """Read a `Plant` from tables, with the arguments of `read_tables`, or from the file that `write` saved.

    The tables need not be complete: what they lack can be added before the plant is solved.
    """
    for key in keywords.keys() - (
        known := {*OTHER_TABLES, "settings", *(field.name for field in fields(Settings))}
    ):
        raise InputError(unknown("keyword", key, sorted(known)))
    keywords |= {"changeovers": changeovers, "families": families}
    others = {key: keywords.pop(key, None) for key in OTHER_TABLES}
    saved = keywords.pop("settings", None)
    with collected_notes() as notes:
        settings = with_settings_file(saved, Settings(**keywords))
        if isinstance(orders, str | os.PathLike):
            with located(file_place(orders)):
                data = read_bytes(orders)
            plant = parse_any(data, orders, others, settings, tables_expected=True)
        else:
            plant = from_sheets(sheets_of(orders, "orders", None), others, settings)
    if not isinstance(plant, Plant):
        raise file_place(orders).error("holds a problem, and no plant or tables; open it with bsp.read")
    plant.notes = by_risk(notes)
    return plant


class _Default(str):
    """A keyword that was left out, and so does not override a workbook's settings."""


_KEEP = _Default("keep")


def read_tables(
    orders: Any,
    changeovers: Any = None,
    families: Any = None,
    *,
    lines: Any = None,
    shifts: Any = None,
    downtime: Any = None,
    settings: Any = None,
    idle: str = _KEEP,
    family_order: str | None = None,
    initial_family: str | None = None,
    start_date: str | date | None = None,
    time_unit: str | None = None,
    time_zone: str | None = None,
    bare_date: str | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    matrix: str | None = None,
    missing_changeover: str | None = None,
    late_cost: float | None = None,
    changeover_cost: float | None = None,
    combine: str | None = None,
    over_breaks: str | None = None,
    columns: Mapping[str, str] | None = None,
    ignore_columns: Sequence[str] | None = None,
) -> Problem:
    """Read a planner's tables. Each is a CSV file or workbook, a data frame, or a list of rows.

    One workbook may hold them all, and a sheet `settings` that the keywords override. `changeovers` may also
    be a list of paths or data frames, such as a matrix of times and one of costs. The keywords are the
    options of `bsp solve`, where they are explained.
    """
    return read_plant(**locals() | {"idle": None if idle is _KEEP else idle}).problem()
