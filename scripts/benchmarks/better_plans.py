"""Saving the plans of plants and shops that are cheaper than the value published with their instance."""

import math
from pathlib import Path

import bsp

from .runs import Benchmark, ResultsTable
from .sets import Instance

_TITLE = "Plans that are cheaper than the value published with their instance"
_TEXT = """\
[Benchmarks](../../../docs/benchmarks.md) says which of them are new, and where to get the instances.
Two commands check a plan and print its cost, from the project's folder:

```sh
python scripts/convert.py ../shops mk13
bsp check mk13.json figures/benchmarks/plans/mk13.csv

python scripts/convert.py ../cranes/benchmarks/tsptw/instances/AFG rbg233.2
bsp check rbg233.2.json figures/benchmarks/plans/rbg233.2.csv
```

The files of `parallel`, whose names begin with `I_`, need no conversion: give `bsp check` the published file.
A crane's tour is the order of the jobs in its plan: `J7` is node 7, and `J0` is the way home.
The pigment plans in this folder have [a list of their own](../closed.md)."""


def keep(benchmark: Benchmark, instance: Instance, path: Path, result: bsp.Result) -> None:
    """Save and list the plan, if it is cheaper than both the published value and the listed plan."""
    header = ["Instance and plan", "Published", "Cost"]
    table = ResultsTable(benchmark, "plans/README.md", _TITLE, header, _TEXT, cumulative=True)
    link = f"[{path.stem}]({path.stem}.csv)"
    to_beat = float(row[2]) if (row := table.saved().get(link)) else instance.published
    if result.cost is None or to_beat is None or result.cost > to_beat or math.isclose(result.cost, to_beat):
        return
    (folder := benchmark.out / "plans").mkdir(parents=True, exist_ok=True)
    bsp.save(bsp.read(path), result, folder / f"{path.stem}.csv")
    table.add([link, instance.published, result.cost])
