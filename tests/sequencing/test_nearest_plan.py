import json

import pytest

import bsp
from bsp._base.reduction import Reduction
from bsp._base.run import Run
from bsp._cli.terminal import print_result
from bsp._sequencing.lines.incumbent import PlantIncumbent
from bsp._sequencing.lines.local_search.driver import LocalSearch
from bsp._sequencing.nearest import give_nearest_plan
from tests.conftest import SEEDS
from tests.sequencing.lines.oracle import optimum, tiny_plant
from tests.sequencing.machine.oracle import by_time_steps, random_problem


@pytest.mark.parametrize("searched", [False, True])
@pytest.mark.parametrize(("make", "best"), [(tiny_plant, optimum), (random_problem, by_time_steps)])
def test_the_nearest_plan_breaks_no_rule_but_deadlines(make, best, searched):
    given = without_plan = 0
    for problem in map(make, range(2 * SEEDS)):
        if best(problem) is not None:
            continue
        run, without_plan = Run(), without_plan + 1
        if searched:
            search = LocalSearch(PlantIncumbent(problem, run))
            list(search.rounds(500))
            search.close()
        give_nearest_plan(problem, Reduction(problem), run)
        if nearest := run.nearest_plan:
            given += 1
            violations = bsp.check(problem, nearest.schedule).violations
            assert [each.rule for each in violations] == ["deadline"] * len(nearest.missed_deadlines)
            for row in nearest.schedule:
                past = max(row.end - (row.end if row.deadline is None else row.deadline), 0)
                assert row.misses_deadline_by == nearest.missed_deadlines.get(row.job, 0) == past
    assert given > 0.8 * without_plan


@pytest.fixture(scope="module")
def three_for_two():
    """The lines have time enough in all, but one must make two of the orders."""
    plant = bsp.Problem(["A"], [bsp.Job("A", 10, 15, name=name) for name in "xyz"], lines=["East", "West"])
    return plant, bsp.solve(plant, "local-search", options={"iterations": 1000})


def test_it_is_not_taken_for_a_valid_plan(three_for_two, capsys):
    result = three_for_two[1]
    assert (result.status, result.cost, result.schedule) == ("unknown", None, ())
    ((job, time),) = result.nearest_plan.missed_deadlines.items()
    assert time == 5
    assert f"The nearest plan misses 1 deadline: {job!r} by 5." in result.reason
    assert json.loads(json.dumps(result.to_dict()))["nearest_plan"]["missed_deadlines"] == {job: 5}
    print_result(result)
    assert capsys.readouterr().out.startswith("NOT VALID")


def test_the_report_marks_it(three_for_two, tmp_path):
    bsp.save(*three_for_two, path := tmp_path / "plan.html")
    page = path.read_text("utf-8")
    assert "Not valid: misses deadlines" in page
    assert "Missed deadlines (1)" in page
