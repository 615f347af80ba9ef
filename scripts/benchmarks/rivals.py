"""The default engine beside the peers, on a sample of the public instances."""

import random
import sys
from pathlib import Path
from statistics import geometric_mean

import peers
from peers.lots import Outcome

import bsp
from bsp.plot._proved import proved_over_time

from .setting import Setting, show

_SAMPLE = {"csplib-058/pigment*[abde].psp": 2, "csplib-058/PSP_*": 3, "coppe/psp_*": 5, "udine/ps-*": 3}
_WARM_UP = Path(__file__).parents[2] / "instances/setup-groups.json"  # so that our imports do not count


def sample(setting: Setting) -> list[Path]:
    rng = random.Random(0)
    drawn = (rng.sample(sorted(setting.data.glob(pattern)), count) for pattern, count in _SAMPLE.items())
    return [path for paths in drawn for path in sorted(paths)]


def compare(setting: Setting) -> None:
    limit, paths = setting.peer_seconds, sample(setting)
    runs: dict[str, list[Outcome]] = {name: [] for name in ("bsp", *peers.PEERS)}
    setting.solve(bsp.read(_WARM_UP), limit)
    for path in paths:
        own = setting.solve(bsp.read(path), limit)
        runs["bsp"].append(Outcome(own.seconds, None, own.bound or 0, own.status == "optimal", own.cost))
        for peer in peers.PEERS:
            runs[peer].append(peers.run(peer, path, limit, setting.threads))
        found = [each[-1] for each in runs.values()]
        if max(each.bound for each in found) > min(each.cost or float("inf") for each in found) + 1e-3:
            sys.exit(f"benchmark: the solvers contradict each other on {path}")
        print(f"{path.name}: done", file=sys.stderr)

    best = [min(run.cost or float("inf") for run in found) for found in zip(*runs.values(), strict=True)]
    times = {name: [run.seconds if run.proved else limit for run in each] for name, each in runs.items()}
    times["The fastest peer on each"] = list(map(min, *(times[peer] for peer in peers.PEERS)))
    rows = []
    for name, each in times.items():
        excess = [
            run.cost / cost - 1 for run, cost in zip(runs.get(name, ()), best, strict=False) if run.cost
        ]
        plans = [len(excess), f"{sum(excess) / len(excess):.1%}"] if excess else ["", ""]
        mean, ours = geometric_mean(each), geometric_mean(times["bsp"])
        rows.append([name, sum(t < limit for t in each), f"{mean:.3g} s", f"{mean / ours:.0f}", *plans])
    show(["Solver", f"Proved, of {len(paths)}", "Time", "Times ours", "Plans", "Mean excess"], rows)

    def cell(run: Outcome) -> str:
        found = f"{run.cost:.0f}" if run.cost else "no plan"
        claim = "proved in" if run.proved else f"bound {run.bound:.0f}, after"
        return f"{found}, {claim} {run.seconds:.3g} s"

    details = (
        [setting.name(path), *map(cell, found)] for path, *found in zip(paths, *runs.values(), strict=True)
    )
    setting.save("peers.md", f"Each solver's cost within {limit:g} s", ["Instance", *runs], details)
    proofs = {name: [run.seconds for run in each if run.proved] for name, each in runs.items()}
    figure = proved_over_time(proofs, len(paths), limit).get_figure(root=True)
    assert figure
    figure.savefig(setting.out / "proved.png", dpi=130, metadata={"Software": None})
