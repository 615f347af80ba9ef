"""Make a release's fixtures with the code as it stands: `python -m tests.release.record FOLDER`.

The problems give their fields values other than the defaults, so that a reader which drops one is caught.
"""

import json
import math
import os
import shutil
import subprocess
import sys
from datetime import date
from pathlib import Path

import bsp

from .surface import command_surface, python_surface, values
from .tables import table_keywords

ROOT = Path(__file__).resolve().parents[2]

OBJECTIVES = ("setup-time", "makespan")
WTSDS = """Problem Instance: 1
Problem Size: 2
Begin Problem Specification
Process Times:
4
6
Weights:
3
1
Duedates:
5
-2
Setup Times:
-1 0 2
-1 1 7
0 1 1
1 0 9
End Problem Specification
"""


def plant(families, changeovers, **settings):
    """Its best plan uses both lines, and has an early job, a late one and a skipped one."""
    lines = [
        bsp.Line("East", "grün", [(8, 10.5), (24, 30)]),
        bsp.Line("Süd", None, [(5, 6)], [[0, 2], [1.5, 0]], [[0, 20], [45, 0]]),
    ]
    jobs = [
        bsp.Job("white", {"East": 6, "Süd": 7.5}, 40, 2, "A-1", release=3, due=12, late_cost=5),
        bsp.Job("white", 5.5, 26, name="A-2", skip_cost=500),
        bsp.Job("grün", {"Süd": 3}, due=-2, late_cost=1.5),
        bsp.Job("grün", {"East": 4}, release=1),
        bsp.Job("grün", 9, due=4, late_cost=20, skip_cost=12.5),
        bsp.Job("grün", {"East": 2}, release=7, due=9, late_cost=1),  # it gains by a pause over the break
        bsp.Job("grün", {"East": 3}, 27),
    ]
    return bsp.Problem(families, jobs, *changeovers, lines=lines, **settings)


def dairy():
    """Its best plan has a late order and a skipped one, and stock and a lot cover two more."""
    settings = {"late_cost": 4, "changeover_cost": 30, "combine": "max", "missing_changeover": "zero"}
    settings |= {"over_breaks": "never", "initial_product": "Plain"}
    made = bsp.Plant("2027-03-01 06:00", "hours", **settings)
    made.add_line("East", initial_product="Nuß", columns={"hall": 2})
    made.add_line("Süd")
    made.add_product("Plain", unit="kg", rate=100, holding_cost=0.01, stock=150, attributes={"nuts": "no"})
    nuts = {"holding_cost": 0.5, "holding_per": "duration", "lot_size": 400, "attributes": {"nuts": "yes"}}
    made.add_product("Nuß", unit="l", rate={"East": 80, "*": 50}, **nuts)
    made.add_changeover("yes", "no", 2, 15, attribute="nuts", columns={"wash": "full"})
    made.add_changeover("Nuß", "Plain", math.inf, lines="Süd")
    made.add_changeover(None, "*", 0.5)
    made.add_order("A", "Plain", 100, due=1)
    made.add_order("B", "Plain", 500, release=1, due="2027-03-01 09:00", late_cost=9, lines="Süd")
    made.add_order("C", "Nuß", 250, deadline="2027-03-02", columns={"ordered on": date(2027, 2, 1)})
    made.add_order("D", "Nuß", 100, deadline="2027-03-03")
    made.add_order("E", "Plain", 300, duration=6, due=2, skip_cost=2)
    made.add_shift("Mon-Fri", "06:00", "14:00", name="early")
    made.add_shift("2027-03-01", "22:00", "02:30", lines="East")
    made.add_downtime("2027-03-03")
    made.add_downtime("2027-03-01 12:00", "2027-03-01 13:00", lines="East", columns={"why": "service"})
    return made


