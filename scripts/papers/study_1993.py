"""Jordan and Drexl (1993): Figures 1 to 4, and Tables 4 and 5 on regenerated instances."""

from itertools import product
from pathlib import Path
from statistics import geometric_mean

import bsp

from .diagrams import Chart
from .study import Study, machine, mean, settled

CASES = {"I": "both", "II": "setup", "III": "earliness", "IV": "feasibility"}
# As printed, for Cases I to IV: CHARME's seconds; then twice OSL's time over CHARME's, at loads H and L.
TABLE_4 = {
    (2, 10): (22, 16, 16, 3),
    (2, 14): (109, 87, 75, 12),
    (3, 9): (46, 33, 33, 2),
    (3, 12): (575, 511, 424, 16),
}
TABLE_5: dict[tuple[int, int], dict[str, tuple[object, ...]]] = {
    (2, 10): {"H": (4.6, 109.6, 0.2, 0.2), "L": (1.2, 0.2, 0.1, 0.2)},
    (2, 14): {"H": (16.0, 75.0, 0.2, 0.4), "L": (1.8, 0.8, 0.4, 0.1)},
    (3, 9): {"H": (15.2, 7.8, 0.3, 0.4), "L": (1.0, 0.4, 0.4, 0.6)},
    (3, 12): {"H": (5.6, "none solved", 0.3, 0.3), "L": (0.8, 0.2, 0.4, 0.5)},
}


def figures(study: Study) -> None:
    problem = bsp.read(Path(__file__).resolve().parents[2] / "instances" / "colours.json")
    assert isinstance(problem, bsp.Problem)
    chart = Chart(problem, 2.4)
    chart.deadlines(problem, "Deadlines: ")
    study.figure("figure-1", chart.finish())
    for number, case in enumerate(("I", "II", "III"), 2):
        result = bsp.solve(problem, objective=CASES[case])
        chart = Chart(problem, 1.3)
        chart.schedule(f"Case {case}, cost {result.cost:g}", result.schedule)
        study.figure(f"figure-{number}", chart.finish())


def tables(study: Study) -> None:
    limit = 1 if study.quick else 20
    structures = ("A2",) if study.quick else ("A1", "A2", "A3")
    for method in ("cp", "mip-a"):  # start the workers, so that no instance pays for that
        bsp.solve(bsp.generate.sequencing(jobs=2), method)
    times, ratios = [], []
    for shape, (k, (case, objective)) in product(
        [(3, 9)] if study.quick else TABLE_4, enumerate(CASES.items())
    ):
        problems = [bsp.generate.sequencing(each, load, *shape) for load in "HL" for each in structures]
        runs = []
        for method in ("cp", "mip-a" if k < 2 else "mip-b", "sabsp", "beam"):
            options = {"confirm": False} if method.startswith("mip") else {}
            runs.append(
                study.solve(f"{shape} {case}", problems, method, limit, objective=objective, options=options)
            )
        study.agree(*runs)
        cells = [
            mean(result.seconds for result in results) + f" ({left} open)" * bool(left)
            for results in runs
            for left in [len(results) - len(settled(results))]
        ]
        times.append([*shape, case, *cells, TABLE_4[shape][k]])
        each = [mip.seconds / cp.seconds for cp, mip in zip(runs[0], runs[1], strict=True)]
        high, low = (
            f"{geometric_mean(part):.2f}" for part in (each[: len(structures)], each[len(structures) :])
        )
        ratios.append([*shape, case, high, low, TABLE_5[shape]["H"][k], TABLE_5[shape]["L"][k]])
    note = (
        f"Measured on regenerated instances ({', '.join(structures)} at both loads), with {limit} s each on "
        f"one thread ({machine()}). An open run counts as its limit. The MIP is A in Cases I and II, else B, "
        "on HiGHS without its confirming search. Columns marked *paper* are quoted, from the authors' own "
        "instances."
    )
    header = ["Families", "Jobs", "Case", "CP s", "MIP s", "SABSP s", "beam s", "Paper: CHARME s"]
    study.table("table-4", "Table 4: mean seconds", header, times, note)
    header = ["Families", "Jobs", "Case", "High load", "Low load", "Paper: high load", "Paper: low load"]
    note = f"Above 1, CP is faster. Ours are geometric means, the paper's arithmetic. {note}"
    study.table("table-5", "Table 5: the MIP's time over CP's", header, ratios, note)
