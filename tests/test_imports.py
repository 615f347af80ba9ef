"""Imports point one way: down the layers, and never in a circle. `cimport` and stubs count too."""

import re
from graphlib import TopologicalSorter
from importlib.util import resolve_name

import pytest

from tests.conftest import ROOT

# From the top down. A module belongs to the longest name that it begins with. It may import from its own
# package and from lower layers, but not from another package of its layer.
LAYERS = [
    "__main__",
    "_cli",
    "__init__",
    "_bench",
    "_report",
    "plot",
    "theory generate",
    "_api",
    "_files _background",
    "_planning",
    "_solve",
    "_kinds rules",
    "_views",
    "_sequencing _furnace _shop",
    "_sequencing.machine _sequencing.lines.plans_and_bounds _sequencing.lines.cp",
    "_core _sequencing.machine.bound _sequencing.machine.models",
    "_sequencing.lines.local_search _sequencing.lines.prove _sequencing.lines.makespan",
    "_sequencing.lines.preparation",
    "_sequencing.lines.bounds",
    "_sequencing.machine.search _sequencing.lines",
    "_sequencing.model",
    "_solvers",
    "_base",
]
DEPTH = {package: depth for depth, layer in enumerate(LAYERS) for package in layer.split()}
ENGINES = {"_sequencing.machine", "_sequencing.lines"}  # neither imports the other
SOURCES = [path for path in (ROOT / "bsp").rglob("*") if path.suffix in (".py", ".pyi", ".pyx", ".pxd")]
IMPORT = re.compile(r"^ *(?:from ([\w.]+) c?import (\([^)]*\)|.*)|c?import ([\w.]+))", re.MULTILINE)


def name_of(path):
    return ".".join(path.relative_to(ROOT / "bsp").with_suffix("").parts)


MODULES = set(map(name_of, SOURCES))


def as_module(dotted):
    """The module or package of bsp with this full name, or None."""
    inner = f"{dotted}.".removeprefix("bsp.")
    found = [name for name in (inner[:-1], inner + "__init__") if name in MODULES]
    return found[0] if found and dotted.split(".")[0] == "bsp" else None


def imports_in(text, package):
    for source, names, plain in IMPORT.findall(text):
        source = resolve_name(source, package) if source else plain
        for name in re.findall(r"(\w+)(?: as \w+)?", names.partition("#")[0]) or [""]:
            yield as_module(f"{source}.{name}") or as_module(source)
    for source in re.findall(r'"(\.[\w.]+):\w+"', text):  # a method that is loaded by its name
        yield as_module(resolve_name(source, package))


def graph():
    imported = {name: set() for name in MODULES}
    for path in SOURCES:
        package = ".".join(path.parent.relative_to(ROOT).parts)
        imported[name_of(path)] |= set(imports_in(path.read_text("utf-8"), package)) - {None, name_of(path)}
    return imported


def package_of(module):
    return max((package for package in DEPTH if f"{module}.".startswith(f"{package}.")), key=len)


def may_import(module, other):
    own, target = package_of(module), package_of(other)
    top, target_top = own.split(".")[0], target.split(".")[0]
    if {top, target_top} <= {"_sequencing", "_furnace", "_shop"} and top != target_top:
        return False
    if {".".join(each.split(".")[:2]) for each in (own, target)} == ENGINES:
        return False
    return own == target or DEPTH[own] < DEPTH[target]


def test_no_import_points_up():
    upward = [
        (module, other)
        for module, others in graph().items()
        for other in others
        if not may_import(module, other)
    ]
    assert upward == []


def test_no_imports_form_a_circle():
    assert len(list(TopologicalSorter(graph()).static_order())) == len(MODULES)


@pytest.mark.parametrize(
    ("line", "found"),
    [
        ("from bsp._base.limits cimport Limits, spend", "_base.limits"),
        ("    from ..plot import _lanes  # late", "plot._lanes"),
        ("from .._files.disk import (\n    read_bytes,\n)", "_files.disk"),
        ("import bsp", "__init__"),
        ('load(".cp:solve")', "_shop.cp"),
    ],
)
def test_each_way_to_import_is_seen(line, found):
    assert set(imports_in(line, "bsp._shop")) == {found}
