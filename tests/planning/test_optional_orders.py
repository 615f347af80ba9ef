"""An optional order's share of the stock or of a lot leads to no false claim."""

import math

import pytest

import bsp
from tests.conftest import SEEDS

from .oracle import optimum, random_plant
from .test_covered_orders import LIMITS


def oats(first, second, **product):
    plant = bsp.Plant()
    plant.add_product("Oat", rate=10, **product)
    plant.add_order("E", "Oat", **first)
    plant.add_order("F", "Oat", **second)
    return plant


@pytest.mark.parametrize("quantity", [300, 160])
def test_an_optional_order_gives_up_the_stock_that_another_needs(quantity):
    optional = {"quantity": quantity, "deadline": 1, "skip_cost": 2}
    result = bsp.solve(plant := oats(optional, {"quantity": 100, "deadline": 5}, stock=150))
    assert (result.status, result.cost, result.skipped) == ("optimal", 2, ("E",))
    assert [(order.status, order.from_stock) for order in plant.by_order(result)] == [
        ("skipped", 0),
        ("covered", 100),
    ]


def test_an_optional_order_keeps_the_stock_that_no_other_needs():
    optional = {"quantity": 100, "deadline": 1, "skip_cost": 1000}
    result = bsp.solve(oats(optional, {"quantity": 100, "deadline": 50}, stock=100))
    assert (result.status, result.cost) == ("optimal", 0)


@pytest.mark.parametrize("deadline", [1, -1])
def test_an_optional_order_whose_lot_cannot_be_made_covers_no_other(deadline):
    optional = {"quantity": 30, "deadline": deadline, "skip_cost": 2}
    result = bsp.solve(oats(optional, {"quantity": 30, "deadline": 20}, lot_size=100))
    assert (result.status, result.cost, result.skipped) == ("optimal", 2, ("E",))


def test_a_plan_is_not_optimal_if_a_skip_would_free_stock_to_advantage():
    optional = {"quantity": 100, "due": 1, "skip_cost": 2}
    plant, bounds = oats(optional, {"quantity": 100, "due": 2, "late_cost": 5}, stock=100), []
    result = bsp.solve(plant, progress=lambda state: bounds.append(state.bound))
    assert (result.status, result.cost, result.bound, max(bounds)) == ("feasible", 40, 2, 2)
    assert "skips 'E'" in result.reason and "costs 2" in result.reason
    assert bsp.solve(plant, objective="makespan").status == "optimal"


@pytest.mark.parametrize("seed", range(SEEDS))
def test_the_bound_of_the_relaxation_holds_for_every_netting(seed, monkeypatch):
    monkeypatch.setattr("bsp._planning.skipping._QUICK_JOBS", 0)
    monkeypatch.setattr("bsp._planning.skipping._MOST_NETTINGS", 0)
    result = bsp.solve(plant := random_plant(seed, optional=0.4), **LIMITS)
    assert (math.inf if result.bound is None else result.bound) <= optimum(plant) * (1 + 1e-9)


@pytest.mark.parametrize("seed", range(SEEDS))
def test_claims_hold_for_every_set_of_skipped_orders(seed):
    result = bsp.solve(plant := random_plant(seed, optional=0.4), **LIMITS)
    least = optimum(plant)
    if least == math.inf:
        assert result.status == "infeasible"
    else:
        assert result.bound == pytest.approx(min(least, result.cost))
        assert (result.status == "optimal") == (result.cost <= least * (1 + 1e-9))
