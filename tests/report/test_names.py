"""Any name comes back from a saved plan, and none acts as a formula."""

import csv
import shutil
import subprocess

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bsp
from bsp._files.plans import read_plan
from bsp._kinds import kind_of

FORMS = "json", "csv", "xlsx"
FORMULAS = ["x;=1+1;", "x\t=1+1\t", 'x;"=1+1";', "x\n=1+1\n", "x; =1+1;", "=1+1", "x;'=1+1;", "x;@A1;+1;-1"]
PIECES = [
    *" \t\n\r\0\x1a\x85\xa0\u2028\u200b\ufeff\uffff'\";,|=-\\aA1",
    "\\n",
    "\\x00",
    "_x0020_",
    "e\u0301",
    "é",
]
TEXTS = st.lists(st.sampled_from(PIECES) | st.characters(codec="utf-8"), max_size=3).map("".join)


@st.composite
def alike_names(draw):
    """With one stem, so that they differ only in what a cell may lose."""
    stem = draw(TEXTS)
    names = st.tuples(TEXTS, TEXTS).map(stem.join).filter(str.strip)
    return draw(st.lists(names, min_size=2, max_size=5, unique=True))


def machine(names):
    return bsp.Problem(names, [bsp.Job(name, 1, 99, name=name) for name in names])


def plant(names):
    lines = [bsp.Line(name) for name in names]
    jobs = [bsp.Job(name, {name: 1}, 99, name=name) for name in names]
    return bsp.Problem(names, jobs, lines=lines)


def shop(names):
    lots = [
        {"name": name, "operations": [{"options": [{"machine_type": name, "time": 1}]}]} for name in names
    ]
    return bsp.ShopProblem([{"name": name} for name in names], [lot | {"due": 9} for lot in lots])


def furnaces(names):
    setups = dict.fromkeys(["warm_setup_time", "warm_setup_cost", "cold_setup_time", "cold_setup_cost"], 1)
    recipe, order = {"rate": 1, "run_cost": 1} | setups, {"due": 9, "quantity": 1, "holding_cost": 1}
    machines = [{"name": name, "idle_cost": 1, "max_run_time": 5, "items": {name: recipe}} for name in names]
    return bsp.FurnaceProblem(machines, [{"name": name, "orders": [order]} for name in names])


def assert_names_come_back(problem, folder):
    method = "h1" if isinstance(problem, bsp.FurnaceProblem) else "auto"
    result, keys = bsp.solve(problem, method, threads=1), kind_of(problem).names(problem)
    assert result.schedule
    for form in FORMS:
        bsp.save(problem, result, path := folder / f"plan.{form}")
        for saved, row in zip(read_plan(path, problem), result.schedule, strict=True):
            assert all(saved[key] == row[key] for key in keys if key in saved), form
        assert bsp.check(problem, path).valid


@pytest.mark.parametrize("make", [machine, plant, shop, furnaces])
@given(names=alike_names())
def test_any_names_come_back(tmp_path_factory, make, names):
    assert_names_come_back(make(names), tmp_path_factory.mktemp("names"))


@pytest.mark.parametrize(
    "names",
    [
        ["a\0b", "a\\x00b"],
        ["pad", " pad", "pad ", '" pad"', "\u200bpad", "\u200b"],
        ["a\rb", "a\nb", "a\r\nb", "a\\nb", "a\n,,,"],
        ["=a", "'=a", " =a", " =a ", "\u200b'=a"],
        ["\uffff", "\\uffff"],
        FORMULAS,
    ],
    ids=range(6),
)
def test_names_that_are_nearly_the_same(tmp_path, names):
    assert_names_come_back(plant(names), tmp_path)


def test_a_name_is_quoted_only_if_another_is_like_it(tmp_path):
    problem = machine(["pad", " pad", "alone "])
    bsp.save(problem, bsp.solve(problem), tmp_path / "plan.csv")
    rows = csv.DictReader((tmp_path / "plan.csv").read_text().splitlines())
    assert {row["job"] for row in rows} == {"pad", '" pad"', "alone "}


def test_the_cells_of_earlier_releases_read_the_same(tmp_path):
    cells = {"a\tb": "a\tb", " c ": " c ", "d\ne": "d\ne", "x;=1": "x;=1", "y;'=1": "y;'=1"}
    cells |= {"=z;'=1": "'=z;'=1", "\tf": "'\tf", " =g": "' =g", "=g": "'=g"}
    with open(tmp_path / "plan.csv", "w", newline="") as file:
        csv.writer(file).writerows([["job", "family"], *((cell, cell) for cell in cells.values())])
    assert [row["job"] for row in read_plan(tmp_path / "plan.csv", machine(list(cells)))] == list(cells)


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
@pytest.mark.parametrize("separators", ["59", "9", "44/59/9"], ids=["semicolon", "tab", "all"])
def test_a_spreadsheet_finds_no_formula(tmp_path, separators):
    problem = machine(FORMULAS)
    bsp.save(problem, bsp.solve(problem), path := tmp_path / "plan.csv")
    with path.open("a") as file:
        file.write("=2+2\n")  # shows that it does look for them
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    line = [
        "soffice",
        profile,
        "--headless",
        f"--infilter=CSV:{separators},34,76",
        "--convert-to",
        "xlsx",
        path,
    ]
    subprocess.run(line, cwd=tmp_path, check=True, capture_output=True)
    sheet = openpyxl.load_workbook(tmp_path / "plan.xlsx").active
    assert [cell.value for row in sheet for cell in row if cell.data_type == "f"] == ["=2+2"]
