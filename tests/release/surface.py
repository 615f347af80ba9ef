"""Describe the public surface as plain data, and find what a later description has lost."""

import dataclasses
import inspect
import json
import re
from collections.abc import Mapping
from datetime import date, time

import numpy as np
import typer

import bsp
from bsp._cli import app

PROTOCOLS = ("__bool__", "__contains__", "__getitem__", "__iter__", "__len__")
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")
VARIADIC = ("VAR_POSITIONAL", "VAR_KEYWORD")


def recorded(path):
    return json.loads(path.read_text(encoding="utf-8"))


def values(thing):
    """An object's public fields, all the way down, as JSON can hold them."""
    if dataclasses.is_dataclass(thing):
        return {name: values(getattr(thing, name)) for name in _fields(thing)}
    if isinstance(thing, Mapping):
        return {key: values(value) for key, value in thing.items()}
    if isinstance(thing, list | tuple | np.ndarray):
        return [values(each) for each in thing]
    if isinstance(thing, date | time) or thing == float("inf"):
        return str(thing)
    return thing


def losses(old, new, place=""):
    """Where `new` differs from `old`, but for keys that it adds."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old:
            if key in new:
                yield from losses(old[key], new[key], f"{place}.{key}")
            else:
                yield f"{place}.{key} is gone"
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for k, pair in enumerate(zip(old, new, strict=True)):
            yield from losses(*pair, f"{place}[{k}]")
    elif old != new:
        yield f"{place} was {old!r}, and is {new!r}"


def _fields(thing):
    return [field.name for field in dataclasses.fields(thing) if not field.name.startswith("_")]


def parameters(function):
    found = {}
    for position, each in enumerate(inspect.signature(function).parameters.values()):
        entry = found[each.name] = {"kind": each.kind.name}
        if each.kind.name in POSITIONAL:
            entry["position"] = position
        if each.default is not each.empty:
            entry["default"] = _default(each.default)
    return found


def _default(value):
    """60 and 60.0 are one default."""
    text = repr(int(value) if isinstance(value, float) and value.is_integer() else value)
    return re.sub(" at 0x[0-9a-f]+", "", text)  # the address of a function differs from run to run


def parameter_losses(old, new):
    """What would break a call that worked. A parameter may become optional, and optional ones may come."""
    for name, entry in old.items():
        if name not in new:
            yield f"{name} is gone"
        else:
            yield from losses(entry, new[name], name)
    for name in new.keys() - old.keys():
        if "default" not in new[name] and new[name]["kind"] not in VARIADIC:
            yield f"{name} is new and required"


def members(cls):
    """A class's public members: the parameters of each method, and None for each field or property."""
    found = dict.fromkeys(_fields(cls) if dataclasses.is_dataclass(cls) else ())
    for name in dir(cls):
        if (name in PROTOCOLS or not name.startswith("_")) and not hasattr(ValueError, name):
            member = getattr(cls, name)
            found[name] = parameters(member) if callable(member) else None
    return found


def public_names():
    """Each public function, class and module by its dotted name."""
    found = {f"bsp.rules.{name}": getattr(bsp.rules, name) for name in _rules_names()}
    for prefix in ("bsp", "bsp.generate", "bsp.plot", "bsp.theory"):
        module = bsp if prefix == "bsp" else getattr(bsp, prefix.removeprefix("bsp."))
        found |= {f"{prefix}.{name}": getattr(module, name) for name in module.__all__}
    return found


def _rules_names():
    return [name for name in ("Rule", "find_counterexample", "get_include") if hasattr(bsp.rules, name)]


def returned_classes(folder):
    """The classes that have no public name, reached through the objects that hold them."""
    dated, plant, shop = (bsp.read(folder / f"{name}.json") for name in ("dated", "furnace", "shop"))
    return {
        "Problem.calendar": type(dated.calendar),
        "FurnaceProblem.machines": type(plant.machines[0]),
        "FurnaceProblem.machines.items": type(plant.machines[0].items[0]),
        "FurnaceProblem.items": type(plant.items[0]),
        "FurnaceProblem.items.orders": type(plant.items[0].orders[0]),
        "ShopProblem.machine_types": type(shop.machine_types[0]),
        "ShopProblem.lots": type(shop.lots[0]),
        "ShopProblem.lots.operations": type(shop.lots[0].operations[0]),
        "ShopProblem.lots.operations.options": type(shop.lots[0].operations[0].options[0]),
    }


def python_surface(folder):
    """For each name its `call` and its `members`, where it has them."""
    found = {name: {"members": members(cls)} for name, cls in returned_classes(folder).items()}
    for name, thing in public_names().items():
        entry = found[name] = {}
        if inspect.isclass(thing):
            entry["members"] = members(thing)
        # These have no signature of their own, or one of private fields.
        if callable(thing) and thing not in (bsp.InputError, bsp.rules.Rule, bsp.theory.Timetable):
            entry["call"] = parameters(thing)
    return found


def command_surface(command=None, name="bsp"):
    """For each command its flags by spelling, and its arguments by position."""
    command, found, position = command or typer.main.get_command(app), {}, 0
    for each in command.params:
        entry = {"kind": each.param_type_name, "values": each.nargs}
        if not each.required:
            entry["default"] = str(each.default) if hasattr(each.default, "parts") else _default(each.default)
        if each.param_type_name == "argument":
            position += 1
            found[f"argument {position}"] = entry
        else:
            entry |= {"switch": bool(each.is_flag)} | ({"repeats": True} if each.multiple else {})
            found |= dict.fromkeys([*each.opts, *each.secondary_opts], entry)
    commands = {name: found}
    for word, below in getattr(command, "commands", {}).items():
        commands |= command_surface(below, f"{name} {word}")
    return commands
