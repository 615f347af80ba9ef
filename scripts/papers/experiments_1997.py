"""Tables 12 to 15 of Jordan and Drexl (1997) on regenerated instances, and what each rule saves."""

from bisect import bisect_right

import bsp
from bsp import generate, theory

from .study import Study, machine, mean, settled

# As printed in the paper. Table 12: jobs, DACGP's seconds, SABSP's seconds, infeasible instances.
TABLE_12 = {
    (2, "L"): (19, 25.8, 0.1, 2),
    (2, "M"): (25, 76.3, 0.2, 7),
    (2, "H"): (29, 274.9, 0.1, 9),
    (4, "L"): (21, 38.9, 4.2, 3),
    (4, "M"): (31, 120.8, 11.8, 5),
    (4, "H"): (35, 268.7, 7.1, 10),
    (6, "L"): (22, 56.2, 36.9, 1),
    (6, "M"): (33, 264.9, 149.0, 7),
    (6, "H"): (35, 274.1, 98.7, 10),
}
# Table 13: instances under 0.1, 1, 10, 30, 100, 300 and 1000 seconds, and beyond.
TABLE_13 = [
    "10 20 0 0 0 0 0 0",
    "4 26 0 0 0 0 0 0",
    "13 17 0 0 0 0 0 0",
    "0 4 23 3 0 0 0 0",
    "0 2 16 10 2 0 0 0",
    "3 4 13 10 0 0 0 0",
    "1 0 4 5 10 8 2 0",
    "1 1 3 5 12 5 2 1",
    "1 0 4 5 10 8 2 0",
]
# Table 14: TSPOROPT's excess over the optimum in percent, its seconds, SABSP's seconds.
TABLE_14 = {
    ("S4", "H"): (4.1, 3.8, 0.1),
    ("S4", "L"): (15.3, 38.2, 24.6),
    ("S6", "H"): (2.0, 3.4, 0.2),
    ("S6", "L"): (15.8, 33.9, 107.8),
}
# Table 15: solved by TSPTWA, solved by SABSP, its seconds, its seconds on regenerative schedules only.
TABLE_15 = {
    (10, 48, 25, False): (21, 30, 3.5, "-"),
    (10, 48, 25, True): (1, 21, 489.8, 373.1),
    (3, 64, 38, False): (30, 30, 0.8, "-"),
    (3, 64, 38, True): (30, 30, 5.1, 1.4),
    (5, 64, 38, False): (25, 30, 28.0, "-"),
    (5, 64, 38, True): (0, 30, 140.3, 36.3),
    (10, 68, 38, False): (4, 14, 41.6, "-"),
    (10, 68, 38, True): (0, 2, 438.6, 488.4),
}
RULES = ("feasibility_bound", "cost_bound", "regenerative", "theorem_5", "theorem_6")
_OURS = ["Jobs", "Infeasible", "SABSP proved", "SABSP s", "beam proved", "beam s"]


