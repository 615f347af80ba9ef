"""Measure the default engine: on the public instances, on generated ones, and beside other solvers."""

import argparse
import sys
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import (
    books,
    comparison,
    generated,
    parallel_lines,
    plant_peers,
    plant_sets,
    proof_peers,
    public,
    reading,
    routing_peer,
    shops,
    stopping,
    tight_plants,
    tiny_plants,
)
from benchmarks.runs import Benchmark
from benchmarks.sets import PLANT_SETS, Contradiction

import bsp

PARTS: dict[str, Callable[[Benchmark], None]] = {
    "public": public.run_sets,
    "threads": public.threads,
    "plans": public.plans,
    "groups": generated.groups,
    "large": generated.large,
    "peers": comparison.compare,
    "books": books.short_runs,
    "gaps": books.gaps,
    "seeds": books.seeds,
    "long": books.long_runs,
    **{each.name: partial(plant_sets.run_set, each) for each in PLANT_SETS},
    "parallel": parallel_lines.run,
    "tight-plants": tight_plants.run,
    "plant-peers": plant_peers.compare,
    "routing-peer": routing_peer.compare,
    "proof-peers": proof_peers.compare,
    "tiny-plants": tiny_plants.run,
    "stopping": stopping.delays,
    "reading": reading.seconds,
    "shops": shops.classic,
    "shop-peers": shops.peers,
    "shop-gaps": shops.gaps,
    "shop-seeds": shops.seeds,
}


def main(line: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "words",
        nargs="+",
        metavar="FOLDER|PART",
        help="folders or zip archives that hold public instances, at any depth, "
        f"and the parts to run: any of {', '.join(PARTS)} (default: all)",
    )
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--peer-seconds", type=float, default=30, help="the limit in the comparisons")
    plants = parser.add_argument_group("the parts on plants and shops")
    plants.add_argument(
        "--books",
        type=Path,
        metavar="FOLDER",
        help="order books and their reference.csv (default: generated books)",
    )
    plants.add_argument(
        "--only",
        action="extend",
        type=lambda text: text.split(","),
        default=[],
        metavar="NAME,...",
        help="run only these books, instances or seeds of tiny plants",
    )
    plants.add_argument("--long-seconds", type=float, default=600, help="the limit of the long run")
    plants.add_argument("--proof-seconds", type=float, default=20, help="each solver's limit in proof-peers")
    plants.add_argument("--tiny-plants", type=int, default=20_000, metavar="N", help="how many tiny plants")
    plants.add_argument(
        "--time-factor",
        type=float,
        default=1,
        help="scales the fixed limits and --proof-seconds, for a trial",
    )
    parser.add_argument("--out", type=Path, default=Path(__file__).parent.parent / "figures/benchmarks")
    arguments = parser.parse_intermixed_args(line)
    parts = [word for word in arguments.words if word in PARTS]
    places = [Path(word) for word in arguments.words if word not in PARTS]
    for place in places:
        if not place.exists():
            parser.error(f"{place} is no folder, archive or part; the parts are {', '.join(PARTS)}")
    options = {key: value for key, value in vars(arguments).items() if key != "words"}
    with TemporaryDirectory() as scratch:
        benchmark = Benchmark(places, Path(scratch), **options)
        try:
            for part in parts or PARTS:
                PARTS[part](benchmark)
        except (OSError, bsp.InputError, Contradiction) as error:
            sys.exit(f"benchmark: {error}")


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit(130)
