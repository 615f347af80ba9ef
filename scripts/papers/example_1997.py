"""The worked example of Jordan and Drexl (1997): Tables 8 and 9, and Figures 2 to 8."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from matplotlib.figure import Figure

import bsp
from bsp import theory

from .diagrams import SHADES, Chart
from .study import Study

SEQUENCE = ["(2,1)", "(1,1)", "(3,1)", "(3,2)", "(3,3)", "(2,2)", "(1,2)"]
_FILE = Path(__file__).resolve().parents[2] / "instances" / "three-items.json"


def demand(problem: bsp.Problem) -> list[list[int]]:
    due = [(job.family, job.deadline) for job in problem.jobs]
    return [
        [due.count((family.name, t + 1)) for t in range(problem.periods or 0)] for family in problem.families
    ]


def example(holding: float = 3, initial: float = 5) -> bsp.Problem:
    """Table 7, with the `holding` cost of family 2 and the `initial` setup cost of family 3."""
    base = bsp.read(_FILE)
    assert isinstance(base, bsp.Problem)
    one, two, three = base.families
    families = [one, replace(two, holding_cost=holding), replace(three, initial_setup_cost=initial)]
    return bsp.Problem.from_demand(families, demand(base), base.setup_time, base.setup_cost, base.idle)


def timed(problem: bsp.Problem, sequence: Sequence[str]) -> theory.Timetable:
    table = theory.timetable(problem, sequence, printed=True, trace=True)
    assert table is not None
    return table


def figure_7_pair() -> tuple[bsp.Problem, list[str], list[str]]:
    return theory.merged_jobs(example(1)), ["(3,3)", "(2,2)", "(1,2)"], ["(3,3)", "(1,2)", "(2,2)"]


def figure_8_pair() -> tuple[bsp.Problem, list[str], list[str]]:
    base = theory.merged_jobs(example(1, 10))
    jobs = [replace(job, deadline=15) if job.name == "(3,2)" else job for job in base.jobs]
    problem = bsp.Problem(base.families, jobs, base.setup_time, base.setup_cost, base.idle)
    return problem, ["(3,2)", "(3,3)", "(2,2)"], ["(3,2)", "(2,2)", "(3,3)"]


def table_8(study: Study) -> None:
    problem = theory.unit_jobs(example())
    result = bsp.solve(problem, "sabsp")
    placed = {row.job: (k, row.end) for k, row in enumerate(result.schedule, 1)}
    rows = [[job.name, job.deadline, job.duration, job.weight, *placed[job.name]] for job in problem.jobs]
    header = ["Job", "Deadline", "Duration", "Weight", "Position", "End"]
    study.table(
        "table-8", "Table 8: BSPUT(DLSP) and its solution", header, rows, f"Optimal cost: {result.cost:g}."
    )


def table_9(study: Study) -> None:
    table = timed(theory.merged_jobs(example(1)), SEQUENCE)
    rows = []
    for step in table.trace:
        parts = f"{step.cost:g} = {step.block_cost:g} + {step.setup_cost:g} + {step.rest_cost:g}"
        best = [step.cost, step.block_size] if step.chosen else ["", ""]
        rows.append([step.job, step.position, step.block_size, parts if step.compared else "-", *best])
    header = ["Job", "k", "b", "f(b) = block + setup + rest", "f*", "bs*"]
    note = f"A dash marks what the short cut skips. With the first setup the cost is {table.cost:g}."
    study.table("table-9", "Table 9: recurrence (17) on the sequence of Figure 4", header, rows, note)


def _one_block(problem: bsp.Problem, sequence: Sequence[str]) -> bsp.Verdict:
    """The jobs from time 0 on, without a pause."""
    jobs, names = {job.name: job for job in problem.jobs}, [family.name for family in problem.families]
    rows, now, last = [], 0.0, None
    for name in sequence:
        family = names.index(str(jobs[name].family))
        now += (
            problem.families[family].initial_setup_time if last is None else problem.setup_time[last, family]
        )
        rows.append({"job": name, "start": now, "end": now + jobs[name].duration})
        now, last = now + jobs[name].duration, family
    return bsp.check(problem, rows)


def figure_2(study: Study) -> None:
    chart = Chart(example(), 18.6, width=10)
    for i, row in enumerate(demand(example()), 1):
        chart.cells(f"DLSP: demand $q_{{{i},t}}$", [units or "" for units in row])
    unit, merged = theory.unit_jobs(example()), theory.merged_jobs(example(1, 10))
    chart.deadlines(unit, "BSPUT(DLSP): ", 0.5)
    chart.deadlines(merged, "BSP(DLSP): ", 0.5)
    best_a, best_b = bsp.solve(unit, "sabsp"), bsp.solve(merged, "sabsp")
    unit_b = theory.unit_jobs(example(1, 10))
    unit_best_b = bsp.solve(unit_b, "sabsp", start=_as_units(unit_b, best_b))
    for name, problem, best in (("a", unit, best_a), ("b", unit_b, unit_best_b)):
        chart.cells(rf"$\nu^{name}$", theory.period_string(problem, best), 0.5)
        chart.schedule(rf"$\sigma_{name}^{{ut}}$, cost {best.cost:g}", best.schedule)
    chart.schedule(rf"$\sigma_b$, cost {best_b.cost:g}", best_b.schedule)
    equal = theory.merged_jobs(example(1))
    two_blocks = timed(equal, SEQUENCE)
    chart.schedule(rf"$\sigma_c$, cost {two_blocks.cost:g}", two_blocks.schedule, 0.5)
    one_block = _one_block(equal, ["(1,1)", "(2,1)", "(1,2)", "(3,1)", "(3,2)", "(3,3)", "(2,2)"])
    chart.schedule(rf"$\sigma_d$, cost {one_block.cost:g}", one_block.schedule)
    study.figure("figure-2", chart.finish())


def _as_units(problem: bsp.Problem, merged: bsp.Result) -> list[dict[str, object]]:
    """A schedule of merged jobs, as one of unit jobs."""
    waiting = {
        f.name: iter([job.name for job in problem.jobs if job.family == f.name]) for f in problem.families
    }
    return [
        {"job": next(waiting[row.family]), "start": start, "end": start + 1}
        for row in merged.schedule
        for start in range(int(row.start), int(row.end))
    ]


def figure_3(study: Study) -> None:
    names = ["Part A", "Family i", "Part B", "Part C"]
    parts = [(0, 3, 3, "A"), (1, 2, 17, "(i, j)"), (2, 4, 21, "B"), (1, 2, 19, "(i, j + 1)"), (3, 3, 21, "C")]
    jobs = [bsp.Job(family, length, due, name=name) for family, length, due, name in parts]
    problem = bsp.Problem(names, jobs, [[int(g != i) for i in range(4)] for g in range(4)])
    rows = _one_block(problem, [name for *_, name in parts]).schedule
    first, job, between, *rest = rows
    moved = {"job": job.job, "start": rest[0].start - 2, "end": rest[0].start}
    shifted = {"job": between.job, "start": between.start - 2, "end": between.end - 2}
    chart = Chart(problem, 2.6)
    chart.schedule(r"$\sigma$", rows)
    chart.schedule(
        r"$\tilde{\sigma}$, regenerative", bsp.check(problem, [first, shifted, moved, *rest]).schedule
    )
    chart.ax.axvline(17, color="black", linestyle="--", linewidth=0.8, zorder=0.9)
    chart.ax.set_title("$d_{(i,j)}$", x=17.1 / 21.2, fontsize=10)
    study.figure("figure-3", chart.finish())


def figure_4(study: Study) -> None:
    problem = theory.merged_jobs(example(1))
    kept = bsp.Problem(problem.families, problem.jobs, problem.setup_time, problem.setup_cost, "keep")
    chart = Chart(problem, 4.5)
    chart.deadlines(problem, "Deadlines: ")
    chart.schedule(r"$\hat{\sigma}$, semiactive", timed(kept, SEQUENCE).schedule, 0.5)
    study.figure("figure-4", chart.finish())


def figure_5(study: Study) -> None:
    problem = theory.merged_jobs(example(1))
    figure = Figure(figsize=(6, 2.6), layout="constrained")
    ax = figure.add_subplot(xlim=(-4.4, 0.4), ylim=(2.5, -0.5))
    ax.set_axis_off()
    nodes = {"last": ((0.0, 1), "white"), "first": ((-4.0, 1), "white")}
    for i, family in enumerate(problem.families):
        chain = [str(job.name) for job in problem.jobs if job.family == family.name][::-1]
        nodes |= {name: ((-4 * k / (len(chain) + 1), i), SHADES[i]) for k, name in enumerate(chain, 1)}
        for later, earlier in zip(["last", *chain], [*chain, "first"], strict=True):
            arrow = {"arrowstyle": "-|>", "color": "black", "shrinkA": 18, "shrinkB": 18}
            ax.annotate("", nodes[earlier][0], nodes[later][0], arrowprops=arrow)
    for name, (place, shade) in nodes.items():
        text = {"last": " end ", "first": "start"}.get(name, name)
        ax.text(*place, text, ha="center", va="center", bbox={"boxstyle": "circle", "facecolor": shade})
    study.figure("figure-5", figure)


def figures_6_to_8(study: Study) -> None:
    diagram = Figure(figsize=(10, 4.2), layout="constrained")
    for number, ax, (problem, one, other) in zip(
        (7, 8), diagram.subplots(1, 2), (figure_7_pair(), figure_8_pair()), strict=True
    ):
        first, second = timed(problem, one), timed(problem, other)
        bsp.plot.time_cost(first, second, ax)
        verb = "dominates" if first.dominates(second, printed=True) else "does not dominate"
        ax.set_xlabel(rf"Start time" "\n" rf"Figure {number}: $\sigma$ {verb} $\overline{{\sigma}}$")
        lines = [(r"\sigma", one), (r"\overline{\sigma}", other)]
        lines += [(name, ["(3,1)", *sequence]) for name, sequence in lines if number == 8]
        chart = Chart(problem, 3.5 + len(lines), since=6)
        chart.deadlines(problem, "Deadlines: ")
        for k, (name, sequence) in enumerate(lines):
            table = timed(problem, sequence)
            label = f"${name}^{len(sequence)}$: $t$ = {table.start:g}, $c$ = {table.tail_cost:g}, "
            label += f"$w_1$ = {table.block_weight:g}"
            chart.schedule(
                label, [{**table.schedule[0], "setup_time": 0}, *table.schedule[1:]], 0.4 * (k % 2 == 0)
            )
        study.figure(f"figure-{number}", chart.finish())
    study.figure("figure-6", diagram)


def run(study: Study) -> None:
    for step in (table_8, table_9, figure_2, figure_3, figure_4, figure_5, figures_6_to_8):
        step(study)
