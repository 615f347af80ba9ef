"""The `plant/1` form of a plant, as plain objects. Its keys are the keywords of `Plant` and its methods."""

from collections.abc import Callable, Mapping
from dataclasses import fields
from datetime import date
from inspect import signature
from typing import Any

from .._base.calendar import valid_moment
from .._base.errors import located
from .._base.fields import listed, record
from .._base.records import fields_of
from .._sequencing.model.shifts import valid_shift
from .changeovers import Changeover, valid_changeover
from .plant import Plant
from .records import Downtime, Order, Product, ProductionLine

FORM = "plant/1"
TABLE_SETTINGS = "encoding", "decimal", "date_order", "columns", "ignore_columns"
_SETTINGS = [field.name for field in fields(Plant) if field.init and field.default is None]
_PARTS: dict[str, Callable[..., Any]] = {
    "lines": ProductionLine,
    "products": Product,
    "changeovers": valid_changeover,
    "orders": Order,
    "downtime": Downtime,
}
_OWN = "columns", "attributes"  # in which a date is {"date": ...}, as text is the user's own


def to_document(plant: Plant) -> dict[str, Any]:
    (plant := plant.copy())._check_all()
    document = {"format": FORM} | _written(fields_of(plant), dict.fromkeys(_SETTINGS))
    for part, make in _PARTS.items():
        records = (each for _, each in plant._entries(part))
        entries = (each._asdict() if isinstance(each, Changeover) else fields_of(each) for each in records)
        defaults = _defaults(make)
        document[part] = [_written(entry, defaults) for entry in entries]
    document["shifts"] = [shift.to_record() for shift in plant.shifts]
    return document | ({"table_settings": plant.table_settings} if plant.table_settings else {})


def _defaults(make: Callable[..., Any]) -> dict[str, Any]:
    """`...` for what is required."""
    parameters = (each for each in signature(make).parameters.values() if each.name != "source")
    return {each.name: ... if each.default is each.empty else each.default for each in parameters}


def _written(entry: Mapping[str, Any], defaults: Mapping[str, Any]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, default in defaults.items():
        if key in _OWN:
            if cells := entry[key]:
                found[key] = {k: {"date": str(v)} if isinstance(v, date) else v for k, v in cells.items()}
        elif (value := entry[key]) != default:
            found[key] = (
                str(value) if isinstance(value, date) else list(value) if isinstance(value, tuple) else value
            )
    return found


def from_document(document: Mapping[str, Any]) -> Plant:
    record(document, "", ("format",), (*_SETTINGS, *_PARTS, "shifts", "table_settings"))
    plant = Plant(**{key: document[key] for key in _SETTINGS if key in document})
    for part, make in _PARTS.items():
        defaults = _defaults(make)
        required = [key for key, default in defaults.items() if default is ...]
        for k, entry in enumerate(listed(document.get(part, ()), part)):
            given = dict(record(entry, f"{part}[{k}]", required, list(defaults)))
            with located(f"{part}[{k}]"):
                given |= {key: _read_cells(given[key]) for key in _OWN if key in given}
                plant._add(part, make(**given), check=False)
    shifts = listed(document.get("shifts", ()), "shifts")
    plant.shifts = [valid_shift(each, f"shifts[{k}]") for k, each in enumerate(shifts)]
    plant.table_settings = dict(
        record(document.get("table_settings", {}), "table_settings", (), TABLE_SETTINGS)
    )
    plant._check_all()
    return plant


def _read_cells(cells: object) -> object:
    if not isinstance(cells, dict):
        return cells
    dates = {
        key: record(cell, key, ("date",), ())["date"] for key, cell in cells.items() if isinstance(cell, dict)
    }
    return cells | {key: valid_moment(text, key) for key, text in dates.items()}
