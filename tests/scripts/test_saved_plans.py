import csv
import re
from zipfile import ZipFile

import benchmark
import convert
import pytest

import bsp

from .test_benchmark import FIGURES, KNOWN, table
from .test_originals import tour_cost
from .test_plant_benchmark import late_by

PLANS = FIGURES / "plans"


def listed(page):
    """The name and cost of each plan."""
    rows = table(page.read_text(encoding="utf-8"))[2:]
    return {re.search(r"([^(/]+)\.csv", row[0])[1]: float(row[2]) for row in rows}


BETTER, PIGMENT = listed(PLANS / "README.md"), listed(FIGURES / "closed.md")


def test_every_plan_is_listed():
    assert {path.stem for path in PLANS.glob("*.csv")} == {*BETTER, *PIGMENT}


def test_the_pigment_plans_have_their_listed_costs(public_data):
    for instance in KNOWN.values():
        if not instance.settled_by_source:
            path = public_data / instance.name
            verdict = bsp.check(bsp.read(path), PLANS / f"{path.stem}.csv")
            assert verdict.valid and verdict.cost == PIGMENT[path.stem], path.stem


@pytest.mark.parametrize("name", BETTER)
def test_a_better_plan_has_its_listed_cost(name, public_data, tmp_path):
    if not (problem := public_data / "parallel" / f"{name}.txt").exists():
        convert.main([str(public_data), name, "--out", str(problem := tmp_path / "problem.json")])
    verdict = bsp.check(bsp.read(problem), PLANS / f"{name}.csv")
    assert verdict.valid and verdict.cost == BETTER[name]


@pytest.mark.parametrize("name", [name for name in BETTER if name.startswith("rbg")])
def test_a_crane_s_tour_has_that_cost_in_the_original_file(name, public_data):
    with ZipFile(public_data / "originals/stacker-crane.zip") as archive:
        text = archive.read(f"benchmarks/tsptw/instances/AFG/{name}.tw").decode()
    rows = csv.DictReader((PLANS / f"{name}.csv").read_text(encoding="utf-8-sig").splitlines())
    *tour, home = (int(row["job"][1:]) for row in rows)
    assert home == 0 and tour_cost(text, tour) == BETTER[name]


def test_a_run_saves_only_what_beats_the_published_and_the_saved_plan(tmp_path):
    def saved_after(name, cost):
        late_by(tmp_path / f"{name}.json", cost)
        benchmark.main([str(tmp_path), "wt100", "--only", name, "--out", str(tmp_path)])
        return listed(page) if (page := tmp_path / "plans/README.md").exists() else {}

    assert saved_after("wt100-1", 5988) == {}
    assert saved_after("wt100-1", 5000) == saved_after("wt100-1", 5500) == {"wt100-1": 5000}
    assert saved_after("wt100-4", 7) == {"wt100-1": 5000, "wt100-4": 7}
    assert bsp.check(bsp.read(tmp_path / "wt100-4.json"), tmp_path / "plans/wt100-4.csv").cost == 7
