"""Han (2010): Figure 1, and Tables 1 to 6 on regenerated instances."""

from collections.abc import Callable
from typing import Any

from matplotlib.figure import Figure

import bsp

from .study import Study, machine, mean

SIZES = [(5, 3, 5), (5, 3, 10), (5, 3, 20), (5, 3, 30), (10, 6, 7), (10, 6, 15)]  # items, furnaces, days


def figure(study: Study) -> None:
    """Two plans for the paper's example: a run an order, and the optimum, which carries a setup over."""
    setups = {"warm_setup_time": 3, "warm_setup_cost": 100, "cold_setup_time": 9, "cold_setup_cost": 300}
    furnace = {"idle_cost": 2, "items": {item: {"rate": 1, "run_cost": 4, **setups} for item in "ABC"}}
    orders = {"A": [(24, 13), (48, 9)], "B": [(24, 9)], "C": [(48, 12)]}
    problem = bsp.FurnaceProblem(
        [{"name": f"Machine {k}", **furnace} for k in (1, 2)],
        [
            {"name": item, "orders": [{"due": due, "quantity": q} for due, q in each]}
            for item, each in orders.items()
        ],
        max_runs=2,
    )
    runs = [(1, "A", 3, 16), (1, "A", 27, 36), (2, "B", 9, 18), (2, "C", 33, 45)]
    plain = [
        {"machine": f"Machine {k}", "item": i, "setup": "warm", "start": s, "end": e} for k, i, s, e in runs
    ]
    plans: list[Any] = [plain, bsp.solve(problem, "mip")]
    drawing = Figure(figsize=(9, 4.4), layout="constrained")
    for ax, case, plan in zip(drawing.subplots(2), "ab", plans, strict=True):
        bsp.plot.gantt(problem, plan, ax)
        ax.set_title(f"({case}) {ax.get_title('left')}", loc="left", fontsize=10)
        ax.set(xticks=range(0, 49, 6), xlabel="Hour")
        ax.axvline(24, color="black", linestyle="--", linewidth=0.7)
    study.figure("figure-1", drawing)


def _percent(a: float | None, b: float | None) -> float | None:
    return 100 * (a / b - 1) if a and b else None


def table(number: int) -> Callable[[Study], None]:
    def run(study: Study) -> None:
        if study.quick and number > 1:
            return
        size = SIZES[number - 1]
        count, theirs, ours = (1, 2, 2) if study.quick else (5, 60, 10)
        problems = [bsp.generate.furnaces(*size, seed=seed) for seed in range(count)]
        others = [study.solve(str(size), problems, method, theirs) for method in ("mip", "h1", "h2")]
        relaxed = study.solve(str(size), problems, "mip", theirs, options={"relaxed": True})
        auto = study.solve(str(size), problems, "auto", ours)
        study.agree(relaxed, auto, *others)
        rows, savings = [], []
        for seed, (lp, own, *rivals) in enumerate(zip(relaxed, auto, *others, strict=True)):
            savings.append(_percent(own.cost, min((r.cost for r in rivals if r.cost), default=None)))
            costs = [
                mean([value], ",.0f") for value in (lp.bound, *(r.cost for r in rivals), own.cost, own.bound)
            ]
            rows.append([seed, *costs, mean([own.gap], ".1%"), mean(savings[-1:], "+.2f")])
        rows.append(["Mean", *[""] * 6, mean((result.gap for result in auto), ".1%"), mean(savings, "+.2f")])
        header = [
            "Seed",
            "LP bound",
            "MIP",
            "H1",
            "H2",
            "auto",
            "Its bound",
            "Its gap",
            "Against the best other, %",
        ]
        note = (
            f"Regenerated instances; a dash means no plan. The MIP, H1 and H2 had {theirs} s each and auto "
            f"{ours} s, all on one thread ({machine()}). The LP bound is that of L_SS, or the count of runs "
            "if that is higher."
        )
        title = "Table {}: {} items, {} furnaces, {} days".format(number, *size)
        study.table(f"table-{number}", title, header, rows, note)

    return run
