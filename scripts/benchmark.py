"""Measure the default engine: on the public instances, on generated ones, and beside other solvers."""

import argparse
import sys
from pathlib import Path

from benchmarks import generated, public, rivals
from benchmarks.setting import Setting

import bsp

PARTS = {
    "public": public.campaigns,
    "threads": public.threads,
    "plans": public.plans,
    "groups": generated.groups,
    "large": generated.large,
    "peers": rivals.compare,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder with csplib-058, coppe, udine and reference.csv")
    parser.add_argument("parts", nargs="*", help=f"any of: {', '.join(PARTS)} (default: all)")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--peer-seconds", type=float, default=60, help="the limit in the comparison")
    parser.add_argument("--out", type=Path, default=Path(__file__).parent.parent / "figures/benchmarks")
    arguments = parser.parse_args()
    for part in set(arguments.parts) - set(PARTS):
        parser.error(f"there is no part {part!r}")
    setting = Setting(arguments.data, arguments.out, arguments.threads, arguments.peer_seconds)
    for part in arguments.parts or PARTS:
        PARTS[part](setting)


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit(130)
    except (OSError, bsp.InputError) as error:
        sys.exit(f"benchmark: {error}")
