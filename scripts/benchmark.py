"""Solve the public instances one by one, on one thread, and compare with their reference values.

python scripts/benchmark.py ../shared/data
"""

import argparse
import csv
import sys
from pathlib import Path

import bsp

SETS = {"csplib-058/*.psp": 10, "coppe/psp_*": 10, "udine/ps-*": 60}  # with the time limit of each


def run_set(folder: Path, pattern: str, limit: float, reference: dict[str, dict[str, str]]) -> int:
    """Print a line a file and a summary. Return the number of conflicts with the reference."""
    results, conflicts = [], 0
    for path in sorted(folder.glob(pattern)):
        try:
            result = bsp.solve(bsp.read(path), time_limit=limit, threads=1)
        except bsp.InputError as error:
            print(f"refused: {error}")
            continue
        if result.stopped == "interrupt":
            sys.exit(130)
        known = reference[path.relative_to(folder).as_posix()]
        conflict = (
            result.bound is None
            or result.bound > float(known["trial_cost"])
            or (result.cost is not None and result.cost < float(known["trial_bound"]))
        )
        conflicts += conflict
        results.append(result)
        remark = "CONFLICT" if conflict else ""
        print(
            path.name, result.status, result.cost, result.bound, f"{result.seconds:.2f} s", remark, flush=True
        )
    proved = [result.seconds for result in results if result.status == "optimal"]
    gap = max((1 if result.gap is None else result.gap for result in results), default=0)
    print(
        f"== {pattern}: {len(proved)} of {len(results)} proved within {limit} s each, in {sum(proved):.1f} s "
        f"together, the slowest in {max(proved, default=0):.2f} s; largest gap {gap:.2%}; "
        f"{conflicts} conflicts"
    )
    return conflicts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", default=Path(__file__).parents[2] / "shared" / "data")
    folder = parser.parse_args().folder
    if not (folder / "reference.csv").is_file():
        parser.error(f"{folder} has no reference.csv")
    reference = {
        row["file"]: row for row in csv.DictReader((folder / "reference.csv").read_text().splitlines())
    }
    sys.exit(sum(run_set(folder, pattern, limit, reference) for pattern, limit in SETS.items()) > 0)


if __name__ == "__main__":
    main()
