"""An order that another's lot covers, in whole or in part, pays for its own lateness."""

import json
import math

import pytest

import bsp
from bsp._base.run import Run
from bsp._sequencing.lines.bounds.lot_sizing_bound import lot_sizing_bound
from bsp._sequencing.lines.preparation import prepare
from bsp._sequencing.lines.prove.prover import Prover
from tests.conftest import SEEDS
from tests.report.test_workbook import records

from .oracle import cost_of_lots, lots_for, optimum, random_plant
from .test_outputs import saved

LIMITS = {"time_limit": None, "work_limit": 5, "threads": 1}


def ketchup(large=800, late_cost=1000):
    plant = bsp.Plant(initial_product="Satay")
    plant.add_product("Satay", rate=100, lot_size=100)
    plant.add_product("Ketchup", rate=100, lot_size=1000)
    plant.add_changeover("Satay", "Ketchup", 3, 450)
    plant.add_changeover("Ketchup", "Satay", 1, 75)
    plant.add_order("small", "Ketchup", 100, due=6, late_cost=1)
    plant.add_order("large", "Ketchup", large, due=14, late_cost=late_cost)
    plant.add_order("other", "Satay", 1500, due=16, late_cost=20)
    return plant


def cost_of(result):
    assert result.status in ("optimal", "infeasible")
    return math.inf if result.cost is None else result.cost


def test_a_dear_order_draws_the_lot_that_covers_it_forward():
    result = bsp.solve(plant := ketchup())
    assert (result.status, result.cost) == ("optimal", 792)
    assert bsp.check(plant, [{"job": "other"}, {"job": "small"}]).cost == 450 + 22 + 14 * 1000
    assert bsp.solve(plant, objective="setup").cost == 450


@pytest.mark.parametrize("sequence", [("small", "large", "other"), ("large", "small", "other")])
def test_a_partly_covered_order_pays_once_at_the_later_end(sequence):
    verdict = bsp.check(plant := ketchup(large=1500), [{"job": job} for job in sequence])
    _, large, _ = plant.by_order(verdict)
    assert (large.late_by, large.late_cost) == (9, 9000)
    assert verdict.costs["late"] == sum(order.late_cost for order in plant.by_order(verdict))


def test_the_outputs_name_a_late_covered_order(tmp_path):
    book, page = saved(plant := ketchup(late_cost=2), tmp_path)
    late = [
        (row["job"], row["late by"], row["late cost"], row.get("covered by")) for row in records(book["late"])
    ]
    assert late == [("small", 22, 22, None), ("large", 14, 28, "small")]
    assert [row[0] for row in page["tables"]["late"]["rows"]] == ["small", "large"]
    assert page["tables"]["late"]["places"] == [1, 1]
    large = plant.by_order(bsp.solve(plant))[1]
    assert (large.status, large.late_by, large.late_cost) == ("covered", 14, 28)


def test_stock_is_never_late():
    plant = bsp.Plant()
    plant.add_product("Oat", rate=1, stock=2)
    plant.add_order("A", "Oat", 2, due=-5, late_cost=9)
    assert bsp.solve(plant).cost == 0


def test_a_file_has_covers_only_where_they_are_used(tmp_path):
    bsp.write(problem := ketchup().problem(), tmp_path / "problem.json")
    small, other = json.loads((tmp_path / "problem.json").read_text())["jobs"]
    assert small["covers"] == [{"name": "large", "due": 14, "late_cost": 1000}] and "covers" not in other
    assert bsp.read(tmp_path / "problem.json") == problem


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"covers": [{"name": "C"}]}, r"jobs\[0\].covers\[0\]: the key 'due' is missing"),
        ({"covers": [{"name": "C", "due": 1}] * 2}, "'C' is covered twice"),
        ({"covers": [{"name": "B", "due": 1}]}, "'B' is also a job"),
        ({"covers": [{"name": "C", "due": 1}], "skip_cost": 1}, "must be made"),
        ({"covers": "C"}, "covers: expected a list"),
    ],
)
def test_a_fault_in_covers_is_named(fields, message):
    with pytest.raises(bsp.InputError, match=message):
        bsp.Problem(["F"], [bsp.Job("F", 1, 9, name="A", **fields), bsp.Job("F", 1, name="B", due=2)])


def test_a_method_for_one_machine_names_the_field():
    problem = bsp.Problem(["F"], [bsp.Job("F", 1, 9, covers=[{"name": "C", "due": 0, "late_cost": 2}])])
    assert bsp.solve(problem).cost == 2
    with pytest.raises(bsp.InputError, match="covers"):
        bsp.solve(problem, "beam")


@pytest.mark.parametrize("seed", range(SEEDS))
def test_auto_proves_the_optimum(seed, monkeypatch):
    monkeypatch.setenv("BSP_CHECK_MOVES", "1")
    result = bsp.solve(plant := random_plant(seed), **LIMITS)
    assert cost_of(result) == pytest.approx(optimum(plant))
    if result.schedule:
        late = sum(order.late_cost or 0 for order in plant.by_order(result))
        assert late == pytest.approx(result.costs["late"])
        again = bsp.solve(plant, "local-search", start=result, options={"iterations": 2000})
        assert again.cost == pytest.approx(result.cost)


@pytest.mark.parametrize("seed", range(SEEDS // 8))
def test_cp_proves_the_optimum(seed):
    pytest.importorskip("ortools")
    assert cost_of(bsp.solve(plant := random_plant(seed), "cp", threads=1)) == pytest.approx(optimum(plant))


@pytest.mark.parametrize("seed", range(SEEDS // 2))
def test_no_bound_passes_the_optimum(seed):
    plant, run = random_plant(seed), Run(work_limit=1)
    least = optimum(plant) * (1 + 1e-9)
    if best := prepare(plant.problem(), run):
        assert lot_sizing_bound(best.ticks, lambda: False) <= least
        for _ in zip(range(30), Prover(best, best.limits, None).steps(), strict=False):
            assert run.bound <= least and (least == math.inf or not run.proved)
    assert run.bound <= least


@pytest.mark.parametrize("seed", range(SEEDS))
def test_a_kept_plan_is_completed_at_least_cost(seed):
    plant, until = random_plant(seed), 1 + seed % 6
    if (old := bsp.solve(plant, objective="setup", **LIMITS)).schedule:
        kept = {row.job: (row.line, row.end) for row in old.schedule if row.start < until}
        least = cost_of_lots(plant, lots_for(plant, plant.orders.values()), kept, until)
        assert cost_of(bsp.solve(plant, keep=old, until=until, **LIMITS)) == pytest.approx(least)