class _Runs:
    def __init__(self, study: Study) -> None:
        self.study = study
        self.seeds = range(2 if study.quick else 30)
        self.limit = 0.2 if study.quick else 5

    def note(self, computer: str) -> str:
        return (
            f"Our columns are measured on {len(self.seeds)} regenerated instances a class, with "
            f"{self.limit} s each on one thread ({machine()}). Times are means over the proved instances. "
            f"Columns marked *paper* are quoted, from the authors' own 30 instances a class on {computer}."
        )

    def both(
        self, label: object, problems: list[bsp.Problem]
    ) -> tuple[list[object], list[bsp.Result], list[bsp.Result]]:
        """Our columns of a row, and the results of SABSP and of the default engine."""
        sabsp, beam = (
            self.study.solve(str(label), problems, method, self.limit) for method in ("sabsp", "beam")
        )
        self.study.agree(sabsp, beam)
        cells: list[object] = [mean((len(problem.jobs) for problem in problems), ".0f")]
        cells.append(sum(result.status == "infeasible" for result in beam))
        for results in map(settled, (sabsp, beam)):
            cells += [len(results), mean(result.seconds for result in results)]
        return cells, sabsp, beam

    def tables_12_and_13(self) -> None:
        rows, spreads, edges = [], [], [0.001, 0.01, 0.1, 1]
        for ((families, load), printed), counts in zip(TABLE_12.items(), TABLE_13, strict=True):
            problems = [
                theory.merged_jobs(generate.sistsc(families, 60, load, seed=seed)) for seed in self.seeds
            ]
            cells, *runs = self.both((families, load), problems)
            rows.append([f"({families}, 60)", load, *cells, *printed])
            places = [[bisect_right(edges, result.seconds) for result in results] for results in runs]
            ours = [" / ".join(str(each.count(k)) for k in range(len(edges) + 1)) for each in places]
            spreads.append([*rows[-1][:2], *ours, counts.replace(" ", " / ")])
        quoted = ["Paper: jobs", "Paper: DACGP s", "Paper: SABSP s", "Paper: infeasible"]
        title, note = "sequence-independent setup times and costs", self.note("a 386 PC")
        self.study.table("table-12", f"Table 12: {title}", ["(N, T)", "Load", *_OURS, *quoted], rows, note)
        header = [f"{method}: under 0.001 / 0.01 / 0.1 / 1 s / more" for method in ("SABSP", "beam")]
        header = ["(N, T)", "Load", *header, "Paper: under 0.1 / 1 / 10 / 30 / 100 / 300 / 1000 s / more"]
        self.study.table(
            "table-13", "Table 13: instances of Table 12 by solution time", header, spreads, note
        )

    def table_14(self) -> None:
        rows = [
            [
                *shape,
                *self.both(shape, [generate.sdsc(*shape, seed=seed) for seed in self.seeds])[0],
                *printed,
            ]
            for shape, printed in TABLE_14.items()
        ]
        header = ["Matrix", "Load", *_OURS, "Paper: TSPOROPT excess %", "Paper: TSPOROPT s", "Paper: SABSP s"]
        self.study.table(
            "table-14", "Table 14: sequence-dependent setup costs", header, rows, self.note("a 486 PC")
        )

    def table_15(self) -> None:
        rows = []
        for shape, printed in TABLE_15.items():
            problems = [generate.sdstsc(*shape, seed=seed) for seed in self.seeds]
            cells, _, beam = self.both(
                shape, problems if shape[3] else list(map(theory.merged_jobs, problems))
            )
            extra: list[object] = ["-"] * 3
            if shape[3]:
                only = self.study.solve(
                    str(shape), problems, "sabsp", self.limit, options={"regenerative": "always"}
                )
                ended = [
                    (result, best) for result, best in zip(only, beam, strict=True) if not result.stopped
                ]
                excess = [
                    100 * (result.cost / best.cost - 1) for result, best in ended if result.cost and best.cost
                ]
                extra = [
                    len(ended),
                    mean(r.seconds for r, _ in ended),
                    f"{max(excess):.1f}" if excess else "-",
                ]
            rows.append([shape[:2], "> 0" if shape[3] else "0", *cells, *extra, *printed])
        header = ["(N, T)", "Holding", *_OURS, "Regenerative only: ended", "s", "most excess %"]
        header += ["Paper: TSPTWA solved", "Paper: SABSP solved", "Paper: SABSP s", "Paper: regenerative s"]
        note = self.note("a 486 PC (TSPTWA on a workstation) with 1,200 s each")
        self.study.table("table-15", "Table 15: sequence-dependent setup times and costs", header, rows, note)


def run(study: Study) -> None:
    runs = _Runs(study)
    runs.tables_12_and_13()
    runs.table_14()
    runs.table_15()


def savings(study: Study) -> None:
    """Nodes with each rule alone and with all but each, on instances small enough to solve with none."""
    seeds = range(1 if study.quick else 30)
    classes = {
        "7.1: 4 items, 24 periods": [theory.merged_jobs(generate.sistsc(4, 24, seed=seed)) for seed in seeds],
        "7.2: S6, low load, 12 jobs": [generate.sdsc("S6", "L", jobs=12, seed=seed) for seed in seeds],
        "7.3: 4 items, 12 units": [generate.sdstsc(4, 24, 12, seed=seed) for seed in seeds],
    }
    settings: dict[str, set[str]] = {"none": set()}
    settings |= {f"`{rule}` alone": {rule} for rule in RULES} | {"all": set(RULES)}
    settings |= {f"all but `{rule}`": set(RULES) - {rule} for rule in RULES}
    rows = []
    for name, active in settings.items():
        options = {rule: rule in active for rule in RULES}
        runs = [
            study.solve(name, problems, "sabsp", float("inf"), options=options)
            for problems in classes.values()
        ]
        rows.append(
            [name, *(mean((result.stats.get("nodes", 0) for result in each), ",.0f") for each in runs)]
        )
    note = f"Mean nodes of SABSP to a proof, over {len(seeds)} generated instances a class."
    study.table("rules", "What each rule saves", ["Switched on", *classes], rows, note)