def problems():
    families = [bsp.Family("white", 1.5, 3, 90), bsp.Family("grün", 0.5, 2, 60)]
    jobs = [("white", 6, 21, None, "A-1"), ("white", 5.5, 33, 4, "A-2"), ("grün", 3, 20), ("grün", 9, 34)]
    changeovers = [[0, 1], [2.5, 0]], [[0, 30], [80, 0]]
    demand = [[0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 2], [0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0]]
    calendar = {"start": "2027-03-01 06:00", "unit": "hours"}

    glass = {"rate": 2, "run_cost": 1, "warm_setup_time": 3, "warm_setup_cost": 10}
    glass |= {"cold_setup_time": 9, "cold_setup_cost": 30}
    machines = [
        {"name": "East", "idle_cost": 2, "max_run_time": 6, "items": {"glass": glass}},
        {"name": "West", "idle_cost": 3, "items": {"frit": glass | {"rate": 4}}},
    ]
    orders = [{"due": 8, "quantity": 10, "holding_cost": 50}, {"due": 80, "quantity": 11, "holding_cost": 5}]
    items = [{"name": "glass", "orders": orders}, {"name": "frit", "orders": orders[:1]}]

    saw, oven = {"machine_type": "saw", "time": 2, "setup": 1}, {"machine_type": "oven", "time": 4}
    route = [{"options": [saw, oven | {"time": 9}], "timeout": 1}, {"options": [oven], "timeout": 2}]
    first = {"name": "A", "transfer_lots": 3, "arrival": 2, "due": 12, "tardiness_weight": 2.5}
    second = {"name": "B", "transfer_lots": 2, "due": 9, "release": 4, "earliness_weight": 0.5}
    types = [{"name": "saw", "count": 2}, {"name": "oven", "whole_lot": True}]
    routed = [
        {"name": "A", "family": "oak", "transfer_lots": 2, "due": 8, "operations": route},
        {"name": "B", "family": "ash", "operations": route},
        {"name": "C", "family": "ash", "due": 6, "tardiness_weight": 2, "operations": route},
    ]
    changing = [types[0], types[1] | {"changeover": [[0, 3], [1, 2]]}]
    shifts = [("Mon-Fri", "06:00", "22:00", (), "day"), ("2027-03-01", "23:00", "01:00", "East")]
    covering = bsp.Job("white", 6, due=4, late_cost=1, covers=[{"name": "B", "due": 5, "late_cost": 9}])
    return {
        "jobs": bsp.Problem(families, jobs, *changeovers, "reset"),
        "dated": bsp.Problem(families, jobs, *changeovers, calendar=calendar),
        "demand": bsp.Problem.from_demand(families, demand, [[0, 1], [2, 0]], changeovers[1], "reset"),
        "furnace": bsp.FurnaceProblem(machines, items, 2),
        "shop": bsp.ShopProblem(types, [lot | {"operations": route} for lot in (first, second)]),
        "changeover-shop": bsp.ShopProblem(changing, routed, families=["oak", "ash"], objective="tardiness"),
        "makespan-shop": bsp.ShopProblem(changing, routed, families=["oak", "ash"], objective="makespan"),
        "free": bsp.Problem(families, jobs, *changeovers, "reset", family_order="free"),
        "plant": plant(families, changeovers),
        "dated-plant": plant(families, changeovers, over_breaks="never", calendar=calendar),
        "covering": bsp.Problem(families, [covering], calendar=calendar | {"time_zone": "Europe/Berlin"}),
        "shift-plant": plant(families, changeovers, calendar=calendar, shifts=shifts),
    }


def run(*arguments):
    subprocess.run([sys.executable, "-m", "bsp", *arguments], check=True)


def save(data, name):
    Path(name).write_text(json.dumps(data, indent=1) + "\n", encoding="utf-8")


def record_tables():
    """A plant's tables of each kind: the problem that they give, and its plan as a workbook."""
    shutil.copytree(ROOT / "tests" / "files" / "tables" / "plants", "tables")
    for folder in Path("tables").iterdir():
        problem = bsp.read_tables(**table_keywords(folder))
        save(values(problem), folder / "problem.json")
        bsp.save(problem, bsp.solve(problem), folder / "plan.xlsx")


def record_plant(contents):
    made = dairy()
    result = bsp.solve(made)
    bsp.write(made, "dairy.json")
    bsp.save(made, result, "plans/dairy.xlsx")
    orders = values([dict(row) for row in made.by_order(result)])
    contents["dairy"] = {"problem": values(made.problem()), "cost": result.cost, "orders": orders}


def record():
    contents = {}
    for name in ("problems", "plans"):
        Path(name).mkdir()
    for name, problem in problems().items():
        result = bsp.solve(problem)
        assert result.status == "optimal"
        bsp.write(problem, f"problems/{name}.json")
        for ending in ("json", "csv", "xlsx"):
            bsp.save(problem, result, f"plans/{name}.{ending}")
        contents[name] = {"problem": values(problem), "verdict": bsp.check(problem, result).to_dict()}
    contents["shop"]["metrics"] = bsp.shop_metrics(problems()["shop"], "plans/shop.json")

    timed = problems()["plant"]
    for objective in OBJECTIVES:
        result = bsp.solve(timed, objective=objective)
        assert result.status == "optimal"
        bsp.save(timed, result, f"plans/plant-{objective}.json")

    texts = {
        "wtsds": WTSDS,
        "job-shop": "2 2\n0 3 1 2\n1 4 0 1\n",
        "flexible-shop": "1 2 1.5\n2 2 1 3 2 4 1 2 5\n",
    }
    for name, text in texts.items():
        Path(f"{name}.instance").write_text(text, encoding="utf-8")
        contents[name] = {"problem": values(bsp.read(f"{name}.instance"))}

    late = bsp.Problem(["white"], [("white", 4, 5), ("white", 3, 6)])
    bsp.write(late, "infeasible.json")
    bsp.save(late, bsp.solve(late), "plans/infeasible.json")

    run("template", "template.xlsx")
    run("template", "template")
    template = bsp.read_tables("template.xlsx")
    contents["template"] = {"problem": values(template), "cost": bsp.solve(template).cost}
    run("template", "--plant", "plant-template.xlsx")
    template = bsp.read("plant-template.xlsx")
    contents["plant-template"] = {"problem": values(template), "cost": bsp.solve(template).cost}
    record_tables()
    record_plant(contents)
    run("bench", "problems", "--jobs", "1")

    example = shutil.ignore_patterns("*.c", "*.so", "build", "__pycache__")
    shutil.copytree(ROOT / "examples" / "own_rule", "own_rule", ignore=example)
    save(contents, "contents.json")
    save(python_surface(Path("problems")), "python.json")
    save(command_surface(), "commands.json")


if __name__ == "__main__":
    Path(sys.argv[1]).mkdir()  # fails if the release is recorded already
    os.chdir(sys.argv[1])
    record()
