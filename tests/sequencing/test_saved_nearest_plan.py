import pytest

import bsp


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
def test_a_saved_nearest_plan_can_be_checked_and_started_from(suffix, tmp_path):
    def plant(deadline):
        return bsp.Problem(["A"], [bsp.Job("A", 10, deadline)] * 3, lines=["East", "West"])

    result = bsp.solve(plant(15), "local-search", options={"iterations": 1000})
    bsp.save(plant(15), result, path := tmp_path / f"plan{suffix}")
    assert suffix == ".xlsx" or "misses_deadline_by" in path.read_text()
    for plan in (path, result):
        assert [each.rule for each in bsp.check(plant(15), plan).violations] == ["deadline"]
        again = bsp.solve(plant(15), "local-search", options={"iterations": 1}, start=plan)
        assert list(again.nearest_plan.missed_deadlines.values()) == [5]
        assert bsp.solve(plant(20), start=plan).status == "optimal"


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx", ".html"])
def test_nearest_plans_do_not_pile_up(suffix, tmp_path):
    problem = bsp.Problem(["A"], [bsp.Job("A", 10, 15)] * 3, lines=["East", "West"])
    result = bsp.solve(problem, "local-search", options={"iterations": 1000})
    for _ in range(2):
        bsp.save(problem, result, path := tmp_path / f"plan{suffix}")
    assert list(tmp_path.iterdir()) == [path]
