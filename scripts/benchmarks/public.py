"""The public instances."""

import csv
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import bsp

from .setting import Setting, show

_SETS = [("csplib-058/*.psp", 10), ("coppe/psp_*", 10), ("udine/ps-*", 60), ("udine/ps-*", 2)]  # with limits


def _bench(setting: Setting, pattern: str, limit: float) -> list[dict[str, str]]:
    with TemporaryDirectory() as folder:
        flags = {
            "time-limit": limit,
            "threads": setting.threads,
            "jobs": 1,
            "reference": setting.data / "reference.csv",
            "out": (out := Path(folder) / "runs.csv"),
        }
        line = [sys.executable, "-m", "bsp", "bench", *map(str, sorted(setting.data.glob(pattern)))]
        if subprocess.call(
            line + [f"--{key}={value}" for key, value in flags.items()], stdout=subprocess.DEVNULL
        ):
            sys.exit(f"benchmark: the campaign on {pattern} failed")
        return [
            row for row in csv.DictReader(out.read_text("utf-8").splitlines()) if row["status"] != "error"
        ]


def campaigns(setting: Setting) -> None:
    """`bsp bench` on each set. It fails if a result contradicts the reference."""
    rows, best = [], {name: float(row["trial_cost"] or "inf") for name, row in setting.reference.items()}
    for pattern, limit in _SETS:
        runs = _bench(setting, pattern, limit)
        costs = {setting.name(run["file"]): float(run["cost"] or "inf") for run in runs}
        best |= {name: min(cost, best[name]) for name, cost in costs.items()}
        seconds = [float(run["seconds"]) for run in runs]
        proved = f"{sum(run['status'] == 'optimal' for run in runs)} of {len(runs)}"
        gap, excess = max(float(run["gap"] or 1) for run in runs), max(costs[k] / best[k] - 1 for k in costs)
        times = f"{sum(seconds):.1f} s", f"{max(seconds):.1f} s"
        rows.append([f"`{pattern}`", f"{limit} s", proved, *times, f"{gap:.2%}", f"{excess:.2%}"])
    show(["Set", "Limit", "Proved", "Together", "Slowest", "Largest gap", "Most above the best known"], rows)


def threads(setting: Setting) -> None:
    """One thread against several, in turns, on the runs that take one thread over 10 s."""
    rows = []
    for path in sorted(setting.data.glob("udine/ps-*")):
        if (first := setting.solve(problem := bsp.read(path), 120, 1)).seconds > 10:
            runs = [first, *(setting.solve(problem, 120, count) for count in [setting.threads, 1] * 2)]
            runs.append(setting.solve(problem, 120))
            one, more = (sorted(run.seconds for run in runs[side::2]) for side in (0, 1))
            times = (f"{each[1]:.1f} s ({each[0]:.1f} to {each[2]:.1f})" for each in (one, more))
            unproved = " (no proof)" * any(run.status != "optimal" for run in runs)
            rows.append([f"`{path.stem}`{unproved}", *times, f"{one[1] / more[1]:.2f}"])
    show(["Instance", "One thread", f"{setting.threads} threads", "Ratio of medians"], rows)


def plans(setting: Setting) -> None:
    """Save a plan for each instance with no published optimum, or a published value that is too high."""
    rows = []
    for name, known in setting.reference.items():
        settled = known["published_as"] == "optimal" and float(known["published"]) <= float(
            known["trial_cost"] or "inf"
        )
        if settled or name.startswith("udine/PSP"):  # those are the CSPLib files again
            continue
        result = setting.solve(bsp.read(setting.data / name), 60)
        path = setting.out / "plans" / f"{Path(name).stem}.csv"
        path.parent.mkdir(parents=True, exist_ok=True)
        lines = (f"{row['job']},{row['start']:g},{row['end']:g}\n" for row in result.schedule)
        path.write_text("job,start,end\n" + "".join(lines), encoding="utf-8")
        rows.append([f"[{name}](plans/{path.name})", known["published"] or "-", result.cost, result.bound])
    title = "Instances that had no published optimum, or a dearer one"
    setting.save("closed.md", title, ["Instance and plan", "Published", "Cost", "Bound"], rows)
